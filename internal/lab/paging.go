package lab

import (
	"maps"
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// A burst is a run of pages for a warning, each within a paging cycle of the last.
type burst struct {
	startS, endS float64
	startSlot    int
	times        broadcast.Timetable
	reached      map[broadcast.PO]bool // with FrameStart taken within the cycle
	occasions    int                   // in a cycle
	cycleS       float64
	flags        warning.Indication // all that its pages had
	cutShort     bool               // reception began or ended within it
}

// bursts reads the Log of one cell. It also returns the pages that fall in no paging occasion.
func (l *Log) bursts() (bursts []*burst, misplaced []broadcast.At) {
	var plan *broadcast.Plan
	var planS float64 // when SIB1 last gave it
	var last *burst
	heardSince := -1.0 // from the first SIB1 since the cell was found
	for _, e := range l.entries {
		switch {
		case e.kind == camped && e.camping.NewMIB:
			plan = nil
		case e.kind == lost:
			heardSince = -1
			last.endReception(e.at.T)
		case e.message != nil:
			// Until the cell has said where it pages, nothing can be held against it.
			if plan = e.message.Plan; plan != nil && plan.AwaitsFirstSI {
				plan = nil
			}
			if e.kind == sib1Block {
				planS = e.at.T
			}
			if heardSince < 0 && plan != nil {
				heardSince = e.at.T
			}
		case e.warns() && plan != nil:
			cycle := plan.Timetable.PagingCycleSlots()
			if last == nil || e.at.T-last.endS > last.cycleS+frameS {
				last = &burst{
					startS: e.at.T, startSlot: plan.SlotOf(e.at), times: plan.Timetable,
					reached: map[broadcast.PO]bool{}, occasions: plan.Timetable.POsPerCycle(), cycleS: float64(cycle) * e.cell.slotS(),
				}
				last.cutShort = heardSince < 0 || e.at.T-heardSince < last.cycleS/float64(last.occasions)+2*frameS
				bursts = append(bursts, last)
			}
			last.endS, last.flags.ETWS, last.flags.CMAS = e.at.T, last.flags.ETWS || e.page.ETWS, last.flags.CMAS || e.page.CMAS
			occasions := plan.Timetable.AppendPOs(nil, plan.SlotOf(e.at), e.at.Symbol)
			// A SIB1 with other occasions may have been lost.
			if len(occasions) == 0 && !e.cell.gaps.Between(planS, e.at.T).Blanket {
				misplaced = append(misplaced, e.at)
			}
			for _, o := range occasions {
				last.reached[inCycle(o, cycle)] = true
			}
		}
	}
	last.endReception(l.endS)
	return bursts, misplaced
}

func (b *burst) endReception(t float64) {
	if b != nil && t-b.startS < b.cycleS+frameS {
		b.cutShort = true
	}
}

func (l *Log) longestPagingCycleS() (longest float64) {
	for _, e := range l.entries {
		if e.message != nil && e.message.Plan != nil && !e.message.Plan.AwaitsFirstSI {
			longest = max(longest, e.message.Plan.PagingCycleS())
		}
	}
	return longest
}

// judgePaging reads the Log of one cell.
func (c *Check) judgePaging(log *Log, warnings []sentWarning) {
	cell := log.cells[0]
	bursts, misplaced := log.bursts()
	c.judgeOccasions(cell, bursts, misplaced)
	if airings := log.airings(); !slices.ContainsFunc(log.entries, entry.warns) && len(airings) > 0 {
		hidden := true
		for _, air := range airings {
			hidden = hidden && log.gapsHidePaging(air.sentAt[0], air.periodS)
		}
		c.reportUnless(hidden, cell, finding.NoShortMessage,
			"the cell sends warnings, but no Short Message in %.1f s: a phone that is already camped never looks for them", c.endS)
		return
	}
	c.judgeAnnouncements(log, bursts, warnings)
}

func (c *Check) judgeOccasions(cell *cell, bursts []*burst, misplaced []broadcast.At) {
	for _, b := range bursts {
		if len(b.reached) < b.occasions && !b.cutShort && len(b.reached)+b.unheard(cell) < b.occasions {
			c.report(cell, finding.PagingIncomplete, "the Short Messages from %.2f s to %.2f s were heard in only %d of the cycle's %d paging occasions",
				b.startS, b.endS, len(b.reached), b.occasions)
		}
	}
	if len(misplaced) > 0 {
		c.report(cell, finding.PagingMisplaced, "%s came in no paging occasion, the first in frame %d, slot %d",
			count(len(misplaced), cell.id.RAT.Reword("Short Message")), misplaced[0].SFN, misplaced[0].Slot)
	}
}

func (c *Check) judgeAnnouncements(log *Log, bursts []*burst, warnings []sentWarning) {
	cell := log.cells[0]
	for _, w := range warnings {
		if len(cell.announcing(bursts, w)) == 0 && !log.onAirAtStart(w) && !log.gapsHidePaging(w.startS, w.roundS()) {
			c.report(cell, finding.NotPaged, "no Short Message announces %s, first sent at %.2f s: only a phone that is still listening gets it", w.name(), w.startS)
		}
	}
}

// announcing returns the bursts that may have been for a warning.
func (c *cell) announcing(bursts []*burst, w sentWarning) []*burst {
	kind, _ := warning.KindOf(cellid.NR, w.SIB)
	return slices.DeleteFunc(slices.Clone(bursts), func(b *burst) bool {
		return !b.flags.Announces(kind) || b.endS+b.cycleS+c.hiddenLeadS(w) < w.startS || b.startS > w.lastS()
	})
}

// judgeUnpaged reads the Log of one cell, and returns the most occasions that were never paged for one warning.
// A standard UE there may have it all the same, if it still reads the SIB, but nothing bounds a real phone's wait.
func (c *Check) judgeUnpaged(log *Log, warnings []sentWarning, occasions int) (most int) {
	if c.impaired(log.cells[0]) {
		return 0
	}
	bursts, _ := log.bursts()
	for _, w := range warnings {
		unpaged := log.unpaged(bursts, w, occasions)
		if most = max(most, unpaged); unpaged > 0 && c.expect.Within > 0 && c.expects(w) {
			c.report(log.cells[0], finding.TooLate, "%d of %d paging occasions were never paged for %s, so phones there need not have it within %v",
				unpaged, occasions, w.name(), c.expect.Within)
		}
	}
	return most
}

// unpaged counts the paging occasions that surely had no page for a warning.
func (l *Log) unpaged(bursts []*burst, w sentWarning, occasions int) int {
	cell := l.cells[0]
	own := cell.announcing(bursts, w)
	if cell.weak() || len(own) == 0 && (l.gapsHidePaging(w.startS, w.roundS()) || l.onAirAtStart(w) && slices.ContainsFunc(l.entries, entry.warns)) {
		return 0
	}
	reached, unheard := map[broadcast.PO]bool{}, 0
	for _, b := range own {
		if b.cutShort {
			return 0
		}
		maps.Copy(reached, b.reached)
		unheard += b.unheard(cell)
	}
	return max(occasions-len(reached)-unheard, 0)
}

// onAirAtStart reports whether w, and so its page, may have begun before the signal.
func (l *Log) onAirAtStart(w sentWarning) bool {
	first := slices.IndexFunc(l.entries, func(e entry) bool { return e.kind == sib1Block })
	return w.sentAt[0]-l.entries[first].at.T <= w.roundS()+l.cells[0].hiddenLeadS(w)
}
