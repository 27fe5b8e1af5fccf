// Package pdcch finds the downlink control information that schedules system
// information and carries Short Messages: CORESETs, search spaces and DCI 1_0.
//
// Coreset0 turns a MIB into a CORESET, Type0Occasions says when to look in it, and a
// Decoder finds the DCIs there. Package pdsch follows the grants among them.
//
// Resource blocks (RBs) are counted from the lowest one of CORESET#0, which is
// known from the MIB alone.
package pdcch

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/phy"
)

// The shape of a control-channel element (TS 38.211 7.3.2, 7.4.1.3.2). A REG is
// one RB in one symbol, with DM-RS on its subcarriers 1, 5 and 9.
const (
	REGsPerCCE = 6
	DMRSPerREG = 3
	dataPerREG = 9
	BitsPerCCE = 2 * dataPerREG * REGsPerCCE
)

// A Coreset is a control-resource set (TS 38.211 7.3.2.2).
type Coreset struct {
	SCS     phy.SCS
	RBs     []int // ascending; a common CORESET may have holes
	Symbols int
	// Punctured counts the highest of RBs that are mapped but not sent, in a
	// channel of under 5 MHz.
	Punctured       int
	BundleSize      int // REGs in a bundle
	InterleaverRows int // R; 0 if the mapping is not interleaved
	Shift           int
	ScramblingID    int // of the DM-RS
	// Wideband is set if DM-RS fills, with one precoding, each run of adjacent
	// RBs that a PDCCH touches.
	Wideband bool
	// DMRSOffset is added to an RB to count it from the DM-RS reference point.
	DMRSOffset int
}

// CCEs returns the number of control-channel elements.
func (c *Coreset) CCEs() int { return len(c.RBs) * c.Symbols / REGsPerCCE }

// BundleRBs returns the width of a REG bundle. A bundle spans all the symbols.
func (c *Coreset) BundleRBs() int { return c.BundleSize / c.Symbols }

// AppendRBs appends the RBs of a candidate, ascending. The PDCCH fills them in
// the CORESET's first symbol, then in the next (TS 38.211 7.3.2.5). Nothing is
// appended for a candidate that the CORESET does not hold.
func (c *Coreset) AppendRBs(rbs []int, candidate Candidate) []int {
	if candidate.FirstCCE < 0 || candidate.Level < 1 || candidate.Level > c.CCEs()-candidate.FirstCCE {
		return rbs
	}
	start, perCCE, width := len(rbs), REGsPerCCE/c.BundleSize, c.BundleRBs()
	for x := candidate.FirstCCE * perCCE; x < (candidate.FirstCCE+candidate.Level)*perCCE; x++ {
		first := c.interleave(x) * width
		rbs = append(rbs, c.RBs[first:first+width]...)
	}
	slices.Sort(rbs[start:])
	return rbs
}

// AppendPilotRBs appends the RBs in which a PDCCH has DM-RS: its own or, with
// wideband precoding, each run of adjacent RBs that it touches (TS 38.211 7.4.1.3.2).
func (c *Coreset) AppendPilotRBs(rbs []int, candidate Candidate) []int {
	if !c.Wideband {
		return c.AppendRBs(rbs, candidate)
	}
	own := c.AppendRBs(nil, candidate)
	for rest := c.RBs; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n] == rest[0]+n {
			n++
		}
		if slices.ContainsFunc(rest[:n], func(rb int) bool { return slices.Contains(own, rb) }) {
			rbs = append(rbs, rest[:n]...)
		}
		rest = rest[n:]
	}
	return rbs
}

// interleave is f(x) of TS 38.211 7.3.2.2.
func (c *Coreset) interleave(x int) int {
	if c.InterleaverRows == 0 {
		return x
	}
	bundles := len(c.RBs) / c.BundleRBs()
	row, column := x%c.InterleaverRows, x/c.InterleaverRows
	return (row*(bundles/c.InterleaverRows) + column + c.Shift) % bundles
}

// DMRSInit returns c_init for the DM-RS of a symbol of a slot of the frame
// (TS 38.211 7.4.1.3.1).
func (c *Coreset) DMRSInit(slot, symbol int) uint32 {
	id := uint32(c.ScramblingID)
	return (uint32(phy.SymbolsPerSlot*slot+symbol+1)*(2*id+1)<<17 + 2*id) & (1<<31 - 1)
}

