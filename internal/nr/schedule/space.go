package schedule

import (
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/internal/warning/siwindow"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// longestSearchPeriod is a multiple of every search space's period, and of 20 ms.
const longestSearchPeriod = 2560

// A Space is the search space that SIB1 names for a purpose.
type Space struct {
	// Configured is false if SIB1 names none, or one that cannot be monitored.
	// A phone then does not listen (TS 38.213 10.1). The Schedule gives the
	// occasions of search space 0 instead.
	Configured bool
	// SearchSpace is nil for search space 0, and CORESET is nil for CORESET#0.
	SearchSpace *rrc.SearchSpace
	CORESET     *rrc.CORESET

	// For a search space other than 0, over a period of it and of the TDD
	// pattern: the first symbols, as bits, of each slot's occasions that are
	// clear of the uplink, and how many of those come before each slot and the end.
	firstSymbols []uint16
	before       []int
}

func (s *Schedule) newSpace(field string, id *int, config *rrc.PDCCH, coreset0Symbols int) Space {
	if id == nil || *id == 0 {
		return Space{Configured: id != nil}
	}
	index := slices.IndexFunc(config.SearchSpaces, func(space rrc.SearchSpace) bool { return space.ID == *id })
	if index < 0 {
		s.problemf("%s is %d, which commonSearchSpaceList lacks (TS 38.331 6.3.2)", field, *id)
		return Space{}
	}
	space := Space{Configured: true, SearchSpace: &config.SearchSpaces[index]}
	symbols := coreset0Symbols
	if coreset := space.SearchSpace.CORESET; coreset != 0 {
		if config.CommonCORESET == nil || config.CommonCORESET.ID != coreset {
			s.problemf("%s uses CORESET %d, which SIB1 does not define (TS 38.331 6.3.2)", field, coreset)
			return Space{}
		}
		space.CORESET = config.CommonCORESET
		symbols = clamp(space.CORESET.Symbols, 1, 3)
	}
	s.numberOccasions(&space, symbols)
	if space.perPeriod() == 0 {
		s.problemf("%s has no monitoring occasion clear of the uplink (TS 38.213 10.1)", field)
		return Space{}
	}
	return space
}

func (s *Schedule) numberOccasions(space *Space, coresetSymbols int) {
	config := space.SearchSpace
	timing := pdcch.SearchSpace{PeriodSlots: config.PeriodSlots, OffsetSlots: config.OffsetSlots, DurationSlots: max(config.DurationSlots, 1)}
	period := len(s.uplink)
	for period < longestSearchPeriod && period%max(config.PeriodSlots, 1) != 0 {
		period *= 2
	}
	space.firstSymbols = make([]uint16, period)
	space.before = make([]int, period+1)
	for slot := range period {
		for symbol := 0; symbol+coresetSymbols <= phy.SymbolsPerSlot && timing.Monitored(slot); symbol++ {
			if slices.Contains(config.FirstSymbols, symbol) && !s.OverlapsUplink(slot, symbol, coresetSymbols) {
				space.firstSymbols[slot] |= 1 << symbol
			}
		}
		space.before[slot+1] = space.before[slot] + bits.OnesCount16(space.firstSymbols[slot])
	}
}

func (p *Space) isZero() bool { return p.SearchSpace == nil }

func (p *Space) perPeriod() int { return p.before[len(p.firstSymbols)] }

func (p *Space) symbolsIn(slot int) uint16 { return p.firstSymbols[mod(slot, len(p.firstSymbols))] }

// number returns the number of the first occasion in or after slot. Occasion 0
// is the first in or after slot 0.
func (p *Space) number(slot int) int {
	period := len(p.firstSymbols)
	return siwindow.Latest(slot, 0, period)/period*p.perPeriod() + p.before[mod(slot, period)]
}

// slotOf returns the slot that holds the occasion with that number.
func (p *Space) slotOf(number int) int {
	perPeriod := p.perPeriod()
	after, _ := slices.BinarySearch(p.before, mod(number, perPeriod)+1)
	return siwindow.Latest(number, 0, perPeriod)/perPeriod*len(p.firstSymbols) + after - 1
}

// FirstSymbols returns a bit for the first symbol of each occasion that a
// Space of this Schedule has in a slot, the lowest for symbol 0, whether or
// not a window or a paging occasion is open.
func (s *Schedule) FirstSymbols(space *Space, slot int) uint16 {
	if !space.isZero() {
		return space.symbolsIn(slot)
	}
	var symbols uint16
	slot = mod(slot, s.type0Period())
	for _, occasion := range s.type0 {
		if occasion.slot == slot {
			symbols |= 1 << occasion.FirstSymbol
		}
	}
	return symbols
}
