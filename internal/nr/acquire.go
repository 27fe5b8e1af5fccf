package nr

import (
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/internal/nr/track"
)

// An SSB is sure after so many bursts. Before the MIB, noise passes for about one burst in ten.
const sureBursts = 6

// A searcher is a search.Planner as an engine.Searcher.
type searcher struct {
	planner *search.Planner
	ring    *ring.Ring
	stated  float64
}

func (s *searcher) Step(last bool, take func([]engine.Candidate) bool) {
	s.planner.Step(last, func(found []search.Candidate) bool { return take(s.candidates(found)) })
}

func (s *searcher) candidates(found []search.Candidate) (all []engine.Candidate) {
	for _, c := range found {
		all = append(all, engine.Candidate{
			// A PSS also correlates a subcarrier or so beside its place.
			PCI: int(c.PCI), OffsetHz: c.OffsetHz.Value, ToleranceHz: 2 * c.SCS.Hz(),
			Track: func() engine.Tracker { return tracker{track.New(s.ring, c, s.stated)} },
		})
	}
	return all
}

func (s *searcher) Reacquire(of engine.Tracker) []engine.Candidate {
	t := of.(tracker)
	return s.candidates(s.planner.Reacquire(t.PCI, t.Place(), t.View().Mirrored))
}

func (s *searcher) Under(of engine.Tracker, _ bool) []engine.Candidate {
	t := of.(tracker)
	return s.candidates(s.planner.Under(t.Place(), t.HeardStart(), t.View().Mirrored))
}

func (s *searcher) Settle(by engine.Tracker) {
	lock := by.Lock()
	t, own := by.(tracker)
	if !own {
		s.planner.Narrow(lock.Drift, lock.Mirrored, lock.OnRaster)
		return
	}
	at := t.Place()
	if lock.OnRaster {
		at.Drift = lock.Drift
	}
	s.planner.Settle(at, lock.Mirrored, lock.OnRaster)
}

func (s *searcher) Suspect(offsets steer.Span) []engine.Candidate {
	return s.candidates(s.planner.Suspect(offsets.LowHz, offsets.HighHz))
}

func (s *searcher) Restart()      { s.planner.Restart() }
func (s *searcher) Work() float64 { return float64(s.planner.Work) }

// A tracker is a track.Tracker as an engine.Tracker.
type tracker struct{ *track.Tracker }

func (t tracker) Lock() engine.Lock {
	_, onRaster := t.Point()
	return engine.Lock{
		ID: t.ID(), Locked: t.Locked, Hopeless: t.Hopeless(), Sure: t.HeardBursts() >= sureBursts,
		Doubtful: t.Doubtful(), OnRaster: onRaster, Mirrored: t.View().Mirrored, OffsetHz: t.Place().OffsetHz, Drift: t.Drift(),
		SNR: t.SNR(), Power: t.Power(), SilentSeconds: t.SilentSeconds(),
	}
}

func (t tracker) Acquire(last bool) {
	for !t.Locked && !t.Hopeless() && t.Ready(last) {
		t.Step()
	}
}

func (t tracker) SameTiming(other engine.Tracker) bool {
	return t.Tracker.SameTiming(other.(tracker).Tracker)
}
