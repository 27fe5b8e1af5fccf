package engine

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	statusSeconds = 1
	// A cell that has given no SIB1 for this long is not being listened to. The
	// weakest that can be heard needs about half of it to add one up.
	staleSIB1Seconds = 10
	// After the radio leaves a cell, the receiver's stage is kept for hopSeconds, as it is through a fade. The cells' own stages are not.
	hopSeconds = lostSeconds
)

var stageOrder = []event.Stage{event.StageNoSamples, event.StageSearching, event.StageSSB, event.StageMIB, event.StageListening}

func later(a, b event.Stage) bool { return slices.Index(stageOrder, a) > slices.Index(stageOrder, b) }

// radioState is what a status says of the radio beyond its samples.
type radioState struct {
	gainDB       float64
	canLowerGain bool
	progress     steer.Progress
}

// health reads the input and the roster, and says how reception goes. Every event leaves through it.
type health struct {
	input  *input
	roster *roster
	send   func(event.Event)
	// tunable is set for a radio that is steered, survey if each step of its scan is reported,
	// and sleeps if a phone's policy reads SIB1 only now and then.
	tunable, survey, sleeps bool
	phone                   bool // the policy is a phone's

	alerts, findings int

	// level is that of the last whole second, or of the run if that is shorter.
	level, gathering ring.Level
	overloadedSteps  int
	overloaded       bool

	// activeSeconds is when a stream with no cell last held more than noise, or 0.
	activity      ring.ActivityDetector
	activeSeconds float64

	furthest, reported     event.Stage
	statusAt               float64
	scanStep               event.Scan
	hopReason              string
	hopEnds                float64
	listenedTo, reportedTo []int // the keys of the cells at StageListening, now and in the last status

	toldOverload, toldShunned, toldNarrow, toldUnwatched bool
}

func newHealth(in *input, config Config, tunable bool, send func(event.Event)) *health {
	return &health{
		input: in, send: send, tunable: tunable, survey: config.Mission.Survey, sleeps: !config.Listen.UE.Monitors() && !config.Listen.ProbeSIB1,
		phone: !config.Listen.UE.Monitors(), furthest: event.StageNoSamples, reported: event.StageNoSamples,
	}
}

// emit sends an event in its turn: the Listener holds some back until their frame numbers are confirmed.
func (h *health) emit(e event.Event) { h.roster.shared.Listener.Emit(e) }

// count takes each event as it leaves.
func (h *health) count(e event.Event) {
	switch e.(type) {
	case event.Alert:
		h.alerts++
	case event.Finding:
		h.findings++
	}
	h.send(e)
}

func (h *health) listening() bool { return h.reported == event.StageListening }

// noteLevel takes each step's level. The input is overloaded if a tenth of a second's steps clip plainly.
func (h *health) noteLevel(level ring.Level) {
	const stepsPerSecond, plainlyDB = int64(1 / stepSeconds), 3
	h.gathering.Add(level)
	if ring.Decibels(level.Peak) > steer.OverloadDBFS+plainlyDB {
		h.overloadedSteps++
	}
	steps := h.input.steps
	if whole := steps%stepsPerSecond == 0; whole || steps < stepsPerSecond {
		// Floating-point files have no full scale.
		h.level, h.overloaded = h.gathering, h.overloadedSteps > int(min(steps, stepsPerSecond))/10 && h.input.info.Format != radio.CF32
		if whole {
			h.gathering, h.overloadedSteps = ring.Level{}, 0
		}
	}
}

// noteActivity looks at the latest SSB period if a status is near and may have to say why no cell is heard.
// At the start it looks at each step, since the signal may be short.
func (h *health) noteActivity() {
	const stepsPerLook, firstSteps = int64(statusSeconds / stepSeconds / 2), int64(SyncSeconds / stepSeconds)
	r, seconds := h.input.ring, SyncSeconds
	if h.input.steps <= firstSteps {
		seconds = stepSeconds
	} else if h.input.steps%stepsPerLook != 0 {
		return
	}
	if len(h.roster.tracked) == 0 && !h.roster.scope.Brief && h.activity.Active(r, max(r.End()-int64(seconds*r.RateHz), 0), r.End()) {
		h.activeSeconds = h.input.seconds
	}
}

