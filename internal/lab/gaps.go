package lab

import (
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/phy"
)

// mayHaveMissed reports whether a gap may hold the slot that ends so many of the cell's own
// seconds after a time of the signal. Those run ahead of the signal's by what was lost between.
func (c *cell) mayHaveMissed(t, afterS float64) bool {
	// An event that is decoded from the past is timed up to an SSB period late.
	const lateS = 2 * frameS
	from, to := t+afterS-c.slotS(), t+afterS
	if c.gaps.Between(t, t).Gaps > 0 {
		from -= lateS
	}
	if afterS > 0 {
		from -= c.gaps.Between(t, to).LostS
	} else {
		to += c.gaps.Between(from, t).LostS
	}
	return c.gaps.Between(from, to).Gaps > 0
}

// unheard counts the paging occasions that a burst did not reach, and that may have fallen in a gap.
func (b *burst) unheard(c *cell) int {
	cycle := b.times.PagingCycleSlots()
	toll := c.gaps.Between(b.startS-b.cycleS, b.endS+b.cycleS)
	if toll.Gaps == 0 {
		return 0
	}
	unknown := map[broadcast.PO]bool{}
	var occasions []broadcast.PO
	// The burst may have begun or ended in a gap, so a cycle on each side of it counts.
	slots := int(min(b.endS-b.startS+toll.LostS, 8*b.cycleS) / c.slotS())
	for after := 1 - cycle; after < slots+cycle; after++ {
		slot := b.startSlot + cycle + after // not negative
		if !b.times.Pages(broadcast.AnyUE, slot) || !c.mayHaveMissed(b.startS, float64(after)*c.slotS()) {
			continue
		}
		for symbol := range phy.SymbolsPerSlot {
			occasions = b.times.AppendPOs(occasions[:0], slot, symbol)
			for _, o := range occasions {
				if o = inCycle(o, cycle); !b.reached[o] {
					unknown[o] = true
				}
			}
		}
	}
	// Drops break some slots and leave most. If they broke one in three, three in four of 16 would be missing once in a thousand.
	if toll.BlankS < b.cycleS/3 && b.occasions >= 16 && 4*len(b.reached) <= b.occasions {
		return 0
	}
	return len(unknown)
}

func inCycle(o broadcast.PO, cycleSlots int) broadcast.PO {
	return broadcast.PO{FrameStart: (o.FrameStart%cycleSlots + cycleSlots) % cycleSlots, Index: o.Index}
}

// hiddenLeadS returns how much earlier than it was heard the gaps may have let a warning begin.
func (c *cell) hiddenLeadS(w sentWarning) float64 {
	const rounds = 8
	return c.gaps.Between(w.startS-rounds*w.roundS(), w.startS).LongestWaitS(w.roundS())
}

// gapsHidePaging reports whether all the pages for a warning that was first heard at a time may have fallen in gaps.
func (l *Log) gapsHidePaging(firstS, roundS float64) bool {
	plan := l.lastPlan()
	return plan.HidesPaging(l.cells[0].gaps, firstS-roundS-plan.PagingCycleS(), firstS+plan.PagingCycleS())
}

// deafBetween reports whether the UE was awake in a gap within a span. What it would have heard there is not known.
func (o *outcome) deafBetween(fromS, toS float64) bool {
	return o.deaf.Between(fromS, toS).Gaps > 0
}
