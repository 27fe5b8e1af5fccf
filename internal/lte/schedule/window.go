package schedule

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/phy"
)

// A Window is one SI window: the subframes from Start up to, not including, End.
type Window struct {
	Message    int // an index into SIB1's Messages
	Start, End int
}

// Contains reports whether subframe is in the window.
func (w Window) Contains(subframe int) bool { return w.Start <= subframe && subframe < w.End }

// windowTiming says, in subframes, when an SI message's windows start.
type windowTiming struct{ offset, period int }

// setWindows follows TS 36.331 5.2.3.
func (s *Schedule) setWindows(sib1 *rrc.SIB1) {
	s.windowSubframes = clamp(sib1.WindowMs, 1, 40)
	for i, message := range sib1.Messages {
		timing := windowTiming{i * s.windowSubframes, clamp(message.PeriodFrames, 1, phy.FramesPerCycle) * perFrame}
		overlaps := func(other windowTiming) bool {
			period := min(timing.period, other.period)
			return min(mod(timing.offset-other.offset, period), mod(other.offset-timing.offset, period)) < s.windowSubframes
		}
		if timing.offset >= timing.period {
			s.problemf("the window of SI message %d starts after its period of %d frames, so phones never look for it (TS 36.331 5.2.3)", i+1, message.PeriodFrames)
		} else if other := slices.IndexFunc(s.windows, overlaps); other >= 0 {
			s.problemf("the windows of SI messages %d and %d overlap (TS 36.331 5.2.1.2)", other+1, i+1)
		}
		s.windows = append(s.windows, timing)
	}
}

// checkWindowsHaveRoom finds short windows that SIB1, uplink and MBSFN subframes fill.
func (s *Schedule) checkWindowsHaveRoom() {
	for message, timing := range s.windows {
		room := false
		for start := timing.offset; start < timing.offset+mbsfnCycleFrames*perFrame; start += timing.period {
			for subframe := start; subframe < start+s.windowSubframes && !room; subframe++ {
				room = s.MayCarrySI(subframe)
			}
		}
		if !room {
			s.problemf("the window of SI message %d has no subframe that may carry it (TS 36.331 5.2.3)", message+1)
		}
	}
}

// Messages returns the number of SI messages.
func (s *Schedule) Messages() int { return len(s.windows) }

// Window returns the last window of an SI message that starts in or before subframe.
func (s *Schedule) Window(message, subframe int) Window {
	start := latest(subframe, s.windows[message].offset, s.windows[message].period)
	return Window{Message: message, Start: start, End: start + s.windowSubframes}
}

// NextWindow returns the first window of an SI message that starts in or after subframe.
func (s *Schedule) NextWindow(message, subframe int) Window {
	return s.Window(message, subframe+s.windows[message].period-1)
}

// WindowAt returns the window that holds a subframe. Where a faulty SIB1 makes
// windows overlap, it is that of the first message.
func (s *Schedule) WindowAt(subframe int) (Window, bool) {
	for message := range s.windows {
		if window := s.Window(message, subframe); window.Contains(subframe) {
			return window, true
		}
	}
	return Window{}, false
}

// MayCarrySI reports whether a window may use a subframe: it is not SIB1's, nor
// uplink, nor MBSFN (TS 36.331 5.2.3). A special subframe may, if its DwPTS has a PDSCH.
func (s *Schedule) MayCarrySI(subframe int) bool {
	return !IsSIB1(subframe) && s.Kind(subframe) != frame.Uplink && !s.IsMBSFN(subframe)
}
