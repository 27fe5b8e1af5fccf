package sysinfo

import (
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// A timetable is a Schedule as a broadcast.Timetable, whose slots are its subframes.
type timetable struct{ *schedule.Schedule }

func (*timetable) SlotsPerFrame() int { return frame.SubframesPerFrame }

func (t *timetable) Occasions(subframe int) broadcast.Want {
	switch {
	case schedule.IsSIB1(subframe):
		return broadcast.WantSIB1
	case t.Messages() > 0 && t.MayCarrySI(subframe):
		return broadcast.WantSI
	}
	return 0
}

func (t *timetable) Pages(ueID, subframe int) bool { return t.IsPO(ueID, subframe) }

func (t *timetable) AppendPOs(pos []broadcast.PO, subframe, _ int) []broadcast.PO {
	if frameStart, index := t.PlaceOfPO(subframe); index >= 0 {
		return append(pos, broadcast.PO{FrameStart: frameStart, Index: index})
	}
	return pos
}

func (t *timetable) PagingCycleSlots() int { return t.PagingCycleSubframes() }
