package lab

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lab/expect"
)

// judgeTimes holds a cell to when and how often it must send a warning. The matches are in order:
// the first must start in time and has its broadcasts counted, and all must stop.
func (c *Check) judgeTimes(cell judged, asked *expect.Warning, matches []sentWarning) {
	first := matches[0]
	last := slices.MaxFunc(matches, func(a, b sentWarning) int { return cmp.Compare(a.lastS(), b.lastS()) })
	rounds := cell.log.broadcastsOf(first)
	periodS := medianStepS(rounds)
	// A warning waits for its SI window, and its last broadcast may begin a repetition period before its end.
	toleranceS := *cmp.Or(asked.ToleranceS, new(cell.log.longestPagingCycleS()+first.roundS()))
	pauseS := max(*cmp.Or(asked.PeriodS, &periodS), first.roundS())
	// Any gap may hold one broadcast.
	doubt := cell.doubt
	if cell.gaps.Between(first.startS-pauseS, last.lastS()+pauseS).Gaps > 0 {
		doubt = cmp.Or(doubt, "the signal has gaps there")
	}

	if asked.StartS != nil && math.Abs(first.startS-*asked.StartS) > toleranceS {
		c.unexpected(when(first.startS > *asked.StartS, doubt), cell.cell, "%s starts at %.2f s, not within %.2f s of %.2f s", first.name(), first.startS, toleranceS, *asked.StartS)
	}
	switch {
	case asked.EndS == nil:
	case last.lastS() > *asked.EndS+toleranceS:
		c.unexpected("", cell.cell, "%s is still sent at %.2f s, and must stop within %.2f s of %.2f s", last.name(), last.lastS(), toleranceS, *asked.EndS)
	case last.lastS()+pauseS+toleranceS < min(*asked.EndS, c.endS):
		c.unexpected(doubt, cell.cell, "%s is last sent at %.2f s, and must go on until %.2f s", last.name(), last.lastS(), *asked.EndS)
	case c.endS < min(*asked.EndS+toleranceS, max(*asked.EndS, last.lastS()))+pauseS:
		c.doubt(fmt.Sprintf("the signal ends at %.1f s, too soon to tell whether %s stops at %.2f s", c.endS, last.name(), *asked.EndS))
	default:
		c.doubt(cell.doubt)
	}

	// A broadcast may be missing from either end of the signal.
	cut := when(first.startS-cell.log.entries[0].at.T < pauseS+longestSIB1PeriodS, first.name()+" may have begun before the signal")
	goesOn := when(c.endS-first.lastS() < pauseS+first.gapS(), "the signal ends before "+first.name()+" is seen to stop")
	if asked.Broadcasts != nil {
		if len(rounds) == *asked.Broadcasts {
			c.doubt(goesOn)
		} else {
			c.unexpected(when(len(rounds) < *asked.Broadcasts, cmp.Or(doubt, cut, goesOn)), cell.cell, "%s is sent whole %s, not %d", first.name(), count(len(rounds), "time"), *asked.Broadcasts)
		}
	}
	switch {
	case asked.PeriodS == nil, asked.Broadcasts != nil && *asked.Broadcasts == 1:
	case len(rounds) < 2:
		c.unexpected(cmp.Or(doubt, goesOn), cell.cell, "%s is not repeated every %.2f s, but sent once", first.name(), *asked.PeriodS)
	case math.Abs(periodS-*asked.PeriodS) > max(first.periodS-frameS, frameS): // it can only be a number of SI periods
		c.unexpected(when(periodS > *asked.PeriodS, doubt), cell.cell, "%s is repeated every %.2f s, not every %.2f s", first.name(), periodS, *asked.PeriodS)
	}
}

func when(condition bool, doubt string) string {
	if !condition {
		return ""
	}
	return doubt
}

// broadcastsOf reads the Log of one cell, and returns each time at which all of a warning's
// segments had come again. Repeats within one SI window, as on several beams, count once.
func (l *Log) broadcastsOf(w sentWarning) (times []float64) {
	held, heardAt := map[int]bool{}, map[int]float64{}
	for _, e := range l.entries {
		if e.message == nil || e.at.T < w.sentAt[0] || e.at.T > w.lastS() {
			continue
		}
		for _, s := range e.message.Segments {
			if s.Kind.SIB() != w.SIB || s.MessageID != w.MessageID || s.SerialNumber != w.SerialNumber {
				continue
			}
			if before, heard := heardAt[s.Number]; heard && e.sharesWindowWith(before) {
				continue
			}
			if held[s.Number], heardAt[s.Number] = true, e.at.T; len(held) >= len(w.Segments) {
				times = append(times, e.at.T)
				clear(held)
			}
		}
	}
	return times
}

// sharesWindowWith reports whether a block's SI window had begun by an earlier time.
func (e entry) sharesWindowWith(earlierS float64) bool {
	plan := e.message.Plan
	if plan == nil {
		return false
	}
	window, open := plan.Timetable.WindowAt(plan.SlotOf(e.at))
	return open && e.at.T-earlierS < (float64(plan.SlotOf(e.at)-window.Start)+0.5)*e.cell.slotS()
}

// medianStepS returns 0 for fewer than two times.
func medianStepS(times []float64) float64 {
	var steps []float64
	for i := 1; i < len(times); i++ {
		steps = append(steps, times[i]-times[i-1])
	}
	if slices.Sort(steps); steps == nil {
		return 0
	}
	return steps[(len(steps)-1)/2]
}
