package pdcch

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// These scale two of the three DM-RS scores so that noise passes minDMRSScore about as
// rarely by them as by the first. TestNoiseRarelyReachesTheCRC holds the sum of the three.
const bundleScale, stepScale = 1.5, 1.3

// A bundle sums up the DM-RS of one REG bundle.
type bundle struct {
	channel.Bin
	steps, pairs float32 // the agreement of neighbouring bins, and its count of pilots squared
}

// readDMRS correlates the whole CORESET with its DM-RS, once for all candidates.
func (d *Decoder) readDMRS(slot int) {
	clear(d.bins)
	for symbol := d.firstSymbol; symbol < d.firstSymbol+d.coreset.Symbols; symbol++ {
		gold := seq.NewGold(d.coreset.DMRSInit(slot, symbol))
		gold.Skip(2 * d.coreset.DMRSIndex(0))
		gold.QPSK(d.dmrs)
		row := d.grid.Row(symbol)
		for i, sent := range d.dmrs {
			d.bins[i].Add(row[channel.BinWidth*i+1], sent)
		}
	}
	width := d.coreset.BundleRBs()
	for i := range d.bundles {
		var b bundle
		var last channel.Bin
		for _, bin := range d.bins[DMRSPerREG*d.coreset.RBs[i*width]:][:DMRSPerREG*width] {
			b.Merge(bin)
			b.steps += real(bin.Sum)*real(last.Sum) + imag(bin.Sum)*imag(last.Sum)
			b.pairs += bin.Pilots * last.Pilots
			last = bin
		}
		d.bundles[i] = b
	}
}

// score rates a candidate's DM-RS in three ways, for a channel that is flat, flat
// in each bundle, or neither. On noise each is about exponential with mean 1, or less.
func (d *Decoder) score(p *place) float32 {
	var all bundle
	var bundled, bundles float32
	for _, i := range p.bundles {
		if b := &d.bundles[i]; b.Pilots > 0 {
			all.Merge(b.Bin)
			all.steps, all.pairs = all.steps+b.steps, all.pairs+b.pairs
			bundled, bundles = bundled+channel.Power(b.Sum)/b.Pilots, bundles+1
		}
	}
	p.Occupied, p.DMRSScore, p.pilots, p.heldCCEs = false, 0, all.Bin, p.Level
	if !(all.Energy > 1e-30) {
		return 0
	}
	noise := all.Energy / all.Pilots
	flat := channel.Power(all.Sum) / all.Energy
	byBundle := (bundled/noise - bundles) / sqrt(bundles) * bundleScale
	byStep := max(all.steps/noise, 0)
	byStep = byStep * byStep / max(all.pairs, 1) * stepScale
	// The rank is highest for the candidate that a PDCCH fills exactly.
	p.DMRSScore, p.rank = max(flat, byBundle, byStep), bundled/sqrt(all.Pilots)
	return p.DMRSScore
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// dataSubcarriers are those of a REG that carry no DM-RS.
var dataSubcarriers = [dataPerREG]int{0, 2, 3, 4, 6, 7, 8, 10, 11}

// equalise turns a candidate's resource elements into soft bits.
func (d *Decoder) equalise(p *place) Soft {
	first, end := DMRSPerREG*p.RBs[0], DMRSPerREG*(p.RBs[len(p.RBs)-1]+1)
	clear(d.ownBins[first:end])
	for _, rb := range p.RBs {
		copy(d.ownBins[DMRSPerREG*rb:][:DMRSPerREG], d.bins[DMRSPerREG*rb:])
	}
	bundleBins := DMRSPerREG * d.coreset.BundleRBs()
	quality := d.estimator.Estimate(d.h[first:end], d.ownBins[first:end], channel.Groups{Bins: bundleBins})
	d.estimator.Weigh(d.h[first:end], quality.Noise, bundleBins)

	n := p.Level * BitsPerCCE / 2
	d.data, d.soft = vec.Resized(d.data, n), vec.Resized(d.soft, n)
	at := 0
	for symbol := d.firstSymbol; symbol < d.firstSymbol+d.coreset.Symbols; symbol++ {
		row := d.grid.Row(symbol)
		for _, rb := range p.RBs {
			reg, h := row[phy.SubcarriersPerRB*rb:], d.h[DMRSPerREG*rb:]
			for i, k := range &dataSubcarriers {
				d.data[at+i], d.soft[at+i] = reg[k], h[k/channel.BinWidth]
			}
			at += dataPerREG
		}
	}
	vec.MulConj(d.soft, d.data, d.soft)
	llr := vec.Floats(d.soft)
	gold := seq.NewGold(ScramblingInit(d.pci))
	gold.Descramble(llr)
	return Soft{LLR: llr, InformationBits: quality.Bits(n, 1), Elements: d.data, DMRSSum: p.pilots.Sum, DMRSEnergy: p.pilots.Energy}
}
