package schedule

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/warning/siwindow"
)

// AnyUE, in place of a UE identity, asks for the paging occasions of all UEs.
const AnyUE = -1

type pagingTiming struct {
	known        bool
	cycleFrames  int   // T
	frameSpacing int   // T/N, from one paging frame to the next
	subframes    []int // of a paging frame, by i_s
}

// setPaging follows TS 36.304 7.1. Without SIB2 it takes the densest paging
// that there can be, whose occasions include those of every other.
func (s *Schedule) setPaging(sib2 *rrc.SIB2) {
	cycle, occasions := 32, 4*32
	if sib2 != nil {
		cycle = clamp(sib2.PagingCycleFrames, 32, 256)
		occasions = clamp(sib2.PagingOccasions, 1, 4*cycle)
	}
	s.paging = pagingTiming{
		known:        sib2 != nil,
		cycleFrames:  cycle,
		frameSpacing: cycle / min(cycle, occasions),
		subframes:    pagingSubframes(s.tdd, occasions/cycle),
	}
}

// PagingKnown reports whether SIB2 has given the paging occasions.
func (s *Schedule) PagingKnown() bool { return s.paging.known }

// PagingCycleSubframes returns the length of the default paging cycle, T.
func (s *Schedule) PagingCycleSubframes() int { return s.paging.cycleFrames * perFrame }

// POsPerCycle returns N × Ns, which is nB. The UE identities from 0 up to it
// have a paging occasion each, and each higher one shares that of its remainder.
func (s *Schedule) POsPerCycle() int {
	return s.paging.cycleFrames / s.paging.frameSpacing * len(s.paging.subframes)
}

// PO returns a UE's last paging occasion in or before subframe. ueID is the
// IMSI, or that modulo 1024. It means nothing until PagingKnown.
func (s *Schedule) PO(ueID, subframe int) int {
	p := &s.paging
	ueID = mod(ueID, 1024)
	frames := p.cycleFrames / p.frameSpacing
	first := p.frameSpacing*(ueID%frames)*perFrame + p.subframes[ueID/frames%len(p.subframes)]
	return siwindow.Latest(subframe, first, s.PagingCycleSubframes())
}

// IsPO reports whether a subframe is a paging occasion of that UE, or of AnyUE.
// Until SIB2 is known, it reports whether it could be one.
func (s *Schedule) IsPO(ueID, subframe int) bool {
	if ueID != AnyUE && s.paging.known {
		return s.PO(ueID, subframe) == subframe
	}
	_, index := s.PlaceOfPO(subframe)
	return index >= 0
}

// PlaceOfPO returns the first subframe of a paging occasion's frame, and its i_s.
// That is -1 if the subframe is no UE's occasion.
func (s *Schedule) PlaceOfPO(subframe int) (frameStart, index int) {
	frameStart = siwindow.Latest(subframe, 0, s.paging.frameSpacing*perFrame)
	return frameStart, slices.Index(s.paging.subframes, subframe-frameStart)
}
