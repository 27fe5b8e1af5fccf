package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"modernc.org/sqlite"
)

// OpenReadOnly opens the history in dir, which a daemon may be writing, and
// changes nothing in it.
func OpenReadOnly(ctx context.Context, dir string) (*Store, error) {
	path := filepath.Join(dir, FileName)
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	db, err := connect(path, "ro")
	if err != nil {
		return nil, err
	}
	version, err := schemaVersion(ctx, db)
	if err == nil && version < len(migrations) {
		return migratedCopy(ctx, path, db)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), db.Close())
	}
	return newStore(db, db, Options{}), nil
}

// migratedCopy closes the history of an older schema, and returns an up-to-date
// copy. SQLite keeps a database with no name in a temporary file that goes with
// the process.
func migratedCopy(ctx context.Context, path string, old *sql.DB) (*Store, error) {
	source, err := address(path, "ro")
	if err := errors.Join(err, old.Close()); err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", "file:?_pragma=foreign_keys(1)")
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	s := newStore(db, db, Options{})
	if err = restore(ctx, db, source); err == nil {
		err = s.write(ctx, func(tx *transaction) error { return migrate(ctx, tx) })
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s is of an older release, and is read through a temporary copy: %w", path, err), s.Close())
	}
	return s, nil
}

// restore fills db from the database at an address.
func restore(ctx context.Context, db *sql.DB, source string) error {
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	return conn.Raw(func(driver any) error {
		backup, err := driver.(interface {
			NewRestore(string) (*sqlite.Backup, error)
		}).NewRestore(source)
		if err != nil {
			return err
		}
		_, err = backup.Step(-1)
		return errors.Join(err, backup.Finish())
	})
}
