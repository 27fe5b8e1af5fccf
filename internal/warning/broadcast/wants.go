package broadcast

import "github.com/pwsrx/pwsrx/internal/warning"

// Want is the set of things to decode in a slot.
type Want uint8

// The members of a Want.
const (
	WantSIB1 Want = 1 << iota
	WantSI
	WantPaging
	WantAll = WantSIB1 | WantSI | WantPaging
)

// Strict reports whether the Session plays a phone, which must not be given what was decoded beside the wanted.
func (s *Session) Strict() bool { return !s.listener.config.UE.Monitors() }

// ToDecode says what a receiver decodes in a slot: what the UE Wants or, now and
// then for a monitor, everything. It is called once for each slot, in order.
func (s *Session) ToDecode(at At) Want {
	want := s.Wants(at)
	if s.listener.config.EverySlot || !s.Strict() && s.checks.due(at.T) {
		return WantAll
	}
	if s.probing() {
		want |= WantSIB1
	}
	return want
}

// Wants says what the UE is awake for in a slot. It is called once for each, in
// order. WantSIB1 holds for the slot's SIB1 occasions, if it has any.
func (s *Session) Wants(at At) Want {
	s.advance(at.T)
	if s.plan == nil {
		return WantSIB1
	}
	times, slot, monitors := s.plan.Timetable, s.plan.SlotOf(at), !s.Strict()
	if !monitors {
		if slot < s.lastSlot || slot >= times.NextModification(s.lastSlot) {
			s.ue.ModificationBoundary()
		}
		s.lastSlot = slot
	}
	var want Want
	if s.ue.NeedsSIB1() {
		want |= WantSIB1
	}
	window, open := times.WindowAt(slot)
	if window != s.doneWindow {
		s.doneWindow = Window{}
	}
	// A monitor also tries where SIB1 names no search space; a phone does not.
	if open && (monitors || !s.plan.NoOtherSI && window != s.doneWindow && s.needsMessage(window.Message)) {
		want |= WantSI
	}
	if (monitors || !s.plan.NoPaging) && times.Pages(s.pagingID(), slot) {
		want |= WantPaging
	}
	return want
}

func (s *Session) pagingID() int {
	switch ue := s.listener.config.UE; {
	case ue.Monitors():
		return AnyUE
	case ue.State == "connected":
		return 0 // any one occasion in each cycle will do (TS 38.331 5.2.2.2.2)
	default:
		return ue.ID
	}
}

func (s *Session) needsMessage(message int) bool {
	for _, kind := range warning.Kinds {
		if entry := &s.plan.Entries[kind]; entry.Scheduled && entry.Message == message && s.ue.Needs(kind) {
			return true
		}
	}
	return message == 0 && s.plan.AwaitsFirstSI
}
