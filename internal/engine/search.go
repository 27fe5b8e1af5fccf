package engine

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/engine/cancel"
)

// maxPending trackers of a technology may await their MIB. Noise starts one every few seconds, and it lasts 0.2 s.
const maxPending = 8

// yieldSeconds holds two of LTE's MIB periods.
const yieldSeconds = 0.1

// A search is one technology's hunt for cells in the present tuning, up to their MIBs.
type search struct {
	Searcher
	technology Technology
	rat        cellid.RAT
	depth      cancel.Depth
	pending    []Tracker // without a MIB
	settled    bool      // by a cell of its own

	// offer is what Step gives its candidates to. It is made once, so that a step allocates nothing.
	offer func([]Candidate) bool
	last  bool
}

func (r *roster) newSearch(t Technology, scope Scope) *search {
	return r.searchBy(t.NewSearcher(r.input.ring, scope), t)
}

func (r *roster) searchBy(searcher Searcher, t Technology) *search {
	s := &search{Searcher: searcher, technology: t, rat: t.Traits().RAT, depth: t.Traits().SearchDepth}
	s.offer = func(found []Candidate) bool {
		wasSettled := s.settled
		r.take(s, found, s.last)
		return s.settled != wasSettled
	}
	return s
}

// take starts a tracker for each candidate that has none.
func (r *roster) take(s *search, found []Candidate, last bool) {
	for _, candidate := range found {
		follows := func(t Tracker) bool {
			lock := t.Lock()
			return lock.ID.RAT == s.rat && lock.ID.PCI == candidate.PCI && math.Abs(lock.OffsetHz-candidate.OffsetHz) < candidate.ToleranceHz && !lock.Doubtful
		}
		if len(s.pending) < maxPending && !slices.ContainsFunc(s.pending, follows) &&
			!slices.ContainsFunc(r.tracked, func(c *record) bool { return follows(c.tracker) }) {
			r.input.now() // what the new cell gives from the ring's past is known only from here
			s.pending = append(s.pending, candidate.Track())
			r.acquire(s, last)
		}
	}
}

// acquire moves the pending trackers on, and adopts those that have their MIB.
func (r *roster) acquire(s *search, last bool) {
	s.pending = slices.DeleteFunc(s.pending, func(t Tracker) bool {
		t.Acquire(last)
		lock := t.Lock()
		if lock.Locked {
			r.adopt(s.technology, t, last)
		} else if lock.Sure && lock.SilentSeconds == 0 {
			r.withoutMIB, r.withoutMIBSeconds = lock, r.input.seconds
		}
		return lock.Locked || lock.Hopeless
	})
}

// yields reports whether a search should wait, at the start of a tuning, for another technology's MIB.
// That cell will show the crystal's error, which spares this search its dearest pass. The ring keeps the signal meanwhile.
func (r *roster) yields(s *search) bool {
	if len(r.tracked) > 0 || r.scope.Brief || r.input.ring.Seconds() > yieldSeconds {
		return false
	}
	return slices.ContainsFunc(r.searches, func(other *search) bool { return other != s && len(other.pending) > 0 })
}

// look runs one technology's search up to the ring's end.
func (r *roster) look(s *search, last bool) {
	r.acquire(s, last)
	if !last && r.yields(s) {
		return
	}
	s.last = last
	r.crowd.Searching(s.depth, r.input.seconds)
	s.Step(last, s.offer)
	r.lookAround(s, last)
	r.crowd.Searching(cancel.Sync, r.input.seconds)
	r.lookUnder(s, last)
	if r.input.steps%int64(SyncSeconds/stepSeconds) != 0 || last {
		return
	}
	// The trackers are listed first, since a cell can lose its own meanwhile, to make room for a stronger one.
	var doubtful []Tracker
	for _, c := range r.tracked {
		if lock := c.tracker.Lock(); lock.Doubtful && lock.ID.RAT == s.rat {
			doubtful = append(doubtful, c.tracker)
		}
	}
	for _, t := range doubtful {
		r.take(s, s.Reacquire(t), last)
	}
}

// work returns what the searches of this tuning have cost.
func (r *roster) work() (sum float64) {
	for _, s := range r.searches {
		sum += s.Work()
	}
	return sum
}

// strongestOf returns the index of a technology's first tracked cell, or -1.
func (r *roster) strongestOf(rat cellid.RAT) int {
	return slices.IndexFunc(r.tracked, func(c *record) bool { return c.state.ID.RAT == rat })
}

// settle narrows each search to the crystal's error, as the strongest cell shows it.
func (r *roster) settle() {
	for i := 0; i < len(r.searches) && len(r.tracked) > 0 && !r.scope.Brief; i++ {
		s := r.searches[i]
		own := r.strongestOf(s.rat)
		s.Settle(r.tracked[max(own, 0)].tracker)
		s.settled = own >= 0
	}
}

func (s *search) restart() {
	s.Restart()
	s.settled = false
}
