package sysinfo

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// A timetable is a Schedule as a broadcast.Timetable, which knows nothing of beams and symbols.
type timetable struct {
	*schedule.Schedule
	scratch []schedule.Occasion
}

func (t *timetable) Occasions(slot int) (has broadcast.Want) {
	if t.scratch = t.AppendSIB1Occasions(t.scratch[:0], slot); len(t.scratch) > 0 {
		has |= broadcast.WantSIB1
	}
	if t.FirstSymbols(&t.OtherSI, slot) != 0 {
		has |= broadcast.WantSI
	}
	return has
}

func (t *timetable) Pages(ueID, slot int) bool {
	t.scratch = t.AppendPagingOccasions(t.scratch[:0], ueID, slot)
	return len(t.scratch) > 0
}

// AppendPOs narrows a slot's occasions to those that start in the symbol, if any do.
func (t *timetable) AppendPOs(pos []broadcast.PO, slot, symbol int) []broadcast.PO {
	t.scratch = t.AppendPagingOccasions(t.scratch[:0], schedule.AnyUE, slot)
	anySymbol := !slices.ContainsFunc(t.scratch, func(o schedule.Occasion) bool { return o.FirstSymbol == symbol })
	for _, o := range t.scratch {
		if anySymbol || o.FirstSymbol == symbol {
			pos = append(pos, broadcast.PO(o.PO))
		}
	}
	return pos
}
