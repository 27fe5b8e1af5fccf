package search

import (
	"math"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/sim"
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
	p := NewPlanner(r, Scope{Doubtful: true})
	if work := expectedWork(p.anywhere(0), 1, r.RateHz); work < 10*maxPassWork {
		t.Fatalf("the whole search takes only %.0f", work)
	}
	for _, tier := range p.tiers {
		if work := expectedWork(tier.next(0, r.RateHz), tier.pass.Bursts, r.RateHz); work > 1.5*maxPassWork {
			t.Errorf("a pass takes %.0f", work)
		}
	}
	asked := 0
	p = NewPlanner(r, Scope{Doubtful: true, Stopped: func() bool { asked++; return asked > 2 }})
	if p.Step(false, func([]Candidate) bool { return false }); p.Work == 0 || p.Work > maxPassWork/10 {
		t.Errorf("it did work of %.0f before it stopped", p.Work)
	}
}

func TestAGatedPassCostsLittleAndLosesLittle(t *testing.T) {
	found, work := map[bool]int{}, map[bool]pss.Work{}
	for seed := range uint64(20) {
		scenario := sim.Default()
		scenario.Seed, scenario.Radio.SNRdB = seed, new(-5.0)
		source, err := sim.NewSource(scenario, false)
		if err != nil {
			t.Fatal(err)
		}
		r := ring.New(radio.CI8)
		r.Reset(source.Tuning())
		for r.Seconds() < 0.045 {
			block, _ := source.Read(t.Context(), r.Space(1<<14))
			r.Commit(block.Samples)
		}
		for _, gated := range []bool{false, true} {
			p := NewPlanner(r, Scope{})
			pass := p.newPass(1, false)
			pass.From, pass.Gated, pass.Hypotheses = int64(1000+211*seed), gated, p.onRaster(p.points, 0, 5e-6, coarseStep)(0)
			if slices.ContainsFunc(p.Run(pass), func(c Candidate) bool { return int(c.PCI) == scenario.Cell.PCI }) {
				found[gated]++
			}
			work[gated] += p.Work
		}
	}
	if found[false] < 15 || found[true] < found[false]-2 || work[true] > work[false]/2 {
		t.Errorf("gated or not, the cell was found %v times, for work of %v", found, work)
	}
}
