package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// keptRows is how many cells, findings and deaf spans each origin keeps.
const keptRows = 10000

// A Note is one change to what is known of reception.
type Note func(ctx context.Context, tx *sql.Tx) error

// Save stores notes in one transaction.
func (s *Store) Save(ctx context.Context, notes ...Note) error {
	ctx = context.WithoutCancel(ctx)
	return s.write(ctx, func(tx *sql.Tx) error {
		for _, note := range notes {
			if err := note(ctx, tx); err != nil {
				return err
			}
		}
		return nil
	})
}

// upsert runs a statement whose first parameters are origin, station, time and
// the JSON of e.
func upsert(at Stamp, e event.Event, statement string, more ...any) Note {
	return func(ctx context.Context, tx *sql.Tx) error {
		object, err := json.Marshal(e)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, statement, append([]any{at.Origin, at.Station, at.Time.UnixMilli(), string(object)}, more...)...)
		return err
	}
}

// CellNote notes a cell's MIB.
func CellNote(at Stamp, c event.Cell) Note {
	return upsert(at, c, `INSERT INTO cells VALUES (?1, ?2, ?5, ?6, ?3, ?3, ?4, NULL)
		ON CONFLICT DO UPDATE SET last_heard = ?3, object = ?4`, c.PCI, c.SSBHz)
}

// SIB1Note notes the SIB1 of a cell that CellNote has noted.
func SIB1Note(at Stamp, s event.SIB1) Note {
	return upsert(at, s, `UPDATE cells SET last_heard = ?3, sib1 = ?4
		WHERE origin = ?1 AND station = ?2 AND pci = ?5 AND ssb_hz = ?6`, s.PCI, s.SSBHz)
}

// FindingNote notes a finding, or that it was raised once more.
func FindingNote(at Stamp, f event.Finding) Note {
	pci := -1
	if f.PCI != nil {
		pci = *f.PCI
	}
	return upsert(at, f, `INSERT INTO findings VALUES (?1, ?2, ?5, ?3, ?3, 1, ?4)
		ON CONFLICT DO UPDATE SET last = ?3, count = count + 1, object = ?4`, hash(fmt.Sprint(f.Code, " ", pci, " ", f.Message)))
}

// ListeningNote notes that a station is listening to these cells, which ends
// its deaf span.
func ListeningNote(at Stamp, cells []event.CellState) Note {
	return func(ctx context.Context, tx *sql.Tx) error {
		now := at.Time.UnixMilli()
		if _, err := tx.ExecContext(ctx, `UPDATE deaf_spans SET end = max(start, ?3) WHERE origin = ?1 AND station = ?2 AND end IS NULL;
			REPLACE INTO last_listening VALUES (?1, ?2, ?3)`, at.Origin, at.Station, now); err != nil {
			return err
		}
		for _, c := range cells {
			if _, err := tx.ExecContext(ctx, `UPDATE cells SET last_heard = ? WHERE origin = ? AND station = ? AND pci = ? AND ssb_hz = ? AND NOT ?`,
				now, at.Origin, at.Station, c.PCI, c.SSBHz, c.Lost); err != nil {
				return err
			}
		}
		return nil
	}
}

// DeafNote starts a deaf span, and ends one that had another reason.
func DeafNote(at Stamp, reason string) Note {
	return func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `
			UPDATE deaf_spans SET end = max(start, ?3) WHERE origin = ?1 AND station = ?2 AND end IS NULL AND reason != ?4;
			INSERT INTO deaf_spans SELECT ?1, ?2, ?3, NULL, ?4
			WHERE NOT EXISTS (SELECT 1 FROM deaf_spans WHERE origin = ?1 AND station = ?2 AND end IS NULL);
			DELETE FROM last_listening WHERE origin = ?1 AND station = ?2`, at.Origin, at.Station, at.Time.UnixMilli(), reason)
		return err
	}
}

// CrashNote is for a process that starts. Each station that the last one left
// listening has been deaf since it was last known to listen.
func CrashNote(origin, reason string) Note {
	return func(ctx context.Context, tx *sql.Tx) error {
		_, err := tx.ExecContext(ctx, `INSERT INTO deaf_spans SELECT origin, station, time, NULL, ?2 FROM last_listening WHERE origin = ?1;
			DELETE FROM last_listening WHERE origin = ?1`, origin, reason)
		return err
	}
}

// TrimNote drops the oldest cells, findings and deaf spans beyond their limit.
func TrimNote() Note {
	return func(ctx context.Context, tx *sql.Tx) error {
		return cmp.Or(
			trim(ctx, tx, "cells", "last_heard", keptRows),
			trim(ctx, tx, "findings", "last", keptRows),
			trim(ctx, tx, "deaf_spans", "start", keptRows))
	}
}

// Cells returns the cells of an origin, the last heard first. An empty origin
// and a limit of 0 mean what they do in a Query.
func (s *Store) Cells(ctx context.Context, origin string, limit int) ([]Cell, error) {
	return collect(ctx, s.readers, func(rows *sql.Rows) (Cell, error) {
		var (
			c            = Cell{Kind: "cell"}
			first, last  int64
			object, sib1 []byte
		)
		if err := rows.Scan(&c.Origin, &c.Station, &first, &last, &object, &sib1); err != nil {
			return c, err
		}
		c.FirstHeard, c.LastHeard = fromMillis(first), fromMillis(last)
		err := cmp.Or(json.Unmarshal(object, &c.Cell), json.Unmarshal(sib1, &c.SIB1))
		return c, err
	}, `SELECT origin, station, first_heard, last_heard, object, coalesce(sib1, 'null') FROM cells
		WHERE origin = ? ORDER BY last_heard DESC LIMIT ?`, cmp.Or(origin, s.origin), pageSize(limit))
}

// Findings returns the findings of an origin, the last raised first.
func (s *Store) Findings(ctx context.Context, origin string, limit int) ([]Finding, error) {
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
		WHERE origin = ? ORDER BY last DESC LIMIT ?`, cmp.Or(origin, s.origin), pageSize(limit))
}

// DeafSpans returns the deaf spans of an origin, the latest first.
func (s *Store) DeafSpans(ctx context.Context, origin string, limit int) ([]DeafSpan, error) {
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
		WHERE origin = ? ORDER BY start DESC, rowid DESC LIMIT ?`, cmp.Or(origin, s.origin), pageSize(limit))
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
