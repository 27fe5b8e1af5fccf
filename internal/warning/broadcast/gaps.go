package broadcast

import (
	"slices"

	"github.com/pwsrx/pwsrx/event"
)

const (
	// maxGaps are remembered for a cell: over a minute of them, if there is one after each SSB.
	maxGaps = 4096
	// spareChances is how many chances to hear something gaps can cost, beyond those that they
	// blank out. 300 drops a second break three slots in ten, and seven in a row once in 4,500.
	spareChances = 6
)

// A Gap is a span of the signal in which what a cell sent may not have been heard.
type Gap struct {
	FromS, ToS float64
	// LostS is the cell's time that is missing from the signal's, somewhere in the span.
	LostS float64
	// Partial is set if only the slots that a drop of samples cut through are lost.
	Partial bool
}

// Gaps are those of one cell, in order and apart.
type Gaps []Gap

// A Toll sums up the gaps that overlap a span.
type Toll struct {
	Gaps int
	// BlankS is the cell's time of which nothing was heard. It includes LostS.
	BlankS, LostS float64
	// Blanket is set if some gap is not Partial.
	Blanket bool
}

// Between sums up the gaps that overlap a span.
func (g Gaps) Between(fromS, toS float64) (toll Toll) {
	first, _ := slices.BinarySearchFunc(g, fromS, func(gap Gap, t float64) int {
		if gap.ToS < t {
			return -1
		}
		return 1
	})
	for _, gap := range g[first:] {
		if gap.FromS > toS {
			break
		}
		toll.Gaps, toll.LostS, toll.BlankS = toll.Gaps+1, toll.LostS+gap.LostS, toll.BlankS+gap.LostS
		if !gap.Partial {
			toll.Blanket, toll.BlankS = true, toll.BlankS+min(gap.ToS, toS)-max(gap.FromS, fromS)
		}
	}
	return toll
}

// MayHaveBroken reports whether a drop may be why a block at a time did not decode alone. The signal is not weak then.
func (g Gaps) MayHaveBroken(t float64) bool { return g.Between(t-2*frameS, t).Gaps > 0 }

// Add appends the latest gap. It takes in those that it overlaps.
func (g Gaps) Add(gap Gap) Gaps {
	for len(g) > 0 && g[len(g)-1].ToS > gap.FromS {
		last := g[len(g)-1]
		g, gap = g[:len(g)-1], Gap{min(last.FromS, gap.FromS), max(last.ToS, gap.ToS), last.LostS + gap.LostS, last.Partial && gap.Partial}
	}
	return append(g, gap)
}

// Hides reports whether the gaps can have taken all of something that was sent each periodS for lastingS.
func (t Toll) Hides(lastingS, periodS float64) bool {
	return t.Gaps > 0 && lastingS-t.BlankS < periodS*float64(1+min(t.Gaps, spareChances))
}

// LongestWaitS returns how much later the gaps can have made something that is sent each periodS be heard.
func (t Toll) LongestWaitS(periodS float64) float64 {
	return t.BlankS + periodS*float64(min(t.Gaps, spareChances))
}

// Unheard says, at the time t, that the cell was not heard well in a span. Nothing
// that is missing from there is held against it.
func (s *Session) Unheard(t float64, gap Gap) {
	if len(s.gaps) == maxGaps {
		s.gaps = slices.Delete(s.gaps, 0, maxGaps/2)
	}
	s.gaps = s.gaps.Add(gap)
	s.ue.Unheard(gap.ToS)
	s.cutListened(gap)
	if s.listener.config.Trace {
		s.listener.Emit(event.Gap{
			T: max(t, s.now), RAT: string(s.id.RAT), PCI: s.id.PCI, SSBHz: s.id.Hz, From: gap.FromS, To: gap.ToS, LostS: gap.LostS, Partial: gap.Partial,
		})
	}
}

// Unheard gives a gap in the radio's samples to the Session of each cell that is not lost.
func (l *Listener) Unheard(t float64, gap Gap) {
	for _, s := range l.sessions {
		if !s.lost {
			s.Unheard(t, gap)
		}
	}
}

// Gaps returns the latest gaps.
func (s *Session) Gaps() Gaps { return s.gaps }

// HidesPaging reports whether gaps can have taken all pages of a paging cycle that lay within a span.
func (p *Plan) HidesPaging(gaps Gaps, fromS, toS float64) bool {
	cycleS := p.PagingCycleS()
	return gaps.Between(fromS, toS).Hides(cycleS, cycleS/float64(max(p.Timetable.POsPerCycle(), 1)))
}
