package steer

import (
	"cmp"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

const (
	// busySeconds is the most that a step is drawn out for its gain or a weak MIB: a few changes of gain, or twenty SSBs.
	busySeconds = 0.4
	// A SIB1 comes every 160 ms at least, so a strong cell gets four chances. The weakest takes about 6 s to add one up.
	sib1Seconds, weakSIB1Seconds = 0.7, 6
	// lostSeconds without a cell start a new sweep. It is longer than the receiver takes to call a cell lost.
	lostSeconds = 3
	// briefSeconds is a dwell too short for more than one pass of the search.
	briefSeconds = 0.1
)

// dwells holds the seconds at each step, round by round. The first hears the
// usual SSB period, the second the longest, and the last leaves time to add weak bursts up.
var dwells = [...]float64{0.03, 0.2, 0.03, 1.2}

// look dwells at one step of a sweep, and returns the cells that it hears.
func (p *Pilot) look(s sweep, i int, dwell float64) ([]Cell, error) {
	p.progress.Scan = event.Scan{RAT: string(s.band.RAT), Band: s.band.Number, Step: i + 1, Steps: len(s.steps)}
	order := Order{Retune: true, Tuning: s.steps[i].tuning, Points: s.steps[i].points, Drift: p.drift, Brief: dwell < briefSeconds}
	tracked := func(c Cell) bool { return c.Tracked }
	if err := p.order(order); err != nil {
		return nil, err
	}
	if _, err := p.wait(dwell, func() bool { return !order.Brief && slices.ContainsFunc(p.view.Cells, tracked) }); err != nil {
		return nil, err
	}
	_, err := p.wait(max(busySeconds, 2*dwell), func() bool { return !p.view.Busy })
	return slices.DeleteFunc(slices.Clone(p.view.Cells), func(c Cell) bool { return !c.Tracked }), err
}

// visit tunes to hold a cell, and reports whether its SIB1 then decodes.
func (p *Pilot) visit(c Cell) (bool, error) {
	if c = p.latest(c); !c.SendsSIB1 {
		return false, nil
	}
	p.drift = c.PPM / 1e6
	if err := p.order(Order{Retune: true, Tuning: Hold(c.Passband, p.limits), Drift: p.drift}); err != nil {
		return false, err
	}
	patience, before := sib1Seconds, p.latest(c).SIB1s
	if c.Weak {
		patience = weakSIB1Seconds
	}
	return p.wait(patience, func() bool { return p.latest(c).SIB1s > before })
}

// sweepFor runs a sweep, and gives the cells that it finds to try, strongest
// first, until that returns true. Around a frequency, the nearer cells go first.
func (p *Pilot) sweepFor(s sweep, round int, try func(Cell) (bool, error)) (bool, error) {
	defer func() { p.progress.Scan = event.Scan{} }()
	var heard []Cell
	tried := 0
	for i := range s.steps {
		dwell := dwells[round%len(dwells)]
		if s.nearHz > 0 && i == 0 {
			dwell = max(5*dwell, dwells[1]) // most likely the user named this one
		}
		cells, err := p.look(s, i, dwell)
		if err != nil {
			return false, err
		}
		heard = append(heard, slices.DeleteFunc(cells, func(c Cell) bool { return slices.ContainsFunc(heard, c.is) })...)
		if s.nearHz == 0 && i < len(s.steps)-1 {
			continue
		}
		slices.SortStableFunc(heard[tried:], func(a, b Cell) int { return cmp.Compare(b.SNRdB, a.SNRdB) })
		for ; tried < len(heard); tried++ {
			if done, err := try(heard[tried]); done || err != nil {
				return done, err
			}
		}
	}
	return false, nil
}

// An outcome is what a sweep came to.
type outcome struct {
	found    bool
	cell     Cell // that the radio is left on, if found
	anchored bool // some cell's warnings are on LTE
}

// find leaves the radio on the best cell of a sweep that gives its SIB1.
func (p *Pilot) find(s sweep, round int) (o outcome, err error) {
	var beside []Cell
	o.found, err = p.sweepFor(s, round, func(c Cell) (bool, error) {
		ok, err := p.visit(c)
		if ok && s.nearHz > 0 && !p.latest(c).Carrier.Holds(s.nearHz) {
			// A neighbouring carrier serves only if the named one is not found.
			beside, ok = append(beside, c), false
		}
		o.cell, o.anchored = c, o.anchored || c.Anchored
		return ok, err
	})
	if !o.found && err == nil && len(beside) > 0 {
		o.cell = beside[0]
		o.found, err = p.visit(o.cell)
	}
	return o, err
}

// findInAny runs sweeps until one finds a cell. Once it has met a cell whose
// warnings are on LTE, it tries LTE's common bands next, whatever the target was.
func (p *Pilot) findInAny(sweeps []sweep, round int) (bool, error) {
	redirected := false
	for i := 0; i < len(sweeps); i++ {
		o, err := p.find(sweeps[i], round)
		if o.found || err != nil {
			return o.found, err
		}
		if o.anchored && !redirected {
			lte := slices.DeleteFunc(slices.Clone(p.rasters), func(r Raster) bool { return r.RAT != cellid.LTE })
			sweeps, redirected = slices.Insert(slices.Clone(sweeps), i+1, bandSweeps(lte, nil, p.limits)...), true
		}
	}
	return false, nil
}

// camp finds a cell and stays on it, and looks again whenever it is lost.
func (p *Pilot) camp(t Target) error {
	sweeps, err := plan(t, p.rasters, p.limits)
	for round := 0; err == nil; round++ {
		var held bool
		for held, err = p.findInAny(sweeps, round); held && err == nil; {
			round = -1
			if err = p.order(Order{}); err == nil {
				held, err = p.wait(lostSeconds, p.listening)
			}
		}
	}
	return err
}

// survey sweeps once, and reads the SIB1 of every cell that it finds.
func (p *Pilot) survey(t Target) error {
	sweeps, err := plan(t, p.rasters, p.limits)
	for i := 0; i < len(sweeps) && err == nil; i++ {
		_, err = p.sweepFor(sweeps[i], 0, func(c Cell) (bool, error) {
			if p.latest(c).HoldsSIB1 {
				return false, nil
			}
			_, err := p.visit(c)
			return false, err
		})
	}
	return err
}
