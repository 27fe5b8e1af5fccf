// Package steer decides where a radio listens: it sweeps for cells, camps on
// one, visits a watch list or every operator, and sets the gain. It reads values
// and returns orders, and knows no technology beyond its Raster.
package steer

import (
	"cmp"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/radio"
)

// A Mission says what a Pilot does. The zero value camps on a cell of the common bands.
type Mission struct {
	Target
	// Watch lists frequencies to visit in turn, in place of the Target.
	Watch []float64
	// EveryOperator visits in turn the best cell of each operator in the Target.
	EveryOperator bool
	// Seat, if set, shares the frequencies or the operators with other radios.
	Seat *Seat
	// Survey sweeps the Target once, reads every cell's SIB1, and ends the run.
	Survey bool
}

// A View is all that a Pilot knows of the receiver.
type View struct {
	Seconds float64 // of signal so far
	GainDB  float64
	// Busy is set while it is too early to say what the tuning holds.
	Busy bool
	// WarningIncomplete is set while a warning is announced or held in part.
	WarningIncomplete bool
	Cells             []Cell
	// Refusal is set if the radio refused the latest tuning.
	Refusal error
}

// A Cell is one that the run has heard.
type Cell struct {
	Key   int // the same in each View
	ID    cellid.ID
	PLMNs []string
	// Tracked is set in the tuning that holds the cell, and Listening while a warning would be heard from it.
	Tracked, Listening   bool
	SendsSIB1, HoldsSIB1 bool
	// Lost is set once it has stayed silent where the radio could have heard it.
	Lost bool
	// Anchored is set if its phones get their warnings from LTE.
	Anchored bool
	// Shunned is set if phones do not camp on it, so that no network would warn there.
	Shunned bool
	// OffBand is set if phones probably do not support its band or its bandwidth.
	OffBand           bool
	SIB1s             int
	SNRdB, PPM        float64
	Weak              bool
	Passband, Carrier Span
	Narrow            Narrow

	foundIn radio.Tuning // the step of a sweep
	gainDB  *float64     // at which it was last listened to
}

// An Order is what the receiver does next. The zero value is to listen on for a step.
type Order struct {
	Retune bool
	Tuning radio.Tuning
	// Points are those to search in the new tuning; nil means all.
	Points []Point
	// Drift is the crystal's error as last measured.
	Drift float64
	// Key names the cell that the tuning is for, or is 0.
	Key int
	// GainDB, if set, is the gain to start from.
	GainDB *float64
	// Brief says that the radio will move on after one search.
	Brief bool
}

// Progress is what a status says of the Mission.
type Progress struct {
	Scan event.Scan // the zero value outside a sweep
	// OnlyShunned is set once a search has found a Shunned cell, and no other.
	OnlyShunned bool
	// Unwatched says why no radio of the Crew can take a frequency of the watch list.
	Unwatched error
	watched   []*post
}

// A Pilot steers one radio. Its plan is written as a plain sequence of steps,
// which runs as a coroutine: each order suspends it until the next View.
type Pilot struct {
	rasters  []Raster
	limits   radio.Limits
	drift    float64
	progress Progress
	seat     *Seat
	tunings  int   // that the radio took
	tuned    Order // the latest of them
	tour     *tour // of the cell that was visited last, if that is Cut
	onlySIB1 bool  // is wanted of each cell

	view  View
	next  func() (Order, bool)
	stop  func()
	yield func(Order) bool
	err   error
}

var errStopped = errors.New("the pilot was stopped")

// NewPilot returns a Pilot for a radio whose crystal is said to have a drift. It must be stopped.
func NewPilot(mission Mission, rasters []Raster, limits radio.Limits, drift float64) *Pilot {
	p := &Pilot{rasters: rasters, limits: limits, drift: drift, onlySIB1: mission.Survey, seat: cmp.Or(mission.Seat, new(Crew).Join())}
	p.next, p.stop = iter.Pull(func(yield func(Order) bool) {
		switch p.yield = yield; {
		case mission.Survey:
			p.err = p.survey(mission.Target)
		case len(mission.Watch) > 0:
			p.err = p.watch(mission.Watch)
		case mission.EveryOperator:
			p.err = p.watchOperators(mission.Target)
		default:
			p.err = p.camp(mission.Target)
		}
	})
	return p
}

// Next returns what to do now. It returns io.EOF once the Mission is done, and another error if it cannot be.
func (p *Pilot) Next(view View) (Order, error) {
	elapsed := view.Seconds - p.view.Seconds
	p.view = view
	p.countHeard(elapsed)
	order, more := p.next()
	if !more && p.err == nil {
		p.err = io.EOF
	}
	return order, p.err
}

// Stop ends the Mission.
func (p *Pilot) Stop() { p.stop() }

// Limits returns the radio's.
func (p *Pilot) Limits() radio.Limits { return p.limits }

// Progress returns how far the Mission has got.
func (p *Pilot) Progress() Progress { return p.progress }

// order returns once the order is carried out, with p.view up to date.
func (p *Pilot) order(o Order) error {
	if !p.yield(o) {
		return errStopped
	}
	return nil
}

// retune reports whether the radio took a tuning.
func (p *Pilot) retune(o Order) (bool, error) {
	o.Retune, o.Drift = true, p.drift
	err := p.order(o)
	took := err == nil && p.view.Refusal == nil
	if took {
		p.tunings, p.tuned = p.tunings+1, o
	}
	return took, err
}

// wait listens until done, or for some seconds. It reports whether done came first.
func (p *Pilot) wait(seconds float64, done func() bool) (bool, error) {
	for until := p.view.Seconds + seconds; !done(); {
		if p.view.Seconds >= until {
			return false, nil
		}
		if err := p.order(Order{}); err != nil {
			return false, err
		}
	}
	return true, nil
}

// latest returns a cell as the present View has it, or as it was if the receiver has forgotten it.
func (p *Pilot) latest(c Cell) Cell {
	if i := slices.IndexFunc(p.view.Cells, c.is); i >= 0 {
		return p.view.Cells[i]
	}
	c.Tracked, c.Listening = false, false
	return c
}

func (c Cell) is(other Cell) bool { return c.Key == other.Key }

// listening reports whether a cell that can warn is being heard.
func (p *Pilot) listening() bool {
	return slices.ContainsFunc(p.view.Cells, func(c Cell) bool { return c.Listening })
}

// served reports whether such a cell is also one that phones use.
func (p *Pilot) served() bool {
	return slices.ContainsFunc(p.view.Cells, func(c Cell) bool { return c.Listening && !c.Shunned })
}
