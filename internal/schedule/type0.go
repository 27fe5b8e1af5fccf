package schedule

import (
	"github.com/pwsrx/pwsrx/internal/pdcch"
	"github.com/pwsrx/pwsrx/internal/phy"
)

// A type0Occasion is an occasion of search space 0. It recurs every 20 ms.
type type0Occasion struct {
	Occasion
	slot int
	// lag is 0 in the first of the beam's two slots, and 1 in the second.
	lag int
}

func (s *Schedule) type0Period() int { return 2 * s.slotsPerFrame }

func (s *Schedule) setType0(searchSpaceZero int, scs phy.SCS, coresetSymbols int) {
	zero := pdcch.Zero{Coreset: pdcch.Coreset{SCS: scs, Symbols: coresetSymbols}}
	for _, ssb := range s.ssbs {
		pair, err := zero.Type0Occasions(searchSpaceZero, ssb)
		if err != nil {
			s.problemf("%v (TS 38.213 clause 13)", err)
			return
		}
		for lag, occasion := range pair {
			if !s.OverlapsUplink(occasion.Slot, occasion.FirstSymbol, coresetSymbols) {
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
