package record

import (
	"context"
	"sync/atomic"

	"github.com/pwsrx/pwsrx/internal/driver/wrap"
	"github.com/pwsrx/pwsrx/radio"
)

// A Spool copies to a recording what is read from a source that cannot be read
// twice. When the recording is full, or the sample rate changes, it starts
// afresh; after Keep it ends instead.
type Spool struct {
	radio.Source
	name     string
	maxBytes int64
	kept     atomic.Bool

	writer          *writer
	clock           clock
	seconds, startS float64
	ended           bool
	err             error
}

// NewSpool returns a Spool, and the source to read in place of the given one. That is a Tuner if source is.
func NewSpool(source radio.Source, name string, maxBytes int64) (*Spool, radio.Source) {
	s := &Spool{Source: source, name: name, maxBytes: maxBytes, clock: newClock(source.Info())}
	return s, wrap.Keep(source, s)
}

// Keep says that the recording now holds something of worth. Any goroutine may call it.
func (s *Spool) Keep() { s.kept.Store(true) }

// Read gives up the copy at its first failure, and not the reception.
func (s *Spool) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := s.Source.Read(ctx, buf)
	if err == nil && block.Samples > 0 && !s.ended && s.err == nil {
		s.err = s.copy(block, buf[:block.Samples*s.Info().Format.Size()])
	}
	return block, err
}

func (s *Spool) copy(block radio.Block, samples []byte) (err error) {
	if w := s.writer; w != nil {
		full := (w.samples+int64(block.Samples))*int64(w.meta.Global.Datatype.Size()) > s.maxBytes
		if full || block.Tuning.RateHz != w.last.Tuning.RateHz {
			if s.ended = s.kept.Load(); s.ended {
				return nil
			}
			_ = w.file.Close() // it is overwritten
			s.writer = nil
		}
	}
	if s.writer == nil {
		if s.writer, err = create(s.name, s.Info(), Options{Overwrite: true}); err != nil {
			return err
		}
		s.startS = s.seconds
	}
	s.seconds += secondsOf(block)
	return s.writer.write(block, samples, s.clock.stamp(block))
}

// Finish closes the recording, once reading has ended. It returns its path, which
// is "" if no samples came, and the time in the signal at which it starts.
func (s *Spool) Finish() (path string, startS float64, err error) {
	w := s.writer
	if w == nil {
		return "", 0, s.err
	}
	s.writer, s.ended = nil, true
	err = w.saveMetadata() // with no Sync, which would take long for what is soon removed
	if closeErr := w.file.Close(); err == nil {
		err = closeErr
	}
	if s.err != nil {
		err = s.err
	}
	return w.stem + metaExtension, s.startS, err
}
