package receiver

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/nr/cell"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	statusSeconds = 1
	// A cell that has given no SIB1 for this long is not being listened to.
	staleSIB1Seconds = 10
	// An SSB counts as heard after so many bursts; one or two may be noise.
	sureBursts = 6
)

var stageOrder = []event.Stage{event.StageNoSamples, event.StageSearching, event.StageSSB, event.StageMIB, event.StageListening}

func later(a, b event.Stage) bool { return slices.Index(stageOrder, a) > slices.Index(stageOrder, b) }

// health is what the engine knows of how reception goes.
type health struct {
	alerts, findings, overruns int
	lostSamples                int64
	forgotten                  cell.Counts

	// level is that of the last whole second, or of the run if that is shorter.
	level, gathering ring.Level
	overloadedSteps  int
	overloaded       bool
	everActive       bool
	// mibless is the latest SSB that gave no MIB.
	mibless        event.CellState
	miblessSeconds float64

	furthest, reported event.Stage
	statusAt           float64
	scanStep           event.Scan
	toldOverload       bool
}

func (e *engine) noteLevel(level ring.Level) {
	e.gathering.Add(level)
	if ring.Decibels(level.Peak) > steer.OverloadDBFS+3 {
		e.overloadedSteps++
	}
	const stepsPerSecond = int64(1 / stepSeconds)
	if whole := e.steps%stepsPerSecond == 0; whole || e.steps < stepsPerSecond {
		// Floating-point files have no full scale.
		e.level, e.overloaded = e.gathering, e.overloadedSteps > int(min(e.steps, stepsPerSecond))/10 && e.info.Format != radio.CF32
		if whole {
			e.gathering, e.overloadedSteps = ring.Level{}, 0
		}
	}
	e.everActive = e.everActive || e.planner.Active
}

func (e *engine) noteSSB(t *track.Tracker) {
	if t.HeardBursts() >= sureBursts && t.SilentSeconds() == 0 {
		e.mibless = event.CellState{PCI: int(t.PCI), SSBHz: int64(t.SSBHz()), Stage: event.StageSSB, SNRdB: rounded(ring.Decibels(t.SNR()), 10)}
		e.miblessSeconds = e.seconds
	}
}

func (e *engine) forget(r *record) {
	e.forgotten.SIB1s += r.SIB1s
	e.forgotten.SIMessages += r.SIMessages
	e.forgotten.ShortMessages += r.ShortMessages
}

// stageOf returns how far a cell is now or, if ever, how far it has been.
func (e *engine) stageOf(r *record, ever bool) event.Stage {
	if r.SIB1() != nil && (ever || e.seconds-r.LastSIB1 < staleSIB1Seconds || e.cellWide.Strict) {
		return event.StageListening
	}
	return event.StageMIB
}

func (e *engine) stage() event.Stage {
	stage := event.StageSearching
	if e.mibless.Stage != "" && e.seconds-e.miblessSeconds < lostSeconds {
		stage = event.StageSSB
	}
	for _, r := range e.records {
		if now := e.stageOf(r, false); !r.lost && later(now, stage) {
			stage = now
		}
	}
	return stage
}

// cellStates describes the cells, the lost ones only if ever. It also returns
// why the one that got furthest got no further.
func (e *engine) cellStates(stage event.Stage, ever bool) (states []event.CellState, reason string) {
	states = []event.CellState{}
	for _, r := range e.records {
		if r.lost && !ever {
			continue
		}
		s := event.CellState{
			PCI: r.Report.PCI, SSBHz: r.Report.SSBHz, Stage: e.stageOf(r, ever), Lost: r.lost, SNRdB: r.SNRdB(), PPM: r.Report.PPM,
			SIB1s: r.SIB1s, SIMessages: r.SIMessages, ShortMessages: r.ShortMessages,
		}
		if r.SIB1s > 0 {
			s.LastSIB1 = new(r.LastSIB1)
		}
		if s.Stage != event.StageListening {
			_, s.Reason = e.diagnoseCell(r)
		} else if r.lost {
			s.Reason = "its SSB was no longer heard"
		}
		if s.Stage == stage && stage != event.StageListening && reason == "" {
			reason = s.Reason
		}
		states = append(states, s)
	}
	switch stage {
	case event.StageNoSamples, event.StageSearching:
		reason = e.diagnoseSearch(stage)
	case event.StageSSB:
		s := e.mibless
		s.Reason = e.diagnoseSSB()
		states, reason = append(states, s), s.Reason
	}
	return states, reason
}

// report sends what is due after a step.
func (e *engine) report() {
	stage := e.stage()
	if later(stage, e.furthest) {
		e.furthest = stage
	}
	scanned := e.pilot.Scan != nil && *e.pilot.Scan != e.scanStep && e.options.Survey
	if stage != e.reported || scanned || e.seconds >= e.statusAt {
		e.tell(false)
		e.sendStatus(stage)
	}
	if e.options.Plots != nil && e.options.Plots() {
		e.plot()
	}
}

// reportSilence says that a live source has given nothing for a while.
func (e *engine) reportSilence() { e.sendStatus(event.StageNoSamples) }

func (e *engine) sendStatus(stage event.Stage) {
	status := event.Status{
		T: e.now(), Origin: string(e.info.Origin), Device: e.info.Name, Stage: stage, GainDB: e.gainDB,
		LevelDBFS: rounded(ring.Decibels(e.level.Mean()), 10), Overruns: e.overruns,
	}
	if e.steps > 0 {
		status.CentreHz, status.RateHz = int64(e.ring.CentreHz), e.ring.RateHz
	}
	if e.tuner != nil {
		status.Watched = e.pilot.Watched()
	}
	if e.pilot.Scan != nil {
		e.scanStep, status.Scan = *e.pilot.Scan, new(*e.pilot.Scan)
	}
	status.Cells, status.Reason = e.cellStates(stage, false)
	e.reported, e.statusAt = stage, math.Floor(e.seconds/statusSeconds+1)*statusSeconds
	e.emit(status)
}

// finish decodes what is left, and sends the summary.
func (e *engine) finish() {
	if e.planner != nil {
		if e.ring.End() > e.nextStep-e.stepSamples() {
			e.noteLevel(e.meter.Measure(e.ring, false))
		}
		e.decode(true)
		e.everActive = e.everActive || e.planner.Active
		if stage := e.stage(); later(stage, e.furthest) {
			e.furthest = stage
		}
	}
	e.tell(true)
	e.cellWide.Listener.Finish(e.now())
	summary := event.Summary{
		T: e.now(), Origin: string(e.info.Origin), Stage: e.furthest, Alerts: e.alerts, Findings: e.findings,
		SIB1s: e.forgotten.SIB1s, SIMessages: e.forgotten.SIMessages, ShortMessages: e.forgotten.ShortMessages,
		Overruns: e.overruns, LostSamples: e.lostSamples,
	}
	if e.tuner != nil {
		summary.Watched = e.pilot.Watched()
	}
	summary.Cells, summary.Reason = e.cellStates(e.furthest, true)
	for _, c := range summary.Cells {
		summary.SIB1s += c.SIB1s
		summary.SIMessages += c.SIMessages
		summary.ShortMessages += c.ShortMessages
	}
	e.emit(summary)
}
