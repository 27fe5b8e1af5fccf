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
// changes nothing in it. It shows what the next start would: the alerts that wait
// in a spare file too, and no broadcast on air that a crash has left so.
func OpenReadOnly(ctx context.Context, dir string) (*Store, error) {
	s, err := openAsItIs(ctx, dir, false)
	todo := findUnfinished(ctx, dir, s)
	var copied *Store
	switch {
	case len(todo.spared) > 0 && errors.Is(err, os.ErrNotExist):
		copied, err = OpenMemory(ctx, Options{})
	case err != nil || len(todo.spared)+len(todo.crashed) == 0:
		return s, err
	default:
		copied, err = openAsItIs(ctx, dir, true)
	}
	if err == nil {
		if err = todo.finish(ctx, copied); err != nil {
			_ = copied.Close()
		}
	}
	switch {
	case s == nil && err != nil:
		return nil, err
	case err != nil:
		s.Stale = fmt.Errorf("%d alerts that wait beside the history are left out, and one that is on air may have ended: %w", len(todo.spared), err)
		return s, nil
	case s != nil:
		_ = s.Close() // it was only read
	}
	return copied, nil
}

// openAsItIs opens the history's file for reading or, with asCopy, a temporary copy that may be changed.
func openAsItIs(ctx context.Context, dir string, asCopy bool) (*Store, error) {
	path := filepath.Join(dir, FileName)
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	source, err := address(path, "ro")
	if err != nil {
		return nil, err
	}
	s, err := openSource(ctx, source, asCopy)
	if cause, is := errors.AsType[*sqlite.Error](err); is && slices.Contains([]int{codes.SQLITE_READONLY, codes.SQLITE_CANTOPEN, codes.SQLITE_IOERR}, cause.Code()&0xff) {
		s, err = openUnwritable(ctx, path, source, asCopy)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// openUnwritable reads a history beside which SQLite cannot make the index that
// WAL mode needs (sqlite.org/wal.html, 5). A running daemon would have made it.
func openUnwritable(ctx context.Context, path, source string, asCopy bool) (*Store, error) {
	if log, err := os.Stat(path + "-wal"); err != nil || log.Size() == 0 {
		return openSource(ctx, source+"&immutable=1", asCopy)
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
// older schema or a copy is asked for.
func openSource(ctx context.Context, source string, asCopy bool) (*Store, error) {
	db, err := sql.Open("sqlite", source)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	version, err := schemaVersion(ctx, db)
	if err == nil && version == len(migrations) && !asCopy {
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
