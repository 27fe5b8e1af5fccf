// Package engine runs a receiver for any radio technology. The input fills a ring
// of samples; the roster lets each Technology search it, and keeps the cells that
// they find; health says how reception goes; and package steer moves the radio.
//
// Time is the count of samples. A recording gives the same events, in the same
// order, on every run.
package engine

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// stepSeconds is the signal that is decoded at once. It is fixed, so that the
	// events do not depend on how a source cuts its blocks.
	stepSeconds = 0.005
	// denseSeconds of close probing give the radio's DC offset.
	denseSeconds = 0.04
	// surveySeconds is how long a survey listens to a source that cannot be tuned: as long as a cell is given for its SIB1.
	surveySeconds = patienceSeconds
)

// Config says what an Engine does.
type Config struct {
	Technologies []func() Technology
	Listen       broadcast.Config // its Origin comes from the source
	// Mission says where a radio.Tuner looks.
	Mission steer.Mission
	// Seconds ends the run after so much signal; 0 sets no limit.
	Seconds float64
	// Drift is the crystal's error as the user gave it.
	Drift       float64
	NoCombining bool
	// Plots, if set, is asked often whether Spectrum and Constellation events are wanted.
	Plots func() bool
}

// An Engine is one run over one source.
type Engine struct {
	config       Config
	input        *input
	roster       *roster
	health       *health
	plots        plots
	meter        ring.Meter
	interference interference
	rate         rateCheck

	// These are set only if the source can be tuned.
	tuner radio.Tuner
	pilot *steer.Pilot
	view  steer.View

	gain gainControl
}

// New returns an Engine that gives its events to send.
func New(source radio.Source, config Config, send func(event.Event)) (*Engine, error) {
	in, err := newInput(source)
	if err != nil {
		return nil, err
	}
	e := &Engine{config: config, input: in}
	e.tuner, _ = source.(radio.Tuner)
	config.Listen.Origin, config.Listen.ProbeSIB1 = string(in.info.Origin), e.tuner != nil
	config.Listen.Position = func() *[2]float64 { return in.position }
	e.health = newHealth(in, config, e.tuner != nil, func(ev event.Event) { send(in.stamped(ev)) })
	listener, err := broadcast.NewListener(config.Listen, e.health.count)
	if err != nil {
		return nil, err
	}
	var technologies []Technology
	for _, create := range config.Technologies {
		technologies = append(technologies, create())
	}
	e.roster = newRoster(in, technologies,
		Shared{Listener: listener, Emit: listener.Emit, Seconds: in.secondsAt, NoCombining: config.NoCombining, losses: &losses{input: in}},
		Scope{NearHz: config.Mission.NearHz, Drift: config.Drift, Stated: config.Drift, Doubtful: e.tuner == nil, Shallow: config.NoCombining})
	e.health.roster = e.roster
	return e, nil
}

// Run receives until the source ends, the time is up or ctx is cancelled, and
// returns nil in all three cases. Its last event is a summary, also after an error.
func (e *Engine) Run(ctx context.Context) error {
	var err error
	e.roster.scope.Stopped = func() bool { return ctx.Err() != nil }
	if e.tuner != nil {
		err = e.steer(ctx)
	}
	for e.tuner == nil && err == nil && !(e.config.Mission.Survey && e.input.seconds > surveySeconds) {
		err = e.step(ctx)
	}
	e.finish(ctx)
	// A failure that only wraps io.EOF, such as a connection that broke, is no end of the signal.
	if err == io.EOF || ctx.Err() != nil { //nolint:errorlint // as io.Reader's contract has it
		return nil
	}
	return err
}

// steer shows the pilot how things stand, and does what it says, until either ends the run.
func (e *Engine) steer(ctx context.Context) error {
	var rasters []steer.Raster
	for _, t := range e.roster.technologies {
		rasters = append(rasters, t.Traits().Raster)
	}
	e.config.Mission.Seat = steer.SeatOf(ctx)
	e.pilot = steer.NewPilot(e.config.Mission, rasters, e.tuner.Limits(), e.config.Drift)
	defer e.pilot.Stop()
	e.roster.shared.need = e.need
	var refusal error
	for {
		e.view = steer.View{
			Seconds: e.input.seconds, GainDB: e.gain.dB, Refusal: refusal, Busy: !e.gain.Settled || e.roster.busy(),
			WarningIncomplete: e.roster.shared.Listener.Incomplete(), Cells: e.roster.appendViews(e.view.Cells[:0]),
		}
		order, err := e.pilot.Next(e.view)
		switch {
		case err != nil:
		case order.Retune:
			if refusal = e.retune(order); !errors.Is(refusal, radio.ErrRefused) {
				err = refusal
			}
		default:
			err = e.step(ctx)
		}
		if err != nil {
			return err
		}
	}
}

