package frame

import "github.com/pwsrx/pwsrx/phy/seq"

// CRSSpacing is the distance in subcarriers between the cell-specific reference
// signals (CRS) of one port in one symbol.
const CRSSpacing = 6

// CRSOffset returns the lowest subcarrier on which a port sends its CRS in a
// symbol, or false if it sends none there (TS 36.211 6.10.1.2). It answers for
// any of the four ports, whether the cell has it or not.
func (c Config) CRSOffset(port, symbol int) (subcarrier int, ok bool) {
	slot, inSlot := 0, symbol
	if inSlot >= c.SymbolsPerSlot() {
		slot, inSlot = 1, symbol-c.SymbolsPerSlot()
	}
	var v int
	switch {
	case port < 2 && inSlot == 0:
		v = 3 * port
	case port < 2 && inSlot == c.SymbolsPerSlot()-3:
		v = 3 - 3*port
	case port >= 2 && inSlot == 1:
		v = 3 * (port - 2 + slot)
	default:
		return 0, false
	}
	return (v + int(c.PCI)) % CRSSpacing, true
}

// CRSMask tells which subcarriers of a symbol the CRS of so many ports take:
// subcarrier k is taken if bit k%CRSSpacing is set.
func (c Config) CRSMask(ports, symbol int) (mask uint8) {
	for port := range ports {
		if offset, ok := c.CRSOffset(port, symbol); ok {
			mask |= 1 << offset
		}
	}
	return mask
}

// CRS fills dst with the reference signals of a symbol, which are the same on
// each port (TS 36.211 6.10.1.1). They are those of the len(dst)/2 PRBs around
// the centre, and so do not depend on the cell's bandwidth.
func (c Config) CRS(dst []complex64, subframe, symbol int) {
	const widestPRBs = 110
	slot, inSlot := 2*subframe+symbol/c.SymbolsPerSlot(), symbol%c.SymbolsPerSlot()
	init := (7*(slot+1)+inSlot+1)*(2*int(c.PCI)+1)<<10 + 2*int(c.PCI)
	if !c.ExtendedPrefix {
		init++
	}
	gold := seq.NewGold(uint32(init))
	gold.Skip(2 * (widestPRBs - len(dst)/2))
	gold.QPSK(dst)
}

// AppendFree appends those of a run of elements, at most CRSSpacing, that a CRSMask leaves free.
// With a mask other than 0, the run must start at a multiple of CRSSpacing.
func AppendFree(dst []Element, symbol, first, count int, mask uint8) []Element {
	for i := range count {
		if mask>>i&1 == 0 {
			dst = append(dst, Element{uint16(symbol), uint16(first + i)})
		}
	}
	return dst
}
