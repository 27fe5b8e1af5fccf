package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// quietDBFS is about one step of an 8-bit converter.
	quietDBFS = -46
	// A cell is given this long before what keeps it from SIB1 becomes a finding: about twenty of SIB1's longest periods.
	patienceSeconds = 3
	// shortSeconds may hold no SIB1 at all, which can be 160 ms apart.
	shortSeconds = 0.17
	// A passband that holds less of a cell than this is cutting it. A crystal's error takes up to the rest.
	wholeShare = 0.99

	overloadAdvice = "the input is overloaded and clips: lower the gain, or add an attenuator"
)

// diagnoseSearch says why no cell is heard now or, if ever, why none was.
func (h *health) diagnoseSearch(stage event.Stage, ever bool) string {
	const recentSeconds = 60 // for which a cell that was lost explains the silence
	active := h.activeSeconds > 0 && (ever || h.input.seconds-h.activeSeconds < lostSeconds)
	var lost, left *record
	for _, c := range h.roster.records {
		if c.away && !c.lost && (left == nil || c.heardSeconds > left.heardSeconds) {
			left = c
		}
		if c.lost && (lost == nil || c.heardSeconds > lost.heardSeconds) {
			lost = c
		}
	}
	switch {
	case left != nil && h.tunable && stage == event.StageSearching && (lost == nil || lost.heardSeconds < left.heardSeconds):
		return h.diagnoseLeft(left)
	case lost == nil || stage == event.StageNoSamples || h.tunable && h.input.seconds-lost.heardSeconds > recentSeconds:
		return h.diagnoseSilence(stage, active)
	case !active && !h.overloaded && !h.tunable && !h.quiet():
		return h.name(lost.state.ID) + " was lost; there is only noise"
	}
	return h.name(lost.state.ID) + " was lost; " + h.diagnoseSilence(stage, active)
}

// diagnoseLeft says why the radio is searching, though it has heard a cell.
func (h *health) diagnoseLeft(c *record) string {
	switch s := &c.state; {
	case s.NoSIB1 != "":
		return "looking for another cell: " + h.name(s.ID) + " " + s.NoSIB1
	case s.Shunned != "":
		return "looking for another cell: " + h.describeShunned(c)
	}
	return "looking for cells elsewhere; the latest was " + h.name(c.state.ID)
}

func (h *health) quiet() bool {
	return h.level.Peak == 0 || h.input.info.Format == radio.CI8 && ring.Decibels(h.level.Peak) < quietDBFS
}

// diagnoseSilence says why a search finds nothing. active says that the stream holds more than noise.
func (h *health) diagnoseSilence(stage event.Stage, active bool) string {
	var names []string
	narrowestHz := math.Inf(1)
	for _, t := range h.roster.technologies {
		names, narrowestHz = append(names, t.Traits().RAT.Name()), min(narrowestHz, t.Traits().SyncWidthHz)
	}
	sought := strings.Join(names, " or ")
	switch {
	case stage == event.StageNoSamples && h.input.info.Live:
		return "no samples come from the radio: check its cable, or that the sender is running"
	case stage == event.StageNoSamples:
		return "the input holds no samples"
	case h.overloaded:
		return "no cell found; " + overloadAdvice
	case h.quiet():
		return "no energy: the samples are at or near zero; check the antenna, and raise the gain"
	case h.tunable:
		return "no cell found yet: no " + sought + " cell is in range where the radio has looked, or it is too weak; check the antenna and the frequency or band"
	case h.input.ring.RateHz < narrowestHz:
		return fmt.Sprintf("no cell found: the sample rate is too low for %s, whose synchronisation signals take %s or more", sought, units.FormatHz(narrowestHz))
	case active:
		return "no cell found, though there is a signal: it is not " + sought +
			", its synchronisation signals are outside the passband, or the sample rate is not the stated one (--rate)"
	}
	return "no cell found: there is only noise, so no cell is on this frequency or it is too weak; check the frequency, the antenna and the gain"
}

// diagnoseNoMIB says why synchronisation signals give no MIB.
func (h *health) diagnoseNoMIB(id cellid.ID, snrDB float64) string {
	cause := "it is cut by the edge of the passband, or another cell drowns it; tune closer to it"
	if h.overloaded {
		cause = overloadAdvice
	} else if snrDB < broadcast.WeakDB {
		cause = fmt.Sprintf("at %.0f dB it is too weak; move or raise the antenna", snrDB)
	}
	return fmt.Sprintf(id.RAT.Reword("the SSB of %s is heard, but no MIB: %s"), h.name(id), cause)
}

func (h *health) name(id cellid.ID) string {
	if h.input.ring.CentreHz == 0 {
		return id.Name()
	}
	return id.Name() + " at " + units.FormatHz(float64(id.Hz))
}

