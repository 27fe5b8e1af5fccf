package record

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	clipPrefix     = "pwsrx-alert-"
	maxQueuedBytes = maxLeadBytes + 64<<20
	maxQueuedJobs  = 1 << 16
	maxAnnotations = 256
	// metadataAllowance is the room kept for an open clip's metadata.
	metadataAllowance = 256 << 10
	failureCode       = "record-failed"
)

// A clip is one recording of one or more alerts.
type clip struct {
	stem    string
	stopped atomic.Bool // it can take no more samples

	// The rest belongs to the shelf's goroutine.
	writer *writer
	next   int64 // the index that would follow without a gap
	breaks int
	room   int64 // bytes that may be written before the folder is looked at again
}

// A job is samples for a clip, an alert to note in it, or its end.
type job struct {
	clip   *clip
	chunk  chunk
	alert  *event.Alert
	finish bool
}

// A shelf writes clips on its own goroutine, so that a slow disk does not hold
// up reception, and keeps their folder within its quota.
type shelf struct {
	AlertOptions
	info  radio.Info
	clips int

	mu      sync.Mutex
	changed sync.Cond
	queue   []job
	queued  int // bytes
	working bool
	notices []radio.Notice
}

func newShelf(info radio.Info, options AlertOptions) *shelf {
	s := &shelf{AlertOptions: options, info: info}
	s.changed.L = &s.mu
	return s
}

func (s *shelf) newClip() *clip {
	for {
		s.clips++
		stem := filepath.Join(s.Dir, fmt.Sprintf("%s%s-%d", s.prefix(), time.Now().UTC().Format("20060102T150405Z"), s.clips))
		if !errors.Is(CheckName(stem, false), os.ErrExist) {
			return &clip{stem: stem}
		}
	}
}

// prefix holds the origin, so that no replay or simulation pushes out what was on the air.
func (s *shelf) prefix() string { return clipPrefix + string(s.info.Origin) + "-" }

// add queues a job. If the disk is far behind, a live source's samples are left
// out, which marks a gap, and any other source waits.
func (s *shelf) add(j job) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for !j.finish && (s.queued+len(j.chunk.data) > maxQueuedBytes || len(s.queue) >= maxQueuedJobs) && s.working {
		if s.info.Live && (j.alert == nil || len(s.queue) >= 2*maxQueuedJobs) {
			return
		}
		if s.info.Live {
			break
		}
		s.changed.Wait()
	}
	s.queue, s.queued = append(s.queue, j), s.queued+len(j.chunk.data)
	if !s.working {
		s.working = true
		go s.work()
	}
}

func (s *shelf) work() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queue) > 0 {
		j := s.queue[0]
		s.queue[0], s.queue = job{}, s.queue[1:]
		s.mu.Unlock()
		if err := s.do(j); err != nil && !j.clip.stopped.Swap(true) {
			s.notice(failureCode, "the recording %s is incomplete: %v", filepath.Base(j.clip.stem), err)
		}
		s.mu.Lock()
		s.queued -= len(j.chunk.data)
		s.changed.Broadcast()
	}
	s.working = false
	s.changed.Broadcast()
}

func (s *shelf) wait() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.working {
		s.changed.Wait()
	}
}

func (s *shelf) do(j job) error {
	w := j.clip.writer
	switch {
	case j.chunk.data != nil:
		return s.write(j.clip, j.chunk)
	case w == nil:
		return nil
	case j.finish && len(w.meta.Annotations) == 0: // its warning never completed
		return errors.Join(w.file.Close(), remove(w.stem))
	case j.finish:
		return w.close()
	case len(w.meta.Annotations) == maxAnnotations:
		return nil
	}
	w.annotate(*j.alert)
	return w.saveMetadata()
}

func (s *shelf) write(c *clip, samples chunk) (err error) {
	if c.stopped.Load() {
		return nil
	}
	if c.room < int64(len(samples.data)) {
		if c.room, err = s.makeRoom(c, int64(len(samples.data))); err != nil {
			return err
		}
	}
	if c.writer == nil {
		if c.writer, err = create(c.stem, s.info, Options{Description: "The signal around an alert, saved by pwsrx"}); err != nil {
			return err
		}
	}
	block := samples.block
	block.Lost, block.Break = samples.index-c.next, samples.breaks != c.breaks
	c.next, c.breaks, c.room = samples.index+int64(block.Samples), samples.breaks, c.room-int64(len(samples.data))
	if err = c.writer.write(block, samples.data, samples.heardAt); errors.Is(err, errRateChanged) {
		c.stopped.Store(true) // the receiver has left the cell
		return nil
	}
	return err
}

// makeRoom removes the oldest clips until need more bytes fit, and returns how many do.
func (s *shelf) makeRoom(current *clip, need int64) (int64, error) {
	entries, err := os.ReadDir(s.Dir)
	if err != nil {
		return 0, cannotWrite(err)
	}
	room, sizes := s.QuotaBytes-metadataAllowance, map[string]int64{}
	var removable []string // oldest first, since a name holds its time
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || !strings.HasPrefix(entry.Name(), clipPrefix) {
			continue
		}
		stem := filepath.Join(s.Dir, stemOf(entry.Name()))
		room, sizes[stem] = room-info.Size(), sizes[stem]+info.Size()
		mayGo := s.info.Origin == radio.Air || strings.HasPrefix(entry.Name(), s.prefix())
		if mayGo && stem != current.stem && strings.HasSuffix(entry.Name(), dataExtension) {
			removable = append(removable, stem)
		}
	}
	slices.SortStableFunc(removable, func(a, b string) int { return s.rank(a) - s.rank(b) })
	for ; room < need && len(removable) > 0; removable = removable[1:] {
		if err := remove(removable[0]); err != nil {
			return 0, cannotWrite(err)
		}
		room += sizes[removable[0]]
		s.notice("record-quota", "the old recording %s was removed to stay within %s; copy out those you want to keep, or raise the quota",
			filepath.Base(removable[0]), units.FormatBytes(s.QuotaBytes))
	}
	if room < need {
		return 0, fmt.Errorf("it does not fit in the quota of %s; raise the quota", units.FormatBytes(s.QuotaBytes))
	}
	return room, nil
}

// rank puts clips of other origins first in line for removal.
func (s *shelf) rank(stem string) int {
	if strings.HasPrefix(filepath.Base(stem), s.prefix()) {
		return 1
	}
	return 0
}

func (s *shelf) notice(code, format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.notices = append(s.notices, radio.Notice{Code: code, Message: fmt.Sprintf(format, args...)})
}

func (s *shelf) takeNotices() []radio.Notice {
	s.mu.Lock()
	defer s.mu.Unlock()
	notices := s.notices
	s.notices = nil
	return notices
}

// unreportedFailure returns a failure that came after the last Read.
func (s *shelf) unreportedFailure() error {
	for _, notice := range s.takeNotices() {
		if notice.Code == failureCode {
			return errors.New(notice.Message)
		}
	}
	return nil
}
