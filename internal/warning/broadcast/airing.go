package broadcast

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning"
)

const (
	// The period is the median of the latest maxIntervals.
	maxIntervals = 63
	// strayWindowS stands for the window of a warning that is sent outside any. No SI period is under 80 ms.
	strayWindowS = 0.075
)

// An airing is how one cell sends one warning.
type airing struct {
	warning.Name
	total int // of its segments
	state string

	firstPage *float64
	firstT    float64
	last      At // where it was last heard whole
	repeats   int
	// segments has a bit for each that was heard since. What comes within windowS of last is a beam or a copy.
	segments uint64
	windowS  float64

	intervals   [maxIntervals]float32 // a ring
	measured    int
	interrupted bool // a repeat may have been missed since last

	evidence

	reportedState   string
	reportedRepeats int
	reportedT       float64
	reportEveryS    float64
}

// count takes segments of the warning, and reports whether they make a repeat.
func (a *airing) count(s *Session, h warning.Hearing, at At) bool {
	elapsedS := s.cellSecondsBetween(a.last, at)
	const slackS = 1e-4 // under a slot
	if a.repeats > 0 && elapsedS < a.windowS-slackS {
		return false
	}
	if !h.Completes(a.segments) {
		a.segments |= h.Segments
		return false
	}
	// Short gaps in a long interval rarely hide a repeat, and the median forgives those that do.
	if a.state == event.BroadcastOnAir && !a.interrupted && s.gaps.Between(a.last.T, at.T).BlankS < elapsedS/4 {
		a.intervals[a.measured%maxIntervals] = float32(elapsedS)
		a.measured++
	}
	a.repeats++
	a.last, a.segments, a.interrupted = at, 0, false
	if a.windowS = s.restOfWindowS(at); a.windowS == 0 {
		a.windowS = strayWindowS
	}
	return true
}

// cellSecondsBetween goes by the frame numbers where they are near the signal's time,
// since all that is decoded from the past, as when a cell is found, has one T.
func (s *Session) cellSecondsBetween(from, to At) float64 {
	const nearS = 0.4 // the ring's length
	elapsedS := to.T - from.T
	if s.plan == nil || s.partial {
		return elapsedS
	}
	byFramesS := lengthS(Window{Start: s.plan.SlotOf(from), End: s.plan.SlotOf(to)}, s.plan)
	if offS := math.Remainder(byFramesS-elapsedS, framesPerCycle*frameS); math.Abs(offS) < nearS {
		return elapsedS + offS
	}
	return elapsedS
}

// periodS returns the median interval, the lower of two, to a millisecond. It is 0 if none was measured.
func (a *airing) periodS() float64 {
	if a.measured == 0 {
		return 0
	}
	intervals := a.intervals
	sorted := intervals[:min(a.measured, maxIntervals)]
	slices.Sort(sorted)
	return math.Round(float64(sorted[(len(sorted)-1)/2])*1e3) / 1e3
}
