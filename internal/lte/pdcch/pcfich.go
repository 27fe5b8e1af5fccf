package pdcch

import (
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/seq"
)

// PCFICHSymbols is the length of the channel that gives the control format indicator, the CFI.
const PCFICHSymbols = 16

// pcfichREGs follows TS 36.211 6.7.4.
func pcfichREGs(c frame.Config) (regs [4]reg) {
	for i := range regs {
		regs[i].subcarrier = (int(c.PCI) + i*c.PRBs/2) % (2 * c.PRBs) * frame.CRSSpacing
	}
	return regs
}

// PCFICHElements returns where the PCFICH lies.
func PCFICHElements(c frame.Config) (elements []frame.Element) {
	for _, g := range pcfichREGs(c) {
		elements = g.appendElements(elements, c)
	}
	return elements
}

// PCFICH returns the symbols that say a CFI in a subframe (TS 36.212 5.3.4, TS 36.211 6.7.1).
func PCFICH(pci phy.PCI, subframe, cfi int) (symbols [PCFICHSymbols]complex64) {
	var coded [2 * PCFICHSymbols]byte
	for i := range coded {
		if i%3 != cfi-1 {
			coded[i] = 1
		}
	}
	gold := seq.NewGold(uint32((subframe+1)*(2*int(pci)+1)<<9 + int(pci)))
	gold.Scramble(coded[:])
	seq.Modulate(symbols[:], coded[:])
	return symbols
}
