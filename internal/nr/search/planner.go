package search

import (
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
}

const (
	// phases is the number of spans in the longest SSB period, 160 ms.
	phases = 8
	// deepBursts are added up by the passes for weak cells. Their memory and work grow with it.
	deepBursts = 4
	// nearDrift is the spread around a crystal error that is known: what a TCXO keeps to.
	nearDrift = 1.5e-6
	// tailSeconds lets an SSB that starts in a span end after it.
	tailSeconds = 0.5e-3
	// shortestSSBSeconds is four symbols at 30 kHz.
	shortestSSBSeconds = 0.14e-3
)

// A tier is one kind of pass, with its own share of the CPU. Work is counted in
// correlations of one block, about a microsecond each, and never by the clock, so
// that a replay always runs the same passes.
type tier struct {
	pass Pass
	// free passes may run at once; after them, work is earned at rate for each second of signal.
	free, rate float64
	// delay is the signal that must go by first.
	delay float64
	// whenActive keeps the tier to spans that hold more than noise.
	whenActive bool
	// hypotheses makes those of the nth pass.
	hypotheses func(n int) []Hypothesis

	runs int
	cost float64
	done [phases]bool // so that passes go round all the spans of the longest period
}

// A Planner decides which passes to run as samples come in: cheap ones for the
// likely first, and thorough ones as the budget allows.
type Planner struct {
	*Searcher
	scope          Scope
	points, narrow []phy.RasterPoint
	tiers          []*tier
	since          float64 // the time from which the tiers earn
	nextSpan       int64
	settledAt      Hypothesis
	// settled is set while a cell of NR is in hand, and narrowed while one of any technology is.
	settled, narrowed bool
	activity          ring.ActivityDetector
}

