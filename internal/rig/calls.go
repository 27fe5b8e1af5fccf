package rig

import (
	"context"
	"sync/atomic"

	"github.com/pwsrx/pwsrx/radio"
)

// calls shows whether a source has stopped returning from its calls. It counts ticks and reads
// no clock, so that a computer which has slept does not take its radios for hung.
type calls struct {
	edges atomic.Int64 // odd during a call

	seen  int64 // at the last tick
	ticks int
}

// hangs is called at each tick. It reports whether one call has lasted so many.
func (c *calls) hangs(ticks int) bool {
	if edges := c.edges.Load(); edges != c.seen || edges%2 == 0 {
		c.seen, c.ticks = edges, 0
	}
	c.ticks++
	return c.ticks > ticks
}

func (c *calls) watch(source radio.Source) radio.Source {
	watched := watchedSource{source, &c.edges}
	if tuner, tunes := source.(radio.Tuner); tunes {
		return watchedTuner{watched, tuner}
	}
	return watched
}

type watchedSource struct {
	radio.Source
	edges *atomic.Int64
}

func (w watchedSource) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	w.edges.Add(1)
	defer w.edges.Add(1)
	return w.Source.Read(ctx, buf)
}

type watchedTuner struct {
	watchedSource
	tuner radio.Tuner
}

func (w watchedTuner) Limits() radio.Limits { return w.tuner.Limits() }

func (w watchedTuner) Tune(t radio.Tuning) (radio.Tuning, error) {
	w.edges.Add(1)
	defer w.edges.Add(1)
	return w.tuner.Tune(t)
}

func (w watchedTuner) SetGain(dB float64) (float64, error) {
	w.edges.Add(1)
	defer w.edges.Add(1)
	return w.tuner.SetGain(dB)
}
