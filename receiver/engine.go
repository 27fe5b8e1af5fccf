package receiver

import (
	"context"
	"fmt"
	"io"
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/nr/cell"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// stepSeconds is the signal that is decoded at once. It is fixed, so that the
	// events do not depend on how a source cuts its blocks.
	stepSeconds = 0.005
	// The slowest rate holds a PSS at 15 kHz.
	minRateHz, maxRateHz = 1.92e6, 250e6
	maxCentreHz          = 100e9
	// denseSeconds of close probing give the radio's DC offset.
	denseSeconds = 0.04
)

// An engine reads samples into the ring, and lets the search and the cells work on them.
type engine struct {
	ctx     context.Context
	source  radio.Source
	tuner   radio.Tuner // nil if the source cannot be tuned
	info    radio.Info
	options Options
	send    func(event.Event)

	// unread is the rest of a file that the ring is attached to, or nil.
	unread *radio.Block
	first  [firstBytes]byte

	ring     *ring.Ring
	scope    search.Scope
	planner  *search.Planner // nil until samples of the present tuning have come
	meter    ring.Meter
	gain     steer.Gain
	gainDB   float64
	wantDB   float64 // the gain that was last set, while that has not taken effect
	pilot    steer.Pilot
	pending  []*track.Tracker // without a MIB
	records  []*record
	tracked  []*cell.Cell
	cellWide cell.Config

	// seconds is the signal so far. The ring's sample 0 is at ringSeconds, and no
	// event may be earlier than eventSeconds.
	seconds, ringSeconds, eventSeconds float64
	nextStep                           int64 // the sample at which to decode again
	steps                              int64
	freshSeconds                       float64 // when the search last began

	health
	plots plots
}

func newEngine(ctx context.Context, source radio.Source, options Options, send func(event.Event)) (*engine, error) {
	e := &engine{ctx: ctx, source: source, info: source.Info(), options: options, send: send}
	if e.info.Format.Size() == 0 {
		return nil, fmt.Errorf("the source's sample format %q is not one of package radio's", e.info.Format)
	}
	listener, err := broadcast.NewListener(broadcast.Config{
		UE: options.UE, Location: options.Location, Origin: string(e.info.Origin), Trace: options.Trace,
	}, e.emit)
	if err != nil {
		return nil, err
	}
	e.cellWide = cell.Config{
		Listener: listener, Emit: e.emit, Seconds: e.secondsAt, EverySlot: options.EverySlot, NoCombining: options.NoCombining,
		Strict: options.UE.Policy != "" && options.UE.Policy != "monitor",
	}
	e.ring = ring.New(e.info.Format)
	if file, ok := source.(wholeFile); ok {
		if samples, block, ok := file.Whole(); ok {
			e.ring.Attach(samples)
			e.unread = &block
		}
	}
	if options.PPM != nil {
		e.scope.Drift, e.scope.Stated = *options.PPM/1e6, *options.PPM/1e6
	}
	e.tuner, _ = source.(radio.Tuner)
	if e.tuner != nil {
		e.pilot = steer.Pilot{Receiver: e, Limits: e.tuner.Limits(), Drift: e.scope.Drift}
	}
	e.scope.Doubtful, e.scope.Shallow = e.tuner == nil, options.NoCombining
	e.furthest, e.reported = event.StageNoSamples, event.StageNoSamples
	return e, nil
}

func (e *engine) emit(ev event.Event) {
	switch ev.(type) {
	case event.Alert:
		e.alerts++
	case event.Finding:
		e.findings++
	}
	e.send(ev)
}

// secondsAt returns the time for an event that is complete at a sample. What is
// decoded from the past counts as known only now.
func (e *engine) secondsAt(sample float64) float64 {
	e.eventSeconds = max(e.eventSeconds, rounded(min(e.ringSeconds+sample/e.ring.RateHz, e.seconds), 1e6))
	return e.eventSeconds
}

// now returns the time for an event at the end of the signal so far.
func (e *engine) now() float64 { return e.secondsAt(math.Inf(1)) }

func rounded(x, steps float64) float64 { return math.Round(x*steps)/steps + 0 } // not -0

// Seconds returns the signal so far.
func (e *engine) Seconds() float64 { return e.seconds }

// WarningIncomplete reports whether a warning is announced or held in part.
func (e *engine) WarningIncomplete() bool { return e.cellWide.Listener.Incomplete() }

// Busy reports whether it is too early to say what this tuning holds.
func (e *engine) Busy() bool {
	return e.planner == nil || !e.gain.Settled || len(e.pending) > 0 || e.seconds-e.freshSeconds < search.BurstSeconds+stepSeconds/2
}

// Tune moves the radio.
func (e *engine) Tune(t radio.Tuning, scope search.Scope) error {
	e.leaveTuning()
	e.scope.Points, e.scope.Drift, e.scope.Brief = scope.Points, scope.Drift, scope.Brief
	_, err := e.tuner.Tune(t)
	return err
}

// leaveTuning decodes the last samples of a tuning, and lets go of its cells.
func (e *engine) leaveTuning() {
	if e.planner != nil {
		e.decode(true)
	}
	for _, c := range e.tracked {
		c.Detach(e.now())
	}
	e.planner, e.pending, e.tracked, e.cellWide.Overlaps = nil, nil, nil, nil
}

func (e *engine) stepSamples() int64 { return int64(math.Ceil(stepSeconds * e.ring.RateHz)) }

// Step reads and decodes stepSeconds of signal. It returns io.EOF when there is no more to take.
func (e *engine) Step() error {
	for e.planner == nil || e.ring.End() < e.nextStep {
		if err := e.ctx.Err(); err != nil {
			return err
		}
		if limit := e.options.Duration.Seconds(); limit > 0 && e.seconds >= limit-1e-9 {
			return io.EOF
		}
		if err := e.read(); err != nil {
			return err
		}
	}
	e.nextStep += e.stepSamples()
	e.steps++
	// Bursts matter only to the gain, and to saying why nothing is heard.
	level := e.meter.Measure(e.ring, e.tuner == nil && e.reported == event.StageListening && e.ring.Seconds() > denseSeconds)
	e.noteLevel(level)
	e.decode(false)
	e.report()
	if err := e.ring.Err(); err != nil {
		return fmt.Errorf("%s: it shrank or cannot be read (%s); copy it again from its source", e.info.Name, err.Error())
	}
	return e.controlGain(level)
}

func (e *engine) noteGain(gainDB float64) {
	if gainDB == e.gainDB {
		return
	}
	e.gainDB, e.wantDB = gainDB, gainDB
	e.meter.ForgetDC()
	e.gain.Changed(e.seconds)
	if len(e.tracked) == 0 {
		e.planner.Restart()
		// The span under way is spoilt, unless it has only just begun.
		e.freshSeconds = e.seconds + min(search.BurstSeconds, e.ring.Seconds())
	}
}

func (e *engine) controlGain(level ring.Level) (err error) {
	if e.tuner == nil {
		return nil
	}
	want := e.gain.Observe(level, e.seconds, e.gainDB, e.pilot.Limits, len(e.tracked) > 0)
	if want != e.gainDB && e.wantDB == e.gainDB {
		e.wantDB, err = e.tuner.SetGain(want)
	}
	return err
}
