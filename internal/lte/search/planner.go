package search

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/syncsig"
	"github.com/pwsrx/pwsrx/phy"
)

const (
	// The half frames that a pass adds up: for a usual SNR, and for the weakest.
	quickHalves, deepHalves = 4, 32
	// tailSeconds lets a PSS that starts in a pass end after it.
	tailSeconds = 0.1e-3
	// shortSeconds is the longest stream that gets every kind of pass when it ends.
	shortSeconds = 0.2
	// The tiers' budgets are for budgetRateHz. They grow with the rate, as all other work does, up to maxBudgetScale.
	budgetRateHz, maxBudgetScale = 11.52e6, 3
)

// A tier is one kind of pass, with its own share of the CPU.
type tier struct {
	halves int
	// hypotheses makes the pass's. A tier without it surveys the whole stream.
	hypotheses func() []Hypothesis
	// free passes run as soon as there are fresh samples for them. After those, each
	// pass's work is paid off at rate for each second of signal before the next may run.
	free int
	rate pss.Work
	// due is the signal after which the next pass may run.
	due float64
	ran bool
}

// A Planner decides which passes to run as samples come in: cheap ones for the
// likely first, and thorough ones as the budget allows.
type Planner struct {
	searcher
	tiers []*tier
	// settled is set while a cell of LTE is in hand, on carrier, and narrowed while one of any technology is.
	settled, narrowed bool
	carrier           Hypothesis
	// reacquired is the sample up to which each cell was last looked for.
	reacquired map[phy.PCI]int64
}

// NewPlanner starts a search of the ring's present tuning.
func NewPlanner(r *ring.Ring, scope Scope) *Planner {
	p := &Planner{searcher: searcher{ring: r, scope: scope}, reacquired: map[phy.PCI]int64{}}
	p.Restart()
	return p
}

// Find searches what a ring holds as if the stream ended there.
func Find(r *ring.Ring) (all []Candidate) {
	NewPlanner(r, Scope{Doubtful: true}).Step(true, func(found []Candidate) bool {
		all = append(all, found...)
		return len(all) > 0
	})
	return all
}

// Restart goes back to searching with no cell in hand. The rates are CPU budgets, not
// thresholds: 1000 is about 0.1% of a core. TestSearchKeepsToItsBudget holds their sums.
func (p *Planner) Restart() {
	p.settled, p.narrowed, p.tiers = false, false, nil
	clear(p.reacquired)
	if p.scope.Brief {
		p.add(tier{halves: quickHalves, free: 1})
		return
	}
	within := func(spread float64) func() []Hypothesis {
		return func() []Hypothesis { return p.scope.likely(p.ring.Tuning, p.scope.Stated, spread) }
	}
	p.add(tier{halves: 2, hypotheses: within(UsualDrift), free: 1, rate: 300})
	p.add(tier{halves: quickHalves, free: 2, rate: 1500})
	if !p.scope.Shallow {
		p.add(tier{halves: deepHalves, hypotheses: within(UsualDrift), free: 1, rate: 3000})
		p.add(tier{halves: deepHalves * 3 / 2, rate: 800, due: 1})
		p.add(tier{halves: deepHalves / 2, hypotheses: within(MaxDrift), rate: 400, due: 5})
	}
}

// Settle leaves only a trickle of passes for further cells, now that a cell at a place
// has shown the crystal's error. An operator's neighbouring cells share its frequency.
func (p *Planner) Settle(at Hypothesis, mirrored bool) {
	p.scope.Drift, p.scope.Mirrored, p.carrier = at.Drift, mirrored, at
	if !p.settled {
		p.trickle(true, func() []Hypothesis { return []Hypothesis{p.carrier} })
	}
	p.settled = true
}

// Narrow is Settle for a cell of another technology, which shows the crystal's error if it is on its raster.
func (p *Planner) Narrow(drift float64, mirrored, onRaster bool) {
	spread := UsualDrift
	if p.scope.Mirrored = mirrored; onRaster {
		p.scope.Drift, spread = drift, 0
	}
	if !p.narrowed {
		p.trickle(false, func() []Hypothesis { return p.scope.likely(p.ring.Tuning, p.scope.Drift, spread) })
	}
}

