// Package store keeps a station's history in SQLite: alerts and who heard them,
// cells and when they were listened to, findings, deaf spans, positions, and the
// deliveries that wait for an output.
// Every read is of one origin, so replayed and simulated alerts never appear
// among real ones. A Store is safe for concurrent use.
package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"github.com/pwsrx/pwsrx/radio"
)

// FileName is the history's name in the data folder.
const FileName = "history.db"

// DefaultQuota is the size at which a history starts to drop flooded alerts.
const DefaultQuota = 500_000_000

// Options say how a Store is used.
type Options struct {
	Origin string // what a read gets if it names none; "" is "air"
	Quota  int64  // in bytes; 0 is DefaultQuota
	// Afresh makes news again of all that earlier runs have stored.
	Afresh bool
}

// A Store is an open history.
type Store struct {
	writer  *pool // one connection, so writes queue here and not in SQLite
	readers *pool
	origin  string
	quota   int64
	run     int64
	afresh  bool
	now     func() time.Time
	uptime  func() time.Duration

	crowds, recordedCrowds crowds

	file     *file       // nil unless it is from New
	borrowed atomic.Bool // another process has the file, and makes its announcements and deliveries
	blind    atomic.Bool // the file cannot be read, and an empty history stands in
	// SetAside is the name that Attach gave to a damaged file, or "".
	SetAside string
	// Stale says why a Store from OpenReadOnly shows the file as a crash or a full disk has left it, or is nil.
	Stale error
}

var errDamaged = errors.New("the history is damaged")

// OpenMemory makes a history that lasts until it is closed.
func OpenMemory(ctx context.Context, options Options) (*Store, error) {
	db, err := connect("memory", "memory")
	if err != nil {
		return nil, err
	}
	s := newStore(db, db, options)
	if err := s.write(ctx, func(tx *transaction) error { return migrate(ctx, tx) }); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func newStore(writer, readers *sql.DB, options Options) *Store {
	opened := time.Now()
	return &Store{
		writer:  poolOf(writer),
		readers: poolOf(readers),
		origin:  cmp.Or(options.Origin, string(radio.Air)),
		quota:   cmp.Or(options.Quota, DefaultQuota),
		run:     rand.Int64(),
		afresh:  options.Afresh,
		now:     time.Now,
		uptime:  func() time.Duration { return time.Since(opened) },
	}
}

// Close closes the history.
func (s *Store) Close() error {
	err := errors.Join(s.readers.Close(), s.writer.Close())
	if s.file != nil {
		s.file.mu.Lock()
		defer s.file.mu.Unlock()
		err = errors.Join(err, s.file.claim.release())
	}
	return err
}

// Origin returns the origin that reads get if they name none.
func (s *Store) Origin() string { return s.origin }

func address(path, mode string, pragmas ...string) (string, error) {
	path, err := filepath.Abs(path)
	query := url.Values{
		"mode":    {mode},
		"_txlock": {"immediate"},
		"_pragma": append([]string{"busy_timeout(2000)", "foreign_keys(1)"}, pragmas...),
	}
	name := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query.Encode()}
	return name.String(), err
}

func connect(path, mode string, pragmas ...string) (*sql.DB, error) {
	name, err := address(path, mode, pragmas...)
	if err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", name)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	return db, nil
}

// inspect checks an existing file without writing to it.
func inspect(ctx context.Context, path string) error {
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return nil
	}
	db, err := connect(path, "ro")
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()
	verdict := ""
	if _, err = schemaVersion(ctx, db); err == nil {
		err = db.QueryRowContext(ctx, "PRAGMA quick_check(1)").Scan(&verdict)
	}
	var cause *sqlite.Error
	if errors.As(err, &cause) && cause.Code()&0xff == codes.SQLITE_READONLY {
		return nil // a crash left a journal, which the writer will roll back
	}
	if err == nil && verdict != "ok" {
		return errDamaged
	}
	return err
}

func isDamage(err error) bool {
	var cause *sqlite.Error
	if errors.As(err, &cause) {
		code := cause.Code() & 0xff
		return code == codes.SQLITE_CORRUPT || code == codes.SQLITE_NOTADB
	}
	return errors.Is(err, errDamaged)
}

// setAside renames a database together with its log, which holds its last commits.
func setAside(path string) (string, error) {
	aside := fmt.Sprintf("%s.damaged-%s-%04x", path, time.Now().UTC().Format("20060102T150405Z"), rand.N(1<<16))
	for _, suffix := range []string{"-wal", "-shm", "-journal", ""} {
		if err := os.Rename(path+suffix, aside+suffix); err != nil && !errors.Is(err, os.ErrNotExist) {
			return "", err
		}
	}
	return aside, nil
}

// collect runs a query and scans each of its rows.
func collect[T any](ctx context.Context, db querier, scan func(*sql.Rows) (T, error), query string, args ...any) ([]T, error) {
	// Cancelling a query discards its connection, which is all that a history in memory has.
	rows, err := db.QueryContext(context.WithoutCancel(ctx), query, args...)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	all := []T{}
	for rows.Next() {
		one, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, cmp.Or(rows.Err(), ctx.Err())
}
