package steer

import (
	"cmp"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

const (
	// busySeconds is the most that a step is drawn out: for a few changes of gain, a weak MIB, or to
	// pay off the search of a passband that is full of signals, which keeps a scan under half a core.
	busySeconds = 0.6
	// A SIB1 comes every 160 ms at least, so a strong cell gets four chances. The weakest takes about 6 s to add one up.
	sib1Seconds, weakSIB1Seconds = 0.7, 6.0
	// lostSeconds without a cell start a new sweep. It is longer than the receiver takes to call a cell lost.
	lostSeconds = 3
	// shunnedSeconds is the least stay on a cell that phones do not use, between two searches for a better one.
	shunnedSeconds = 10
	// briefSeconds is a dwell too short for more than one pass of the search.
	briefSeconds = 0.1
)

// dwells holds the seconds at each step, round by round. The first hears the
// usual SSB period, the second the longest, and the last leaves time to add weak bursts up.
var dwells = [...]float64{0.03, 0.2, 0.03, 1.2}

// look dwells at one step of a sweep, and returns the cells that it hears.
func (p *Pilot) look(s sweep, i int, dwell float64) ([]Cell, error) {
	p.progress.Scan = event.Scan{RAT: string(s.band.RAT), Band: s.band.Number, Step: i + 1, Steps: len(s.steps)}
	order := Order{Tuning: s.steps[i].tuning, Points: s.steps[i].points, Brief: dwell < briefSeconds}
	tracked := func(c Cell) bool { return c.Tracked }
	if took, err := p.retune(order); !took {
		return nil, err
	}
	if _, err := p.wait(dwell, func() bool { return !order.Brief && slices.ContainsFunc(p.view.Cells, tracked) }); err != nil {
		return nil, err
	}
	_, err := p.wait(max(busySeconds, 2*dwell), func() bool { return !p.view.Busy })
	cells := slices.DeleteFunc(slices.Clone(p.view.Cells), func(c Cell) bool { return !c.Tracked })
	for i := range cells {
		cells[i].foundIn = order.Tuning
	}
	return cells, err
}

// visit tunes to hold a cell, and reports whether its SIB1 then decodes.
func (p *Pilot) visit(c Cell) (bool, error) { return p.visitWithin(c, weakSIB1Seconds) }

// visitWithin is visit with another patience for a weak cell.
func (p *Pilot) visitWithin(c Cell, weakSeconds float64) (bool, error) {
	foundIn, gainDB := c.foundIn, c.gainDB
	if c = p.latest(c); !c.SendsSIB1 {
		return false, nil
	}
	if p.drift, p.tour = c.PPM/1e6, nil; c.Narrow.Cut {
		return p.visitNarrow(c)
	}
	took, err := p.retune(Order{Tuning: Hold(c.Passband, p.limits), Key: c.Key, GainDB: gainDB})
	if !took && err == nil {
		took, err = p.retune(Order{Tuning: foundIn, Key: c.Key})
	}
	if !took {
		return false, err
	}
	patience, before := sib1Seconds, p.latest(c).SIB1s
	if c.Weak {
		patience = weakSeconds
	}
	return p.wait(patience, func() bool { return p.latest(c).SIB1s > before })
}

// sweepFor runs a sweep, and gives the cells that it finds to try, strongest
// first, until that returns true. Around a frequency, the nearer cells go first.
func (p *Pilot) sweepFor(s sweep, round int, try func(Cell) (bool, error)) error {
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
			return err
		}
		heard = append(heard, slices.DeleteFunc(cells, func(c Cell) bool { return slices.ContainsFunc(heard, c.is) })...)
		if s.nearHz == 0 && i < len(s.steps)-1 {
			continue
		}
		slices.SortStableFunc(heard[tried:], func(a, b Cell) int { return cmp.Compare(b.SNRdB, a.SNRdB) })
		for ; tried < len(heard); tried++ {
			if done, err := try(heard[tried]); done || err != nil {
				return err
			}
		}
	}
	return nil
}

// A rank says how well a cell serves, among those that give their SIB1.
type rank int

const (
	unfit   rank = iota
	shunned      // phones do not use it
	beside       // its carrier is not the one that the user named
	named        // it is, but phones do not use it
	wanted
)

func (s sweep) rank(c Cell) rank {
	isNamed := s.nearHz > 0 && c.Carrier.Holds(s.nearHz)
	switch {
	case c.Shunned && isNamed:
		return named
	case c.Shunned:
		return shunned
	case s.nearHz > 0 && !isNamed:
		return beside
	}
	return wanted
}

