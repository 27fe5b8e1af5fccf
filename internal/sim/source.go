package sim

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

// A Source gives a scenario's samples, as a radio with eight bits would.
type Source struct {
	info     radio.Info
	waveform *waveform
	paced    bool
	began    time.Time
	elapsed  time.Duration // of the scenario, lost samples included

	pending  []byte // what is left of the last subframe
	lost     int64  // samples before pending
	overruns int
	err      error
}

// Open starts a shipped scenario by its name, or a scenario file. "" is the demo.
// A paced source keeps to the clock; any other runs as fast as it is read.
func Open(nameOrPath string, paced bool) (radio.Source, error) {
	scenario, err := Load(nameOrPath)
	if err != nil {
		return nil, err
	}
	source, err := NewSource(scenario, paced)
	if err != nil {
		return nil, err
	}
	return source, nil
}

// NewSource starts a scenario, which must not change afterwards.
func NewSource(scenario *Scenario, paced bool) (*Source, error) {
	return newSource(scenario, paced, false)
}

// newSource lets the radio be narrower than the cells if it is tunable.
func newSource(scenario *Scenario, paced, tunable bool) (*Source, error) {
	w, err := newWaveform(scenario, tunable)
	if err != nil {
		return nil, fmt.Errorf("scenario %s: %w", scenario.Name, err)
	}
	// It is never Live: a reader that falls behind is waited for, and loses nothing.
	info := radio.Info{Name: "sim:" + scenario.Name, Origin: radio.Sim, Format: radio.CI8, Seconds: scenario.Duration}
	return &Source{info: info, waveform: w, paced: paced}, nil
}

// Info describes the source.
func (s *Source) Info() radio.Info { return s.info }

// Tuning returns the centre and the rate, which never change.
func (s *Source) Tuning() radio.Tuning { return s.waveform.tuning }

// Read gives the next samples.
func (s *Source) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	const pacedRead = 10 * time.Millisecond
	if err := ctx.Err(); err != nil {
		return radio.Block{}, err
	}
	if s.began.IsZero() {
		s.began = time.Now()
	}
	block, start, n := radio.Block{Tuning: s.Tuning()}, s.elapsed, 0
	for buf = buf[:len(buf)&^1]; n < len(buf) && s.refill(); {
		if n == 0 {
			block.Lost, s.lost = s.lost, 0
			block.Overruns = s.overruns
		} else if s.lost > 0 || s.paced && s.elapsed-start > pacedRead {
			break
		}
		copied := copy(buf[n:], s.pending)
		n, s.pending = n+copied, s.pending[copied:]
	}
	if n == 0 {
		return block, s.err
	}
	block.Samples = n / 2
	if s.paced {
		select {
		case <-time.After(time.Until(s.began.Add(s.elapsed))):
		case <-ctx.Done():
		}
	}
	return block, nil
}

// refill makes samples if none are pending, and reports whether there are any.
func (s *Source) refill() bool {
	const longestGap = 2 * time.Minute
	for start := s.elapsed; len(s.pending) == 0 && s.err == nil; s.elapsed += time.Millisecond {
		raw, outage, err := s.waveform.subframe()
		switch {
		case errors.Is(err, io.EOF):
			s.err = err
		case err != nil:
			s.err = fmt.Errorf("%s: %w", s.info.Name, err)
		case s.elapsed-start > longestGap:
			s.err = fmt.Errorf("%s: its losses leave no samples for %v; shorten them", s.info.Name, longestGap)
		case outage == LossSamples:
			if s.lost == 0 {
				s.overruns++
			}
			s.lost += int64(len(raw) / 2)
		case outage != LossUnannounced:
			s.pending = raw
		}
	}
	return len(s.pending) > 0
}

// Close does nothing: a Source holds only memory.
func (s *Source) Close() error { return nil }
