package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// ErrInUse is wrapped by Attach's error while another process has the history.
var ErrInUse = errors.New("another pwsrx is using this data folder; give each its own --data-dir")

// A claim makes one process the writer of one origin in a data folder. Origins
// share no rows, so a demonstration can run beside a station. The system gives
// up the lock when the process ends, however it ends.
type claim struct {
	stem   string // the folder and the origin
	lock   *flock.Flock
	locked os.FileInfo
	spare  spare
}

// hold takes the claim, or takes it again if its file has been deleted.
func (c *claim) hold() error {
	path := c.stem + ".lock"
	if isAt(c.locked, path) {
		return nil
	}
	_ = c.release() // of files that are gone
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	// Any other failure is a disk that has no locks, or one that SQLite will complain of.
	c.lock = flock.New(path)
	if got, err := c.lock.TryLock(); !got && err == nil {
		return fmt.Errorf("%s: %w", filepath.Dir(path), ErrInUse)
	}
	c.locked, _ = os.Stat(path)
	c.spare.open(c.stem + ".spare")
	return nil
}

func (c *claim) release() error {
	err := c.spare.close()
	if c.lock != nil {
		err = errors.Join(err, c.lock.Close())
	}
	c.lock, c.locked = nil, nil
	return err
}