// An outcome is the best cell of a search.
type outcome struct {
	cell Cell
	rank rank
}

// find runs sweeps until one has a cell that phones use, and leaves the radio on the best that it met.
// Once it has met a cell whose warnings are on LTE, it runs those of onLTE next, whatever the target was.
func (p *Pilot) find(sweeps, onLTE []sweep, round int) (best outcome, err error) {
	anchored, tuningsAtBest := false, 0
	for i := 0; i < len(sweeps) && best.rank <= shunned && err == nil; i++ {
		err = p.sweepFor(sweeps[i], round, func(c Cell) (bool, error) {
			anchored = anchored || c.Anchored
			ok, err := p.visit(c)
			if rank := sweeps[i].rank(p.latest(c)); ok && rank > best.rank {
				best, tuningsAtBest = outcome{c, rank}, p.tunings
			}
			return best.rank >= named, err
		})
		if anchored {
			sweeps, onLTE = slices.Insert(slices.Clone(sweeps), i+1, onLTE...), nil
		}
	}
	if best.rank == unfit || err != nil || tuningsAtBest == p.tunings {
		return best, err
	}
	return p.revisit(best)
}

// revisit goes back to a cell. The outcome is unfit if its SIB1 no longer comes.
func (p *Pilot) revisit(o outcome) (outcome, error) {
	if ok, err := p.visit(o.cell); !ok {
		return outcome{}, err
	}
	return o, nil
}

func (p *Pilot) sweepsOnLTE() []sweep {
	return bandSweeps(slices.DeleteFunc(slices.Clone(p.rasters), func(r Raster) bool { return r.RAT != cellid.LTE }), nil, p.limits)
}

// camp finds a cell and stays on it, and looks again whenever it is lost.
func (p *Pilot) camp(t Target) error {
	sweeps, err := plan(t, p.rasters, p.limits)
	onLTE := p.sweepsOnLTE()
	for round := 0; err == nil; round++ {
		began, tunings := p.view.Seconds, p.tunings
		var best outcome
		if best, err = p.find(sweeps, onLTE, round); err == nil && p.tunings == tunings {
			return p.view.Refusal
		}
		if err != nil || best.rank == unfit {
			continue
		}
		if err = p.stay(best.rank, p.view.Seconds-began); best.rank != shunned {
			round = -1
		}
	}
	return err
}

// stay listens until the cell is lost, its SIB1 stops or phones leave it. A cell that they never
// used is left after as long as the search took, to look for a better one, unless the user named it.
func (p *Pilot) stay(r rank, searchSeconds float64) (err error) {
	leaveAt, holds := p.view.Seconds+max(searchSeconds, shunnedSeconds), p.served
	if r == shunned || r == named {
		holds = p.listening
	}
	due := func() bool {
		return r == shunned && p.view.Seconds >= leaveAt && !p.served() && (!p.view.WarningIncomplete || p.view.Seconds >= leaveAt+longestVisitSeconds)
	}
	if t := p.tour; t != nil {
		wasShunned := p.latest(t.cell).Shunned
		p.progress.OnlyShunned = p.progress.OnlyShunned || wasShunned
		return t.stay(func() bool { return due() || !wasShunned && p.latest(t.cell).Shunned })
	}
	for held := true; held && err == nil; {
		if p.progress.OnlyShunned = p.progress.OnlyShunned || !p.served(); due() {
			break
		}
		if err = p.order(Order{}); err == nil {
			held, err = p.wait(lostSeconds, holds)
		}
	}
	return err
}

// survey sweeps once, and reads the SIB1 of every cell that it finds. It does so in a
// tuning of the cell's own, even if the step gave one: that shows which are only aliases.
func (p *Pilot) survey(t Target) error {
	sweeps, err := plan(t, p.rasters, p.limits)
	for i := 0; i < len(sweeps) && err == nil; i++ {
		err = p.sweepFor(sweeps[i], 0, func(c Cell) (bool, error) {
			if now := p.latest(c); now.HoldsSIB1 && (now.Narrow.Cut || p.isOn(c)) {
				return false, nil
			}
			_, err := p.visit(c)
			return false, err
		})
	}
	if err == nil && p.tunings == 0 {
		return p.view.Refusal
	}
	return err
}
