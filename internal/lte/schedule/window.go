package schedule

import (
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/warning/siwindow"
	"github.com/pwsrx/pwsrx/phy"
)

// A Window is one SI window.
type Window = siwindow.Window

// setWindows follows TS 36.331 5.2.3.
func (s *Schedule) setWindows(sib1 *rrc.SIB1) {
	s.Length = clamp(sib1.WindowMs, 1, 40)
	for i, message := range sib1.Messages {
		timing := siwindow.Timing{Offset: i * s.Length, Period: clamp(message.PeriodFrames, 1, phy.FramesPerCycle) * perFrame}
		if timing.Offset >= timing.Period {
			s.problemf("the window of SI message %d starts after its period of %d frames, so phones never look for it (TS 36.331 5.2.3)", i+1, message.PeriodFrames)
		} else if other := s.Overlapping(timing); other >= 0 {
			s.problemf("the windows of SI messages %d and %d overlap (TS 36.331 5.2.1.2)", other+1, i+1)
		}
		s.Timings = append(s.Timings, timing)
	}
}

// checkWindowsHaveRoom finds short windows that SIB1, uplink and MBSFN subframes fill.
func (s *Schedule) checkWindowsHaveRoom() {
	for message, timing := range s.Timings {
		room := false
		for start := timing.Offset; start < timing.Offset+mbsfnCycleFrames*perFrame; start += timing.Period {
			for subframe := start; subframe < start+s.Length && !room; subframe++ {
				room = s.MayCarrySI(subframe)
			}
		}
		if !room {
			s.problemf("the window of SI message %d has no subframe that may carry it (TS 36.331 5.2.3)", message+1)
		}
	}
}

// MayCarrySI reports whether a window may use a subframe: it is not SIB1's, nor
// uplink, nor MBSFN (TS 36.331 5.2.3). A special subframe may, if its DwPTS has a PDSCH.
func (s *Schedule) MayCarrySI(subframe int) bool {
	return !IsSIB1(subframe) && s.Kind(subframe) != frame.Uplink && !s.IsMBSFN(subframe)
}
