package narrow

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/phy"
)

const perFrame = frame.SubframesPerFrame

// A Numbering regains the SFN without the MIB, after a retuning has lost an unknown number of frames.
// It holds every number that is still possible, and rules out those under which SIB1 or an SI message
// came at the wrong time. That gives the SFN within the periods of what was heard, which is all that
// the schedule needs. Among the rest it takes the fewest frames lost.
//
// Its methods take a subframe by the number that it would have if none were lost.
type Numbering struct {
	possible []int // frames lost, fewest first
	// byRV is the frames lost, modulo 8, if SIB1 has the usual series of redundancy versions. It is -1 until a SIB1.
	byRV    int
	lost    int
	settled bool
}

// Reset makes every number possible.
func (n *Numbering) Reset() {
	*n = Numbering{possible: n.possible[:0], byRV: -1}
	for lost := range phy.FramesPerCycle {
		n.possible = append(n.possible, lost)
	}
}

// Lost returns the likeliest number of frames lost.
func (n *Numbering) Lost() int { return n.lost }

// Settled reports whether an SI message has shown where the windows are.
func (n *Numbering) Settled() bool { return n.settled }

// MayBeSIB1 reports whether a subframe is SIB1's under some possible number.
func (n *Numbering) MayBeSIB1(subframe int) bool {
	return subframe%perFrame == perFrame/2 && slices.ContainsFunc(n.possible, isSIB1(subframe))
}

// MayBeIn reports whether a subframe is in a message's window under some possible number.
func (n *Numbering) MayBeIn(s *schedule.Schedule, message, subframe int) bool {
	return slices.ContainsFunc(n.possible, isIn(s, message, subframe))
}

func isSIB1(subframe int) func(int) bool {
	return func(lost int) bool { return schedule.IsSIB1(subframe + lost*perFrame) }
}

func isIn(s *schedule.Schedule, message, subframe int) func(int) bool {
	return func(lost int) bool {
		at := subframe + lost*perFrame
		return s.Window(message, at).Contains(at)
	}
}

// HeardSIB1 takes in a SIB1, with the redundancy version that it had.
func (n *Numbering) HeardSIB1(subframe, rv int) {
	n.require(isSIB1(subframe))
	for lost := range 2 * schedule.SIB1Repeats {
		if isSIB1(subframe)(lost) && pdsch.ImpliedRV((subframe/perFrame+lost)/2) == rv {
			n.byRV = lost
		}
	}
	n.choose()
}

// HeardSI takes in an SI message. SIB2 is always in the first (TS 36.331 5.2.1.2). Any
// other may be out of place, or the SIB1 that lists it stale, and so never overturns what is known.
func (n *Numbering) HeardSI(s *schedule.Schedule, sib1 *rrc.SIB1, subframe int, si *rrc.SystemInformation) {
	message := slices.IndexFunc(sib1.Messages, func(m rrc.SIMessage) bool { return len(si.SIBs) > 0 && slices.Contains(m.SIBs, si.SIBs[0]) })
	switch {
	case si.SIB2 != nil && s.Messages() > 0:
		n.require(isIn(s, 0, subframe))
	case message >= 0 && slices.ContainsFunc(n.possible, isIn(s, message, subframe)):
		n.require(isIn(s, message, subframe))
	default:
		return
	}
	n.settled = true
	n.choose()
}

// require keeps the numbers that fit. If none does, frames were lost since, and it starts again.
func (n *Numbering) require(fits func(lost int) bool) {
	if !slices.ContainsFunc(n.possible, fits) {
		n.Reset()
	}
	n.possible = slices.DeleteFunc(n.possible, func(lost int) bool { return !fits(lost) })
}

func (n *Numbering) choose() {
	i := slices.IndexFunc(n.possible, func(lost int) bool { return lost%(2*schedule.SIB1Repeats) == n.byRV })
	if len(n.possible) > 0 {
		n.lost = n.possible[max(i, 0)]
	}
}
