package search

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
)

// gateRise is how far a block's energy in an SSB's width must stand over the median for a gated pass to
// correlate there. Noise scatters by 3%, so one block in forty passes; half an SSB at −5 dB adds 13%.
// TestAGatedPassCostsLittleAndLosesLittle holds it.
const gateRise = 1.06

// gate returns, for each block and each hypothesis in turn, whether an SSB may start there. It
// is for a span that looks like noise, in which the energy of a whole SSB shows about as well as its PSS does.
func (s *Searcher) gate(scs phy.SCS, view ring.View, p Pass, blocks int) []bool {
	c, n := s.stagesFor(scs).Correlator, len(p.Hypotheses)
	energies := make([][]float32, n)
	for block := range blocks + 1 {
		c.Load(&view, p.From-c.MarginSamples+int64(block)*c.StepSamples, 1)
		for i, h := range p.Hypotheses {
			switch {
			case h.SCS != scs:
			case i > 0 && p.Hypotheses[i-1].SCS == scs && math.Abs(h.OffsetHz-p.Hypotheses[i-1].OffsetHz) < scs.Hz() && i%8 != 0:
				energies[i] = energies[i-1] // a few subcarriers make no difference
			default:
				energies[i] = append(energies[i], c.Energy(h.OffsetHz, ssb.Subcarriers*scs.Hz()))
			}
		}
	}
	s.Work.AddFFTs(2*blocks, int(c.BlockSamples))
	open := make([]bool, blocks*n)
	for i, energy := range energies {
		if energy == nil {
			continue
		}
		limit := gateRise * slices.Sorted(slices.Values(energy))[blocks/2]
		for block := range blocks {
			// The PSS comes first, so the rest of its SSB may lie in the next block.
			open[block*n+i] = energy[block] > limit || energy[block+1] > limit
		}
	}
	return open
}
