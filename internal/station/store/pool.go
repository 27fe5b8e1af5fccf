package store

import (
	"context"
	"database/sql"
	"sync/atomic"
)

// A pool is an sql.DB that can be exchanged while it is in use.
type pool struct{ atomic.Pointer[sql.DB] }

func poolOf(db *sql.DB) *pool {
	p := new(pool)
	p.Store(db)
	return p
}

// exchange puts db in the pool, and closes what was there.
func (p *pool) exchange(db *sql.DB) error {
	if old := p.Swap(db); old != nil {
		return old.Close()
	}
	return nil
}

func (p *pool) Close() error {
	if db := p.Load(); db != nil {
		return db.Close()
	}
	return nil
}

func (p *pool) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	return p.Load().QueryContext(ctx, query, args...)
}

func (p *pool) QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row {
	return p.Load().QueryRowContext(ctx, query, args...)
}
