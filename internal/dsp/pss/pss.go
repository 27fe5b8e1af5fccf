// Package pss finds a primary synchronisation signal, NR's or LTE's: one known
// OFDM symbol in three versions, which comes again in bursts of a fixed period.
package pss

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/phy"
)

// Sectors is the number of versions.
const Sectors = 3

// A Signal describes a technology's PSS at one subcarrier spacing.
type Signal struct {
	SCS           phy.SCS
	PeriodSeconds float64
	// Tones holds each sector's subcarriers. The first lies FirstTone spacings from the signal's centre.
	Tones     [Sectors][]complex64
	FirstTone int
}

// A Peak is where the correlation with a PSS stood out.
type Peak struct {
	Sector   int
	OffsetHz float64 // of the signal's centre from the stream's
	Drift    float64 // the crystal's error; 1e-6 is 1 ppm fast
	Start    float64 // the sample at which the cyclic prefix ends
	Height   float64 // over noise, summed over the bursts
}

// NoiseHeight returns the height that noise, summed over n bursts, passes with a
// probability. Such a sum is that of n unit exponentials.
func NoiseHeight(n int, probability float64) float64 {
	x := max(-math.Log(probability), float64(n-1))
	for range 8 + 2*max(n-4, 0) {
		sum, term := 0.0, 1.0
		for i := range n {
			sum, term = sum+term, term*x/float64(i+1)
		}
		x = math.Log(sum / probability)
	}
	return x
}

// Strongest returns at most so many of the highest peaks, without those that are
// the shoulder of a higher one. It reorders peaks.
func Strongest[P any](peaks []P, most int, height func(P) float64, shoulder func(p, higher P) bool) []P {
	slices.SortStableFunc(peaks, func(a, b P) int { return cmp.Compare(height(b), height(a)) })
	kept := peaks[:0]
	for _, p := range peaks {
		if len(kept) < most && !slices.ContainsFunc(kept, func(higher P) bool { return shoulder(p, higher) }) {
			kept = append(kept, p)
		}
	}
	return kept
}
