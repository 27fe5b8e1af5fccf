package engine

import (
	"cmp"
	"slices"

	"github.com/pwsrx/pwsrx/internal/engine/cancel"
)

// A cell's surroundings are searched when it is found, and then at gaps that double from
// SyncSeconds up to longestLookGapSeconds. Up to thoroughSeconds each look adds up all that it can.
const longestLookGapSeconds, thoroughSeconds = 0.64, 0.1

// A neighbourhood is what the roster keeps with a tracker, to hear the cells under its own.
type neighbourhood struct {
	rebuilder                     *cancel.Rebuilder
	foundSeconds, nextLookSeconds float64
}

func newNeighbourhood(seconds float64) neighbourhood {
	return neighbourhood{rebuilder: new(cancel.Rebuilder), foundSeconds: seconds}
}

// rank sorts the tracked cells, strongest first, and shows them to the canceller.
// Their SNR would not do: a weak cell that is rid of a strong one can have the better.
func (r *roster) rank() {
	slices.SortStableFunc(r.tracked, func(a, b *record) int { return cmp.Compare(b.tracker.Lock().Power, a.tracker.Lock().Power) })
	r.crowd.Cells = r.crowd.Cells[:0]
	for _, c := range r.tracked {
		lock := c.tracker.Lock()
		r.crowd.Cells = append(r.crowd.Cells, cancel.Cell{
			Source: c.Cell, ID: lock.ID, Carrier: c.state.Carrier, Mirrored: lock.Mirrored, Doubtful: lock.Doubtful, Rebuilder: c.rebuilder,
		})
	}
}

// lookAround searches the strongest cell's carrier once, as soon as all that is known of the cell can be taken off.
// That finds the cells under it that are of another technology, or out of step.
func (r *roster) lookAround(s *search, last bool) {
	if len(r.tracked) == 0 || r.scope.Brief {
		return
	}
	c := r.tracked[0]
	if c.state.ID.RAT == s.rat && s.depth != cancel.Sync {
		return // its own passes do that
	}
	if !slices.Contains(c.searchedBy, s.rat) && (last || r.input.seconds-c.foundSeconds >= SyncSeconds) {
		c.searchedBy = append(c.searchedBy, s.rat)
		r.crowd.Searching(cancel.Whole, r.input.seconds)
		r.take(s, s.Suspect(c.state.Carrier.Plus(c.tracker.Lock().OffsetHz-float64(c.state.ID.Hz))), last)
	}
}

// lookUnder searches for cells that are in step with one of a search's own, as the sectors of a site are.
func (r *roster) lookUnder(s *search, last bool) {
	now := r.input.seconds
	if last {
		for _, c := range r.tracked {
			if c.state.ID.RAT == s.rat && now-c.foundSeconds < thoroughSeconds {
				c.nextLookSeconds = now
			}
		}
	}
	due := func(c *record) bool { return c.state.ID.RAT == s.rat && c.nextLookSeconds <= now }
	// A look may add a cell, which is then due itself, or displace one.
	for range maxTracked {
		i := slices.IndexFunc(r.tracked, due)
		if i < 0 || r.scope.Brief {
			return
		}
		c := r.tracked[i]
		age := now - c.foundSeconds
		c.nextLookSeconds = now + min(max(age, SyncSeconds), longestLookGapSeconds)
		if !c.tracker.Lock().Doubtful {
			r.take(s, s.Under(c.tracker, age < thoroughSeconds), last)
		}
	}
}
