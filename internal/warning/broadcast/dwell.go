package broadcast

// maxDwellS is the longest that a cell can hold a receiver that has other frequencies to watch.
const maxDwellS = 60

// A dwell says until when a warning may still come of what a cell has sent.
// TestIncompleteIsBoundedInTime holds its limits.
type dwell struct {
	since, until float64
	scheduled    bool
}

// sib1 takes the period of the warnings that SIB1 schedules, or 0 for none.
func (d *dwell) sib1(t, periodS float64) {
	if periodS > 0 && !d.scheduled {
		d.extend(t, periodS, 1)
	}
	d.scheduled = periodS > 0
}

// extend waits for a round of this many segments, and for the next SIB1.
func (d *dwell) extend(t, periodS float64, segments int) {
	const (
		sparePeriods = 2   // one to wait for the next window, and one for a block that is lost
		sib1WaitS    = 0.5 // three of SIB1's longest periods
		restS        = 5   // after so long a pause, a new dwell begins
	)
	if d.until == 0 || t > d.until+restS {
		d.since = t
	}
	d.until = max(d.until, min(t+sib1WaitS+periodS*float64(segments+sparePeriods), d.since+maxDwellS))
}
