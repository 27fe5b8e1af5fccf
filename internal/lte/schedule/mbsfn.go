package schedule

import (
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
)

// mbsfnCycleFrames is the longest period of MBSFN subframes, and a multiple of the others.
const mbsfnCycleFrames = 32

// MBSFNSubframes returns the subframe that each place of a frame's MBSFN bitmap
// stands for (TS 36.331 6.3.7). TDD leaves the sixth place unused.
func MBSFNSubframes(tdd bool) []int {
	if tdd {
		return []int{3, 4, 7, 8, 9}
	}
	return []int{1, 2, 3, 6, 7, 8}
}

func (s *Schedule) setMBSFN(configs []rrc.MBSFN) {
	const placesPerFrame = 6
	subframes := MBSFNSubframes(s.tdd)
	for i, config := range configs {
		if config.OffsetFrames < 0 || config.OffsetFrames >= config.PeriodFrames {
			s.problemf("MBSFN configuration %d has offset %d in a period of %d frames, and so names no frame (TS 36.331 6.3.7)", i+1, config.OffsetFrames, config.PeriodFrames)
			continue
		}
		if config.Frames > config.PeriodFrames {
			s.problemf("MBSFN configuration %d has a pattern of four frames in a period of %d (TS 36.331 6.3.7)", i+1, config.PeriodFrames)
			continue
		}
		for start := config.OffsetFrames; start < mbsfnCycleFrames; start += config.PeriodFrames {
			for _, place := range config.Places {
				if inFrame := place % placesPerFrame; place >= 0 && inFrame < len(subframes) {
					s.mbsfn[(start+place/placesPerFrame)%mbsfnCycleFrames] |= 1 << subframes[inFrame]
				}
			}
		}
	}
}

// IsMBSFN reports whether SIB2 keeps a downlink subframe for multicast. It then
// has no SI, and no CRS after its control region.
func (s *Schedule) IsMBSFN(subframe int) bool {
	inCycle := mod(subframe, mbsfnCycleFrames*perFrame)
	return s.mbsfn[inCycle/perFrame]>>(inCycle%perFrame)&1 == 1 && s.Kind(subframe) != frame.Uplink
}
