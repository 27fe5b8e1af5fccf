package search

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
)

// Scope says what a Planner looks for.
type Scope struct {
	// Points are the raster points to try; nil means all in the stream.
	Points []phy.RasterPoint
	// Drift is the likeliest error of the crystal. Those within MaxDrift of Stated are searched too.
	Drift, Stated float64
	// Doubtful is set for a stream whose centre may be wrong.
	Doubtful bool
	// Mirrored is set if I and Q are more likely swapped than not.
	Mirrored bool
	// Shallow leaves out the passes that add bursts up.
	Shallow bool
	// Brief is for one step of a scan: only the first span is searched, and coarsely, to keep up with the radio.
	Brief bool
	// Stopped, if set, reports that the run is over, which cuts a pass short.
	Stopped func() bool
}

const (
	// deepBursts are added up by the passes for weak cells. Their memory and work grow with it.
	deepBursts = 4
	// nearDrift is the spread around a crystal error that is known: what a TCXO keeps to.
	nearDrift = 1.5e-6
	// The dear passes for what is unusual (swapped I and Q, a dongle's crystal, a 3 MHz channel, a wrong
	// centre) wait for unusualSeconds, in which a usual cell of either technology is found.
	unusualSeconds = 0.06
	// tailSeconds lets an SSB that starts in a span end after it.
	tailSeconds = 0.5e-3
	// shortestSSBSeconds is four symbols at 30 kHz.
	shortestSSBSeconds = 0.14e-3
)

// A Planner decides which passes to run as samples come in: cheap ones for the
// likely first, and thorough ones as the budget allows.
type Planner struct {
	*Searcher
	scope          Scope
	points, narrow []phy.RasterPoint
	tiers          []*tier
	nextSpan       int64
	settledAt      Hypothesis
	// settled is set while a cell of NR is in hand, and narrowed while one of any technology is.
	settled, narrowed bool
	// unsearched leaves the first pass over the whole stream to Suspect, which comes once that cell can be taken off.
	unsearched bool
	activity   ring.ActivityDetector
}

// NewPlanner starts a search of the ring's present tuning.
func NewPlanner(r *ring.Ring, scope Scope) *Planner {
	p := &Planner{Searcher: NewSearcher(r), scope: scope, points: scope.Points}
	p.stopped = scope.Stopped
	if r.CentreHz > 0 && p.points == nil {
		p.points = RasterPoints(r.CentreHz-r.RateHz/2, r.CentreHz+r.RateHz/2, 0)
	}
	if !scope.Brief {
		p.points, p.narrow = splitNarrow(p.points)
	}
	p.Restart()
	return p
}

// Restart goes back to searching with no cell in hand. The rates are CPU budgets, not
// thresholds: 10e3 is about 1% of a core. The likelier a kind of pass is to find a cell, the more it gets.
func (p *Planner) Restart() {
	p.settled, p.narrowed, p.tiers = false, false, nil
	near, wide := p.onRaster(p.points, p.scope.Drift, nearDrift, fineStep), p.onRaster(p.points, p.scope.Stated, MaxDrift, fineStep)
	mirrored := p.scope.Mirrored
	if p.scope.Brief {
		p.add(tier{hypotheses: p.onRaster(p.points, p.scope.Stated, MaxDrift, coarseStep), free: 1}, 1, mirrored)
		return
	}
	p.add(tier{hypotheses: near, free: phases + 1, rate: 10e3}, 1, mirrored)
	p.add(tier{hypotheses: wide, free: 1, gated: true}, 1, mirrored)
	p.add(tier{hypotheses: wide, free: 1, rate: 22e3}, 1, mirrored)
	p.add(tier{hypotheses: wide, free: 2 * phases, rate: 80e3, whenActive: true}, 1, mirrored)
	p.add(tier{hypotheses: wide, free: 3, rate: 15e3, whenActive: true, from: unusualSeconds}, 1, !mirrored)
	p.add(tier{hypotheses: p.onRaster(p.points, p.scope.Stated, FarDrift, coarseStep), free: 2, rate: 30e3, whenActive: true, from: unusualSeconds}, 1, mirrored)
	if len(p.narrow) > 0 {
		p.add(tier{hypotheses: p.onRaster(p.narrow, p.scope.Stated, MaxDrift, fineStep), free: 2, rate: 25e3, whenActive: true, from: unusualSeconds}, 1, mirrored)
	}
	if p.scope.Doubtful {
		anywhere := tier{hypotheses: p.anywhere, free: 4, rate: 50e3, whenActive: true}
		if len(p.points) > 0 {
			anywhere.from = unusualSeconds
		} else {
			p.add(tier{hypotheses: p.anywhere, free: 4, rate: 35e3}, 1, mirrored)
			// These are kept for a signal, which may start late.
			anywhere.free, anywhere.rate, anywhere.whole = 2, 15e3, true
		}
		p.add(anywhere, 1, mirrored)
		p.add(tier{hypotheses: p.anywhere, free: 2, rate: 15e3, whenActive: true, from: unusualSeconds}, 1, !mirrored)
	}
	if !p.scope.Shallow {
		p.add(tier{hypotheses: near, free: 1, rate: 17e3, from: 0.3}, deepBursts, mirrored)
		p.add(tier{hypotheses: wide, free: 1, rate: 36e3, from: 1}, deepBursts, mirrored)
	}
}