// stageOf returns how far a cell is now or, if ever, how far it has been.
func (h *health) stageOf(c *record, ever bool) event.Stage {
	if c.away && !ever {
		return event.StageSearching
	}
	if n := &c.state.Narrow; c.arriving && !ever || n.Cut && (n.SI.Seconds == 0 || n.Deaf && !ever) {
		return event.StageMIB
	}
	if c.state.HoldsSIB1 && (ever || h.input.seconds-c.state.LastSIB1 < staleSIB1Seconds || h.sleeps || c.state.Narrow.Cut) {
		return event.StageListening
	}
	return event.StageMIB
}

// noteStage returns the stage of the cell that has got furthest.
func (h *health) noteStage() event.Stage {
	stage := event.StageSearching
	if h.roster.withoutMIB.Sure && h.input.seconds-h.roster.withoutMIBSeconds < lostSeconds {
		stage = event.StageSSB
	}
	h.listenedTo = h.listenedTo[:0]
	for _, c := range h.roster.records {
		now := h.stageOf(c, false)
		if !c.lost && later(now, stage) {
			stage = now
		}
		if !c.lost && now == event.StageListening {
			h.listenedTo = append(h.listenedTo, c.key)
		}
	}
	if h.input.seconds < h.hopEnds {
		stage = event.StageListening
	}
	if later(stage, h.furthest) {
		h.furthest = stage
	}
	return stage
}

// noteLeaving is called before the radio leaves its tuning.
func (h *health) noteLeaving() {
	h.noteStage()
	used := false
	for _, c := range h.roster.tracked {
		if !used && c.listening(h.input.seconds) && slices.Contains(h.listenedTo, c.key) {
			h.hopEnds, h.hopReason, used = h.input.seconds+hopSeconds, h.describeShunned(c), c.state.Shunned == ""
		}
	}
}

// cellStates describes the cells, the lost ones and those left behind only if ever. It also returns
// why the one that got furthest got no further, or that phones use none of those that are listened to.
func (h *health) cellStates(stage event.Stage, progress steer.Progress, ever bool) (states []event.CellState, reason string) {
	states = []event.CellState{}
	used := false // some cell is listened to that phones use
	for _, c := range h.roster.records {
		if !ever && (c.lost || c.away && c.toldAway && !progress.Watches(c.key)) {
			continue
		}
		s := h.cellState(c, ever)
		if c.toldAway = c.away; stage == event.StageNoSamples {
			s.Stage, s.Reason, s.Away = stage, "", false
		}
		used = used || s.Stage == event.StageListening && c.state.Shunned == ""
		if s.Stage == stage && reason == "" {
			reason = s.Reason
		}
		states = append(states, s)
	}
	switch stage {
	case event.StageListening:
		if used {
			reason = ""
		} else if !ever && len(h.listenedTo) == 0 {
			reason = h.hopReason
		}
	case event.StageNoSamples, event.StageSearching:
		reason = h.diagnoseSearch(stage, ever)
	case event.StageSSB:
		lock := h.roster.withoutMIB
		s := event.CellState{RAT: string(lock.ID.RAT), PCI: lock.ID.PCI, SSBHz: lock.ID.Hz, Stage: stage, SNRdB: rounded(ring.Decibels(lock.SNR), 10)}
		s.Reason = h.diagnoseNoMIB(lock.ID, s.SNRdB)
		states, reason = append(states, s), s.Reason
	}
	return states, reason
}

