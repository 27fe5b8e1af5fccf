package ring

import (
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
// whatever the true rate is. A cyclic prefix repeats after that many. A comb of pilots
// also repeats after a share of them, so the longest come first.
func (r *Ring) SymbolLengths(most int) (lengths []float64) {
	longest := min(int(longestSymbolSeconds*r.RateHz), 1<<15)
	plan, block := fft.New(fft.NextSize(4*longest)), make([]complex64, fft.NextSize(4*longest))
	spectrum := make([]float32, len(block))
	for from := max(r.Start(), r.End()-measuredSamples); from < r.End(); from += int64(len(block)) {
		View{Ring: r}.Mix(block, from, 1, 0)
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
	for length := longest - 1; length > int(shortestSymbolSeconds*r.RateHz) && len(lengths) < most; length-- {
		if heights[length] > symbolHeight*floor && isPeak(heights, length) {
			fraction := channel.Vertex(float64(heights[length-1]), float64(heights[length]), float64(heights[length+1]))
			lengths = append(lengths, r.refineLength(float64(length)+fraction))
		}
	}
	return lengths
}

// isPeak reports whether a height is the highest within 5% of its place, and so is no side lobe.
func isPeak(heights []float32, at int) bool {
	_, highest := vec.Max(heights[at-at/20 : min(at+at/20+1, len(heights))])
	return heights[at] == highest
}

// refineLength takes a length to a few parts in a million, by the time after which the
// synchronisation signals and pilots repeat. It returns the length as it was if they do not.
func (r *Ring) refineLength(length float64) float64 {
	const reach, size = repeatSymbols / 2, 4096 // half a sample in the length
	lag := int64(length*repeatSymbols) - reach
	plan := fft.New(size)
	early, late, sum := make([]complex64, size), make([]complex64, size), make([]complex64, size)
	for from := max(r.Start(), r.End()-lag-measuredSamples); from+lag+size <= r.End(); from += size - 2*reach {
		View{Ring: r}.Mix(early[:size-2*reach], from, 1, 0)
		clear(early[size-2*reach:])
		View{Ring: r}.Mix(late, from+lag, 1, 0)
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
		return length
	}
	return (float64(lag+int64(at)) + channel.Vertex(float64(heights[at-1]), float64(highest), float64(heights[at+1]))) / repeatSymbols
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
