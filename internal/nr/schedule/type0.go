package schedule

import (
	"slices"

	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
)

// A type0Occasion is an occasion of search space 0. It recurs every 20 ms.
type type0Occasion struct {
	Occasion
	slot int
	// lag is 0 in the first of the beam's two slots, and 1 in the second.
	lag int
}

func (s *Schedule) type0Period() int { return 2 * s.slotsPerFrame }

func (s *Schedule) setType0(searchSpaceZero int, scs phy.SCS, coresetSymbols, maxSSBs int) {
	zero := pdcch.Zero{Coreset: pdcch.Coreset{SCS: scs, Symbols: coresetSymbols}}
	s.anyType0 = make([]uint16, s.type0Period())
	for ssb := range maxSSBs {
		pair, err := zero.Type0Occasions(searchSpaceZero, ssb)
		if err != nil {
			s.problemf("%v (TS 38.213 clause 13)", err)
			return
		}
		for lag, occasion := range pair {
			s.anyType0[occasion.Slot] |= 1 << occasion.FirstSymbol
			if slices.Contains(s.ssbs, ssb) && !s.OverlapsUplink(occasion.Slot, occasion.FirstSymbol, coresetSymbols) {
				s.type0 = append(s.type0, type0Occasion{Occasion{FirstSymbol: occasion.FirstSymbol, SSB: ssb}, occasion.Slot, lag})
			}
		}
	}
}

// AppendSIB1Occasions appends the occasions of search space 0 in a slot (TS 38.213 clause 13).
func (s *Schedule) AppendSIB1Occasions(occasions []Occasion, slot int) []Occasion {
	slot = mod(slot, s.type0Period())
	for _, occasion := range s.type0 {
		if occasion.slot == slot {
			occasions = append(occasions, occasion.Occasion)
		}
	}
	return occasions
}

// AnySIB1Symbols returns a bit for the first symbol of each occasion of search
// space 0 that the MIB alone allows in a slot. A wrong list of beams or TDD
// pattern in SIB1 can hide the occasions of the SIB1 that would mend it, so a
// receiver must look here when SIB1 is overdue.
func (s *Schedule) AnySIB1Symbols(slot int) uint16 { return s.anyType0[mod(slot, len(s.anyType0))] }
