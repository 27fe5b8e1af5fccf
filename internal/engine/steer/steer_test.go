package steer

import (
	"math"
	"testing"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/radio"
)

var hackRF = radio.Limits{MinHz: 1e6, MaxHz: 6e9, MinRateHz: 8e6, MaxRateHz: 20e6, MaxGainDB: 102}

func TestHoldFitsTheCoreset(t *testing.T) {
	for width, want := range map[float64]radio.Tuning{
		8.64e6:  {CentreHz: 3.6e9, RateHz: 11.52e6, FilterHz: 9.504e6},
		17.28e6: {CentreHz: 3.6e9, RateHz: 20e6, FilterHz: 19.008e6},
	} {
		got := Hold(Span{LowHz: 3.6e9 - width/2, HighHz: 3.6e9 + width/2}, hackRF)
		if got.FilterHz = math.Round(got.FilterHz); got != want {
			t.Errorf("%g Hz: got %+v, want %+v", width, got, want)
		}
	}
}

func TestASweepHoldsEverySSBWhole(t *testing.T) {
	for _, band := range phy.Bands() {
		var points []Point
		for _, p := range phy.RasterPoints(band.LowHz, min(band.HighHz, hackRF.MaxHz), band.Number) {
			points = append(points, Point{Hz: p.Hz, HalfWidthHz: ssb.Centre * p.Pattern.SCS().Hz()})
		}
		all, held := steps(points, hackRF), 0
		for _, s := range all {
			for _, p := range s.points {
				if math.Abs(p.Hz-s.tuning.CentreHz)+p.HalfWidthHz <= flatShare*s.tuning.RateHz/2+1e3 {
					held++
				}
			}
		}
		if held != len(points) || band.Number == 78 && len(all) > 45 {
			t.Errorf("n%d: %d steps hold %d of %d points", band.Number, len(all), held, len(points))
		}
	}
}
