package grid

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/ofdm"
)

const (
	// aliasMemory is what is left of the evidence after each subframe.
	aliasMemory = 0.9
	// An alias is used while neighbouring pilots in it agree by aliasSigmas, and by a share of their energy.
	aliasSigmas, aliasShare = 3, 0.2
)

// An alias is the part of a carrier that lies beyond one edge of the stream. A radio whose
// filter is wider than its rate, as a HackRF's can be, folds it in at the other edge. Otherwise
// that edge holds noise or another carrier, so the alias counts only if it shows the cell's CRS.
type alias struct {
	match          complex64
	energy, pilots float32
	heard          bool
}

// demodulateAlias fills those of a symbol's bins that lie beyond the stream's edge, and returns their range.
func (g *Grid) demodulateAlias(bins []complex64, place ofdm.Symbol) (first, end int) {
	low, high := g.demod.Passband(place.FirstHz, len(bins))
	if high-low == len(bins) || float64(len(bins))*frame.SpacingHz > g.view.RateHz {
		return 0, 0
	}
	first, end, folds := 0, low, 1.0
	if low == 0 {
		first, end, folds = high, len(bins), -1
	}
	// A shift by the sample rate leaves the phase as it is on the samples, but not between them.
	place.FirstHz += float64(first)*frame.SpacingHz + folds*g.view.RateHz
	place.Turns -= folds * (place.Start - math.Floor(place.Start))
	g.demod.Demodulate(bins[first:end], &g.view, place)
	return first, end
}

// judgeAlias weighs the first symbol's CRS in a range of its bins, and erases the range if it is not the cell's.
func (g *Grid) judgeAlias(bins []complex64, first, end int) {
	a := &g.alias
	a.match, a.energy, a.pilots = channel.Scale(a.match, aliasMemory), a.energy*aliasMemory, a.pilots*aliasMemory
	offset, _ := g.config.CRSOffset(0, 0)
	var last complex64
	for i, sent := range g.sentCRS(0) {
		if bin := g.config.Bin(offset+i*frame.CRSSpacing) + len(bins)/2; bin >= first && bin < end {
			pilot := channel.MulConj(bins[bin], sent)
			a.match, a.energy, a.pilots, last = a.match+channel.MulConj(pilot, last), a.energy+channel.Power(pilot), a.pilots+1, pilot
		}
	}
	share := channel.Power(channel.Scale(a.match, 1/max(a.energy, tiny)))
	if a.heard = share > aliasShare*aliasShare && share*a.pilots > aliasSigmas*aliasSigmas; !a.heard {
		clear(bins[first:end])
	}
}
