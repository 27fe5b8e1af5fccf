package steer

import (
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
	// With its mean above floorDBFS, an 8-bit converter adds no noise worth more gain.
	floorDBFS = -30

	// A level is judged over one SSB period, so that it holds a burst.
	lookSeconds = 0.0245
	// After gain was cut, or once a cell is heard, it rises only if there has been room for this long.
	holdSeconds = 1
)

// Gain keeps a radio's bursts below clipping, and its noise above the converter's.
type Gain struct {
	look, hold           ring.Level
	lookSince, holdSince float64
	cut                  bool
	// Settled is set once a look has left the gain alone.
	Settled bool
}

// Restart begins anew, after a change of tuning.
func (g *Gain) Restart(seconds float64) { *g = Gain{lookSince: seconds, holdSince: seconds} }

// Changed drops what was measured at another gain.
func (g *Gain) Changed(seconds float64) {
	*g = Gain{lookSince: seconds, holdSince: seconds, cut: g.cut}
}

// Observe takes the level up to a time, and returns the gain to have from now on.
func (g *Gain) Observe(level ring.Level, seconds, gainDB float64, limits radio.Limits, camped bool) float64 {
	g.look.Add(level)
	g.hold.Add(level)
	if seconds-g.lookSince < lookSeconds {
		return gainDB
	}
	step := 0.0
	switch peak := ring.Decibels(g.look.Peak); {
	case peak > clippedDBFS:
		step, g.cut = aimDBFS-peak-4, true
	case peak > OverloadDBFS:
		step, g.cut = aimDBFS-peak, true
	case !g.cut && !camped || seconds-g.holdSince > holdSeconds:
		peak, mean := ring.Decibels(g.hold.Peak), ring.Decibels(g.hold.Mean())
		if peak < roomyDBFS && mean < floorDBFS {
			step = min(aimDBFS-peak, floorDBFS+6-mean, 24)
		}
		g.hold, g.holdSince = ring.Level{}, seconds
	}
	g.look, g.lookSince = ring.Level{}, seconds
	want := min(max(gainDB+step, limits.MinGainDB), limits.MaxGainDB)
	if g.Settled = step == 0 || want > gainDB-2 && want < gainDB+2; g.Settled {
		return gainDB
	}
	return want
}
