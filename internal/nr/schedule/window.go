package schedule

import (
	"math/bits"

	"github.com/pwsrx/pwsrx/internal/warning/siwindow"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// A Window is one SI window.
type Window = siwindow.Window

// setWindows follows TS 38.331 5.2.2.3.2.
func (s *Schedule) setWindows(si rrc.SIScheduling) {
	s.Length = max(si.WindowSlots, 0)
	for i, message := range si.Messages {
		position := i
		if message.WindowPosition > 0 {
			position = message.WindowPosition - 1
		}
		timing := siwindow.Timing{Offset: position * s.Length, Period: clamp(message.PeriodFrames, 1, phy.FramesPerCycle) * s.slotsPerFrame}
		if timing.Offset+s.Length > timing.Period {
			s.problemf("the window of SI message %d does not fit in its period of %d frames (TS 38.331 5.2.2.3.2)", i+1, message.PeriodFrames)
		} else if other := s.Overlapping(timing); other >= 0 {
			s.problemf("the windows of SI messages %d and %d overlap (TS 38.331 5.2.1)", other+1, i+1)
		}
		s.Timings = append(s.Timings, timing)
	}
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
