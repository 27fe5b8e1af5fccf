package engine

import (
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
)

// gainControl sets a tuner's gain by what steer.Gain says.
type gainControl struct {
	steer.Gain
	dB, wantDB float64 // wantDB was last set, and may not have taken effect
	// needed is the level of the symbols that the cells have read in this step, at the present gain.
	needed      ring.Level
	firstSample int64 // of the present gain
}

// Need says that a cell has read the samples from one to another, and is sure that they are
// downlink. A radio's gain is set by them.
func (s *Shared) Need(from, to float64) {
	if s.need != nil {
		s.need(int64(from), int64(to))
	}
}

func (e *Engine) need(from, to int64) {
	e.gain.needed.Add(e.meter.Probe(e.input.ring, max(from, e.gain.firstSample), to))
}

// restartGain begins anew for another tuning.
func (e *Engine) restartGain() {
	e.gain.Restart(e.input.seconds)
	e.gain.needed, e.gain.firstSample = ring.Level{}, 0
}

// noteGain takes the gain of the latest block.
func (e *Engine) noteGain(dB float64) {
	if dB != e.gain.dB {
		e.gain.dB, e.gain.wantDB, e.gain.firstSample = dB, dB, e.input.ring.End()
		e.meter.ForgetDC()
		e.gain.Changed(e.input.seconds)
		e.roster.gainChanged()
	}
}

// controlGain takes the level of a step.
func (e *Engine) controlGain(level ring.Level) (err error) {
	if e.tuner == nil {
		return nil
	}
	g := &e.gain
	want := g.Observe(steer.Reading{
		Levels: steer.Levels{All: level, Needed: g.needed}, Seconds: e.input.seconds, GainDB: g.dB,
		Camped: len(e.roster.tracked) > 0, Searching: e.roster.busy(),
	}, e.pilot.Limits())
	if g.needed = (ring.Level{}); want != g.dB && g.wantDB == g.dB {
		g.wantDB, err = e.tuner.SetGain(want)
	}
	return err
}
