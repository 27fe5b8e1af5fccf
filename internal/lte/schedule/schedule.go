// Package schedule works out from an LTE cell's SIB1 and SIB2 when it may send
// SIB1, other SI and Paging messages.
//
// A subframe is counted as SFN × 10 + subframe. The count may run on past frame
// 1023, or below 0; results follow the caller's count. No method allocates.
package schedule

import (
	"fmt"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/warning/siwindow"
	"github.com/pwsrx/pwsrx/phy"
)

const perFrame = frame.SubframesPerFrame

// A Schedule is the timetable of one cell under one SIB1 and SIB2. It never changes.
type Schedule struct {
	siwindow.Windows
	// Problems says, a sentence each, where SIB1 or SIB2 breaks a rule of
	// scheduling. The Schedule then holds the nearest reading that makes sense.
	Problems []string

	tdd                bool
	tddConfig          frame.TDDConfig
	mbsfn              [mbsfnCycleFrames]uint16 // for each frame, a bit for each subframe
	paging             pagingTiming
	modificationFrames int
}

// New returns a cell's Schedule, whatever its SIBs say. tdd is the duplex mode
// that its synchronisation signals show. A SIB that is not yet known is nil.
func New(tdd bool, sib1 *rrc.SIB1, sib2 *rrc.SIB2) *Schedule {
	s := &Schedule{tdd: tdd}
	if sib1 != nil {
		s.setTDD(sib1.TDD)
		s.setWindows(sib1)
	}
	s.setPaging(sib2)
	coefficient := 2
	if sib2 != nil {
		coefficient = clamp(sib2.ModificationCoeff, 2, 16)
		s.setMBSFN(sib2.MBSFN)
	}
	// SFN mod m = 0 holds once a cycle for any m above 1024.
	s.modificationFrames = min(coefficient*s.paging.cycleFrames, phy.FramesPerCycle)
	s.checkWindowsHaveRoom()
	return s
}

func (s *Schedule) setTDD(config *rrc.TDD) {
	switch {
	case s.tdd && config == nil:
		s.problemf("the cell is TDD, and SIB1 has no tdd-Config (TS 36.331 6.2.2)")
	case !s.tdd && config != nil:
		s.problemf("the cell is FDD, and SIB1 has a tdd-Config (TS 36.331 6.2.2)")
	case s.tdd:
		s.tddConfig = frame.TDDConfig{Known: true, Assignment: config.Assignment, Special: config.SpecialSubframe}
	}
}

func (s *Schedule) problemf(format string, args ...any) {
	s.Problems = append(s.Problems, fmt.Sprintf(format, args...))
}

// TDD returns SIB1's TDD configuration. It is the zero value in FDD, and until SIB1 gives one.
func (s *Schedule) TDD() frame.TDDConfig { return s.tddConfig }

// Kind returns the use of a subframe.
func (s *Schedule) Kind(subframe int) frame.Kind {
	return frame.Config{TDD: s.tdd}.Kind(s.tddConfig, mod(subframe, perFrame))
}

// SIB1Period is the subframes from one SIB1 to the next, and SIB1Repeats says
// how many in a row, from a frame that is a multiple of 8, have the same content.
const (
	SIB1Period  = 2 * perFrame
	SIB1Repeats = 4
)

// IsSIB1 reports whether a subframe is SIB1's: subframe 5 of an even frame (TS 36.331 5.2.1.2).
func IsSIB1(subframe int) bool { return mod(subframe, SIB1Period) == 5 }

// ModificationSubframes returns the length of the modification period
// (TS 36.331 5.2.1.3). Until SIB2 is known, it is the shortest that there can be.
func (s *Schedule) ModificationSubframes() int { return s.modificationFrames * perFrame }

// NextModification returns the first subframe of the modification period after the one that holds subframe.
func (s *Schedule) NextModification(subframe int) int {
	return siwindow.Latest(subframe, 0, s.ModificationSubframes()) + s.ModificationSubframes()
}

// mod returns a remainder from 0 to period-1, also for a negative n.
func mod(n, period int) int { return (n%period + period) % period }

func clamp(n, lowest, highest int) int { return min(max(n, lowest), highest) }