func (p *Planner) trickle(own bool, likely func() []Hypothesis) {
	p.narrowed, p.tiers = true, nil
	// A cell that shows in the spectrum comes to Suspect, so a survey is left only the weak ones.
	// The engine asks for the first one itself, once the cell in hand can be taken off.
	survey := tier{halves: quickHalves, free: 1, rate: 330, due: 6}
	if p.survey != nil {
		survey.due = 12
	}
	p.add(survey)
	shared := tier{halves: 2 * quickHalves, hypotheses: likely, free: 1, rate: 250}
	if !own {
		shared.due, shared.free = 12, 0 // the place is only a guess
	}
	p.add(shared)
	if !p.scope.Shallow {
		p.add(tier{halves: deepHalves, hypotheses: likely, rate: 250, due: 15})
	}
}

func (p *Planner) add(t tier) {
	r := p.ring
	if !p.scope.Doubtful && p.scope.Points == nil && len(band.RasterPoints(r.CentreHz-r.RateHz/2, r.CentreHz+r.RateHz/2, 0)) == 0 {
		return
	}
	t.due += r.Seconds()
	t.rate *= pss.Work(min(max(r.RateHz/budgetRateHz, 1), maxBudgetScale))
	p.tiers = append(p.tiers, &t)
}

// latest returns a pass over the ring's latest half frames: so many, or all that it holds.
func (p *Planner) latest(halves int) pass {
	r := p.ring
	held := float64(r.End()-r.Start())/r.RateHz - tailSeconds
	halves = min(halves, max(int(held/syncsig.PeriodSeconds), 1))
	from := r.End() - int64((float64(halves)*syncsig.PeriodSeconds+tailSeconds)*r.RateHz)
	return pass{from: max(from, r.Start()), halves: halves, mirrored: p.scope.Mirrored}
}

// Step runs the passes that are due. It gives what each finds to take, which
// reports whether that makes further passes needless. last says that no more samples will come.
func (p *Planner) Step(last bool, take func([]Candidate) (enough bool)) {
	now := p.ring.Seconds()
	if now < frame.SubframeSeconds {
		return // too short for a PBCH, and the passes would cost a file of many brief tunings minutes
	}
	for _, t := range p.tiers {
		seconds := float64(t.halves) * syncsig.PeriodSeconds
		if (now < t.due || now < seconds+tailSeconds) && (!last || t.ran || now > shortSeconds && t.free == 0) {
			continue
		}
		next := p.latest(t.halves)
		if t.ran, t.due = true, math.Inf(1); t.hypotheses != nil {
			if next.hypotheses = t.hypotheses(); len(next.hypotheses) == 0 {
				t.due = now + 1
				continue
			}
		}
		before := p.work
		found := p.run(next)
		if t.free--; t.free > 0 {
			t.due = now + seconds
		} else if t.rate > 0 {
			t.due = now + max(seconds, float64((p.work-before)/t.rate))
		}
		if take(found) {
			return
		}
	}
}

// Suspect surveys the latest samples, in which something new shows.
func (p *Planner) Suspect() []Candidate {
	if len(p.tiers) == 0 {
		return nil // the stream is in no band
	}
	return p.run(p.latest(quickHalves))
}

// Work returns all that the passes have cost.
func (p *Planner) Work() pss.Work { return p.work }

// Reacquire looks in the latest samples for a cell that had an SNR at a known place.
// The weaker it was, the more samples that takes, and the more calls do nothing.
func (p *Planner) Reacquire(pci phy.PCI, at Hypothesis, mirrored bool, snr float64) []Candidate {
	const wantedHeight = 60 // of its PSS, with a margin for fading
	next := p.latest(int(min(max(wantedHeight/(syncsig.Len*snr), 2), deepHalves)))
	if next.from < p.reacquired[pci] {
		return nil
	}
	p.reacquired[pci] = p.ring.End() - int64(2*tailSeconds*p.ring.RateHz)
	next.hypotheses, next.mirrored, next.only = []Hypothesis{at}, mirrored, &pci
	return p.run(next)
}
