package pdcch

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/grid"
)

// A group is empty if at least leastJudged of its elements have less than emptyShare of the CRS's
// power. That is 8 dB less; TestOnlyAnEmptySearchSpaceIsSilent holds it for a PDCCH that is lowered by 6 dB.
const emptyShare, leastJudged = 0.15, 16

// A space is the common search space in a region of one shape.
type space struct{ groups []group }

// A group is four CCEs.
type group struct {
	elements []frame.Element
	first    []uint16 // the subcarriers of those in the first symbol
}

func (d *Decoder) space(r Region) *space {
	s := &d.spaces[r.CFI-1][r.PHICHFactor][bit(r.Short)]
	if *s != nil {
		return *s
	}
	*s = new(space)
	elements := r.Elements(d.config)
	for run := range slices.Chunk(elements[:min(len(elements)/groupElements, groups)*groupElements], groupElements) {
		g := group{elements: run}
		for _, e := range run {
			if e.Symbol == 0 {
				g.first = append(g.first, e.Subcarrier)
			}
		}
		(*s).groups = append((*s).groups, g)
	}
	return *s
}

func (g group) empty(in *grid.Grid, crsPower float32) bool {
	power, judged := in.Power(g.first)
	return judged >= leastJudged && power < emptyShare*crsPower
}

// firstCRS returns the subcarriers of the first symbol that have a CRS.
func firstCRS(c frame.Config) (subcarriers []uint16) {
	for k, mask := 0, c.CRSMask(c.Ports, 0); k < c.Subcarriers(); k++ {
		if mask>>(k%frame.CRSSpacing)&1 == 1 {
			subcarriers = append(subcarriers, uint16(k))
		}
	}
	return subcarriers
}

// Silent reports whether the common search space is plainly empty, whatever the CFI.
// It needs only the power in the first symbol, and no channel estimate.
func (d *Decoder) Silent(g *grid.Grid, o Occasion) bool {
	crsPower, _ := g.Power(d.crs)
	for cfi := 1; cfi <= MaxCFI; cfi++ {
		for factor, last := o.factors(); factor <= last; factor++ {
			for _, group := range d.space(Region{cfi, factor, ShortRegion(d.config, o.Subframe)}).groups {
				if !group.empty(g, crsPower) {
					return false
				}
			}
		}
	}
	return true
}
