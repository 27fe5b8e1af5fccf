package lab

import (
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/rrc"
)

// A burst is a run of Short Messages for a warning, each within a paging cycle of the last.
type burst struct {
	startS, endS float64
	reached      map[schedule.PO]bool // with FrameStart taken within the cycle
	occasions    int                  // in a cycle
	cycleS       float64
	cutShort     bool // reception began or ended within it
}

// bursts reads the Log of one cell. It also returns the Short Messages that fall in no paging occasion.
func (l *Log) bursts() (bursts []*burst, misplaced []broadcast.At) {
	var mib event.Cell
	var sib1 *rrc.SIB1
	var plan *schedule.Schedule
	var last *burst
	heardSince := -1.0 // from the first SIB1 since the cell was found
	for _, e := range l.entries {
		switch {
		case e.kind == camped:
			mib, sib1 = *e.mib, nil
		case e.kind == lost:
			heardSince = -1
			last.endReception(e.at.T)
		case e.kind == sib1Block:
			if next, is := e.payload.message.(*rrc.SIB1); is && next != sib1 {
				sib1, plan = next, broadcast.ScheduleOf(mib, next)
			}
			if heardSince < 0 {
				heardSince = e.at.T
			}
		case e.warns() && plan != nil:
			cycle := plan.PagingCycleSlots()
			if last == nil || e.at.T-last.endS > last.cycleS+frameS {
				last = &burst{startS: e.at.T, reached: map[schedule.PO]bool{}, occasions: plan.POsPerCycle(), cycleS: float64(cycle) * e.cell.slotS()}
				last.cutShort = heardSince < 0 || e.at.T-heardSince < last.cycleS/float64(last.occasions)+2*frameS
				bursts = append(bursts, last)
			}
			last.endS = e.at.T
			occasions := plan.AppendPagingOccasions(nil, schedule.AnyUE, e.at.SFN*plan.SlotsPerFrame()+e.at.Slot)
			if len(occasions) == 0 {
				misplaced = append(misplaced, e.at)
			}
			for _, o := range ownOccasions(occasions, e.at.Symbol) {
				last.reached[schedule.PO{FrameStart: (o.PO.FrameStart%cycle + cycle) % cycle, Index: o.PO.Index}] = true
			}
		}
	}
	last.endReception(l.endS)
	return bursts, misplaced
}

// ownOccasions narrows a slot's occasions to those that start in a symbol, if any do.
func ownOccasions(occasions []schedule.Occasion, symbol int) []schedule.Occasion {
	if own := slices.DeleteFunc(slices.Clone(occasions), func(o schedule.Occasion) bool { return o.FirstSymbol != symbol }); len(own) > 0 {
		return own
	}
	return occasions
}

func (b *burst) endReception(t float64) {
	if b != nil && t-b.startS < b.cycleS+frameS {
		b.cutShort = true
	}
}

func (l *Log) longestPagingCycleS() (longest float64) {
	for _, e := range l.entries {
		if e.kind != sib1Block {
			continue
		}
		if sib1, is := e.payload.message.(*rrc.SIB1); is && sib1.Serving != nil {
			longest = max(longest, float64(sib1.Serving.Paging.CycleFrames)*frameS)
		}
	}
	return longest
}

// judgePaging reads the Log of one cell.
func (c *Check) judgePaging(log *Log, warnings []warning) {
	cell := log.cells[0]
	bursts, misplaced := log.bursts()
	for _, b := range bursts {
		if len(b.reached) < b.occasions && !b.cutShort {
			c.report(cell, finding.PagingIncomplete, "the Short Messages from %.2f s to %.2f s were heard in only %d of the cycle's %d paging occasions",
				b.startS, b.endS, len(b.reached), b.occasions)
		}
	}
	if len(misplaced) > 0 {
		c.report(cell, finding.PagingMisplaced, "%s came in no paging occasion, the first in frame %d, slot %d",
			count(len(misplaced), "Short Message"), misplaced[0].SFN, misplaced[0].Slot)
	}
	if len(bursts) == 0 && len(log.airings()) > 0 {
		c.report(cell, finding.NoShortMessage, "the cell sends warnings, but no Short Message in %.1f s: a phone that is already camped never looks for them", c.endS)
		return
	}
	for _, w := range warnings {
		announces := func(b *burst) bool { return b.endS+b.cycleS >= w.startS && b.startS <= w.lastS() }
		if !slices.ContainsFunc(bursts, announces) && !log.onAirAtStart(w) {
			c.report(cell, finding.NotPaged, "no Short Message announces %s, first sent at %.2f s: only a phone that is still listening gets it", w.name(), w.startS)
		}
	}
}

// onAirAtStart reports whether w, and so its page, may have begun before the signal.
func (l *Log) onAirAtStart(w warning) bool {
	first := slices.IndexFunc(l.entries, func(e entry) bool { return e.kind == sib1Block })
	return w.sentAt[0]-l.entries[first].at.T <= w.roundS()
}
