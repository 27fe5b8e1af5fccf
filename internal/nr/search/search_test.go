package search

import (
	"math"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/radio"
)

func TestEveryCrystalIsWithinAQuarterSubcarrierOfAHypothesis(t *testing.T) {
	for _, centreHz := range []float64{780.5e6, 2140e6, 3609.66e6} {
		tuning := radio.Tuning{CentreHz: centreHz, RateHz: 20e6}
		points := RasterPoints(centreHz-7e6, centreHz+7e6, 0)
		all := OnRaster(tuning, points, 0, MaxDrift, fineStep)
		if len(points) < 9 {
			t.Fatalf("%g Hz has only %d raster points", centreHz, len(points))
		}
		for _, p := range points {
			for ppm := -30.0; ppm <= 30; ppm += 3.75 {
				offsetHz := p.Hz/(1+ppm/1e6) - centreHz
				if !slices.ContainsFunc(all, func(h Hypothesis) bool {
					return h.SCS == p.Pattern.SCS() && math.Abs(h.OffsetHz-offsetHz) < 0.26*h.SCS.Hz()
				}) {
					t.Fatalf("GSCN %d at %g ppm is not searched", p.GSCN, ppm)
				}
			}
		}
	}
}

func TestATuningTooBriefForAnSSBIsNotSearched(t *testing.T) {
	for samples, want := range map[int]bool{30: false, 1100: true} {
		r := ring.New(radio.CI8)
		r.Reset(radio.Tuning{CentreHz: 1842e6, RateHz: 7.68e6})
		r.Write(make([]byte, 2*samples))
		p := NewPlanner(r, Scope{})
		p.Step(true, func([]Candidate) bool { return false })
		if searched := len(p.stages) > 0; searched != want {
			t.Errorf("%d samples: searched is %v", samples, searched)
		}
	}
}

// 20 ms at 250 Msps with no centre has 25,000 places to try.
func TestAWideSearchKeepsToItsBudgetAndStopsWhenAsked(t *testing.T) {
	r := ring.New(radio.CI8)
	r.Reset(radio.Tuning{RateHz: 250e6})
	r.Commit(5_200_000)
	asked := 0
	p := NewPlanner(r, Scope{Doubtful: true, Stopped: func() bool { asked++; return asked > 2 }})
	p.Step(false, func([]Candidate) bool { return false })
	if p.Work < maxPassWork/2 || p.Work > 1.1*maxPassWork || asked > 10 {
		t.Errorf("it took on work of %.0f, and asked %d times whether to stop", p.Work, asked)
	}
}