// DMRSIndex returns the place in a symbol's sequence of an RB's first DM-RS.
func (c *Coreset) DMRSIndex(rb int) int { return DMRSPerREG * (rb + c.DMRSOffset) }

// ScramblingInit returns c_init for the data of a PDCCH in a common search
// space, whatever the CORESET's ScramblingID (TS 38.211 7.3.2.3).
func ScramblingInit(pci phy.PCI) uint32 { return uint32(pci) }

// CommonConfig is SIB1's commonControlResourceSet, and what places it.
type CommonConfig struct {
	// FrequencyResources has a bit for each six RBs; the first of the 45 is highest.
	FrequencyResources uint64
	Symbols            int
	BundleSize         int // ignored if InterleaverRows is 0
	InterleaverRows    int // 0 for nonInterleaved
	Shift              int // the PCI if shiftIndex is absent
	ScramblingID       int // the PCI if pdcch-DMRS-ScramblingID is absent
	Wideband           bool
	BWPFirstCRB        int // offsetToCarrier plus the start of locationAndBandwidth
	Coreset0FirstCRB   int // from Zero.FirstCRB
}

// maxCRB is the highest offsetToCarrier plus the widest carrier.
const maxCRB = 2199 + 275

// Common returns the common CORESET of a cell (TS 38.213 10.1). It must lie
// within CORESET#0's bandwidth (TS 38.331, commonControlResourceSet).
func (z *Zero) Common(config CommonConfig) (Coreset, error) {
	const groups, groupRBs = 45, 6
	if min(config.BWPFirstCRB, config.Coreset0FirstCRB) < 0 || max(config.BWPFirstCRB, config.Coreset0FirstCRB) > maxCRB {
		return Coreset{}, errors.New("the common CORESET's bandwidth part is outside any carrier")
	}
	c := Coreset{
		SCS: z.SCS, Symbols: config.Symbols, BundleSize: config.BundleSize, InterleaverRows: config.InterleaverRows,
		Shift: config.Shift, ScramblingID: config.ScramblingID, Wideband: config.Wideband, DMRSOffset: config.Coreset0FirstCRB,
	}
	if c.InterleaverRows == 0 {
		c.BundleSize = REGsPerCCE
	}
	first := (config.BWPFirstCRB+groupRBs-1)/groupRBs*groupRBs - config.Coreset0FirstCRB
	for rb := range groups * groupRBs {
		if config.FrequencyResources>>(groups-1-rb/groupRBs)&1 == 1 {
			c.RBs = append(c.RBs, first+rb)
		}
	}
	if err := c.validate(z.Size()); err != nil {
		return Coreset{}, fmt.Errorf("the common CORESET %w", err)
	}
	return c, nil
}

func (c *Coreset) validate(coreset0RBs int) error {
	switch {
	case len(c.RBs) == 0:
		return errors.New("has no RBs")
	case c.RBs[0] < 0 || c.RBs[len(c.RBs)-1] >= coreset0RBs:
		return fmt.Errorf("spans RBs %d to %d, outside the %d of CORESET#0", c.RBs[0], c.RBs[len(c.RBs)-1], coreset0RBs)
	case c.Symbols < 1 || c.Symbols > 3:
		return fmt.Errorf("has %d symbols, not 1 to 3", c.Symbols)
	case c.BundleSize != REGsPerCCE && c.BundleSize != max(2, c.Symbols):
		return fmt.Errorf("has bundles of %d REGs, which do not suit %d symbols", c.BundleSize, c.Symbols)
	case !slices.Contains([]int{0, 2, 3, 6}, c.InterleaverRows):
		return fmt.Errorf("has an interleaver of %d rows, not 2, 3 or 6", c.InterleaverRows)
	case c.InterleaverRows > 0 && len(c.RBs)/c.BundleRBs()%c.InterleaverRows != 0:
		return fmt.Errorf("has %d bundles, which do not fill %d interleaver rows", len(c.RBs)/c.BundleRBs(), c.InterleaverRows)
	case c.Shift < 0 || c.Shift > maxPCI || c.ScramblingID < 0 || c.ScramblingID > 0xFFFF:
		return fmt.Errorf("has shift %d or scrambling ID %d out of range", c.Shift, c.ScramblingID)
	}
	return nil
}
