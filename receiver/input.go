package receiver

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

// firstBytes are read before the tuning, and so the size of the ring, is known.
const firstBytes = 1024

// A wholeFile is a Source that may offer all its samples for reading in any order.
type wholeFile interface {
	Whole() (samples io.ReaderAt, block radio.Block, ok bool)
}

// read takes samples into the ring, up to the next step at most.
func (e *engine) read() error {
	block, samples, err := e.nextBlock()
	for _, notice := range block.Notices {
		e.finding(notice.Code, "warning", notice.Message, nil)
	}
	e.overruns = max(e.overruns, block.Overruns)
	if block.Samples <= 0 {
		if err == nil && e.info.Live && len(block.Notices) == 0 {
			e.reportSilence()
		}
		return err
	}
	switch {
	case e.planner == nil || block.Tuning != e.ring.Tuning:
		samples = slices.Clone(samples)
		if err := e.enterTuning(block.Tuning); err != nil {
			return err
		}
		e.ring.Write(samples)
		if e.unread != nil {
			e.ring.Commit(block.Samples)
		}
	case block.Lost > 0:
		e.bridge(block.Lost, slices.Clone(samples))
	default:
		e.ring.Commit(block.Samples)
	}
	e.seconds = e.ringSeconds + e.ring.Seconds()
	e.noteGain(block.GainDB)
	return err
}

// nextBlock reads into the ring's free space. An attached file is not read here, and gives no bytes.
func (e *engine) nextBlock() (radio.Block, []byte, error) {
	size := e.info.Format.Size()
	want := int64(firstBytes / size)
	if e.planner != nil {
		want = e.nextStep - e.ring.End()
	}
	if e.unread != nil {
		block := *e.unread
		block.Samples = int(min(want, int64(block.Samples)))
		e.unread.Samples, e.unread.Notices = e.unread.Samples-block.Samples, nil
		if block.Samples == 0 {
			return block, nil, io.EOF
		}
		return block, nil, nil
	}
	space := e.first[:]
	if e.planner != nil {
		space = e.ring.Space(want)
	}
	block, err := e.source.Read(e.ctx, space)
	if block.Samples > len(space)/size {
		return radio.Block{}, nil, errors.New("the source gave more samples than its buffer holds")
	}
	return block, space[:max(block.Samples, 0)*size], err
}

// bridge adds the samples after a gap. A short gap is filled with silence, which
// keeps the cells' timing; after a long one they are found again.
func (e *engine) bridge(lost int64, samples []byte) {
	e.lostSamples += lost
	if seconds := float64(lost) / e.ring.RateHz; seconds < search.BurstSeconds && len(e.tracked) > 0 {
		e.ring.Write(make([]byte, int(lost)*e.info.Format.Size()))
	} else {
		e.ringSeconds += seconds
	}
	e.ring.Write(samples)
}

// enterTuning starts the ring and the search anew.
func (e *engine) enterTuning(t radio.Tuning) error {
	if !(t.RateHz >= minRateHz && t.RateHz <= maxRateHz) {
		return fmt.Errorf("a sample rate of %s cannot be used: give one from %s to %s with --rate",
			units.FormatRate(t.RateHz), units.FormatRate(minRateHz), units.FormatRate(maxRateHz))
	}
	if !(t.CentreHz >= 0 && t.CentreHz <= maxCentreHz) {
		return fmt.Errorf("a centre frequency of %g Hz cannot be right: give the true one with --freq", t.CentreHz)
	}
	e.leaveTuning()
	e.ring.Reset(t)
	e.ringSeconds, e.nextStep, e.meter = e.seconds, e.stepSamples(), ring.Meter{}
	e.planner, e.freshSeconds = search.NewPlanner(e.ring, e.scope), e.seconds
	e.gain.Restart(e.seconds)
	return nil
}
