package grid

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// spurFactor is how far above the geometric mean of its symbol a pilot is taken for a
// spur, and left out. Noise or Rayleigh fading gets there once in 70,000.
const spurFactor = 20

// taper continues the outermost pilots beyond the carrier's edge. A sudden end
// would smear each path over all delays, and so spoil the PRBs at the edge.
var taper = [...]float32{0.85, 0.5, 0.15}

// guardBins is the room for the taper on each side.
const guardBins = len(taper) * frame.CRSSpacing

func (g *Grid) sentCRS(symbol int) []complex64 {
	sent := &g.crs[g.subframe][symbol]
	if *sent == nil {
		*sent = make([]complex64, len(g.pilots))
		g.config.CRS(*sent, g.subframe, symbol)
	}
	return *sent
}

// readPilots returns a port's CRS in a symbol, each times the conjugate of what was sent.
// A pilot that was not heard is zero.
func (g *Grid) readPilots(symbol, offset int) []complex64 {
	row, pilots := g.Row(symbol)[offset:], g.pilots
	for i := range pilots {
		pilots[i] = row[i*frame.CRSSpacing]
	}
	vec.MulConj(pilots, pilots, g.sentCRS(symbol))
	powers := g.powersOf(pilots)
	if _, peak := vec.Max(powers); peak > spurFactor/4*vec.Energy(pilots)/float32(len(pilots)) {
		limit := spurFactor * geometricMean(powers)
		for i, power := range powers {
			if power > limit {
				pilots[i] = 0
			}
		}
	}
	return pilots
}

func (e *estimator) powersOf(x []complex64) []float32 {
	e.powers = vec.Resized(e.powers, len(x))
	clear(e.powers)
	vec.AddPower(e.powers, x, 1)
	return e.powers
}

// geometricMean is that of the values above zero, within 6%: the bits of a float are nearly its logarithm.
func geometricMean(values []float32) float32 {
	var sum, count uint64
	for _, v := range values {
		if v > 0 {
			sum, count = sum+uint64(math.Float32bits(v)), count+1
		}
	}
	return math.Float32frombits(uint32(sum / max(count, 1)))
}

// heard returns the range of pilots that lies in the passband.
func heard(pilots []complex64) (low, high int) {
	for high = len(pilots); high > 0 && pilots[high-1] == 0; {
		high--
	}
	for low < high && pilots[low] == 0 {
		low++
	}
	return low, high
}

// spread adds pilots, times a weight, to their bins in a spectrum. Unlike the
// grid, a spectrum has a bin for the carrier's centre, and guardBins below its edge.
func (e *estimator) spread(spectrum, pilots []complex64, offset int, weight float32) {
	half := len(pilots) / 2
	lower, upper := spectrum[guardBins+offset:], spectrum[guardBins+offset+half*frame.CRSSpacing+1:]
	for i, pilot := range pilots[:half] {
		lower[i*frame.CRSSpacing] += channel.Scale(pilot, weight)
		upper[i*frame.CRSSpacing] += channel.Scale(pilots[half+i], weight)
	}
	low, high := heard(pilots)
	if low == high {
		return
	}
	bin := func(i int) int { return guardBins + offset + i*frame.CRSSpacing + i/half }
	for i, share := range taper {
		step := (i + 1) * frame.CRSSpacing
		spectrum[bin(low)-step] += channel.Scale(pilots[low], weight*share*e.edgeTrust)
		spectrum[bin(high-1)+step] += channel.Scale(pilots[high-1], weight*share*e.edgeTrust)
	}
}