// NewPlanner starts a search of the ring's present tuning.
func NewPlanner(r *ring.Ring, scope Scope) *Planner {
	p := &Planner{Searcher: NewSearcher(r), scope: scope, points: scope.Points}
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
	p.settled, p.narrowed, p.since, p.tiers = false, false, p.ring.Seconds(), nil
	near, wide := p.onRaster(p.points, p.scope.Drift, nearDrift), p.onRaster(p.points, p.scope.Stated, MaxDrift)
	mirrored := p.scope.Mirrored
	if p.scope.Brief {
		p.add(tier{hypotheses: wide, free: 1}, 1, mirrored)
		return
	}
	p.add(tier{hypotheses: near, free: phases, rate: 6e3}, 1, mirrored)
	p.add(tier{hypotheses: wide, free: 1, rate: 16e3}, 1, mirrored)
	p.add(tier{hypotheses: wide, free: 2 * phases, rate: 60e3, whenActive: true}, 1, mirrored)
	p.add(tier{hypotheses: wide, free: 3, rate: 10e3, whenActive: true}, 1, !mirrored)
	if len(p.narrow) > 0 {
		p.add(tier{hypotheses: p.onRaster(p.narrow, p.scope.Stated, MaxDrift), free: 2, rate: 20e3, whenActive: true}, 1, mirrored)
	}
	if p.scope.Doubtful {
		anywhere := func(n int) []Hypothesis { return Anywhere(p.ring.Tuning, float64(n%2)/2) }
		p.add(tier{hypotheses: anywhere, free: 4, rate: 40e3, whenActive: len(p.points) > 0}, 1, mirrored)
		p.add(tier{hypotheses: anywhere, free: 2, rate: 10e3, whenActive: true}, 1, !mirrored)
	}
	if !p.scope.Shallow {
		p.add(tier{hypotheses: near, free: 1, rate: 10e3, delay: 0.3}, deepBursts, mirrored)
		p.add(tier{hypotheses: wide, free: 1, rate: 24e3, delay: 1}, deepBursts, mirrored)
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
	p.settled, p.narrowed, p.since, p.tiers = true, true, p.ring.Seconds(), nil
	near := func(int) []Hypothesis { return OnRaster(p.ring.Tuning, p.points, p.scope.Drift, nearDrift/2, fineStep) }
	p.add(tier{hypotheses: near, free: 1, rate: 1e3, delay: 0.03}, 1, mirrored)
	// An operator's neighbouring cells share its frequency, and cost little to try.
	shared := func(int) []Hypothesis { return []Hypothesis{p.settledAt} }
	p.add(tier{hypotheses: shared, free: 3, rate: 300, delay: 0.05}, 1, mirrored)
	if !p.scope.Shallow {
		p.add(tier{hypotheses: shared, free: 1, rate: 300, delay: 0.15}, deepBursts, mirrored)
		p.add(tier{hypotheses: near, free: 0, rate: 0.7e3}, deepBursts, mirrored)
	}
}

// Narrow is Settle for a cell of another technology, which shows the crystal's error if it is on its raster.
func (p *Planner) Narrow(drift float64, mirrored, onRaster bool) {
	if p.scope.Mirrored = mirrored; onRaster {
		p.scope.Drift = drift
	}
	if p.narrowed {
		return
	}
	p.narrowed, p.since, p.tiers = true, p.ring.Seconds(), nil
	likely := func(n int) []Hypothesis {
		if !onRaster && p.scope.Doubtful {
			return Anywhere(p.ring.Tuning, float64(n%2)/2)
		}
		return OnRaster(p.ring.Tuning, p.points, p.scope.Drift, nearDrift/2, fineStep)
	}
	p.add(tier{hypotheses: likely, free: 1, rate: 2e3}, 1, mirrored)
	if !p.scope.Shallow {
		p.add(tier{hypotheses: likely, rate: 1e3}, deepBursts, mirrored)
	}
}

func (p *Planner) onRaster(points []phy.RasterPoint, drift, spread float64) func(int) []Hypothesis {
	step := fineStep
	if p.scope.Brief {
		step = coarseStep
	}
	return func(int) []Hypothesis { return OnRaster(p.ring.Tuning, points, drift, spread, step) }
}

func (p *Planner) add(t tier, bursts int, mirrored bool) {
	t.pass = Pass{Bursts: bursts, Mirrored: mirrored, Sector: AnySector, DriftSpread: MaxDrift}
	if len(p.points) > 0 {
		t.pass.DriftSpread = fineStep*phy.SCS30.Hz()/2/p.ring.CentreHz + nearDrift
	}
	p.tiers = append(p.tiers, &t)
}

// work returns the cost of a pass.
func (p *Planner) work(pass Pass) float64 {
	blocks := 0.0
	for _, h := range pass.Hypotheses {
		blocks += BurstSeconds * h.SCS.Hz() / 4 // a block holds four symbols
	}
	wideFFTs := BurstSeconds * p.ring.RateHz / lags * 2
	return (blocks*ssb.Sectors + wideFFTs) * float64(pass.Bursts)
}

// Step runs the passes that are due. It gives what each finds to take, which
// reports whether that makes further passes needless. At the end of a stream,
// last has it search what there is of the unfinished span.
func (p *Planner) Step(last bool, take func([]Candidate) (enough bool)) {
	if p.ring.Seconds() < shortestSSBSeconds {
		return // the free passes would cost a file of many brief tunings minutes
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
	active := !p.narrowed && p.activity.Active(p.ring, from, min(from+span, p.ring.End()))
	elapsed := p.ring.Seconds() - p.since
	var previous Pass
	for _, t := range p.tiers {
		pass := t.pass
		pass.From = from - int64(pass.Bursts-1)*span
		if elapsed < t.delay || t.whenActive && !active || pass.From < p.ring.Start() || !t.wants(phase) {
			continue
		}
		if t.cost == 0 {
			pass.Hypotheses = t.hypotheses(0)
			t.cost = p.work(pass)
		}
		if float64(t.runs+1) > t.free+t.rate*(elapsed-t.delay)/t.cost {
			continue
		}
		pass.Hypotheses = t.hypotheses(t.runs)
		t.ran(phase, t.free+t.rate*(elapsed-t.delay)/t.cost)
		repeat := len(pass.Hypotheses) == len(previous.Hypotheses) && pass.Mirrored == previous.Mirrored && pass.Bursts == previous.Bursts
		if previous = pass; !repeat && len(pass.Hypotheses) > 0 && take(p.Run(pass)) {
			return
		}
	}
}

// wants reports whether a span's phase is still to be searched in this round.
// Spans that are active choose themselves.
func (t *tier) wants(phase int) bool { return t.whenActive || !t.done[phase] }

// ran counts a pass. Passes that were earned and not run are kept only up to the free ones.
func (t *tier) ran(phase int, earned float64) {
	t.runs = max(t.runs+1, int(earned-t.free))
	t.done[phase] = true
	for _, done := range t.done {
		if !done {
			return
		}
	}
	t.done = [phases]bool{}
}

// Reacquire looks in the latest span for a cell that was at a known place.
func (p *Planner) Reacquire(pci phy.PCI, at Hypothesis, mirrored bool) []Candidate {
	from := p.ring.End() - int64((BurstSeconds+tailSeconds)*p.ring.RateHz)
	return p.Run(Pass{
		From: max(from, 0), Bursts: 1, Mirrored: mirrored, Sector: ssb.Sector(pci),
		Hypotheses: []Hypothesis{at}, DriftSpread: nearDrift,
	})
}