// diagnoseCell says why a cell with a MIB gives no SIB1. The code is empty if it is too early to say.
func (h *health) diagnoseCell(c *record) (code, reason string) {
	s, name := &c.state, h.name(c.state.ID)
	switch {
	case s.Fault != nil:
		return "cell-unreadable", fmt.Sprintf(s.ID.RAT.Reword("%s cannot be followed: %v; check the gNB's configuration"), name, s.Fault)
	case s.NoSIB1 != "":
		return finding.NoSIB1, name + " " + s.NoSIB1
	case s.Narrow.Cut && h.tunable:
		return h.diagnoseNarrow(c)
	case c.heldShare < wholeShare:
		return "coreset-outside-passband", h.describeCut(c)
	case c.trackedSeconds < shortSeconds:
		return "", fmt.Sprintf("%s has been heard only briefly, and SIB1s can be 160 ms apart; listen for longer", name)
	case h.overloaded:
		return "sib1-missing", fmt.Sprintf("no SIB1 from %s: %s", name, overloadAdvice)
	case s.SNRdB < broadcast.WeakDB:
		return "too-weak", fmt.Sprintf("no SIB1 from %s: at %.0f dB it is too weak, unless more time adds it up; move or raise the antenna", name, s.SNRdB)
	case s.Gaps.Between(h.input.seconds-c.trackedSeconds, h.input.seconds).Hides(c.trackedSeconds, shortSeconds):
		return finding.SignalInterrupted, fmt.Sprintf("no SIB1 from %s: its signal has too many gaps; lower the sample rate, or listen for longer", name)
	case s.Grants > s.SIB1s+s.SIMessages && s.Gaps.Between(h.input.seconds-c.trackedSeconds, h.input.seconds).Gaps >= s.Grants-s.SIB1s-s.SIMessages:
		return finding.SignalInterrupted, fmt.Sprintf("%s schedules SIB1, but lost samples may have broken each one; lower the sample rate", name)
	case s.Grants > s.SIB1s+s.SIMessages:
		return "sib1-missing", fmt.Sprintf("%s schedules SIB1, but it does not decode: another cell may be drowning it; move the antenna", name)
	}
	i := slices.IndexFunc(h.roster.technologies, func(t Technology) bool { return t.Traits().RAT == s.ID.RAT })
	return "sib1-missing", fmt.Sprintf("%s schedules no SIB1: %s", name, h.roster.technologies[i].Traits().NoGrant)
}

func (h *health) describeCut(c *record) string {
	const flatHzPerMHz = 0.9e6 // what a radio's filter leaves
	need := c.state.Passband
	where := units.FormatHz(steer.Hold(need, radio.Limits{MaxRateHz: maxRateHz}).CentreHz)
	if h.input.ring.CentreHz == 0 {
		where += " from the present centre"
	}
	return fmt.Sprintf(c.state.ID.RAT.Reword("%.0f%% of CORESET#0 of %s is outside the passband: tune to %s with a rate and filter of at least %s"),
		100*(1-c.heldShare), h.name(c.state.ID), where, units.FormatHz(math.Ceil((need.HighHz-need.LowHz)/flatHzPerMHz)*1e6))
}

func (h *health) notice(n radio.Notice) {
	level := finding.Warning
	if n.Code == "gps-back" {
		level = finding.Note
	}
	h.emit(event.Finding{T: h.input.now(), Code: n.Code, Level: level, Message: n.Message})
}

// tell sends each finding on reception once. last says that the run is ending.
func (h *health) tell(state radioState, last bool) {
	if h.overloaded && !h.toldOverload && !state.canLowerGain {
		h.toldOverload = true
		h.notice(radio.Notice{Code: "overload", Message: overloadAdvice})
	}
	if state.progress.OnlyShunned && !h.toldShunned {
		h.toldShunned = true
		h.notice(radio.Notice{Code: "no-usable-cell", Message: "phones use none of the cells that were found, so a warning is unlikely to come; " +
			"move the antenna, or try another band or frequency"})
	}
	if cause := state.progress.Unwatched; cause != nil && !h.toldUnwatched {
		h.toldUnwatched = true
		h.notice(radio.Notice{Code: "tuning-refused", Message: "no radio watches one of the frequencies: " + cause.Error()})
	}
	for _, c := range h.roster.records {
		if s := &c.state; s.Narrow.Cut && (s.HoldsSIB1 || c.trackedSeconds > patienceSeconds || last) {
			h.tellNarrow(c)
		}
		// A radio that only passes a cell, in a scan or for its neighbour, has not given it its chance.
		passing := h.tunable && c.key != h.roster.aimedAt && (c.tracker == nil || h.input.seconds-c.foundSeconds < patienceSeconds)
		h.tellOf(c, c.trackedSeconds > patienceSeconds && !passing || last && !h.tunable)
	}
}

// tellOf sends the findings on one cell. waited says that it has had its time.
func (h *health) tellOf(c *record, waited bool) {
	s := &c.state
	once := func(code, level, message string) {
		if code != "" && !c.told[code] {
			c.told[code] = true
			h.emit(event.Finding{T: h.input.now(), Code: code, Level: level, Message: message, RAT: string(s.ID.RAT), PCI: new(s.ID.PCI), SSBHz: s.ID.Hz})
		}
	}
	missing := !s.HoldsSIB1 && waited
	if s.Narrow.Cut && h.tunable {
		missing = s.Narrow.SI.Seconds == 0 && c.trackedSeconds > tourSeconds
	}
	if s.NoSIB1 != "" || s.Fault != nil || missing {
		code, reason := h.diagnoseCell(c)
		once(code, finding.Warning, reason)
	}
	if c.tracker == nil || !s.HoldsSIB1 {
		return
	}
	if c.heldShare < wholeShare && waited && !s.Narrow.Cut {
		once("coreset-outside-passband", finding.Note, h.describeCut(c))
	}
	if h.input.ring.CentreHz > 0 {
		if message := h.describeWrongBand(c); message != "" {
			once("wrong-band", finding.Warning, message)
		}
	}
	lock := c.tracker.Lock()
	if lock.Mirrored {
		once("swapped-iq", finding.Note, "I and Q are swapped in this signal; pwsrx has put them back")
	}
	if !lock.OnRaster && waited && h.input.ring.CentreHz > 0 {
		once("off-raster", finding.Note, fmt.Sprintf(
			s.ID.RAT.Reword("the SSB of %s is on no raster point: the stated centre frequency is probably wrong; give the true one with --freq"), h.name(s.ID)))
	}
}
