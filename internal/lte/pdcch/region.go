// Package pdcch places and decodes the control region of an LTE subframe, as far as the
// broadcast needs it: the PCFICH, and DCI formats 1A and 1C in the common search space.
package pdcch

import (
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
)

// Sizes of the control region (TS 36.211 6.2.4, 6.7, 6.8.1; TS 36.213 9.1.1).
const (
	MaxCFI         = 3
	MaxPHICHFactor = 2
	ElementsPerCCE = regsPerCCE * elementsPerREG
	BitsPerCCE     = 2 * ElementsPerCCE
	CommonCCEs     = 16 // those that the common search space spans

	elementsPerREG = 4
	regsPerCCE     = 9
)

// A Candidate is a run of control channel elements (CCEs) that may hold a PDCCH.
type Candidate struct{ Level, FirstCCE int }

// CommonCandidates is the common search space. A narrow region has those that fit in it.
var CommonCandidates = [...]Candidate{{4, 0}, {4, 4}, {4, 8}, {4, 12}, {8, 0}, {8, 8}}

// A Region is the shape of one subframe's control region.
type Region struct {
	CFI         int
	PHICHFactor int // see frame.Config.PHICHFactor
	// Short is set where an extended PHICH has two symbols, not three: in an
	// MBSFN subframe, and where ShortRegion says so.
	Short bool
}

// ShortRegion reports whether a subframe has at most two control symbols, since the PSS follows them.
func ShortRegion(c frame.Config, subframe int) bool { return c.TDD && subframe%5 == 1 }

// Symbols returns the length of the region (TS 36.212 5.3.4).
func (r Region) Symbols(c frame.Config) int {
	if c.PRBs <= 10 {
		return r.CFI + 1
	}
	return r.CFI
}

// PHICHSymbols returns the length of the PHICH (TS 36.211 Table 6.9.3-1). The region is at least as long.
func (r Region) PHICHSymbols(c frame.Config) int {
	switch {
	case !c.PHICH.Extended:
		return 1
	case r.Short:
		return 2
	}
	return 3
}

// ScramblingInit returns c_init of TS 36.211 6.8.2. One sequence runs through all the CCEs.
func ScramblingInit(pci phy.PCI, subframe int) uint32 { return uint32(subframe)<<9 + uint32(pci) }

// A reg is a resource element group, named by its lowest element.
type reg struct{ subcarrier, symbol int }

// regShape returns the width of a symbol's REGs, and the CRS in them. A cell
// with one port leaves room for two (TS 36.211 6.2.4).
func regShape(c frame.Config, symbol int) (width int, crs uint8) {
	if crs = c.CRSMask(max(c.Ports, 2), symbol); crs != 0 {
		return frame.CRSSpacing, crs
	}
	return elementsPerREG, 0
}

func (g reg) appendElements(dst []frame.Element, c frame.Config) []frame.Element {
	width, crs := regShape(c, g.symbol)
	return frame.AppendFree(dst, g.symbol, g.subcarrier, width, crs)
}

// freeREGs returns those of a symbol that the PCFICH leaves, from the lowest up.
func freeREGs(c frame.Config, symbol int) (free []reg) {
	width, _ := regShape(c, symbol)
	pcfich := pcfichREGs(c)
	for k := 0; k < c.Subcarriers(); k += width {
		if g := (reg{k, symbol}); !slices.Contains(pcfich[:], g) {
			free = append(free, g)
		}
	}
	return free
}

// phichREGs returns the REGs of the PHICH (TS 36.211 6.9.3). The extended
// prefix has twice the groups, but two of them share a mapping unit.
func (r Region) phichREGs(c frame.Config) (taken []reg) {
	free := [3][]reg{freeREGs(c, 0), freeREGs(c, 1), freeREGs(c, 2)}
	for unit := range r.PHICHFactor * ((c.PHICH.Sixths*c.PRBs + 47) / 48) {
		for i := range 3 {
			symbol, reference := 0, 0
			switch r.PHICHSymbols(c) {
			case 2:
				symbol, reference = (unit/2+i+1)%2, 1
			case 3:
				symbol = i
			}
			n := len(free[symbol])
			taken = append(taken, free[symbol][(int(c.PCI)*n/len(free[reference])+unit+i*n/3)%n])
		}
	}
	return taken
}

// Elements returns the resource elements of the region's CCEs, ElementsPerCCE
// for each in turn (TS 36.211 6.8.5).
func (r Region) Elements(c frame.Config) []frame.Element {
	var regs []reg
	phich := r.phichREGs(c)
	for symbol := range r.Symbols(c) {
		regs = append(regs, slices.DeleteFunc(freeREGs(c, symbol), func(g reg) bool { return slices.Contains(phich, g) })...)
	}
	slices.SortStableFunc(regs, func(a, b reg) int { return a.subcarrier - b.subcarrier })

	// The quadruplets pass through the interleaver of TS 36.212 5.1.4.2.1, and are shifted by the PCI.
	const columns = 32
	n, sent := len(regs), 0
	byQuadruplet := make([]reg, n)
	for i := range uint8(columns) {
		column := int(bits.Reverse8(i)>>3 ^ 1) // Table 5.1.4-2
		for quadruplet := column - -n&(columns-1); quadruplet < n; quadruplet += columns {
			if quadruplet >= 0 {
				byQuadruplet[quadruplet] = regs[(sent+n-int(c.PCI)%n)%n]
				sent++
			}
		}
	}
	var elements []frame.Element
	for _, g := range byQuadruplet[:n-n%regsPerCCE] {
		elements = g.appendElements(elements, c)
	}
	return elements
}
