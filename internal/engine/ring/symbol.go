package ring

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// Lengths are tried for a rate from a quarter to four times the stated one.
	shortestSymbolSeconds, longestSymbolSeconds = 1 / 30e3 / 4.2, 4.2 / 15e3
	// symbolHeight is how far a length's correlation must stand over the median. Noise reaches it once in 10⁹ lengths.
	symbolHeight = 30
	// repeatSymbols is 40 ms at 15 kHz and 20 ms at 30 kHz, without the prefixes: a whole number of the usual periods of a cell's signals.
	repeatSymbols = 600
	// measuredSamples bounds the work at any rate.
	measuredSamples = 1 << 21
)

// SymbolLengths returns what may be the samples in the useful part of the latest OFDM symbols,
// whatever the true rate is. A cyclic prefix repeats after that many. A comb of pilots also
// repeats after shares of them, so the longest come first that the cell's period bears out.
// If it bears out none, they are the ones that correlate best.
func (r *Ring) SymbolLengths(most int) (lengths []float64) {
	peaks := r.correlationPeaks()
	exact, heights := slices.Sorted(slices.Values(peaks)), make([]float32, len(peaks))
	for i := range exact {
		exact[i], heights[i] = r.refineLength(exact[i])
	}
	_, highest := vec.Max(heights)
	for i, length := range slices.Backward(exact) {
		if heights[i] > highest/8 && len(lengths) < most { // the period itself repeats best
			lengths = append(lengths, length)
		}
	}
	if lengths == nil {
		return peaks[:min(len(peaks), most)]
	}
	return lengths
}

// correlationPeaks returns the delays at which the signal resembles itself, best first.
func (r *Ring) correlationPeaks() (delays []float64) {
	const most = 7 // LTE's pilots give five, and its prefix one
	longest := min(int(longestSymbolSeconds*r.RateHz), 1<<15)
	plan, block := fft.New(fft.NextSize(4*longest)), make([]complex64, fft.NextSize(4*longest))
	spectrum := make([]float32, len(block))
	for from := max(r.Start(), r.End()-measuredSamples); from < r.End(); from += int64(len(block)) {
		View{Ring: r, AllCells: true}.Mix(block, from, 1, 0)
		plan.Forward(block, block)
		vec.AddPower(spectrum, block, 1)
	}
	for i, power := range spectrum {
		block[i] = complex(power, 0)
	}
	plan.Inverse(block, block)
	heights := make([]float32, longest+1)
	vec.AddPower(heights, block, 1)
	floor := slices.Sorted(slices.Values(heights))[longest/2]
	for at := int(shortestSymbolSeconds * r.RateHz); at < longest; at++ {
		if heights[at] > symbolHeight*floor && isPeak(heights, at) {
			delays = append(delays, float64(at)+channel.Vertex(float64(heights[at-1]), float64(heights[at]), float64(heights[at+1])))
		}
	}
	slices.SortStableFunc(delays, func(a, b float64) int { return cmp.Compare(heights[int(b+0.5)], heights[int(a+0.5)]) })
	return delays[:min(len(delays), most)]
}

// isPeak reports whether a height is the highest within 5% of its place, and so is no side lobe.
func isPeak(heights []float32, at int) bool {
	_, highest := vec.Max(heights[at-at/20 : min(at+at/20+1, len(heights))])
	return heights[at] == highest
}

// refineLength takes a length to a few parts in a million, by the time after which the
// synchronisation signals and pilots repeat. It also returns how well they do, or 0.
func (r *Ring) refineLength(length float64) (exact float64, height float32) {
	const reach, size = repeatSymbols / 2, 4096 // half a sample in the length
	lag := int64(length*repeatSymbols) - reach
	plan := fft.New(size)
	early, late, sum := make([]complex64, size), make([]complex64, size), make([]complex64, size)
	var energy float32
	for from := max(r.Start(), r.End()-lag-min(lag, measuredSamples)); from+lag+size <= r.End(); from += size - 2*reach {
		View{Ring: r, AllCells: true}.Mix(early[:size-2*reach], from, 1, 0)
		clear(early[size-2*reach:])
		View{Ring: r, AllCells: true}.Mix(late, from+lag, 1, 0)
		energy += vec.Energy(early)
		plan.Forward(early, early)
		plan.Forward(late, late)
		vec.MulConj(late, late, early)
		vec.AddScaled(sum, late, 1)
	}
	plan.Inverse(sum, sum)
	heights := make([]float32, 2*reach)
	vec.AddPower(heights, sum, 1)
	at, highest := vec.Max(heights)
	if !(highest > symbolHeight*slices.Sorted(slices.Values(heights))[reach]) || at == 0 || at == len(heights)-1 {
		return length, 0
	}
	return (float64(lag+int64(at)) + channel.Vertex(float64(heights[at-1]), float64(highest), float64(heights[at+1]))) / repeatSymbols, highest / (energy * energy)
}

// Held returns a copy of the raw samples of the latest seconds, or of all that are held.
func (r *Ring) Held(seconds float64) (raw []byte) {
	for from := max(r.Start(), r.End()-int64(math.Ceil(seconds*r.RateHz))); from < r.End(); {
		part := r.held(from, r.End()-from)
		raw, from = append(raw, part...), from+int64(len(part)/r.sampleSize)
	}
	return raw
}

// Retime keeps the samples, and takes them to have another rate.
func (r *Ring) Retime(rateHz float64) {
	r.RateHz, r.cleaner = rateHz, cleaner{rateHz: rateHz, blanker: newBlanker(rateHz)}
}
