// Package pdsch places and decodes the transport blocks of LTE's broadcast: system
// information and paging, which are always QPSK and one code block.
package pdsch

import (
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
)

// A Grant is what a DCI says of a transport block.
type Grant struct {
	Distributed, SecondGap bool
	FirstVRB, VRBs         int
	Bits                   int // in the transport block
	RV                     int
}

// Fits reports whether a carrier of so many PRBs has the grant's VRBs.
func (g Grant) Fits(prbs int) bool {
	if g.Distributed {
		prbs = DistributedVRBs(prbs, g.SecondGap)
	}
	return g.FirstVRB >= 0 && g.VRBs > 0 && g.FirstVRB+g.VRBs <= prbs
}

// ImpliedRV returns the redundancy version that DCI format 1C implies (TS 36.321 5.3.1).
// For SIB1, k is half the SFN; for an SI message, the subframe's place in its window.
func ImpliedRV(k int) int { return [...]int{0, 2, 3, 1}[k&3] }

// A Place is the part of a subframe that is left for the PDSCH.
type Place struct {
	Subframe               int // of the frame
	FirstSymbol, EndSymbol int // after the control region, and up to the end of the downlink
}

// ScramblingInit returns c_init of TS 36.211 6.3.1.
func ScramblingInit(pci phy.PCI, rnti frame.RNTI, subframe int) uint32 {
	return uint32(rnti)<<14 + uint32(subframe)<<9 + uint32(pci)
}

// prbSet tells which PRBs are in use.
type prbSet [100]bool

func (g Grant) prbs(carrierPRBs, slot int) (set prbSet) {
	for vrb := g.FirstVRB; vrb < g.FirstVRB+g.VRBs; vrb++ {
		if g.Distributed {
			set[distribute(carrierPRBs, g.SecondGap, vrb, slot)] = true
		} else {
			set[vrb] = true
		}
	}
	return set
}

// AppendElements appends the resource elements of a grant in the order in which they are
// filled (TS 36.211 6.3.5). A grant that does not fit the cell has none.
func AppendElements(dst []frame.Element, c frame.Config, at Place, g Grant) []frame.Element {
	if !g.Fits(c.PRBs) {
		return dst
	}
	slots := [2]prbSet{g.prbs(c.PRBs, 0), g.prbs(c.PRBs, 1)}
	for symbol := at.FirstSymbol; symbol < at.EndSymbol; symbol++ {
		crs, centreTaken := c.CRSMask(c.Ports, symbol), c.CentreTaken(at.Subframe, symbol)
		for prb, used := range slots[symbol/c.SymbolsPerSlot()][:c.PRBs] {
			if !used {
				continue
			}
			// With an odd number of PRBs, the central subcarriers end in the middle of one.
			for half := 2 * prb * frame.CRSSpacing; half < (2*prb+2)*frame.CRSSpacing; half += frame.CRSSpacing {
				if !centreTaken || half < c.FirstCentral() || half >= c.FirstCentral()+frame.CentralSubcarriers {
					dst = frame.AppendFree(dst, symbol, half, frame.CRSSpacing, crs)
				}
			}
		}
	}
	return dst
}
