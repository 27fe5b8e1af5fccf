package broadcast

import (
	"slices"

	"github.com/pwsrx/pwsrx/event"
)

// longestHoldS bounds the wait for a MIB. It is over the longest SSB period, 160 ms.
const longestHoldS = 0.2

// A numbering says how far a cell's frame numbers can be trusted.
//
// Only the MIB tells the frame number. After a gap of whole frames the slots go on
// decoding, and the number is stale until the next MIB. So the procedure gets each
// message at once, but an event that gives a frame number waits for that MIB.
type numbering struct {
	checked    bool    // Confirm has been called, so events wait for it
	confirmedS float64 // the time of the latest MIB that was as foreseen
	doubted    bool    // a MIB was missed since, at doubtedS
	doubtedS   float64
	latestS    float64 // the time of the latest event that gave a number
}

func (n *numbering) sure(t float64) bool { return !n.checked || t <= n.confirmedS }

// A heldEvent waits for its frame number to be confirmed, or behind one that does, since events leave in order.
type heldEvent struct {
	event.Event
	numberedBy *Session // nil if it gives no frame number
	t          float64
}

// Emit passes on an event that gives no frame number, after those that are held.
func (l *Listener) Emit(e event.Event) {
	if len(l.held) == 0 {
		l.send(e)
	} else {
		l.held = append(l.held, heldEvent{Event: e})
	}
}

func (s *Session) emitNumbered(t float64, e event.Event) {
	if s.numbering.latestS = t; s.numbering.sure(t) {
		s.listener.Emit(e)
	} else {
		s.listener.held = append(s.listener.held, heldEvent{e, s, t})
	}
}

// Confirm says that the frame numbers are right up to a time.
func (s *Session) Confirm(t float64) {
	n := &s.numbering
	n.checked, n.confirmedS, n.doubted = true, t, false
	s.listener.Release(t)
}

// Doubt says that a MIB that was due at a time did not come as foreseen.
func (s *Session) Doubt(t float64) {
	if n := &s.numbering; !n.doubted {
		n.doubted, n.doubtedS = true, t
	}
}

// Renumber says that the frame numbers since the last Confirm may be stale. The events
// that give one are withdrawn. What the messages said has been acted on, and stands.
func (s *Session) Renumber() {
	s.listener.held = slices.DeleteFunc(s.listener.held, func(h heldEvent) bool { return h.numberedBy == s && !s.numbering.sure(h.t) })
	s.pageUntil = 0 // the next page is reported, in case the first was withdrawn
	for i := range s.audit.kinds {
		state := &s.audit.kinds[i]
		state.hasStray = state.hasStray && s.numbering.sure(state.stray.T)
	}
}

// Release passes on the events that are confirmed, or have waited long enough by a time.
// Those are withdrawn if the cell went on sending while its MIB stayed away.
func (l *Listener) Release(t float64) {
	sent := 0
	for sent < len(l.held) {
		h := l.held[sent]
		if s := h.numberedBy; s != nil && !s.numbering.sure(h.t) {
			if !s.lost && t-h.t < longestHoldS {
				break
			}
			if n := &s.numbering; n.doubted && n.latestS > n.doubtedS {
				l.held, sent = slices.Delete(l.held, 0, sent), 0
				s.Renumber()
				continue
			}
		}
		l.send(h.Event)
		sent++
	}
	l.held = slices.Delete(l.held, 0, sent)
}
