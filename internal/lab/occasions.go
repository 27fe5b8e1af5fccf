package lab

import (
	"cmp"
	"fmt"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/pws"
)

// An occasion is how the phone of one paging occasion fared with one warning, in words.
type occasion struct {
	UE                       int
	Place, Paged, Had, After string
	Fate                     string // "had", "unpaged" (it had the warning all the same), "never" or "unknown"
	hadS                     float64
}

// Sign tells the fates apart without their colours.
func (o occasion) Sign() string {
	return map[string]string{"had": "✓", "unpaged": "!", "never": "✕", "unknown": "?"}[o.Fate]
}

// occasions plays a standard UE in each paging occasion of a one-cell Log, and returns their fates by warning.
func (l *Log) occasions(size int, warnings []sentWarning) [][]occasion {
	all := make([][]occasion, len(warnings))
	cycleS := l.longestPagingCycleS()
	bursts, _ := l.bursts()
	for id := 0; id < size && len(warnings) > 0; id++ {
		ue, pages := l.play(pws.UE{Policy: "standard", ID: id}), l.pagesFor(id)
		place := placeOf(l.lastPlan().Timetable, id, l.cells[0].id.RAT)
		for i, w := range warnings {
			o := occasion{UE: id, Place: place, Paged: "no", Had: "never", After: "-", Fate: "never"}
			pagedS, paged := pageOf(w, pages, cycleS)
			inGap := ue.deafBetween(w.startS-cycleS, w.lastS()+w.roundS()+frameS)
			switch {
			case paged:
				o.Paged = fmt.Sprintf("%.3f s", pagedS)
			case inGap || l.unpaged(bursts, w, size) == 0:
				o.Paged = "not heard"
			}
			switch t, caught := ue.caughtAt[w.ID]; {
			case caught:
				o.Had, o.After, o.Fate, o.hadS = fmt.Sprintf("%.3f s", t), fmt.Sprintf("%.3f s", t-w.startS), "had", t
				if o.Paged == "no" {
					o.Fate = "unpaged"
				}
			case inGap || l.cells[0].weak() || l.cutsShort(w):
				o.Had, o.Fate = "not known", "unknown"
			}
			all[i] = append(all[i], o)
		}
	}
	return all
}

// pagesFor returns the pages for a warning that came in a UE's occasion.
func (l *Log) pagesFor(ueID int) (pages []entry) {
	var plan *broadcast.Plan
	for _, e := range l.entries {
		if e.message != nil {
			plan = cmp.Or(e.message.Plan, plan)
		} else if e.warns() && plan != nil && !plan.AwaitsFirstSI && plan.Timetable.Pages(ueID, plan.SlotOf(e.at)) {
			pages = append(pages, e)
		}
	}
	return pages
}

// pageOf returns the time of the first page that may have been for w, or else of one in the cycle before it.
func pageOf(w sentWarning, pages []entry, cycleS float64) (t float64, paged bool) {
	kind, _ := warning.KindOf(cellid.NR, w.SIB)
	for _, e := range pages {
		if e.page.Announces(kind) && e.at.T >= w.startS-cycleS && e.at.T <= max(w.lastS(), w.startS+cycleS)+frameS {
			if t, paged = e.at.T, true; t >= w.startS-frameS/100 {
				break
			}
		}
	}
	return t, paged
}

// placeOf says where in the paging cycle a UE first listens.
func placeOf(times broadcast.Timetable, ueID int, rat cellid.RAT) string {
	unit := "slot"
	if rat == cellid.LTE {
		unit = "subframe"
	}
	for slot := range times.PagingCycleSlots() {
		if times.Pages(ueID, slot) {
			return fmt.Sprintf("frame %d, %s %d", slot/times.SlotsPerFrame(), unit, slot%times.SlotsPerFrame())
		}
	}
	return "none"
}

// cutsShort reports whether the signal ends, with w still on the air, before every UE could have
// had it. The last UE to be paged needs SIB1, then up to two rounds of segments.
func (l *Log) cutsShort(w sentWarning) bool {
	return l.endS-w.startS < l.longestPagingCycleS()+longestSIB1PeriodS+2*w.roundS() && l.endS-w.lastS() <= w.gapS()+frameS
}
