// Package frame describes the downlink of an LTE cell (TS 36.211): where its
// symbols lie in time, its subcarriers in frequency, and its reference signals
// in the grid. Symbols count from the start of a subframe, and subcarriers from
// the carrier's lowest.
package frame

import (
	"slices"

	"github.com/pwsrx/pwsrx/phy"
)

// Sizes of the frame structure (TS 36.211 4, 6.2).
const (
	SubframesPerFrame = 10
	SubframeSeconds   = 1e-3
	SpacingHz         = 15e3
	MaxSymbols        = 14 // in a subframe
	MaxPorts          = 4
	PCIs              = 504
	// CentralSubcarriers is the width that PSS, SSS and PBCH reserve around the centre.
	CentralSubcarriers = 72
)

// Bandwidths are the PRBs that a carrier may have, in the order of the MIB's dl-Bandwidth.
var Bandwidths = [...]int{6, 15, 25, 50, 75, 100}

// PHICHSixths are the values of N_g times 6, in the order of the MIB's phich-Resource.
var PHICHSixths = [...]int{1, 3, 6, 12}

// Config is what the synchronisation signals and the PBCH tell of a cell.
type Config struct {
	PCI            phy.PCI
	PRBs           int
	Ports          int // of the cell-specific reference signal: 1, 2 or 4
	ExtendedPrefix bool
	TDD            bool
	PHICH          PHICH
}

// PHICH says how much of the control region carries acknowledgements (TS 36.211 6.9).
type PHICH struct {
	Extended bool // it is spread over three symbols, not one
	Sixths   int  // N_g times 6
}

// Valid reports whether the standard allows such a cell.
func (c Config) Valid() bool {
	return c.PCI >= 0 && c.PCI < PCIs && slices.Contains(Bandwidths[:], c.PRBs) &&
		(c.Ports == 1 || c.Ports == 2 || c.Ports == 4) && slices.Contains(PHICHSixths[:], c.PHICH.Sixths)
}

// SymbolsPerSlot returns the symbols in half a subframe.
func (c Config) SymbolsPerSlot() int {
	if c.ExtendedPrefix {
		return 6
	}
	return 7
}

// Symbols returns the symbols in a subframe.
func (c Config) Symbols() int { return 2 * c.SymbolsPerSlot() }

// PrefixSeconds returns the length of a symbol's cyclic prefix (TS 36.211 Table 6.12-1).
func (c Config) PrefixSeconds(symbol int) float64 {
	switch {
	case c.ExtendedPrefix:
		return 512 / 30.72e6
	case symbol%7 == 0:
		return 160 / 30.72e6
	}
	return 144 / 30.72e6
}

// UsefulStart returns the seconds from the start of a subframe to the end of a
// symbol's cyclic prefix. The symbol may lie in a later subframe.
func (c Config) UsefulStart(symbol int) float64 {
	slot, inSlot := symbol/c.SymbolsPerSlot(), symbol%c.SymbolsPerSlot()
	return float64(slot)*SubframeSeconds/2 + c.PrefixSeconds(0) + float64(inSlot)*(c.PrefixSeconds(1)+1/SpacingHz)
}

// Subcarriers returns the width of the grid.
func (c Config) Subcarriers() int { return c.PRBs * phy.SubcarriersPerRB }

// FirstCentral returns the lowest of the CentralSubcarriers.
func (c Config) FirstCentral() int { return (c.Subcarriers() - CentralSubcarriers) / 2 }

// Bin returns how many spacings a subcarrier lies above the carrier's centre.
// It is never 0, since the grid skips the centre (TS 36.211 6.12).
func (c Config) Bin(subcarrier int) int {
	bin := subcarrier - c.Subcarriers()/2
	if bin >= 0 {
		bin++
	}
	return bin
}

// OffsetHz returns a subcarrier's frequency from the carrier's centre.
func (c Config) OffsetHz(subcarrier int) float64 { return float64(c.Bin(subcarrier)) * SpacingHz }

// DropCentre turns an odd number of evenly spaced bins around the carrier's
// centre into subcarriers, in place: it takes out the middle one.
func DropCentre(bins []complex64) []complex64 {
	half := len(bins) / 2
	copy(bins[half:], bins[half+1:])
	return bins[:len(bins)-1]
}

// A Place is a symbol of a frame.
type Place struct{ Subframe, Symbol int }

// PSS returns where the primary synchronisation signal lies in the first half
// of a frame. It comes again five subframes later (TS 36.211 6.11.1.2).
func (c Config) PSS() Place {
	if c.TDD {
		return Place{1, 2}
	}
	return Place{0, c.SymbolsPerSlot() - 1}
}

// SSS is like PSS, for the secondary synchronisation signal (TS 36.211 6.11.2.2).
func (c Config) SSS() Place {
	if c.TDD {
		return Place{0, c.Symbols() - 1}
	}
	return Place{0, c.SymbolsPerSlot() - 2}
}

// PBCHSymbols is how many symbols the PBCH takes, from the start of subframe 0's second slot (TS 36.211 6.6.4).
const PBCHSymbols = 4

// CentreTaken reports whether PSS, SSS or PBCH has the CentralSubcarriers of a symbol.
func (c Config) CentreTaken(subframe, symbol int) bool {
	inHalf, inSlot := Place{subframe % 5, symbol}, symbol-c.SymbolsPerSlot()
	return inHalf == c.PSS() || inHalf == c.SSS() || subframe == 0 && inSlot >= 0 && inSlot < PBCHSymbols
}

// An Element is a resource element of a subframe.
type Element struct{ Symbol, Subcarrier uint16 }

// RNTI says whom a grant is for. Only those of the broadcast are named.
type RNTI uint16

// The identifiers of system information and of paging (TS 36.321 Table 7.1-1).
const (
	SIRNTI RNTI = 0xFFFF
	PRNTI  RNTI = 0xFFFE
)
