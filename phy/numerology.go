// Package phy holds the frame structure, bands and rasters of 5G NR in FR1.
// Its subpackages hold the signal blocks.
package phy

// Sizes of the frame structure (TS 38.211 4.3, 4.4).
const (
	SubcarriersPerRB = 12
	SymbolsPerSlot   = 14
	FramesPerCycle   = 1024
	FrameSeconds     = 0.01
)

// PCI is a physical cell identity, 0 to 1007.
type PCI int

// SCS is a subcarrier spacing in kHz.
type SCS int

// The spacings that FR1 allows for the SSB and for system information.
const (
	SCS15 SCS = 15
	SCS30 SCS = 30
)

// Hz returns the spacing in hertz.
func (s SCS) Hz() float64 { return float64(s) * 1e3 }

// Mu returns the numerology, μ.
func (s SCS) Mu() int { return int(s) / 30 }

// SlotsPerFrame returns the slots in 10 ms.
func (s SCS) SlotsPerFrame() int { return 10 << s.Mu() }

// SlotSeconds returns the length of a slot.
func (s SCS) SlotSeconds() float64 { return 15e-3 / float64(s) }

// PrefixSeconds returns the length of the usual cyclic prefix.
func (s SCS) PrefixSeconds() float64 { return 144.0 / 2048 / s.Hz() }

// SymbolSeconds returns the length of a symbol with the usual prefix.
func (s SCS) SymbolSeconds() float64 { return (2048.0 + 144) / 2048 / s.Hz() }

// longPrefixExtraSeconds is added to the first prefix of each half subframe.
const longPrefixExtraSeconds = 16 / 30.72e6

// UsefulStart returns the seconds from the start of a slot to the end of a
// symbol's cyclic prefix (TS 38.211 5.3.1). The symbol may lie in a later slot.
func (s SCS) UsefulStart(symbol int) float64 {
	longPrefixes := symbol/(7<<s.Mu()) + 1
	return float64(symbol)*s.SymbolSeconds() + float64(longPrefixes)*longPrefixExtraSeconds + s.PrefixSeconds()
}

// SSBPattern places the SSBs in a half frame (TS 38.213 4.1).
type SSBPattern byte

// The patterns of FR1.
const (
	CaseA SSBPattern = 'A'
	CaseB SSBPattern = 'B'
	CaseC SSBPattern = 'C'
)

// SCS returns the subcarrier spacing of the pattern's SSBs.
func (p SSBPattern) SCS() SCS {
	if p == CaseA {
		return SCS15
	}
	return SCS30
}

// FirstSymbol returns the first symbol of an SSB, counted from the start of its half frame.
func (p SSBPattern) FirstSymbol(index int) int {
	if p == CaseB {
		return [4]int{4, 8, 16, 20}[index%4] + 28*(index/4)
	}
	return 2 + 6*(index%2) + 14*(index/2)
}

// A Grid gives the demodulated symbols of one slot. It is an interface so that
// a receiver need demodulate only the symbols that are asked for.
type Grid interface {
	// Row returns a symbol's subcarriers, from the lowest one of RB 0 up. A
	// subcarrier that is exactly zero counts as not received.
	Row(symbol int) []complex64
}
