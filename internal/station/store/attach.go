package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

// writerPatience is how long a write waits for another program's lock. Alerts wait with it.
const writerPatience = "busy_timeout(500)"

// A file is what a Store on disk knows of its place.
type file struct {
	mu      sync.Mutex
	path    string
	db, log os.FileInfo // history.db and its write-ahead log; nil until they are open
	claim   claim
}

// isAt reports whether a path still leads to a file that was opened there.
func isAt(opened os.FileInfo, path string) bool {
	now, err := os.Stat(path)
	return err == nil && opened != nil && os.SameFile(opened, now)
}

// New returns the history in dir, which is not to be used before a call of Attach.
func New(dir string, options Options) *Store {
	s := newStore(nil, nil, options)
	s.file = &file{path: filepath.Join(dir, FileName), claim: claim{stem: filepath.Join(dir, s.origin)}}
	return s
}

// Open is New and Attach, for a caller that has no use for a history that it cannot write.
func Open(ctx context.Context, dir string, options Options) (*Store, error) {
	s := New(dir, options)
	if _, err := s.Attach(ctx); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Attach makes sure that writes go to the history's file: it opens or makes the
// file, sets a damaged one aside, and writes back one that has been deleted. It
// costs little when all is well, and news tells the user what else it did. After
// a failure the Store can still be read.
func (s *Store) Attach(ctx context.Context) (news string, err error) {
	f := s.file
	if f == nil { // it is in memory
		return "", nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	err = f.claim.hold()
	s.borrowed.Store(errors.Is(err, ErrInUse))
	if err == nil && !isAt(f.db, f.path) {
		if news, err = s.openFile(ctx); err != nil {
			err = fmt.Errorf("%s: %w", f.path, err)
		}
		if cause, is := errors.AsType[*sqlite.Error](err); is && cause.Code() == codes.SQLITE_IOERR_SHMSIZE {
			err = fmt.Errorf("%w; the disk may be full", err)
		}
	}
	if s.readers.Load() == nil {
		err = errors.Join(err, s.readOnly(ctx))
	}
	return news, err
}

func (s *Store) openFile(ctx context.Context) (news string, err error) {
	f := s.file
	if f.db != nil {
		if news, err = s.writeBack(ctx); err != nil {
			return "", fmt.Errorf("it has been deleted, and cannot be written back: %w", err)
		}
	}
	if err = inspect(ctx, f.path); isDamage(err) {
		if s.SetAside, err = setAside(f.path); err == nil {
			news = "the history was damaged, and a new one is begun; sqlite3's .recover can read the old one, " + s.SetAside
		}
	}
	if err != nil {
		return news, err
	}
	// In WAL mode only synchronous=FULL makes a commit outlast a power cut;
	// macOS needs fullfsync too (sqlite.org/pragma.html).
	writer, err := connect(f.path, "rwc", "journal_mode(WAL)", "synchronous(FULL)", "fullfsync(1)", "journal_size_limit(8388608)")
	if err != nil {
		return news, err
	}
	readers, err := connect(f.path, "rw", "query_only(1)")
	if err != nil {
		return news, errors.Join(err, writer.Close())
	}
	readers.SetMaxOpenConns(4)
	version, err := schemaVersion(ctx, writer)
	if err == nil && version < len(migrations) {
		err = transact(ctx, writer, func(tx *transaction) error { return migrate(ctx, tx) })
	}
	if err == nil {
		_, err = writer.ExecContext(ctx, "PRAGMA "+writerPatience)
	}
	if err == nil {
		f.db, err = os.Stat(f.path)
	}
	if err != nil {
		return news, errors.Join(err, readers.Close(), writer.Close())
	}
	f.log, _ = os.Stat(f.path + "-wal") // with none, none is left behind
	s.blind.Store(false)
	_, _ = s.readers.exchange(readers), s.writer.exchange(writer) // the old ones have nothing more to write
	return news, nil
}

// writeBack saves a history whose file has been deleted or moved, which the open
// connection can still read. A history that has taken its place is left alone.
func (s *Store) writeBack(ctx context.Context) (news string, err error) {
	f := s.file
	if isAt(f.log, f.path+"-wal") { // SQLite would apply it to the wrong file
		if err := errors.Join(os.Remove(f.path+"-wal"), os.RemoveAll(f.path+"-shm")); err != nil {
			return "", err
		}
	}
	if _, err := os.Stat(f.path); err == nil {
		return "another file has taken the history's place, and is now used; the old one's waiting deliveries are not in it", nil
	}
	draft := f.claim.stem + ".draft"
	_ = os.Remove(draft) // of an attempt that was cut short
	if _, err = s.writer.Load().ExecContext(ctx, "VACUUM INTO ?", draft); err == nil {
		err = os.Rename(draft, f.path)
	}
	if err != nil {
		_ = os.Remove(draft) // it may be what fills the disk
		return "", err
	}
	return "the history was deleted or moved while in use, and has been written back; to start afresh, stop pwsrx first", nil
}

// readOnly gives a Store that cannot be written something to read: the file if
// it can, or else an empty history.
func (s *Store) readOnly(ctx context.Context) error {
	other, err := openAsItIs(ctx, filepath.Dir(s.file.path), false)
	if cause, is := errors.AsType[*sqlite.Error](err); is && cause.Code()&0xff == codes.SQLITE_BUSY {
		source, _ := address(s.file.path, "ro")                      // openAsItIs has made the same
		other, err = openUnwritable(ctx, s.file.path, source, false) // which takes no lock
	}
	if err != nil {
		_, absent := os.Stat(s.file.path)
		s.blind.Store(absent == nil)
		if other, err = OpenMemory(ctx, Options{}); err != nil {
			return err
		}
	}
	return s.readers.exchange(other.readers.Load())
}
