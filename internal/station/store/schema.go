package store

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"
)

// ErrNewer is returned for a history that a later release has written.
var ErrNewer = errors.New("the history was written by a newer pwsrx; upgrade, or use another --data-dir")

// A migration is SQL, and then whatever SQL cannot do.
type migration struct {
	script string
	finish func(context.Context, *transaction) error // may be nil
}

var (
	//go:embed schema-1.sql
	schema1 string
	//go:embed schema-2.sql
	schema2 string
)

// migrations[n] takes the schema from version n to n+1. A released entry never changes.
var migrations = []migration{{schema1, nil}, {schema2, indexAll}}

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

func schemaVersion(ctx context.Context, db querier) (int, error) {
	var version int
	if err := db.QueryRowContext(ctx, "PRAGMA user_version").Scan(&version); err != nil {
		return 0, err
	}
	if version > len(migrations) || version < 0 {
		return 0, ErrNewer
	}
	return version, nil
}

// migrate brings the schema up to date, wholly or not at all.
func migrate(ctx context.Context, tx *transaction) error {
	version, err := schemaVersion(ctx, tx)
	if err != nil {
		return err
	}
	for ; version < len(migrations); version++ {
		step := migrations[version]
		_, err := tx.ExecContext(ctx, fmt.Sprintf("%s; PRAGMA user_version = %d", step.script, version+1))
		if err == nil && step.finish != nil {
			err = step.finish(ctx, tx)
		}
		if err != nil {
			return fmt.Errorf("migrating to schema %d: %w", version+1, err)
		}
	}
	return nil
}
