package lab

import (
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/pws"
)

// A crowd is an idle standard UE in each paging occasion of the cycle. Every UE
// identity fares as one of them, and a connected UE may pick any.
type crowd struct {
	size      int
	missing   int       // UEs that missed some warning
	unpaged   int       // the most occasions that were never paged for one warning
	latencies []float64 // the longest of each UE that caught any
	byWarning []struct {
		missedBy []int // UE identities
		worstS   float64
		// These are of the UEs that were awake in a gap: how many did not have it, and the longest that one took.
		unknown      int
		worstInGapsS float64
	}
}

func (l *Log) crowd(capability string, occasions int, warnings []sentWarning) crowd {
	c := crowd{size: occasions}
	if len(warnings) == 0 {
		return c
	}
	c.byWarning = slices.Grow(c.byWarning, len(warnings))[:len(warnings)]
	cycleS := l.longestPagingCycleS()
	for id := range occasions {
		ue := l.play(pws.UE{Policy: "standard", Capability: capability, ID: id})
		if latency, caught := ue.latencyS(warnings); caught {
			c.latencies = append(c.latencies, latency)
		}
		misses := false
		for i, w := range warnings {
			// A page that was lost may lie a cycle before the first that was heard, and a segment after the last.
			fate, fromS := &c.byWarning[i], w.startS-cycleS
			switch t, caught := ue.caughtAt[w.ID]; {
			case caught && ue.deafBetween(fromS, t):
				fate.worstInGapsS = max(fate.worstInGapsS, t-w.startS)
			case caught:
				fate.worstS = max(fate.worstS, t-w.startS)
			case ue.deafBetween(fromS, w.lastS()+w.roundS()+frameS):
				fate.unknown++
			default:
				fate.missedBy, misses = append(fate.missedBy, id), true
			}
		}
		if misses {
			c.missing++
		}
	}
	return c
}

// figures is nil if there was no warning.
func (c crowd) figures() *event.AllUEs {
	if c.byWarning == nil || c.size == 0 {
		return nil
	}
	all := &event.AllUEs{Occasions: c.size, Missing: c.missing, Unpaged: c.unpaged}
	if sorted := slices.Sorted(slices.Values(c.latencies)); len(sorted) > 0 {
		last := len(sorted) - 1
		all.BestS, all.MedianS, all.WorstS = sorted[0], seconds((sorted[last/2]+sorted[(last+1)/2])/2), sorted[last]
	}
	return all
}

// join adds the UEs of another cell.
func (c *crowd) join(other crowd) {
	if other.byWarning != nil {
		c.size, c.missing, c.unpaged = c.size+other.size, c.missing+other.missing, c.unpaged+other.unpaged
		c.latencies, c.byWarning = append(c.latencies, other.latencies...), append(c.byWarning, other.byWarning...)
	}
}
