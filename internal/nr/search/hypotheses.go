package search

import (
	"math"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/radio"
)

// MaxDrift is the error of most crystals, 30 ppm, with a margin. FarDrift is that of a dongle's.
const MaxDrift, FarDrift = 32e-6, 125e-6

// The distances between hypotheses, in subcarriers. Halfway between two, the
// correlation is 0.9 dB down, or 2.1 dB with the coarse step.
const fineStep, coarseStep = 0.5, 0.75

// Reach returns how far from the centre an SSB can be and still have its PSS in the stream.
func Reach(t radio.Tuning, scs phy.SCS) float64 {
	return max(t.RateHz-ssb.SyncLen*scs.Hz(), 0) / 2
}

// RasterPoints returns the points of a band, or of every band if it is 0, from lowHz to highHz.
func RasterPoints(lowHz, highHz float64, band int) []phy.RasterPoint {
	return append(phy.RasterPoints(lowHz, highHz, band), phy.NarrowRasterPoints(lowHz, highHz, band)...)
}

// splitNarrow separates the points of channels under 5 MHz. They are rare, and twice as many as the others.
func splitNarrow(points []phy.RasterPoint) (usual, narrow []phy.RasterPoint) {
	const firstNarrowGSCN = 26640 // TS 38.104 table 5.4.3.1-2
	for _, p := range points {
		if p.GSCN >= firstNarrowGSCN {
			narrow = append(narrow, p)
		} else {
			usual = append(usual, p)
		}
	}
	return usual, narrow
}

// OnRaster returns the hypotheses for the raster points in a stream, with a
// crystal that is within spread of drift. They are step subcarriers apart.
func OnRaster(t radio.Tuning, points []phy.RasterPoint, drift, spread, step float64) []Hypothesis {
	all, seen := make([]Hypothesis, 0, len(points)), make(map[Hypothesis]bool, len(points))
	for _, point := range points {
		scs := point.Pattern.SCS()
		centre := Hypothesis{scs, point.Hz/(1+drift) - t.CentreHz, drift}
		if !seen[centre] && math.Abs(centre.OffsetHz) <= Reach(t, scs) {
			seen[centre] = true
			all = appendAround(all, centre, point.Hz, spread*point.Hz, step*scs.Hz())
		}
	}
	return all
}

// appendAround appends hypotheses that cover spreadHz to each side of one, whose SSB is at ssbHz.
func appendAround(all []Hypothesis, centre Hypothesis, ssbHz, spreadHz, stepHz float64) []Hypothesis {
	steps := int(math.Round(spreadHz / stepHz))
	for step := -steps; step <= steps; step++ {
		h := centre
		h.OffsetHz += float64(step) * stepHz
		h.Drift -= float64(step) * stepHz / ssbHz
		all = append(all, h)
	}
	return all
}

// Anywhere returns hypotheses for the whole stream, a subcarrier apart, for a
// file whose centre is missing or wrong. shift moves them by part of a subcarrier.
func Anywhere(t radio.Tuning, shift float64) []Hypothesis {
	var all []Hypothesis
	for _, scs := range [...]phy.SCS{phy.SCS15, phy.SCS30} {
		steps := int(Reach(t, scs) / scs.Hz())
		for step := -steps; step <= steps; step++ {
			all = append(all, Hypothesis{SCS: scs, OffsetHz: (float64(step) + shift) * scs.Hz()})
		}
	}
	return all
}