func (e *Engine) retune(order steer.Order) (err error) {
	e.leaveTuning()
	e.health.reportChange(e.radioState())
	e.roster.aim(order)
	if order.GainDB != nil && *order.GainDB != e.gain.wantDB {
		if e.gain.wantDB, err = e.tuner.SetGain(*order.GainDB); err != nil {
			return err
		}
	}
	_, err = e.tuner.Tune(order.Tuning)
	return err
}

// step reads and decodes stepSeconds of signal. It returns io.EOF when there is no more to take.
func (e *Engine) step(ctx context.Context) error {
	for !e.input.stepReady() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if e.config.Seconds > 0 && e.input.seconds >= e.config.Seconds-1e-9 {
			return io.EOF
		}
		if err := e.read(ctx); err != nil {
			return err
		}
	}
	e.input.takeStep()
	samples := e.input.ring
	// Bursts matter only to the gain, and to saying why nothing is heard.
	level := e.meter.Measure(samples, e.tuner == nil && e.health.listening() && samples.Seconds() > denseSeconds)
	e.health.noteLevel(level)
	e.interference.survey(e.input, e.roster.scope, e.health.emit)
	e.roster.decode(false)
	e.checkRate(ctx, false)
	e.roster.shared.losses.judge(e.roster.shared.Listener, false)
	e.roster.shared.Listener.Release(e.input.seconds)
	e.health.report(e.radioState())
	if e.config.Plots != nil && e.config.Plots() {
		e.plots.plot(e.input, e.roster, e.health.emit)
	}
	if err := samples.Err(); err != nil {
		return fmt.Errorf("%s: it shrank or cannot be read (%w); copy it again from its source", e.input.info.Name, err)
	}
	return e.controlGain(level)
}

// read takes one block into the ring.
func (e *Engine) read(ctx context.Context) error {
	block, samples, err := e.input.next(ctx)
	for _, notice := range block.Notices {
		e.health.notice(notice)
	}
	switch {
	case block.Samples <= 0:
		if err == nil && e.input.info.Live && len(block.Notices) == 0 {
			e.noteSilence()
		}
		return err
	case e.input.holds(block.Tuning):
		before := e.input.seconds
		if e.input.add(block, samples, len(e.roster.tracked) > 0); block.Lost > 0 {
			e.roster.shared.losses.announced(e.roster.shared.Listener, before, float64(block.Lost))
		}
	default:
		if err := checkTuning(block.Tuning); err != nil {
			return err
		}
		e.leaveTuning()
		e.health.reportChange(e.radioState())
		e.restartGain()
		e.meter, e.interference.surveyor = ring.Meter{}, ring.Surveyor{}
		e.input.enter(block.Tuning)
		e.roster.enter()
		e.input.extend(block, samples)
	}
	e.input.noteStamp(block)
	e.noteGain(block.GainDB)
	return err
}

// noteSilence reports a live source that gives nothing. A radio comes back with its time broken, so its cells are found anew.
func (e *Engine) noteSilence() {
	if e.tuner != nil {
		e.leaveTuning()
	}
	e.health.hopEnds = 0
	e.roster.shared.Listener.Release(math.Inf(1))
	e.health.sendStatus(event.StageNoSamples, radioState{gainDB: e.gain.dB})
}

// leaveTuning decodes the last samples of a tuning, and lets go of its cells.
func (e *Engine) leaveTuning() {
	if !e.input.tuned {
		return
	}
	e.roster.decode(true)
	e.health.noteLeaving()
	e.roster.leave()
	e.input.tuned = false
}

func (e *Engine) radioState() radioState {
	if e.pilot == nil {
		return radioState{gainDB: e.gain.dB}
	}
	return radioState{gainDB: e.gain.dB, canLowerGain: e.gain.dB > e.pilot.Limits().MinGainDB, progress: e.pilot.Progress()}
}

// finish decodes what is left, and sends the summary.
func (e *Engine) finish(ctx context.Context) {
	if e.input.tuned {
		if e.input.hasRest() {
			e.health.noteLevel(e.meter.Measure(e.input.ring, false))
		}
		e.roster.decode(true)
		e.checkRate(ctx, true)
		e.health.noteActivity()
		e.health.noteStage()
	}
	e.roster.shared.losses.judge(e.roster.shared.Listener, true)
	e.health.tell(e.radioState(), true)
	e.roster.shared.Listener.Finish(e.input.now())
	e.health.sendSummary(e.radioState())
}

func rounded(x, steps float64) float64 { return math.Round(x*steps)/steps + 0 } // not -0
