package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

// OpenReadOnly opens the history in dir, which a daemon may be writing, and
// changes nothing in it.
func OpenReadOnly(ctx context.Context, dir string) (*Store, error) {
	path := filepath.Join(dir, FileName)
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	source, err := address(path, "ro")
	if err != nil {
		return nil, err
	}
	s, err := openSource(ctx, source, false)
	if cause, is := errors.AsType[*sqlite.Error](err); is && slices.Contains([]int{codes.SQLITE_READONLY, codes.SQLITE_CANTOPEN, codes.SQLITE_IOERR}, cause.Code()&0xff) {
		s, err = openUnwritable(ctx, path, source)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// openUnwritable reads a history beside which SQLite cannot make the index that
// WAL mode needs (sqlite.org/wal.html, 5). A running daemon would have made it.
func openUnwritable(ctx context.Context, path, source string) (*Store, error) {
	if log, err := os.Stat(path + "-wal"); err != nil || log.Size() == 0 {
		return openSource(ctx, source+"&immutable=1", false)
	}
	// A crash has left commits in the log, which an immutable database would not show.
	dir, err := os.MkdirTemp("", "pwsrx")
	if err != nil {
		return nil, fmt.Errorf("it is on a read-only disk, and needs a temporary copy; set TMPDIR: %w", err)
	}
	defer os.RemoveAll(dir)
	copied := filepath.Join(dir, FileName)
	source, err = address(copied, "ro")
	if err := cmp.Or(err, copyFile(copied, path), copyFile(copied+"-wal", path+"-wal")); err != nil {
		return nil, err
	}
	return openSource(ctx, source, true)
}

func copyFile(to, from string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Close())
}

// openSource reads the database at an address: in place, unless it is of an
// older schema or is about to go.
func openSource(ctx context.Context, source string, fleeting bool) (*Store, error) {
	db, err := sql.Open("sqlite", source)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	version, err := schemaVersion(ctx, db)
	if err == nil && version == len(migrations) && !fleeting {
		return newStore(db, db, Options{}), nil
	}
	if err := errors.Join(err, db.Close()); err != nil {
		return nil, err
	}
	return migratedCopy(ctx, source)
}

// migratedCopy returns an up-to-date copy of a history. SQLite keeps a database
// with no name in a temporary file that goes with the process.
func migratedCopy(ctx context.Context, source string) (*Store, error) {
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
		return nil, errors.Join(fmt.Errorf("it must be read through a temporary copy, in TMPDIR: %w", err), s.Close())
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
