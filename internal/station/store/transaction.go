package store

import (
	"context"
	"database/sql"
	"errors"
)

// A transaction prepares each statement once. Preparing costs as much as running,
// and a burst of alerts runs the same few statements many times.
type transaction struct {
	tx       *sql.Tx
	prepared map[string]*sql.Stmt // tx closes them at its end
	// run and quota are its Store's.
	run, quota int64
}

// runOf returns the process whose clock gave a stamp its time, or 0 if no setting of that clock can move it.
func (t *transaction) runOf(at Stamp) int64 {
	if at.Recorded {
		return 0
	}
	return t.run
}

// write runs change in one transaction, which is on disk when it returns nil.
func (s *Store) write(ctx context.Context, change func(*transaction) error) error {
	db := s.writer.Load()
	if db == nil {
		return errors.New("the history is not open")
	}
	return transact(ctx, db, func(tx *transaction) error {
		tx.run, tx.quota = s.run, s.quota
		return change(tx)
	})
}

func transact(ctx context.Context, db *sql.DB, change func(*transaction) error) error {
	tx, err := db.BeginTx(context.WithoutCancel(ctx), nil)
	if err != nil {
		return err
	}
	if err := change(&transaction{tx: tx, prepared: map[string]*sql.Stmt{}}); err != nil {
		_ = tx.Rollback() // SQLite may already have rolled back
		return err
	}
	return tx.Commit()
}

func (t *transaction) prepare(ctx context.Context, query string) (statement *sql.Stmt, err error) {
	if statement = t.prepared[query]; statement == nil {
		statement, err = t.tx.PrepareContext(ctx, query)
		t.prepared[query] = statement
	}
	return statement, err
}

func (t *transaction) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	statement, err := t.prepare(ctx, query)
	if err != nil {
		return nil, err
	}
	return statement.ExecContext(ctx, args...)
}

// QueryContext's rows must be closed before the same query runs again.
func (t *transaction) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	statement, err := t.prepare(ctx, query)
	if err != nil {
		return nil, err
	}
	return statement.QueryContext(ctx, args...)
}

func (t *transaction) QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row {
	statement, err := t.prepare(ctx, query)
	if err != nil {
		return t.tx.QueryRowContext(ctx, query, args...) // the only way to a Row that holds the error
	}
	return statement.QueryRowContext(ctx, args...)
}
