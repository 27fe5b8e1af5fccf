package schedule

import (
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// The TDD patterns start anew with each even frame (TS 38.213 11.1).
const tddCycleMicros = 20000

// UplinkSymbols returns a bit for each uplink symbol of a slot, the lowest for symbol 0.
func (s *Schedule) UplinkSymbols(slot int) uint16 { return s.uplink[mod(slot, len(s.uplink))] }

// OverlapsUplink reports whether any of that many symbols from firstSymbol is uplink.
func (s *Schedule) OverlapsUplink(slot, firstSymbol, symbols int) bool {
	return s.UplinkSymbols(slot)>>firstSymbol&(1<<symbols-1) != 0
}

func (s *Schedule) setUplink(tdd *rrc.TDD, scs phy.SCS) {
	s.uplink = make([]uint16, 2*s.slotsPerFrame)
	if tdd == nil || len(tdd.Patterns) == 0 {
		return
	}
	reference := clamp(tdd.SCSkHz, 15, 960)
	if reference > int(scs) {
		s.problemf("the TDD pattern counts in %d kHz, above the cell's %d kHz (TS 38.213 11.1)", reference, scs)
	}
	isUplink := s.referenceSymbols(tdd.Patterns, reference)
	for symbol := range len(s.uplink) * phy.SymbolsPerSlot {
		if isUplink[symbol*reference/int(scs)%len(isUplink)] {
			s.uplink[symbol/phy.SymbolsPerSlot] |= 1 << (symbol % phy.SymbolsPerSlot)
		}
	}
}

// referenceSymbols says of each symbol of the patterns whether it is uplink. A
// symbol that is given to both ways is downlink, so that it is listened to.
func (s *Schedule) referenceSymbols(patterns []rrc.TDDPattern, referenceKHz int) []bool {
	var isUplink []bool
	totalMicros := 0
	for _, pattern := range patterns {
		micros := clamp(pattern.PeriodMicros, 500, tddCycleMicros)
		totalMicros += micros
		symbols := micros * phy.SymbolsPerSlot * referenceKHz / 15000
		downlink := pattern.DownlinkSlots*phy.SymbolsPerSlot + pattern.DownlinkSymbols
		uplink := pattern.UplinkSlots*phy.SymbolsPerSlot + pattern.UplinkSymbols
		if downlink+uplink > symbols {
			s.problemf("a TDD pattern puts %d downlink and %d uplink symbols in a period of %d (TS 38.213 11.1)", downlink, uplink, symbols)
		}
		for symbol := range symbols {
			isUplink = append(isUplink, symbol >= max(downlink, symbols-uplink))
		}
	}
	if tddCycleMicros%totalMicros != 0 {
		s.problemf("the TDD period of %g ms does not divide 20 ms (TS 38.213 11.1)", float64(totalMicros)/1000)
	}
	return isUplink
}