// Settle leaves only a few passes, about 0.2% of a core, for further cells, now that the cell at
// a place has shown the crystal's error. onRaster is false if it is on no raster point.
func (p *Planner) Settle(at Hypothesis, mirrored, onRaster bool) {
	p.scope.Mirrored, p.settledAt = mirrored, at
	if onRaster {
		p.scope.Drift = at.Drift
	}
	if p.settled {
		return
	}
	p.settled = true
	p.trickle(p.known, 0)
	// An operator's neighbouring cells share its frequency, and cost little to try.
	shared := func(int) []Hypothesis { return []Hypothesis{p.settledAt} }
	p.add(tier{hypotheses: shared, free: 2, rate: 300, from: 0.05}, 1, mirrored)
	if !p.scope.Shallow {
		p.add(tier{hypotheses: shared, free: 1, rate: 300, from: 0.15}, deepBursts, mirrored)
	}
}

// Narrow is Settle for a cell of another technology, which shows the crystal's error if it is on its raster.
func (p *Planner) Narrow(drift float64, mirrored, onRaster bool) {
	if p.scope.Mirrored = mirrored; onRaster {
		p.scope.Drift = drift
	}
	switch {
	case p.narrowed:
	case !onRaster && p.scope.Doubtful:
		p.trickle(p.anywhere, 1)
	default:
		p.unsearched = p.nextSpan == 0
		p.trickle(p.known, 0)
	}
}

// trickle keeps only the passes for cells that are too weak to show in the spectrum. The others come to Suspect.
func (p *Planner) trickle(likely func(int) []Hypothesis, free int) {
	p.narrowed, p.tiers = true, nil
	p.add(tier{hypotheses: likely, free: free, rate: 800}, 1, p.scope.Mirrored)
	if !p.scope.Shallow {
		p.add(tier{hypotheses: likely, rate: 800}, deepBursts, p.scope.Mirrored)
	}
}

// known returns the raster points as they lie under the crystal's measured error.
func (p *Planner) known(int) []Hypothesis {
	return OnRaster(p.ring.Tuning, p.points, p.scope.Drift, nearDrift/2, fineStep)
}

func (p *Planner) anywhere(n int) []Hypothesis { return Anywhere(p.ring.Tuning, float64(n%2)/2) }

func (p *Planner) onRaster(points []phy.RasterPoint, drift, spread, step float64) func(int) []Hypothesis {
	return func(int) []Hypothesis { return OnRaster(p.ring.Tuning, points, drift, spread, step) }
}

func (p *Planner) add(t tier, bursts int, mirrored bool) {
	t.pass, t.from = p.newPass(bursts, mirrored), t.from+p.ring.Seconds()
	p.tiers = append(p.tiers, &t)
}

