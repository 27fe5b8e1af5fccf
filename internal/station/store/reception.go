package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

// A Note is one change to what is known of reception.
type Note func(ctx context.Context, tx *transaction) error

// Save stores notes in one transaction.
func (s *Store) Save(ctx context.Context, notes ...Note) error {
	ctx = context.WithoutCancel(ctx)
	return s.write(ctx, func(tx *transaction) error { return apply(ctx, tx, notes) })
}

func apply(ctx context.Context, tx *transaction, notes []Note) error {
	for _, note := range notes {
		if err := note(ctx, tx); err != nil {
			return err
		}
	}
	return nil
}

// FindingNote notes a finding, or that it was raised once more about the same cell.
// A recording's counts only outside the time of those before it, so that playing it again adds none.
func FindingNote(at Stamp, f event.Finding) Note {
	pci := -1
	if f.PCI != nil {
		pci = *f.PCI
	}
	subject, cell := hash(fmt.Sprint(f.Code, " ", pci, " ", f.Message)), cellid.Of(f)
	return func(ctx context.Context, tx *transaction) error {
		object, err := json.Marshal(f)
		if err != nil {
			return err
		}
		earlier, err := collect(ctx, tx, scanCellRow, `SELECT rowid, rat, ?4, hz, '', 0, first FROM findings INDEXED BY findings_by_subject
			WHERE origin = ?1 AND station = ?2 AND subject = ?3 LIMIT ?5`, at.Origin, at.Station, subject, cell.PCI, maxCellsOfAPCI)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO findings (rowid, origin, station, subject, rat, hz, first, last, count, object)
			VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?7, 1, ?8) ON CONFLICT DO UPDATE SET hz = ?6, first = iif(?9, min(first, ?7), first),
			last = iif(?9, max(last, ?7), ?7), count = count + 1, object = ?8 WHERE NOT ?9 OR ?7 NOT BETWEEN first AND last`,
			findRow(earlier, cell.Same).id, at.Origin, at.Station, subject, cell.RAT, cell.Hz, at.Time.UnixMilli(), string(object), at.Recorded)
		return err
	}
}

// ListeningNote notes that a station is listening to these cells, which ends
// its deaf span.
func ListeningNote(at Stamp, cells []cellid.ID) Note {
	return func(ctx context.Context, tx *transaction) error {
		now := at.Time.UnixMilli()
		if _, err := tx.ExecContext(ctx, `UPDATE deaf_spans SET end = max(start, ?3) WHERE origin = ?1 AND station = ?2 AND end IS NULL;
			REPLACE INTO last_listening (origin, station, time) VALUES (?1, ?2, ?3)`, at.Origin, at.Station, now); err != nil {
			return err
		}
		for _, c := range cells {
			if err := stillHeard(ctx, tx, at, c); err != nil {
				return err
			}
		}
		return nil
	}
}

// DeafNote starts a deaf span, and ends one that had another reason.
func DeafNote(at Stamp, reason string) Note {
	return func(ctx context.Context, tx *transaction) error {
		_, err := tx.ExecContext(ctx, `
			UPDATE deaf_spans SET end = max(start, ?3) WHERE origin = ?1 AND station = ?2 AND end IS NULL AND reason != ?4;
			INSERT INTO deaf_spans (origin, station, start, end, reason) SELECT ?1, ?2, ?3, NULL, ?4
			WHERE NOT EXISTS (SELECT 1 FROM deaf_spans WHERE origin = ?1 AND station = ?2 AND end IS NULL);
			DELETE FROM last_listening WHERE origin = ?1 AND station = ?2`, at.Origin, at.Station, at.Time.UnixMilli(), reason)
		return err
	}
}

// PauseNote notes that a station did not run from a time until its stamp's, unless
// it was deaf already.
func PauseNote(at Stamp, since time.Time, reason string) Note {
	return func(ctx context.Context, tx *transaction) error {
		_, err := tx.ExecContext(ctx, `INSERT INTO deaf_spans (origin, station, start, end, reason) SELECT ?1, ?2, ?3, ?4, ?5
			WHERE NOT EXISTS (SELECT 1 FROM deaf_spans WHERE origin = ?1 AND station = ?2 AND start <= ?3 AND coalesce(end, ?4) >= ?4);
			UPDATE last_listening SET time = ?4 WHERE origin = ?1 AND station = ?2`, at.Origin, at.Station, since.UnixMilli(), at.Time.UnixMilli(), reason)
		return err
	}
}

// CrashNote is for a process that starts. Each station that the last one left
// listening has been deaf since it was last known to listen.
func CrashNote(origin, reason string) Note {
	return func(ctx context.Context, tx *transaction) error {
		_, err := tx.ExecContext(ctx, `INSERT INTO deaf_spans (origin, station, start, end, reason) SELECT origin, station, time, NULL, ?2 FROM last_listening WHERE origin = ?1;
			DELETE FROM last_listening WHERE origin = ?1`, origin, reason)
		return err
	}
}

// Findings returns the findings of q's origin, up to its limit, the last raised first.
func (s *Store) Findings(ctx context.Context, q Query) ([]Finding, error) {
	return collect(ctx, s.readers, func(rows *sql.Rows) (Finding, error) {
		var (
			f           = Finding{Kind: "finding"}
			first, last int64
			object      []byte
		)
		if err := rows.Scan(&f.Origin, &f.Station, &first, &last, &f.Count, &object); err != nil {
			return f, err
		}
		f.First, f.Last = fromMillis(first), fromMillis(last)
		err := json.Unmarshal(object, &f.Finding)
		return f, err
	}, `SELECT origin, station, first, last, count, object FROM findings
		WHERE origin = ? ORDER BY last DESC LIMIT ?`, cmp.Or(q.Origin, s.origin), pageSize(q.Limit))
}

// DeafSpans returns the deaf spans of q's origin, up to its limit, the latest first.
func (s *Store) DeafSpans(ctx context.Context, q Query) ([]DeafSpan, error) {
	return collect(ctx, s.readers, func(rows *sql.Rows) (DeafSpan, error) {
		var (
			span  DeafSpan
			start int64
			end   sql.NullInt64
		)
		err := rows.Scan(&span.Station, &start, &end, &span.Reason)
		span.Start = fromMillis(start)
		if end.Valid {
			span.End = fromMillis(end.Int64)
		}
		return span, err
	}, `SELECT station, start, end, reason FROM deaf_spans
		WHERE origin = ? ORDER BY start DESC, rowid DESC LIMIT ?`, cmp.Or(q.Origin, s.origin), pageSize(q.Limit))
}

// Stations returns the stations of an origin that went deaf, or were known to
// listen, since a time.
func (s *Store) Stations(ctx context.Context, origin string, since time.Time) ([]string, error) {
	return collect(ctx, s.readers, func(rows *sql.Rows) (name string, err error) {
		err = rows.Scan(&name)
		return name, err
	}, `SELECT station FROM deaf_spans WHERE origin = ?1 AND start >= ?2
		UNION SELECT station FROM last_listening WHERE origin = ?1 AND time >= ?2`, origin, since.UnixMilli())
}
