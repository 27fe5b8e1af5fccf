package schedule

import (
	"math/bits"

	"github.com/pwsrx/pwsrx/internal/warning/siwindow"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// AnyUE, in place of a UE identity, asks for the paging occasions of all UEs.
const AnyUE = -1

// A PO is one paging occasion: a run of monitoring occasions that reaches every
// beam (TS 38.304 7.1). It may begin and end after its paging frame.
type PO struct {
	FrameStart int // the first slot of its paging frame
	Index      int // i_s
}

type pagingTiming struct {
	cycleFrames, frameSpacing, frameOffset int
	// first holds, for each PO of a frame, the number of its first monitoring
	// occasion, counted from the frame's start. A PO has length of them.
	first  []int
	length int
}

func (s *Schedule) setPaging(config rrc.Paging) {
	p := &s.paging
	p.cycleFrames = clamp(config.CycleFrames, 32, 256)
	p.frameSpacing = clamp(config.FrameSpacing, 1, 16)
	p.frameOffset = config.FrameOffset
	p.length = len(s.ssbs) * clamp(config.OccasionsPerSSB, 1, 4)
	perFrame := clamp(config.Occasions, 1, 4)
	if s.Paging.isZero() && perFrame > 2 {
		s.problemf("paging in search space 0 has %d occasions in a frame, and may have 1 or 2 (TS 38.304 7.1)", perFrame)
		perFrame = 2
	}
	if given := len(config.FirstOccasions); given > 0 && given < perFrame && !s.Paging.isZero() {
		s.problemf("firstPDCCH-MonitoringOccasionOfPO has %d values for %d paging occasions (TS 38.304 7.1)", given, perFrame)
	}
	for index := range perFrame {
		first := index * p.length
		if index < len(config.FirstOccasions) {
			first = max(config.FirstOccasions[index], 0)
		}
		p.first = append(p.first, first)
	}
}

// PagingCycleSlots returns the length of the default paging cycle, T.
func (s *Schedule) PagingCycleSlots() int { return s.paging.cycleFrames * s.slotsPerFrame }

// POsPerCycle returns N × Ns. The UE identities from 0 up to it have a PO each,
// and each higher one shares that of its remainder.
func (s *Schedule) POsPerCycle() int {
	return s.paging.cycleFrames / s.paging.frameSpacing * len(s.paging.first)
}

// PO returns a UE's paging occasion in the last of its paging frames that starts
// in or before slot. ueID is the 5G-S-TMSI, or that modulo 1024.
func (s *Schedule) PO(ueID, slot int) PO {
	p := &s.paging
	ueID = mod(ueID, 1024)
	frames := p.cycleFrames / p.frameSpacing
	frame := p.frameSpacing*(ueID%frames) - p.frameOffset
	return PO{
		FrameStart: siwindow.Latest(slot, frame*s.slotsPerFrame, s.PagingCycleSlots()),
		Index:      ueID / frames % len(p.first),
	}
}

// Span returns the slots from a PO's first monitoring occasion up to, not
// including, the slot after its last. They are equal if it has none.
func (s *Schedule) Span(po PO) (start, end int) {
	if space := &s.Paging; !space.isZero() {
		first := space.number(po.FrameStart) + s.paging.first[po.Index]
		return space.slotOf(first), space.slotOf(first+s.paging.length-1) + 1
	}
	start, end = po.FrameStart, po.FrameStart
	for i, occasion := range s.type0 {
		slot := s.type0Slot(po, occasion)
		if i == 0 || slot < start {
			start = slot
		}
		end = max(end, slot+1)
	}
	return start, end
}

// type0Slot returns the slot in which a PO in search space 0 has that occasion.
// Each beam takes its first two slots from the start of the PO's half frame.
func (s *Schedule) type0Slot(po PO, occasion type0Occasion) int {
	from := po.FrameStart + po.Index*s.slotsPerFrame/2 + occasion.lag
	return from + mod(occasion.slot-from, s.type0Period())
}

// AppendPagingOccasions appends the monitoring occasions in a slot that belong
// to a PO of that UE, or of AnyUE.
func (s *Schedule) AppendPagingOccasions(occasions []Occasion, ueID, slot int) []Occasion {
	if s.FirstSymbols(&s.Paging, slot) == 0 {
		return occasions
	}
	if ueID != AnyUE {
		return s.appendEarlierPOs(occasions, s.PO(ueID, slot), s.PagingCycleSlots(), slot)
	}
	spacing := s.paging.frameSpacing * s.slotsPerFrame
	frameStart := siwindow.Latest(slot, -s.paging.frameOffset*s.slotsPerFrame, spacing)
	for index := range s.paging.first {
		occasions = s.appendEarlierPOs(occasions, PO{frameStart, index}, spacing, slot)
	}
	return occasions
}

// appendEarlierPOs appends what a slot holds of po, and of its repeats every
// step slots before. A PO that lags its frame by a whole SFN cycle is not found.
func (s *Schedule) appendEarlierPOs(occasions []Occasion, po PO, step, slot int) []Occasion {
	for ; slot-po.FrameStart < phy.FramesPerCycle*s.slotsPerFrame; po.FrameStart -= step {
		if s.Paging.isZero() {
			if slot-po.FrameStart > s.type0Period()+s.slotsPerFrame/2 {
				break
			}
			occasions = s.appendType0PO(occasions, po, slot)
			continue
		}
		turn := s.Paging.number(slot) - s.Paging.number(po.FrameStart) - s.paging.first[po.Index]
		if turn >= s.paging.length {
			break
		}
		for symbols := s.Paging.symbolsIn(slot); symbols != 0; symbols &= symbols - 1 {
			if 0 <= turn && turn < s.paging.length {
				occasions = append(occasions, Occasion{bits.TrailingZeros16(symbols), s.ssbs[turn%len(s.ssbs)], po})
			}
			turn++
		}
	}
	return occasions
}

func (s *Schedule) appendType0PO(occasions []Occasion, po PO, slot int) []Occasion {
	for _, occasion := range s.type0 {
		if s.type0Slot(po, occasion) == slot {
			occasions = append(occasions, Occasion{occasion.FirstSymbol, occasion.SSB, po})
		}
	}
	return occasions
}