func (p *Planner) newPass(bursts int, mirrored bool) Pass {
	pass := Pass{Bursts: bursts, Mirrored: mirrored, Sector: AnySector, DriftSpread: MaxDrift}
	if len(p.points) > 0 {
		pass.DriftSpread = fineStep*phy.SCS30.Hz()/2/p.ring.CentreHz + nearDrift
	}
	return pass
}

// Step runs the passes that are due. It gives what each finds to take, which
// reports whether that makes further passes needless. At the end of a stream,
// last has it search what there is of the unfinished span.
func (p *Planner) Step(last bool, take func([]Candidate) (enough bool)) {
	if p.ring.Seconds() < shortestSSBSeconds {
		return // the free passes would cost a file of many brief tunings minutes
	}
	if last && p.scope.Doubtful && !p.narrowed && p.ring.Seconds() < unusualSeconds+2*BurstSeconds {
		// The file ends before those passes have had their turn, so it is gone through again.
		p.tiers, p.nextSpan = slices.DeleteFunc(p.tiers, func(t *tier) bool { return t.pass.Bursts > 1 }), 0
		for _, t := range p.tiers {
			t.from = min(t.from, p.ring.Seconds())
		}
	}
	span := int64(BurstSeconds * p.ring.RateHz)
	for (p.nextSpan+1)*span+int64(tailSeconds*p.ring.RateHz) <= p.ring.End() || last && p.nextSpan*span < p.ring.End() {
		if p.nextSpan*span >= p.ring.Start() {
			p.searchSpan(p.nextSpan*span, span, int(p.nextSpan%phases), take)
		}
		p.nextSpan++
	}
}

func (p *Planner) searchSpan(from, span int64, phase int, take func([]Candidate) bool) {
	var previous Pass
	active, judged := false, false
	for _, t := range p.tiers {
		pass := t.pass
		pass.From = from - int64(pass.Bursts-1)*span
		if !t.affords(p.ring.Seconds(), p.ring.RateHz) || pass.From < p.ring.Start() || !t.wants(phase) {
			continue
		}
		if (t.whenActive || p.scope.Brief) && !judged {
			active, judged = p.activity.Active(p.ring, from, min(from+span, p.ring.End())), true
		}
		if t.whenActive && !active {
			continue
		}
		pass.Hypotheses, pass.Gated = t.next(phase, p.ring.RateHz), t.gated || p.scope.Brief && !active
		if !previous.Gated && pass.Mirrored == previous.Mirrored && pass.Bursts == previous.Bursts && slices.Equal(pass.Hypotheses, previous.Hypotheses) {
			continue
		}
		before := p.Work
		found := p.Run(pass)
		// Even a pass with nothing to try costs something, so that it is not made for every span.
		if previous, t.balance = pass, t.balance-max(p.Work-before, 1e3); take(found) {
			return
		}
	}
}

// latestSpan returns its first sample.
func (p *Planner) latestSpan() int64 {
	return max(p.ring.End()-int64((BurstSeconds+tailSeconds)*p.ring.RateHz), 0)
}

// Suspect looks in the latest span for an SSB that reaches into the offsets from lowHz to highHz.
func (p *Planner) Suspect(lowHz, highHz float64) []Candidate {
	pass := p.newPass(1, p.scope.Mirrored)
	pass.From, pass.Hypotheses = p.latestSpan(), slices.DeleteFunc(p.known(0), func(h Hypothesis) bool {
		reachHz := ssb.SyncLen * h.SCS.Hz() / 2
		return !p.unsearched && (h.OffsetHz+reachHz < lowHz || h.OffsetHz-reachHz > highHz)
	})
	p.unsearched = false
	return p.Run(pass)
}

// Reacquire looks in the latest span for a cell that was at a known place.
func (p *Planner) Reacquire(pci phy.PCI, at Hypothesis, mirrored bool) []Candidate {
	return p.Run(Pass{From: p.latestSpan(), Bursts: 1, Mirrored: mirrored, Sector: ssb.Sector(pci), Hypotheses: []Hypothesis{at}, DriftSpread: nearDrift})
}
