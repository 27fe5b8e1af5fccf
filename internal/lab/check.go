package lab

import (
	"slices"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lab/expect"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pws"
)

const longestSIB1PeriodS = 0.16

// Expectations are what a check demands beyond a sound broadcast.
type Expectations struct {
	PCI    *int          // judge only this cell
	IDs    []int         // a warning with each of these identifiers
	Text   string        // a warning, with one of IDs if there are any, that contains this
	Within time.Duration // from a warning's first sign to the slowest UE; 0 is no limit
	// Asked, if not nil, lists every warning that must and may be on the air.
	Asked *expect.List
	// FailOn holds further codes that fail the check, or "warning" for all of that level.
	FailOn []string
}

// A Check judges one run of the receiver.
type Check struct {
	Log
	expect    Expectations
	emit      func(event.Event)
	verdict   event.Verdict
	found     int      // findings
	faulty    bool     // a finding has failed the check that cannot be the reception's doing
	doubts    []string // why the answer is open
	standings map[*cell]*standing
}

// NewCheck returns a Check that hands emit the cells, alerts and findings as they come.
func NewCheck(expect Expectations, emit func(event.Event)) *Check {
	return &Check{expect: expect, emit: emit, verdict: event.Verdict{Errors: []string{}}, standings: map[*cell]*standing{}}
}

// Add takes each event of a monitor's run with Trace and EverySlot.
func (c *Check) Add(e event.Event) {
	c.Log.Add(e)
	switch e := e.(type) {
	case event.Cell, event.LTECell, event.CellLost, event.SIB1, event.LTESIB1, event.Alert, event.Heard:
		c.emit(e)
	case event.Finding:
		// With the whole signal in hand, judgePaging can be stricter than the monitor.
		if e.Code != finding.NoShortMessage && (e.PCI == nil || c.judges(*e.PCI)) {
			c.note(e)
		}
	}
}

// Summary returns the run's summary, with the Check's count of findings.
func (c *Check) Summary() event.Summary {
	summary := c.summary
	summary.Findings = c.found
	return summary
}

func (c *Check) judges(pci int) bool { return c.expect.PCI == nil || *c.expect.PCI == pci }

// report notes a finding about a cell, which may be nil. The format is in NR's terms.
func (c *Check) report(about *cell, code, format string, args ...any) {
	c.reportUnless(false, about, code, format, args...)
}

// reportUnless is report for something that was not heard. With inGaps, it may have been sent all the same.
func (c *Check) reportUnless(inGaps bool, about *cell, code, format string, args ...any) {
	if about == nil {
		c.note(finding.New(c.endS, code, format, args...))
		return
	}
	f := finding.New(c.endS, code, about.id.RAT.Reword(format), args...)
	if inGaps {
		f = finding.InGaps(f)
	} else if about.weak() {
		f = finding.OnWeakSignal(f)
	}
	c.note(finding.About(about.id, f))
}

// Abandon returns the verdict on a signal that stopped coming, in place of Finish. What
// was found stands, but nothing that was not heard is held against the cell.
func (c *Check) Abandon(reason string) event.Verdict {
	c.verdict.Alerts, c.doubts = c.alerts, slices.Insert(c.doubts, 0, reason)
	return c.conclude()
}

// A judged is a cell whose SIB1 was read, with its part of the Log and its warnings.
type judged struct {
	*cell
	log      *Log
	warnings []sentWarning
	// doubt says why what was not heard of it may have been sent, or is "".
	doubt string
}

// Finish emits the findings that need the whole signal, and returns the verdict.
func (c *Check) Finish() event.Verdict {
	var heard []judged
	var everyone crowd
	cells := slices.DeleteFunc(slices.Clone(c.cells), func(cell *cell) bool { return !c.judges(cell.id.PCI) })
	ids, hidden := map[string]bool{}, map[string]bool{}
	for _, cell := range cells {
		log := c.only(cell)
		plan := log.lastPlan()
		if plan == nil {
			continue
		}
		monitor := log.play(pws.UE{})
		warnings := log.warnings(monitor)
		all := log.crowd("", monitor.occasions, warnings)
		c.judgeIdentity(cell, plan)
		// Without the pages, nothing can be said of what phones get.
		narrow := c.standingOf(nil).narrow
		if !narrow {
			c.judgePaging(log, warnings)
			c.judgeCrowd(log, warnings, all)
			all.unpaged = c.judgeUnpaged(log, warnings, all.size)
		}
		if c.standingOf(cell).refused {
			all.missing, all.latencies = all.size, nil
		}
		heard = append(heard, judged{cell, log, warnings, c.doubtOf(log)})
		// A latency that left out the windows which no phone could read would flatter the cell.
		if !c.standingOf(cell).undecodable && !narrow {
			everyone.join(all)
		}
		for _, w := range warnings {
			if ids[w.ID] = true; c.standingOf(cell).hides(w) {
				hidden[w.ID] = true
			}
		}
	}
	if len(ids) == 0 {
		c.judgeSilence(cells, heard)
	}
	c.judgeExpectations(heard)
	c.verdict.Alerts, c.verdict.Hidden, c.verdict.AllUEs = len(ids), len(hidden), everyone.figures()
	return c.conclude()
}

