package steer

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/radio"
)

// Levels in dB against full scale, of the loudest burst unless named otherwise.
// OFDM peaks stand 10 dB over a burst's mean.
const (
	// OverloadDBFS is where clipping begins to matter.
	OverloadDBFS = -7
	clippedDBFS  = -2 // the true level may be far higher
	aimDBFS      = -14
	roomyDBFS    = -20
	// With the noise above floorDBFS, an 8-bit converter adds none worth more gain. Below hiddenDBFS its own may hide a cell.
	floorDBFS, hiddenDBFS = -30, -40
	longestRiseDB         = 24

	// A level is judged over one SSB period, so that it holds a burst.
	lookSeconds = 0.0245
	// After gain was cut, it rises only if there has been room for holdSeconds. On a cell, it waits at least for a SIB1.
	holdSeconds, sib1PeriodSeconds = 1, 0.17
	// While no cell is found, the two ways to set the gain take turns of this length.
	turnSeconds = 0.5
)

// Levels are those of a stretch of signal.
type Levels struct {
	// All covers every sample, and Needed only the symbols that the cells read.
	All, Needed ring.Level
}

func (l *Levels) add(next Levels) {
	l.All.Add(next.All)
	l.Needed.Add(next.Needed)
}

// A Reading is what Gain is told after each step.
type Reading struct {
	Levels
	Seconds, GainDB float64
	// Camped is set while a cell is tracked, and Searching while the search has not had its try at this gain.
	Camped, Searching bool
}

// Gain keeps a cell's symbols below clipping, and the noise above the converter's. What is sent
// between those symbols may clip: a phone beside the antenna can be 40 dB above its TDD cell.
//
// Until a cell is found, a burst may be either. So the gain first holds every burst and then,
// if that leaves the gaps too faint, lets the bursts clip and holds the gaps.
type Gain struct {
	look, hold           Levels
	lookSince, holdSince float64
	camped, cut          bool
	byGaps               bool
	turnEnds             float64
	// Settled is set once a look has left the gain alone.
	Settled bool
}

// Restart begins anew, after a change of tuning.
func (g *Gain) Restart(seconds float64) { *g = Gain{lookSince: seconds, holdSince: seconds} }

// Changed drops what was measured at another gain.
func (g *Gain) Changed(seconds float64) {
	g.look, g.hold, g.lookSince, g.holdSince, g.Settled = Levels{}, Levels{}, seconds, seconds, false
}

// Observe returns the gain to have from now on.
func (g *Gain) Observe(r Reading, limits radio.Limits) float64 {
	if r.Camped != g.camped {
		g.camped, g.cut, g.byGaps, g.hold, g.holdSince = r.Camped, false, false, Levels{}, r.Seconds
	}
	g.look.add(r.Levels)
	g.hold.add(r.Levels)
	if r.Seconds-g.lookSince < lookSeconds {
		return r.GainDB
	}
	// possible leaves out what the radio cannot do, and steps too small to matter.
	possible := func(step float64) float64 {
		if want := min(max(r.GainDB+step, limits.MinGainDB), limits.MaxGainDB); step != 0 && math.Abs(want-r.GainDB) >= 2 {
			return want
		}
		return r.GainDB
	}
	want, waiting := possible(g.step(r.Seconds)), false
	if want == r.GainDB && g.turnIsOver(r.Seconds) && (g.byGaps || possible(g.stepByGaps()) != r.GainDB) {
		if waiting = r.Searching; !waiting {
			g.byGaps, g.turnEnds = !g.byGaps, r.Seconds+turnSeconds
			want = possible(g.step(r.Seconds))
		}
	}
	g.look, g.lookSince, g.Settled = Levels{}, r.Seconds, want == r.GainDB && !waiting
	return want
}

// turnIsOver reports whether the search should try the other way to set the gain.
func (g *Gain) turnIsOver(seconds float64) bool {
	heldDown := g.cut || ring.Decibels(g.look.All.Peak) >= roomyDBFS
	return !g.camped && seconds >= g.turnEnds && (g.byGaps || heldDown && ring.Decibels(g.look.All.Floor) < hiddenDBFS)
}

// step returns the change of gain that a look calls for.
func (g *Gain) step(seconds float64) float64 {
	if g.byGaps {
		return g.stepByGaps()
	}
	look, hold, noise, wait := g.look.All, g.hold.All, g.hold.All.Mean(), 0.0
	if g.camped {
		look, hold, noise, wait = g.look.Needed, g.hold.Needed, g.hold.All.Floor, sib1PeriodSeconds
	}
	if g.cut {
		wait = holdSeconds
	}
	switch peak := ring.Decibels(look.Peak); {
	case peak > clippedDBFS:
		g.cut = true
		return aimDBFS - peak - 4
	case peak > OverloadDBFS:
		g.cut = true
		return aimDBFS - peak
	case seconds-g.holdSince < wait || hold.Empty():
		return 0
	}
	g.hold, g.holdSince = Levels{}, seconds
	if peak, noise := ring.Decibels(hold.Peak), ring.Decibels(noise); peak < roomyDBFS && noise < floorDBFS {
		return min(aimDBFS-peak, floorDBFS+6-noise, longestRiseDB)
	}
	return 0
}

func (g *Gain) stepByGaps() float64 {
	if floor := ring.Decibels(g.look.All.Floor); floor < hiddenDBFS || floor > roomyDBFS {
		return min(floorDBFS-floor, longestRiseDB)
	}
	return 0
}
