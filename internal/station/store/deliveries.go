package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"

	"github.com/pwsrx/pwsrx/event"
)

// A Delivery is something that an endpoint has not yet confirmed.
type Delivery struct {
	Seq    int64
	Failed bool // it has been tried before
	Record Record
	Heard  *event.Heard // a further sighting of Record; nil delivers Record itself
	// Bulletin is set in place of both in a delivery from Bulletins.
	Bulletin []byte
}

func enqueue(ctx context.Context, tx *transaction, alert int64, endpoints []string, heard any) error {
	for _, endpoint := range endpoints {
		if _, err := tx.ExecContext(ctx, `INSERT INTO deliveries (alert, endpoint, crowd, heard)
			SELECT seq, ?, iif(signs & ?, crowd, 0), ? FROM alerts WHERE seq = ?`, endpoint, signFlood, heard, alert); err != nil {
			return err
		}
	}
	return nil
}

// NextDelivery returns what the endpoint should get next, or ErrNotFound,
// passing over the deliveries in skip. The oldest comes first, except that
// those that have failed, and a flood, wait for the others.
func (s *Store) NextDelivery(ctx context.Context, endpoint string, skip []int64) (Delivery, error) {
	if s.borrowed.Load() {
		return Delivery{}, ErrNotFound
	}
	ctx = context.WithoutCancel(ctx)
	skipped, err := json.Marshal(append([]int64{}, skip...))
	if err != nil {
		return Delivery{}, err
	}
	var (
		d     Delivery
		alert int64
		heard []byte
	)
	err = s.readers.QueryRowContext(ctx, `SELECT seq, attempts > 0, alert, heard FROM deliveries
		WHERE endpoint = ? AND attempts >= 0 AND seq NOT IN (SELECT value FROM json_each(?)) ORDER BY attempts, crowd, seq LIMIT 1`,
		endpoint, string(skipped)).Scan(&d.Seq, &d.Failed, &alert, &heard)
	if errors.Is(err, sql.ErrNoRows) {
		return d, ErrNotFound
	}
	if err == nil && heard != nil {
		err = json.Unmarshal(heard, &d.Heard)
	}
	if err != nil {
		return d, err
	}
	d.Record, err = record(ctx, s.readers, "?", alert)
	return d, err
}

// Delivered takes deliveries off the queue.
func (s *Store) Delivered(ctx context.Context, seqs ...int64) error {
	return s.Save(ctx, deleteNote("deliveries", seqs))
}

func deleteNote(table string, seqs []int64) Note {
	return func(ctx context.Context, tx *transaction) error {
		for _, seq := range seqs {
			if _, err := tx.ExecContext(ctx, "DELETE FROM "+table+" WHERE seq = ?", seq); err != nil {
				return err
			}
		}
		return nil
	}
}

// Refused puts a delivery that has failed behind those that have not been tried.
// Further failures are not counted, so that a backlog keeps its order.
func (s *Store) Refused(ctx context.Context, seq int64) error {
	ctx = context.WithoutCancel(ctx)
	return s.write(ctx, func(tx *transaction) error {
		_, err := tx.ExecContext(ctx, "UPDATE deliveries SET attempts = 1 WHERE seq = ?", seq)
		return err
	})
}

// Waiting counts an endpoint's deliveries.
func (s *Store) Waiting(ctx context.Context, endpoint string) (int, error) {
	return s.countWaiting(ctx, "deliveries", endpoint)
}

func (s *Store) countWaiting(ctx context.Context, table, endpoint string) (n int, err error) {
	if s.borrowed.Load() {
		return 0, nil
	}
	err = s.readers.QueryRowContext(context.WithoutCancel(ctx), "SELECT count(*) FROM "+table+" WHERE endpoint = ?", endpoint).Scan(&n)
	return n, err
}
