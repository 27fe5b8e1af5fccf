// Package steer decides where a radio listens: it sweeps for cells, camps on
// one, visits a watch list, and sets the gain.
package steer

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/cell"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/radio"
)

// A Receiver is what a Pilot steers.
type Receiver interface {
	Tune(radio.Tuning, search.Scope) error
	// Step takes in a few milliseconds of signal. Its error ends the run.
	Step() error
	// Seconds returns the signal so far.
	Seconds() float64
	// Busy reports whether the gain is unsettled, or an SSB awaits its MIB.
	Busy() bool
	// Cells returns those that are being tracked.
	Cells() []*cell.Cell
	// WarningIncomplete reports whether a warning is announced or held in part.
	WarningIncomplete() bool
}

// Target says where to look. The zero value means the common bands.
type Target struct {
	NearHz, SSBHz float64
	Band          int
}

const (
	carrierReachHz = 50e6 // half of the widest carrier
	commonBands    = 18
	// busySeconds is the most that a step is drawn out for its gain or a weak MIB.
	busySeconds = 0.4
	// A SIB1 comes every 160 ms at least. A weak cell needs many to combine.
	sib1Seconds, weakSIB1Seconds = 0.7, 6
	weakDB                       = 2
	lostSeconds                  = 3
)

// dwells holds the seconds at each step, round by round. The first hears the
// usual SSB period, the second the longest, and the last leaves time to add weak bursts up.
var dwells = [...]float64{0.03, 0.2, 0.03, 1.2}

// A Pilot steers one radio.
type Pilot struct {
	Receiver Receiver
	Limits   radio.Limits
	// Drift is the crystal's error as last measured.
	Drift float64
	// Scan is the progress of the sweep, or nil.
	Scan    *event.Scan
	watched []watched
}

// A sweep covers one band, or the surroundings of a frequency.
type sweep struct {
	band   int
	nearHz float64
	steps  []step
}

func (p *Pilot) plan(t Target) ([]sweep, error) {
	if hz := cmp.Or(t.SSBHz, t.NearHz); hz > 0 {
		reach := carrierReachHz
		if t.SSBHz > 0 {
			reach = 1
		}
		s := sweep{band: t.Band, nearHz: hz, steps: steps(search.RasterPoints(hz-reach, hz+reach, t.Band), p.Limits)}
		if len(s.steps) == 0 {
			return nil, fmt.Errorf("no NR downlink band that this radio can tune to lies at %s; give a cell's downlink frequency, or a band with --band", units.FormatHz(hz))
		}
		slices.SortStableFunc(s.steps, func(a, b step) int {
			return cmp.Compare(math.Abs(a.tuning.CentreHz-hz), math.Abs(b.tuning.CentreHz-hz))
		})
		return []sweep{s}, nil
	}
	bands := phy.Bands()[:commonBands]
	if t.Band != 0 {
		bands = slices.DeleteFunc(phy.Bands(), func(b phy.Band) bool { return b.Number != t.Band })
	}
	var sweeps []sweep
	seen := map[phy.RasterPoint]bool{}
	for _, band := range bands {
		fresh := slices.DeleteFunc(search.RasterPoints(band.LowHz, band.HighHz, band.Number), func(point phy.RasterPoint) bool {
			point.Band, point.MaxSSBs = 0, 0
			defer func() { seen[point] = true }()
			return seen[point]
		})
		if s := (sweep{band: band.Number, steps: steps(fresh, p.Limits)}); len(s.steps) > 0 {
			sweeps = append(sweeps, s)
		}
	}
	if len(sweeps) == 0 {
		return nil, errors.New("this radio cannot tune to that band, or it is no NR band in FR1; try another --band")
	}
	return sweeps, nil
}

// wait steps until done, or for some seconds. It reports whether done came first.
func (p *Pilot) wait(seconds float64, done func() bool) (bool, error) {
	for until := p.Receiver.Seconds() + seconds; !done(); {
		if p.Receiver.Seconds() >= until {
			return false, nil
		}
		if err := p.Receiver.Step(); err != nil {
			return false, err
		}
	}
	return true, nil
}

