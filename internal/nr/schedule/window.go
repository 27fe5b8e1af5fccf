package schedule

import (
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// A Window is one SI window: the slots from Start up to, not including, End.
type Window struct {
	Message    int // an index into SIB1's SI.Messages
	Start, End int
}

// Contains reports whether slot is in the window.
func (w Window) Contains(slot int) bool { return w.Start <= slot && slot < w.End }

// windowTiming says, in slots, when an SI message's windows start.
type windowTiming struct{ offset, period int }

// setWindows follows TS 38.331 5.2.2.3.2.
func (s *Schedule) setWindows(si rrc.SIScheduling) {
	s.windowSlots = max(si.WindowSlots, 0)
	for i, message := range si.Messages {
		position := i
		if message.WindowPosition > 0 {
			position = message.WindowPosition - 1
		}
		timing := windowTiming{position * s.windowSlots, clamp(message.PeriodFrames, 1, phy.FramesPerCycle) * s.slotsPerFrame}
		overlaps := func(other windowTiming) bool {
			period := min(timing.period, other.period)
			return min(mod(timing.offset-other.offset, period), mod(other.offset-timing.offset, period)) < s.windowSlots
		}
		if timing.offset+s.windowSlots > timing.period {
			s.problemf("the window of SI message %d does not fit in its period of %d frames (TS 38.331 5.2.2.3.2)", i+1, message.PeriodFrames)
		} else if other := slices.IndexFunc(s.windows, overlaps); other >= 0 {
			s.problemf("the windows of SI messages %d and %d overlap (TS 38.331 5.2.1)", other+1, i+1)
		}
		s.windows = append(s.windows, timing)
	}
}

// Messages returns the number of SI messages, broadcast or not.
func (s *Schedule) Messages() int { return len(s.windows) }

// Window returns the last window of an SI message that starts in or before slot.
func (s *Schedule) Window(message, slot int) Window {
	start := latest(slot, s.windows[message].offset, s.windows[message].period)
	return Window{Message: message, Start: start, End: start + s.windowSlots}
}

// NextWindow returns the first window of an SI message that starts in or after slot.
func (s *Schedule) NextWindow(message, slot int) Window {
	return s.Window(message, slot+s.windows[message].period-1)
}

// WindowAt returns the window that holds a slot. Where a faulty SIB1 makes
// windows overlap, it is that of the first message.
func (s *Schedule) WindowAt(slot int) (Window, bool) {
	for message := range s.windows {
		if window := s.Window(message, slot); window.Contains(slot) {
			return window, true
		}
	}
	return Window{}, false
}

// AppendSIOccasions appends the occasions that a window has in a slot. The
// beams take turns by rank, from the window's start.
func (s *Schedule) AppendSIOccasions(occasions []Occasion, window Window, slot int) []Occasion {
	space := &s.OtherSI
	switch {
	case !window.Contains(slot):
		return occasions
	case space.isZero():
		return s.AppendSIB1Occasions(occasions, slot)
	}
	turn := space.number(slot) - space.number(window.Start)
	for symbols := space.symbolsIn(slot); symbols != 0; symbols &= symbols - 1 {
		occasions = append(occasions, Occasion{FirstSymbol: bits.TrailingZeros16(symbols), SSB: s.ssbs[turn%len(s.ssbs)]})
		turn++
	}
	return occasions
}
