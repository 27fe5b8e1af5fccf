package receiver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/broadcast"
	"github.com/pwsrx/pwsrx/internal/cell"
	"github.com/pwsrx/pwsrx/internal/ring"
	"github.com/pwsrx/pwsrx/internal/search"
	"github.com/pwsrx/pwsrx/internal/steer"
	"github.com/pwsrx/pwsrx/internal/track"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// stepSeconds is the signal that is decoded at once. It is fixed, so that the
	// events do not depend on how a source cuts its blocks.
	stepSeconds = 0.005
	// The slowest rate holds a PSS at 15 kHz.
	minRateHz, maxRateHz = 1.92e6, 250e6
	maxCentreHz          = 100e9
)

// An engine reads samples into the ring, and lets the search and the cells work on them.
type engine struct {
	ctx     context.Context
	source  radio.Source
	tuner   radio.Tuner // nil if the source cannot be tuned
	info    radio.Info
	options Options
	send    func(event.Event)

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
	// Until the first block tells the true tuning, the ring only has to take samples.
	e.ring.Reset(radio.Tuning{RateHz: minRateHz})
	if options.PPM != nil {
		e.scope.Drift = *options.PPM / 1e6
	}
	e.tuner, _ = source.(radio.Tuner)
	if e.tuner != nil {
		e.pilot = steer.Pilot{Receiver: e, Limits: e.tuner.Limits(), Drift: e.scope.Drift}
	}
	e.scope.Doubtful = e.tuner == nil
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

func rounded(x, steps float64) float64 { return math.Round(x*steps) / steps }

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
	e.scope = scope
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
	e.planner, e.pending, e.tracked = nil, nil, nil
}

// enterTuning starts the ring anew, with the samples that showed the new tuning.
func (e *engine) enterTuning(t radio.Tuning, samples []byte) error {
	if !(t.RateHz >= minRateHz && t.RateHz <= maxRateHz) {
		return fmt.Errorf("a sample rate of %s cannot be used: give one from %s to %s with --rate",
			units.FormatRate(t.RateHz), units.FormatRate(minRateHz), units.FormatRate(maxRateHz))
	}
	if !(t.CentreHz >= 0 && t.CentreHz <= maxCentreHz) {
		return fmt.Errorf("a centre frequency of %g Hz cannot be right: give the true one with --freq", t.CentreHz)
	}
	samples = append([]byte(nil), samples...)
	e.leaveTuning()
	e.ring.Reset(t)
	e.ringSeconds, e.nextStep, e.meter = e.seconds, e.stepSamples(), ring.Meter{}
	e.planner, e.freshSeconds = search.NewPlanner(e.ring, e.scope), e.seconds
	e.gain.Restart(e.seconds)
	e.ring.Write(samples)
	return nil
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
	level := e.meter.Measure(e.ring)
	e.noteLevel(level)
	e.decode(false)
	e.report()
	return e.controlGain(level)
}

func (e *engine) read() error {
	want := e.nextStep - e.ring.End()
	if e.planner == nil {
		want = e.stepSamples()
	}
	space := e.ring.Space(want)
	block, err := e.source.Read(e.ctx, space)
	for _, notice := range block.Notices {
		e.finding(notice.Code, "warning", notice.Message, nil)
	}
	e.overruns = max(e.overruns, block.Overruns)
	if block.Samples <= 0 {
		if err == nil && e.info.Live && len(block.Notices) == 0 {
			e.reportSilence()
		}
		return err
	}
	if block.Samples*e.info.Format.Size() > len(space) {
		return errors.New("the source gave more samples than its buffer holds")
	}
	samples := space[:block.Samples*e.info.Format.Size()]
	if block.Lost > 0 && e.planner != nil {
		e.lostSamples += block.Lost
		// A gap of known length keeps the timing, if the ring can bridge it.
		if float64(block.Lost) < search.BurstSeconds*e.ring.RateHz && block.Tuning == e.ring.Tuning {
			samples = append([]byte(nil), samples...)
			e.ring.Write(make([]byte, int(block.Lost)*e.info.Format.Size()))
			e.ring.Write(samples)
			samples = nil
		} else {
			e.ringSeconds += float64(block.Lost) / e.ring.RateHz
			e.seconds = e.ringSeconds + e.ring.Seconds()
		}
	}
	switch {
	case e.planner == nil || block.Tuning != e.ring.Tuning:
		if err := e.enterTuning(block.Tuning, samples); err != nil {
			return err
		}
	case samples != nil:
		e.ring.Commit(block.Samples)
	}
	e.seconds = e.ringSeconds + e.ring.Seconds()
	e.noteGain(block.GainDB)
	return err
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
		e.freshSeconds = e.seconds + search.BurstSeconds*math.Min(1, e.ring.Seconds()/search.BurstSeconds/2)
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