// look dwells at one step of a sweep, and returns the cells that it hears.
func (p *Pilot) look(s sweep, i int, dwell float64) ([]*cell.Cell, error) {
	p.Scan = &event.Scan{Band: s.band, Step: i + 1, Steps: len(s.steps)}
	scope := search.Scope{Points: s.steps[i].points, Drift: p.Drift, Brief: dwell < 0.1}
	if err := p.Receiver.Tune(s.steps[i].tuning, scope); err != nil {
		return nil, err
	}
	if _, err := p.wait(dwell, func() bool { return !scope.Brief && len(p.Receiver.Cells()) > 0 }); err != nil {
		return nil, err
	}
	if _, err := p.wait(max(busySeconds, 2*dwell), func() bool { return !p.Receiver.Busy() }); err != nil {
		return nil, err
	}
	return slices.Clone(p.Receiver.Cells()), nil
}

// visit tunes to hold a cell, and reports whether its SIB1 then decodes.
func (p *Pilot) visit(c *cell.Cell) (bool, error) {
	if !c.Report.HasSIB1 {
		return false, nil
	}
	p.Drift = c.Report.PPM / 1e6
	if err := p.Receiver.Tune(Hold(c.Passband(), p.Limits), search.Scope{Drift: p.Drift}); err != nil {
		return false, err
	}
	patience, before := sib1Seconds, c.SIB1s
	if c.SNRdB() < weakDB {
		patience = weakSIB1Seconds
	}
	return p.wait(patience, func() bool { return c.SIB1s > before })
}

// sweepFor runs a sweep, and gives the cells that it finds to try, strongest
// first, until that returns true. Around a frequency, the nearer cells go first.
func (p *Pilot) sweepFor(s sweep, round int, try func(*cell.Cell) (bool, error)) (bool, error) {
	defer func() { p.Scan = nil }()
	var heard []*cell.Cell
	tried := 0
	for i := range s.steps {
		dwell := dwells[round%len(dwells)]
		if s.nearHz > 0 && i == 0 {
			dwell = max(5*dwell, 0.2) // most likely the user named this one
		}
		cells, err := p.look(s, i, dwell)
		if err != nil {
			return false, err
		}
		heard = append(heard, slices.DeleteFunc(cells, func(c *cell.Cell) bool { return slices.Contains(heard, c) })...)
		if s.nearHz == 0 && i < len(s.steps)-1 {
			continue
		}
		slices.SortStableFunc(heard[tried:], func(a, b *cell.Cell) int { return cmp.Compare(b.SNRdB(), a.SNRdB()) })
		for ; tried < len(heard); tried++ {
			if done, err := try(heard[tried]); done || err != nil {
				return done, err
			}
		}
	}
	return false, nil
}

// find leaves the radio on the best cell with a SIB1 in the first sweep that has one, and returns it, or nil.
func (p *Pilot) find(sweeps []sweep, round int) (*cell.Cell, error) {
	for _, s := range sweeps {
		var found, beside *cell.Cell
		done, err := p.sweepFor(s, round, func(c *cell.Cell) (bool, error) {
			ok, err := p.visit(c)
			if ok && s.nearHz > 0 && !c.Carrier().Holds(s.nearHz) {
				// A neighbouring carrier serves only if the named one is not found.
				beside, ok = cmp.Or(beside, c), false
			}
			found = c
			return ok, err
		})
		if !done && err == nil && beside != nil {
			found = beside
			done, err = p.visit(beside)
		}
		if done || err != nil {
			return found, err
		}
	}
	return nil, nil
}

// listening reports whether a cell that can warn is being heard.
func (p *Pilot) listening() bool {
	return slices.ContainsFunc(p.Receiver.Cells(), func(c *cell.Cell) bool { return c.SIB1() != nil && c.Tracker().SilentSeconds() < 0.5 })
}

// Camp finds a cell and stays on it, and looks again whenever it is lost. It
// returns the error that ends the run.
func (p *Pilot) Camp(t Target) error {
	sweeps, err := p.plan(t)
	for round := 0; err == nil; round++ {
		var found *cell.Cell
		found, err = p.find(sweeps, round)
		for held := found != nil; held && err == nil; {
			round = -1
			if err = p.Receiver.Step(); err == nil {
				held, err = p.wait(lostSeconds, p.listening)
			}
		}
	}
	return err
}

// Survey sweeps once, and reads the SIB1 of every cell that it finds.
func (p *Pilot) Survey(t Target) error {
	sweeps, err := p.plan(t)
	for i := 0; i < len(sweeps) && err == nil; i++ {
		_, err = p.sweepFor(sweeps[i], 0, func(c *cell.Cell) (bool, error) {
			if c.SIB1() != nil {
				return false, nil
			}
			_, err := p.visit(c)
			return false, err
		})
	}
	return err
}
