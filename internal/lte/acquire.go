package lte

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/lte/search"
	"github.com/pwsrx/pwsrx/internal/lte/track"
	"github.com/pwsrx/pwsrx/phy"
)

const (
	// A cell is sure after so many frames. A tracker gives its candidate the benefit of the doubt for about seven.
	sureFrames = 12
	// While another cell is in hand, one that gave no MIB is left alone for restSeconds. A try costs about 0.02 of a core for 2 s.
	restSeconds = 60
)

// A searcher is a search.Planner as an engine.Searcher.
type searcher struct {
	planner *search.Planner
	ring    *ring.Ring
	stated  float64
	settled bool
	// resting holds when each cell that gave no MIB may be tried again.
	resting map[phy.PCI]float64
}

func (s *searcher) Step(last bool, take func([]engine.Candidate) bool) {
	s.planner.Step(last, func(found []search.Candidate) bool {
		return take(s.candidates(slices.DeleteFunc(found, func(c search.Candidate) bool {
			return s.settled && s.ring.Seconds() < s.resting[c.PCI]
		})))
	})
}

func (s *searcher) candidates(found []search.Candidate) (all []engine.Candidate) {
	for _, c := range found {
		all = append(all, engine.Candidate{
			PCI: int(c.PCI), OffsetHz: c.OffsetHz, ToleranceHz: syncWidthHz / 2,
			Track: func() engine.Tracker { return tracker{track.New(s.ring, c, s.stated), s} },
		})
	}
	return all
}

func (s *searcher) Reacquire(of engine.Tracker) []engine.Candidate {
	t := of.(tracker)
	return s.candidates(s.planner.Reacquire(t.PCI, t.Place(), t.View().Mirrored, t.SNR()))
}

func (s *searcher) Under(of engine.Tracker, thorough bool) []engine.Candidate {
	t := of.(tracker)
	return s.candidates(s.planner.Under(t.Place(), t.PSSStart(), t.View().Mirrored, thorough))
}

func (s *searcher) Settle(by engine.Tracker) {
	s.settled = true
	if t, own := by.(tracker); own {
		s.planner.Settle(t.Place(), t.View().Mirrored)
		return
	}
	lock := by.Lock()
	s.planner.Narrow(lock.Drift, lock.Mirrored, lock.OnRaster)
}

// Suspect takes no account of the offsets, since a survey costs the same for all.
func (s *searcher) Suspect(steer.Span) []engine.Candidate { return s.candidates(s.planner.Suspect()) }

func (s *searcher) Work() float64 { return float64(s.planner.Work()) }

func (s *searcher) Restart() {
	s.settled = false
	s.planner.Restart()
}

// A tracker is a track.Tracker as an engine.Tracker.
type tracker struct {
	*track.Tracker
	foundBy *searcher
}

func (t tracker) Lock() engine.Lock {
	return engine.Lock{
		ID: t.ID(), Locked: t.Locked, Hopeless: t.Hopeless(), Sure: t.HeardFrames() >= sureFrames,
		Doubtful: t.Doubtful(), OnRaster: t.OnRaster(), Mirrored: t.View().Mirrored, OffsetHz: t.OffsetHz(), Drift: t.Drift(),
		SNR: t.SNR(), Power: t.Power(), SilentSeconds: t.SilentSeconds(),
	}
}

func (t tracker) Acquire(last bool) {
	for !t.Locked && !t.Hopeless() && t.Ready(last) {
		t.Step()
	}
	if t.Hopeless() {
		t.foundBy.resting[t.PCI] = t.View().Seconds() + restSeconds
	}
}

func (t tracker) SameTiming(other engine.Tracker) bool {
	return t.Tracker.SameTiming(other.(tracker).Tracker)
}
