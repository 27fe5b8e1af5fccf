package broadcast

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/rrc"
)

// Want is the set of things to decode in a slot.
type Want uint8

// The members of a Want.
const (
	WantSIB1 Want = 1 << iota
	WantSI
	WantPaging
)

const frameS = 0.01

// warningSIBs are the SIBs that carry warnings.
var warningSIBs = [...]int{6, 7, 8}

// A timetable is a cell's Schedule, and this UE's place in it.
type timetable struct {
	*schedule.Schedule
	si        rrc.SIScheduling
	ueID      int
	occasions []schedule.Occasion // scratch

	lastSlot int
	// A UE leaves a window once it has the message (TS 38.331 5.2.2.3.2).
	done schedule.Window
}

// plan follows a new MIB or SIB1.
func (s *Session) plan() {
	t := &s.timetable
	t.Schedule = ScheduleOf(s.cell, s.sib1)
	if s.sib1 != nil {
		t.si = s.sib1.SI
	}
	switch ue := s.listener.config.UE; {
	case ue.Monitors():
		t.ueID = schedule.AnyUE
	case ue.State == "connected":
		t.ueID = 0 // any one occasion in each cycle will do (TS 38.331 5.2.2.2.2)
	default:
		t.ueID = ue.ID
	}
}

// Wants says what to decode in a slot. It is called once for each, in order.
// WantSIB1 holds for the slot's Type0 occasions, if it has any.
func (s *Session) Wants(at At) Want {
	s.advance(at.T)
	if s.sib1 == nil {
		return WantSIB1
	}
	t := &s.timetable
	slot, monitors := t.slotOf(at), t.ueID == schedule.AnyUE
	if !monitors {
		if slot < t.lastSlot || slot >= t.NextModification(t.lastSlot) {
			s.ue.ModificationBoundary()
		}
		t.lastSlot = slot
	}
	var want Want
	if s.ue.NeedsSIB1() {
		want |= WantSIB1
	}
	window, open := t.WindowAt(slot)
	if window != t.done {
		t.done = schedule.Window{}
	}
	// A monitor also tries where SIB1 names no search space; a phone does not.
	if open && (monitors || t.OtherSI.Configured && window != t.done && s.needsMessage(window.Message)) {
		want |= WantSI
	}
	if t.occasions = t.AppendPagingOccasions(t.occasions[:0], t.ueID, slot); len(t.occasions) > 0 && (monitors || t.Paging.Configured) {
		want |= WantPaging
	}
	return want
}

func (s *Session) needsMessage(message int) bool {
	return slices.ContainsFunc(s.timetable.si.Messages[message].SIBs, func(info rrc.SIBInfo) bool { return s.ue.NeedsSIB(info.Type) })
}

// Window returns the SI message whose window a slot is in, and how far into it.
func (s *Session) Window(at At) (message, slotInWindow int, ok bool) {
	slot := s.timetable.slotOf(at)
	window, ok := s.timetable.WindowAt(slot)
	if !ok {
		return 0, 0, false
	}
	return window.Message, slot - window.Start, true
}

func (t *timetable) slotOf(at At) int { return at.SFN*t.SlotsPerFrame() + at.Slot }

func (t *timetable) received(at At) { t.done, _ = t.WindowAt(t.slotOf(at)) }

func (t *timetable) pagingCycleS() float64 {
	return float64(t.PagingCycleSlots()/t.SlotsPerFrame()) * frameS
}

// messageOf returns the first SI message that SIB1 maps a SIB to, or -1.
func (t *timetable) messageOf(sib int) int {
	return slices.IndexFunc(t.si.Messages, func(message rrc.SIMessage) bool {
		return slices.ContainsFunc(message.SIBs, func(info rrc.SIBInfo) bool { return info.Type == sib })
	})
}

// periodS returns how often a SIB is scheduled, or 0 if it is not.
func (t *timetable) periodS(sib int) float64 {
	if message := t.messageOf(sib); message >= 0 {
		return float64(t.si.Messages[message].PeriodFrames) * frameS
	}
	return 0
}

func (t *timetable) longestPeriodS() float64 { return max(t.periodS(6), t.periodS(7), t.periodS(8)) }
