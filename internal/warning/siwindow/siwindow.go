// Package siwindow places the windows in which a cell sends its SI messages. NR and LTE
// differ only in where each starts. A slot here is NR's slot, or LTE's subframe.
package siwindow

import "slices"

// A Window is one SI window: the slots from Start up to, not including, End.
type Window struct {
	Message    int // an index into the SI messages that SIB1 lists
	Start, End int
}

// Contains reports whether slot is in the window.
func (w Window) Contains(slot int) bool { return w.Start <= slot && slot < w.End }

// Timing says, in slots, when an SI message's windows start.
type Timing struct{ Offset, Period int }

// Windows are those of all of a cell's SI messages.
type Windows struct {
	Length  int // of each window, in slots
	Timings []Timing
}

// Overlapping returns the first message whose windows overlap those of a timing, or -1.
func (w *Windows) Overlapping(t Timing) int {
	return slices.IndexFunc(w.Timings, func(other Timing) bool {
		period := min(t.Period, other.Period)
		after := t.Offset - Latest(t.Offset, other.Offset, period)
		return min(after, period-after) < w.Length
	})
}

// Messages returns the number of SI messages, broadcast or not.
func (w *Windows) Messages() int { return len(w.Timings) }

// Window returns the last window of an SI message that starts in or before slot.
func (w *Windows) Window(message, slot int) Window {
	start := Latest(slot, w.Timings[message].Offset, w.Timings[message].Period)
	return Window{Message: message, Start: start, End: start + w.Length}
}

// NextWindow returns the first window of an SI message that starts in or after slot.
func (w *Windows) NextWindow(message, slot int) Window {
	return w.Window(message, slot+w.Timings[message].Period-1)
}

// WindowAt returns the window that holds a slot. Where a faulty SIB1 makes
// windows overlap, it is that of the first message.
func (w *Windows) WindowAt(slot int) (Window, bool) {
	for message := range w.Timings {
		if window := w.Window(message, slot); window.Contains(slot) {
			return window, true
		}
	}
	return Window{}, false
}

// Latest returns the greatest number up to n that is offset plus a multiple of period.
func Latest(n, offset, period int) int { return n - ((n-offset)%period+period)%period }