func (h *health) cellState(c *record, ever bool) event.CellState {
	state := &c.state
	s := event.CellState{
		RAT: string(state.ID.RAT), PCI: state.ID.PCI, SSBHz: state.ID.Hz, PLMN: state.ID.PLMN, NCI: state.ID.Cell,
		Stage: h.stageOf(c, ever), Lost: c.lost, SNRdB: state.SNRdB, PPM: state.PPM,
		SIB1s: state.SIB1s, SIMessages: state.SIMessages, ShortMessages: state.Pages, Listened: state.Listened,
	}
	if state.SIB1s > 0 {
		s.LastSIB1 = new(state.LastSIB1)
	}
	switch s.Away = c.away && !ever; {
	case s.Away:
		s.Reason = "the radio is tuned elsewhere"
	case h.tunable && c.mayBeAlias(h.input.seconds):
		s.Lost, s.Reason = true, "it was not there when the radio tuned to it, so it is probably the alias of a strong carrier nearby"
	case c.arriving && !ever:
		s.Reason = "no SIB1 from " + h.name(state.ID) + " since the radio came back to it"
	case s.Stage != event.StageListening:
		_, s.Reason = h.diagnoseCell(c)
	case c.lost && state.Shunned == "":
		s.Reason = state.ID.RAT.Reword("its SSB was no longer heard")
	default:
		s.Reason = h.describeShunned(c)
	}
	return s
}

// report sends what is due after a step.
func (h *health) report(radio radioState) {
	h.noteActivity()
	stage, scan := h.noteStage(), radio.progress.Scan
	if stage != h.reported || !slices.Equal(h.listenedTo, h.reportedTo) || h.survey && scan.Steps > 0 && scan != h.scanStep || h.input.seconds >= h.statusAt {
		h.tell(radio, false)
		h.sendStatus(stage, radio)
	}
}

// reportChange sends a status at once if the radio has left a cell that it listened to.
func (h *health) reportChange(radio radioState) {
	if stage := h.noteStage(); !slices.Equal(h.listenedTo, h.reportedTo) {
		h.sendStatus(stage, radio)
	}
}

func (h *health) sendStatus(stage event.Stage, radio radioState) {
	in := h.input
	status := event.Status{
		T: in.now(), Origin: string(in.info.Origin), Device: in.info.Name, Stage: stage, GainDB: radio.gainDB,
		LevelDBFS: rounded(ring.Decibels(h.level.Mean()), 10), Overruns: in.overruns, Watched: radio.progress.Watched(in.seconds),
	}
	if in.steps > 0 {
		status.CentreHz, status.RateHz = int64(in.ring.CentreHz), in.ring.RateHz
	}
	if scan := radio.progress.Scan; scan.Steps > 0 {
		h.scanStep, status.Scan = scan, &scan
	}
	status.Cells, status.Reason = h.cellStates(stage, radio.progress, false)
	h.reportedTo = append(h.reportedTo[:0], h.listenedTo...)
	h.reported, h.statusAt = stage, math.Floor(in.seconds/statusSeconds+1)*statusSeconds
	h.roster.shared.Listener.Review(status.T, stage == event.StageNoSamples)
	h.emit(status)
}

func (h *health) sendSummary(radio radioState) {
	in, forgotten := h.input, h.roster.forgotten
	summary := event.Summary{
		T: in.now(), Origin: string(in.info.Origin), Stage: h.furthest, Alerts: h.alerts, Findings: h.findings,
		SIB1s: forgotten.SIB1s, SIMessages: forgotten.SIMessages, ShortMessages: forgotten.Pages,
		Overruns: in.overruns, LostSamples: in.lostSamples + h.roster.shared.losses.samples(), Watched: radio.progress.Watched(in.seconds),
	}
	summary.Cells, summary.Reason = h.cellStates(h.furthest, radio.progress, true)
	for _, c := range summary.Cells {
		summary.SIB1s += c.SIB1s
		summary.SIMessages += c.SIMessages
		summary.ShortMessages += c.ShortMessages
	}
	h.emit(summary)
}
