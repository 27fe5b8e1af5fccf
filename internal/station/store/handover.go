package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// Occurrence returns the number in the key under which an alert stands or, if it
// is news, would be stored. A history that cannot be read may have used any small
// number, and an endpoint drops a key that it knows, so then it is the time.
func (s *Store) Occurrence(ctx context.Context, a event.Alert) int64 {
	last, err := s.latest(context.WithoutCancel(ctx), s.readers, a)
	switch {
	case err != nil || s.blind.Load():
		return time.Now().Unix()
	case last.current:
		return last.occurrence
	}
	return last.occurrence + 1
}

// A waitingDelivery names its alert as any history would.
type waitingDelivery struct {
	seq, occurrence, crowd, attempts int64
	origin, id, endpoint             string
	heard                            sql.NullString
}

// TakeOver stores the reports that another history took in this one's stead, and
// in the same transaction the deliveries that still wait there.
func (s *Store) TakeOver(ctx context.Context, from *Store, reports []Report) error {
	waiting, err := collect(ctx, from.readers, func(rows *sql.Rows) (d waitingDelivery, err error) {
		err = rows.Scan(&d.seq, &d.origin, &d.id, &d.occurrence, &d.endpoint, &d.crowd, &d.attempts, &d.heard)
		return d, err
	}, `SELECT d.seq, origin, id, occurrence, endpoint, d.crowd, attempts, heard
		FROM deliveries d JOIN alerts ON alerts.seq = alert ORDER BY d.seq`)
	if err != nil {
		return err
	}
	var taken []int64
	if err := s.write(ctx, func(tx *transaction) error {
		for _, r := range reports {
			if _, err := s.add(ctx, tx, r); err != nil {
				return err
			}
		}
		for _, d := range waiting {
			result, err := tx.ExecContext(ctx, `INSERT INTO deliveries (alert, endpoint, crowd, attempts, heard)
				SELECT seq, ?, ?, ?, ? FROM alerts WHERE origin = ? AND id = ? AND occurrence = ?`,
				d.endpoint, d.crowd, d.attempts, d.heard, d.origin, d.id, d.occurrence)
			if err != nil {
				return err
			}
			if changedAny(result) {
				taken = append(taken, d.seq)
			}
		}
		return nil
	}); err != nil {
		return err
	}
	_ = from.Delivered(ctx, taken...) // at worst they are made twice
	return nil
}
