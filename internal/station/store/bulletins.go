package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

const (
	// maxBulletins wait for one endpoint. The oldest makes way.
	maxBulletins = 64
	// forgetDeafAfter is when a station that has been deaf all along is taken to be retired.
	forgetDeafAfter = 90 * 24 * time.Hour
)

// Bulletins are a history's messages to phones that are not one alert: a digest
// of many, or news of a station. They wait as deliveries do, in strict order.
type Bulletins struct{ History *Store }

// NextDelivery returns an endpoint's oldest bulletin, or ErrNotFound if there is none or it is in skip.
func (b Bulletins) NextDelivery(ctx context.Context, endpoint string, skip []int64) (Delivery, error) {
	d := Delivery{Failed: true} // it may have, and is then paced as a retry
	if b.History.borrowed.Load() {
		return d, ErrNotFound
	}
	err := b.History.readers.QueryRowContext(context.WithoutCancel(ctx),
		"SELECT seq, object FROM bulletins WHERE endpoint = ? ORDER BY seq LIMIT 1", endpoint).Scan(&d.Seq, &d.Bulletin)
	if errors.Is(err, sql.ErrNoRows) || slices.Contains(skip, d.Seq) {
		return d, ErrNotFound
	}
	return d, err
}

// Delivered takes bulletins off the queue.
func (b Bulletins) Delivered(ctx context.Context, seqs ...int64) error {
	return b.History.Save(ctx, deleteNote("bulletins", seqs))
}

// Refused leaves a bulletin in its place.
func (Bulletins) Refused(context.Context, int64) error { return nil }

// Waiting counts an endpoint's bulletins.
func (b Bulletins) Waiting(ctx context.Context, endpoint string) (int, error) {
	return b.History.countWaiting(ctx, "bulletins", endpoint)
}

// BulletinNote queues a bulletin for each endpoint.
func BulletinNote(bulletin []byte, endpoints ...string) Note {
	return func(ctx context.Context, tx *transaction) error {
		for _, endpoint := range endpoints {
			if _, err := tx.ExecContext(ctx, "INSERT INTO bulletins (endpoint, object) VALUES (?, ?)", endpoint, string(bulletin)); err != nil {
				return err
			}
			if _, err := tx.ExecContext(ctx, `DELETE FROM bulletins WHERE seq IN
				(SELECT seq FROM bulletins WHERE endpoint = ? ORDER BY seq DESC LIMIT -1 OFFSET ?)`, endpoint, maxBulletins); err != nil {
				return err
			}
		}
		return nil
	}
}

// Hold keeps a delivery back for a digest, which its negative attempts stand for.
func (s *Store) Hold(ctx context.Context, seq int64) error {
	return s.Save(ctx, func(ctx context.Context, tx *transaction) error {
		_, err := tx.ExecContext(ctx, "UPDATE deliveries SET attempts = -1 WHERE seq = ?", seq)
		return err
	})
}

// Held returns up to limit of an endpoint's held alerts, oldest first, without their
// areas and raw bytes, and the note that takes them off the queue.
func (s *Store) Held(ctx context.Context, endpoint string, limit int) ([]event.Alert, Note, error) {
	if s.borrowed.Load() {
		return nil, nil, nil
	}
	var seqs []int64
	alerts, err := collect(ctx, s.readers, func(rows *sql.Rows) (a event.Alert, err error) {
		var (
			seq    int64
			object []byte
		)
		if err := rows.Scan(&seq, &object); err != nil {
			return a, err
		}
		seqs = append(seqs, seq)
		err = json.Unmarshal(object, &a)
		return a, err
	}, `SELECT d.seq, json_remove(object, '$.segments_hex', '$.area', '$.area_hex')
		FROM deliveries d JOIN alerts ON alerts.seq = alert WHERE endpoint = ? AND attempts < 0 ORDER BY d.seq LIMIT ?`, endpoint, limit)
	return alerts, deleteNote("deliveries", seqs), err
}

// Notified returns the stations whose deafness phones are told of, each with
// the time since which they know it to be deaf, or zero.
func (s *Store) Notified(ctx context.Context, origin string, now time.Time) (map[string]time.Time, error) {
	stations := map[string]time.Time{}
	_, err := collect(ctx, s.readers, func(rows *sql.Rows) (name string, err error) {
		var since sql.NullInt64
		err = rows.Scan(&name, &since)
		if stations[name] = (time.Time{}); since.Valid {
			stations[name] = fromMillis(since.Int64)
		}
		return name, err
	}, "SELECT station, deaf_since FROM notified_stations WHERE origin = ? AND (deaf_since IS NULL OR deaf_since > ?)",
		origin, now.Add(-forgetDeafAfter).UnixMilli())
	return stations, err
}

// NotifiedNote keeps one entry of Notified.
func NotifiedNote(origin, station string, deafSince time.Time) Note {
	return func(ctx context.Context, tx *transaction) error {
		since := sql.NullInt64{Int64: deafSince.UnixMilli(), Valid: !deafSince.IsZero()}
		_, err := tx.ExecContext(ctx, "INSERT OR REPLACE INTO notified_stations VALUES (?, ?, ?)", origin, station, since)
		return err
	}
}
