package lte

import (
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/lte/track"
)

// NewSearcher makes the cell an engine.Sliced.
func (c attachable) NewSearcher(r *ring.Ring) engine.Searcher {
	if t := c.NewAside(r); t != nil {
		return &asideSearcher{tracker: t}
	}
	return nil
}

// An asideSearcher offers the one tracker that follows a cell away from its centre. No other cell can be found there.
type asideSearcher struct {
	tracker *track.Aside
	offered bool
}

func (s *asideSearcher) Step(_ bool, take func([]engine.Candidate) bool) {
	if !s.offered {
		s.offered = true
		take([]engine.Candidate{{PCI: int(s.tracker.PCI), Track: func() engine.Tracker { return asideTracker{s.tracker} }}})
	}
}

// Restart offers a new tracker once the cell has been given up.
func (s *asideSearcher) Restart() {
	if s.tracker.Locked {
		s.tracker, s.offered = track.NewAside(s.tracker.View().Ring, s.tracker.Bearing), false
	}
}

func (*asideSearcher) Reacquire(engine.Tracker) []engine.Candidate   { return nil }
func (*asideSearcher) Under(engine.Tracker, bool) []engine.Candidate { return nil }
func (*asideSearcher) Suspect(steer.Span) []engine.Candidate         { return nil }
func (*asideSearcher) Settle(engine.Tracker)                         {}
func (*asideSearcher) Work() float64                                 { return 0 }

// An asideTracker is a track.Aside as an engine.Tracker. It finds its cell again by itself.
type asideTracker struct{ *track.Aside }

func (t asideTracker) Lock() engine.Lock {
	return engine.Lock{
		ID: t.ID, Locked: t.Locked, OnRaster: t.OnRaster, Mirrored: t.Mirrored, OffsetHz: t.CentreOffsetHz(), Drift: t.Drift,
		SNR: t.SNR, Power: t.Power, SilentSeconds: t.SilentSeconds(),
	}
}

func (t asideTracker) Acquire(bool)                 { t.Find() }
func (asideTracker) SameTiming(engine.Tracker) bool { return false }
func (asideTracker) Constellation() [][2]float32    { return nil }
