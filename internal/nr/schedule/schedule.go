// Package schedule works out from a cell's MIB and SIB1 when it may send SIB1,
// other SI and Short Messages.
//
// A slot is counted in the common subcarrier spacing, as SFN × slots per frame
// + slot. The count may run on past frame 1023, or below 0; results follow the
// caller's count. No method allocates, beyond growing the slice that it is given.
package schedule

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/internal/warning/siwindow"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// A Schedule is the timetable of one cell under one SIB1. It never changes.
type Schedule struct {
	siwindow.Windows
	// OtherSI and Paging say where each is monitored.
	OtherSI, Paging Space
	// Problems says, a sentence each, where SIB1 breaks a rule of scheduling.
	// The Schedule then holds the nearest reading that makes sense.
	Problems []string

	slotsPerFrame      int
	ssbs               []int    // those sent, by rank; never empty
	uplink             []uint16 // for each slot of 20 ms, a bit for each symbol
	type0              []type0Occasion
	anyType0           []uint16 // for each slot of 20 ms, a bit for each first symbol
	paging             pagingTiming
	modificationFrames int
}

// An Occasion is a PDCCH monitoring occasion in a slot, for one beam. Beams and
// paging occasions can share a first symbol, which is then listed for each.
type Occasion struct {
	FirstSymbol int
	SSB         int // the SSB's index
	PO          PO  // for paging only
}

// New returns a cell's Schedule, whatever its SIB1 says; sib1 may be nil.
// coreset0Symbols is the length of CORESET#0, and maxSSBs is L_max, 4 or 8.
// Pass 0 for one that is not known: 1 and 8 are then taken.
func New(mib rrc.MIB, sib1 *rrc.SIB1, coreset0Symbols, maxSSBs int) *Schedule {
	scs := phy.SCS15
	if mib.SCSkHz == int(phy.SCS30) {
		scs = phy.SCS30
	}
	if maxSSBs != 4 {
		maxSSBs = 8
	}
	if sib1 == nil {
		sib1 = &rrc.SIB1{}
	}
	cell := sib1.Serving
	if cell == nil {
		cell = &rrc.ServingCell{}
	}
	coreset0Symbols = clamp(coreset0Symbols, 1, 3)

	s := &Schedule{slotsPerFrame: scs.SlotsPerFrame()}
	s.setSSBs(cell.SSBs, maxSSBs)
	s.setUplink(cell.TDD, scs)
	s.setType0(mib.SearchSpaceZero, scs, coreset0Symbols, maxSSBs)
	s.OtherSI = s.newSpace("searchSpaceOtherSystemInformation", cell.PDCCH.OtherSISearchSpace, &cell.PDCCH, coreset0Symbols)
	s.Paging = s.newSpace("pagingSearchSpace", cell.PDCCH.PagingSearchSpace, &cell.PDCCH, coreset0Symbols)
	s.setWindows(sib1.SI)
	s.setPaging(cell.Paging)
	// SFN mod m = 0 holds once a cycle for any m above 1024.
	s.modificationFrames = min(clamp(cell.ModificationCoeff, 2, 16)*s.paging.cycleFrames, phy.FramesPerCycle)
	return s
}

// setSSBs takes every SSB as sent if SIB1 names none.
func (s *Schedule) setSSBs(sent []int, maxSSBs int) {
	all := []int{0, 1, 2, 3, 4, 5, 6, 7}[:maxSSBs]
	for _, index := range all {
		if slices.Contains(sent, index) {
			s.ssbs = append(s.ssbs, index)
		}
	}
	if s.ssbs == nil {
		s.ssbs = all
	}
}

func (s *Schedule) problemf(format string, args ...any) {
	s.Problems = append(s.Problems, fmt.Sprintf(format, args...))
}

// SlotsPerFrame returns the slots in 10 ms.
func (s *Schedule) SlotsPerFrame() int { return s.slotsPerFrame }

// SSBs returns the indices of the SSBs that are sent, in rising order. The
// caller must not change them.
func (s *Schedule) SSBs() []int { return s.ssbs }

// ModificationSlots returns the length of the modification period (TS 38.331 5.2.2.2.2).
func (s *Schedule) ModificationSlots() int { return s.modificationFrames * s.slotsPerFrame }

// NextModification returns the first slot of the modification period after the one that holds slot.
func (s *Schedule) NextModification(slot int) int {
	return siwindow.Latest(slot, 0, s.ModificationSlots()) + s.ModificationSlots()
}

// mod returns a remainder from 0 to period-1, also for a negative n.
func mod(n, period int) int { return (n%period + period) % period }

func clamp(n, lowest, highest int) int { return min(max(n, lowest), highest) }
