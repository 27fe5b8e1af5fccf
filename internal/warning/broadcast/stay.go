package broadcast

// maxStayS is the longest that a cell can hold a receiver that has other frequencies to watch.
const maxStayS = 60

// A stay says until when a warning may still come of what a cell has sent.
type stay struct {
	since, until float64
	scheduled    bool
}

// sib1 takes the period of the warnings that SIB1 schedules, or 0 for none.
func (s *stay) sib1(t, periodS float64) {
	if periodS > 0 && !s.scheduled {
		s.extend(t, periodS, 1)
	}
	s.scheduled = periodS > 0
}

// extend waits for a round of this many segments, and for the next SIB1.
func (s *stay) extend(t, periodS float64, segments int) {
	const sparePeriods, sib1WaitS, restS = 2, 0.5, 5
	if s.until == 0 || t > s.until+restS {
		s.since = t
	}
	s.until = max(s.until, min(t+sib1WaitS+periodS*float64(segments+sparePeriods), s.since+maxStayS))
}