// judgeSilence says how far a signal with no warning got.
func (c *Check) judgeSilence(cells []*cell, heard []judged) {
	var f event.Finding
	doubt := doubtOfAny(heard)
	switch {
	case len(cells) == 0 && len(c.cells) > 0:
		f = finding.New(c.endS, finding.NoCell, "cell %d was not heard, but cell %d was", *c.expect.PCI, c.cells[0].id.PCI)
		doubt = f.Message
	case len(cells) == 0:
		f = finding.New(c.endS, finding.NoCell, "no cell was heard%s", because(c.summary.Reason))
		doubt = f.Message
	case len(heard) == 0:
		f = finding.About(cells[0].id, finding.New(c.endS, finding.NoSIB1, "no SIB1 was read%s", because(c.summary.Reason)))
		doubt = c.doubtOf(c.only(cells[0]))
	case c.expectsSilence(heard):
		c.doubt(doubt)
		return
	default:
		f = finding.New(c.endS, finding.NoWarning, "no whole warning was heard in %.1f s", c.endS)
		f.Clause = finding.About(cells[0].id, f).Clause
	}
	c.noteUnless(doubt, f)
}

func because(reason string) string {
	if reason == "" {
		return ""
	}
	return ": " + reason
}

func (l *Log) lastPlan() *broadcast.Plan {
	for _, e := range slices.Backward(l.entries) {
		if e.kind == sib1Block && e.message.SIB1 {
			return e.message.Plan
		}
	}
	return nil
}

func (c *Check) judgeIdentity(cell *cell, plan *broadcast.Plan) {
	if first := plan.Cell.PLMN; strings.HasPrefix(first, "001-") || strings.HasPrefix(first, "999-") {
		c.report(cell, finding.TestPLMN, "PLMN %v is for tests and private networks: a phone with another SIM camps here only when it has no service", first)
	}
}

func (c *Check) judgeCrowd(log *Log, warnings []sentWarning, all crowd) {
	cell := log.cells[0]
	for i, w := range warnings {
		fate := all.byWarning[i]
		cutShort := log.cutsShort(w)
		switch {
		case len(fate.missedBy) == 0 && (fate.unknown == 0 || cutShort):
		case len(fate.missedBy) == 0:
			c.reportUnless(true, cell, finding.UEMisses, "standard UEs in %d of %d paging occasions miss %s", fate.unknown, all.size, w.name())
		case cutShort:
			c.report(cell, finding.SignalTooShort, "the signal ends %.2f s after %s began, before the UEs of %d of %d paging occasions had it",
				c.endS-w.startS, w.name(), len(fate.missedBy), all.size)
		default:
			c.report(cell, finding.UEMisses, "standard UEs in %d of %d paging occasions miss %s, on air from %.2f s to %.2f s; see it with --policy standard --ue-id %d",
				len(fate.missedBy), all.size, w.name(), w.startS, w.lastS(), fate.missedBy[0])
		}
		within := c.expect.Within.Seconds()
		if len(fate.missedBy) > 0 {
			fate.worstS = max(fate.worstS, c.endS-w.startS)
		}
		if fate.unknown > 0 {
			fate.worstInGapsS = max(fate.worstInGapsS, c.endS-w.startS)
		}
		if worstS := max(fate.worstS, fate.worstInGapsS); within > 0 && worstS > within && c.expects(w) {
			inGaps := fate.worstS <= within
			if inGaps {
				fate.worstS = worstS
			}
			c.reportUnless(inGaps, cell, finding.TooLate, "%v after its first sign, some standard UEs do not have %s; the slowest takes %s%.3f s",
				c.expect.Within, w.name(), map[bool]string{true: "over "}[len(fate.missedBy) > 0], fate.worstS)
		}
	}
}
