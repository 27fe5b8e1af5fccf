package steer

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/nr/cell"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// flatShare of the sample rate is taken to be clear of the radio's filters.
	flatShare  = 0.92
	scanRateHz = 23.04e6
)

// ratesHz make a symbol of either spacing a whole FFT.
var ratesHz = [...]float64{11.52e6, 15.36e6, 23.04e6, 30.72e6, 46.08e6}

// Hold returns the tuning that holds a span, or as much of it as the radio can.
func Hold(span cell.Span, limits radio.Limits) radio.Tuning {
	width := span.HighHz - span.LowHz
	t := radio.Tuning{CentreHz: math.Round((span.LowHz+span.HighHz)/2e3) * 1e3, RateHz: min(limits.MaxRateHz, ratesHz[len(ratesHz)-1])}
	for _, rate := range ratesHz {
		if rate >= limits.MinRateHz && rate <= limits.MaxRateHz && 0.8*rate >= width {
			t.RateHz = rate
			break
		}
	}
	t.RateHz = max(t.RateHz, limits.MinRateHz)
	t.FilterHz = min(1.1*width, t.RateHz)
	return t
}

// A step of a sweep is one tuning, and the raster points whose SSBs it holds whole.
type step struct {
	tuning radio.Tuning
	points []phy.RasterPoint
}

// steps covers the points that the radio can reach, from the lowest up.
func steps(points []phy.RasterPoint, limits radio.Limits) []step {
	points = slices.DeleteFunc(slices.Clone(points), func(p phy.RasterPoint) bool { return p.Hz < limits.MinHz || p.Hz > limits.MaxHz })
	slices.SortStableFunc(points, func(a, b phy.RasterPoint) int { return cmp.Compare(a.Hz, b.Hz) })
	rate := max(min(limits.MaxRateHz, scanRateHz), limits.MinRateHz)
	var all []step
	for len(points) > 0 {
		n, half := 1, ssb.Centre*points[0].Pattern.SCS().Hz()
		for ; n < len(points); n++ {
			if half = max(half, ssb.Centre*points[n].Pattern.SCS().Hz()); points[n].Hz-points[0].Hz+2*half > flatShare*rate {
				break
			}
		}
		centre := math.Round((points[0].Hz+points[n-1].Hz)/2e3) * 1e3
		all = append(all, step{radio.Tuning{CentreHz: centre, RateHz: rate, FilterHz: rate}, points[:n]})
		points = points[n:]
	}
	return all
}
