package search

import (
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/radio"
)

func addNoise(r *ring.Ring, seconds float64, rng *rand.Rand) {
	samples := make([]byte, 2*int(seconds*r.RateHz))
	for i := range samples {
		samples[i] = byte(int8(20 * rng.NormFloat64()))
	}
	r.Write(samples)
}

func noisyRing(rateHz, seconds float64) *ring.Ring {
	r := ring.New(radio.CI8)
	r.Reset(radio.Tuning{CentreHz: 806e6, RateHz: rateHz})
	addNoise(r, seconds, rand.New(rand.NewPCG(1, 0)))
	return r
}

func TestNoiseGivesFewSightings(t *testing.T) {
	const surveys = 15
	r := noisyRing(11.52e6, surveys*0.02+0.001)
	s, seen := newSurvey(r.RateHz, new(pss.Work)), 0
	for i := range int64(surveys) {
		seen += len(s.sightings(r, pass{from: i * int64(0.02*r.RateHz), halves: quickHalves}))
	}
	if t.Log(seen); seen < surveys/3 || seen > 3*surveys {
		t.Errorf("%d surveys had %d sightings, want about one in each", surveys, seen)
	}
}

// Each stage is tried on noise alone, as if those before it had passed.
func TestNoiseHasNeitherSSSNorCRS(t *testing.T) {
	const tries = 2000
	r := noisyRing(1.92e6, 0.3)
	c, withSSS, withCRS := newConfirmer(r.RateHz, new(pss.Work)), 0, 0
	c.view = ring.View{Ring: r}
	for i := range tries {
		c.series = pss.Series{Peak: pss.Peak{Sector: i % 3, Start: 2000 + 257*float64(i)}, Last: 1}
		c.sumSSS()
		if _, ok := c.takeSSS(); ok {
			withSSS++
		}
		if _, ok := c.findCRS(sssMatch{Config: frame.Config{PCI: phy.PCI(i % frame.PCIs)}}); ok {
			withCRS++
		}
	}
	if t.Log(withSSS, withCRS); withSSS > tries/200 || withCRS > tries/200 {
		t.Errorf("of %d peaks, %d had an SSS and %d reference signals", tries, withSSS, withCRS)
	}
}

// searchFor steps a planner through a stream that repeats some noise, and returns its work.
func searchFor(t *testing.T, p *Planner, seconds float64) pss.Work {
	before, r := p.work, p.ring
	noise := make([]byte, 2*int(0.005*r.RateHz)+2*997)
	rng := rand.New(rand.NewPCG(2, 0))
	for end := r.Seconds() + seconds; r.Seconds() < end; {
		if r.End() < int64(r.RateHz/2) {
			for i := range noise {
				noise[i] = byte(rng.Uint32())
			}
			r.Write(noise)
		} else {
			r.Commit(len(noise) / 2) // the ring's old noise serves again
		}
		p.Step(false, func(found []Candidate) bool {
			if len(found) > 0 {
				t.Errorf("found %+v", found)
			}
			return false
		})
	}
	return p.work - before
}

func TestSearchKeepsToItsBudget(t *testing.T) {
	const seconds = 20
	p := NewPlanner(noisyRing(11.52e6, 0), Scope{Doubtful: true})
	searchFor(t, p, 6)
	if perSecond := searchFor(t, p, seconds) / seconds; perSecond < 3000 || perSecond > 7000 {
		t.Errorf("with no cell, the work is %.0f a second", perSecond)
	}
	p.Settle(Hypothesis{}, false)
	searchFor(t, p, 2)
	if perSecond := searchFor(t, p, seconds) / seconds; perSecond < 500 || perSecond > 1200 {
		t.Errorf("with a cell, the work is %.0f a second", perSecond)
	}
	if brief := searchFor(t, NewPlanner(noisyRing(20e6, 0), Scope{Brief: true}), 0.1); brief == 0 || brief > 6000 {
		t.Errorf("a step of a scan takes %.0f", brief)
	}
}

func TestNothingIsSearchedWhereNoCellCanBe(t *testing.T) {
	r := noisyRing(1.92e6, 0.03)
	r.CentreHz = 100e6
	for doubtful, want := range map[bool]bool{false: false, true: true} {
		p := NewPlanner(r, Scope{Doubtful: doubtful})
		if p.Step(true, func([]Candidate) bool { return false }); p.work > 0 != want {
			t.Errorf("with a centre that is doubtful: %v, the work is %.0f", doubtful, p.work)
		}
	}
}

// BenchmarkPasses shows what a unit of work costs.
func BenchmarkPasses(b *testing.B) {
	r := noisyRing(11.52e6, 0.3)
	p := NewPlanner(r, Scope{})
	for name, t := range map[string]*tier{"likely": p.tiers[0], "survey": p.tiers[1], "deep": p.tiers[2], "deep-survey": p.tiers[3]} {
		b.Run(name, func(b *testing.B) {
			next, before := p.latest(t.halves), p.work
			if t.hypotheses != nil {
				next.hypotheses = t.hypotheses()
			}
			for b.Loop() {
				p.run(next)
			}
			b.ReportMetric(float64(p.work-before)/float64(b.N), "work/op")
		})
	}
}
