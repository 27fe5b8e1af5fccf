// Package outlet keeps a slow reader from holding up a writer. A pipe that
// nobody reads, or a terminal on hold, blocks each write to it.
package outlet

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"time"
)

const (
	// backlogBytes may wait for the reader: thousands of alerts.
	backlogBytes = 8 << 20
	// grace is how long Close still waits for the reader once it is told to stop.
	grace = 2 * time.Second
)

// ErrUnread says that output was dropped.
var ErrUnread = errors.New("it is not being read, so some was left out")

// An Outlet is a writer that never waits. It passes on each write whole and in
// order, or drops it whole. It is safe for concurrent use.
type Outlet struct {
	to      io.Writer
	trouble func(error)
	done    chan struct{}

	mu       sync.Mutex
	more     sync.Cond
	queue    [][]byte
	bytes    int // in the queue, and being written
	closed   bool
	dropping bool
	err      error // the first
}

// New returns an Outlet to a writer. It calls trouble with the first write that
// fails, and with ErrUnread each time that it begins to drop.
func New(to io.Writer, trouble func(error)) *Outlet {
	o := &Outlet{to: to, trouble: trouble, done: make(chan struct{})}
	o.more.L = &o.mu
	go o.run()
	return o
}

// Unwrap returns the writer behind the Outlet.
func (o *Outlet) Unwrap() io.Writer { return o.to }

// Write fails only with ErrUnread.
func (o *Outlet) Write(p []byte) (int, error) { return o.enqueue(p, backlogBytes) }

// WriteMinor is Write for what matters less, which may fill only half the backlog.
func (o *Outlet) WriteMinor(p []byte) (int, error) { return o.enqueue(p, backlogBytes/2) }

func (o *Outlet) enqueue(p []byte, limit int) (int, error) {
	o.mu.Lock()
	if o.bytes+len(p) <= limit {
		o.queue, o.bytes = append(o.queue, bytes.Clone(p)), o.bytes+len(p)
		o.more.Signal()
		o.mu.Unlock()
		return len(p), nil
	}
	news := !o.dropping
	o.dropping = true
	if o.mu.Unlock(); news {
		o.trouble(ErrUnread)
	}
	return 0, ErrUnread
}

func (o *Outlet) run() {
	defer close(o.done)
	for p := o.next(); p != nil; p = o.next() {
		_, err := o.to.Write(p)
		o.mu.Lock()
		news := err != nil && o.err == nil
		o.bytes, o.err = o.bytes-len(p), cmp.Or(o.err, err)
		o.dropping = o.dropping && o.bytes > 0
		if o.mu.Unlock(); news {
			o.trouble(err)
		}
	}
}

// next waits for a write, and returns nil once there will be no more.
func (o *Outlet) next() []byte {
	o.mu.Lock()
	defer o.mu.Unlock()
	for len(o.queue) == 0 {
		if o.closed {
			return nil
		}
		o.more.Wait()
	}
	p := o.queue[0]
	if o.queue[0], o.queue = nil, o.queue[1:]; p == nil {
		return []byte{}
	}
	return p
}

// Close waits until the reader has taken all, but only briefly once ctx has
// ended. It returns the first failure to write, or ErrUnread if it gave up.
func (o *Outlet) Close(ctx context.Context) error {
	o.mu.Lock()
	o.closed = true
	o.more.Signal()
	o.mu.Unlock()
	select {
	case <-o.done:
	case <-ctx.Done():
	}
	select {
	case <-o.done:
		return o.err
	case <-time.After(grace):
		return ErrUnread
	}
}
