package lab

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pws"
)

// maxFindingsKept, of each level, keeps a flood from making a page that no browser opens.
const maxFindingsKept = 200

// A Report is the evidence for the verdict of one Check.
type Report struct {
	Signal  string
	Verdict event.Verdict
	Clip    Clip

	check    *Check
	findings map[string][]event.Finding // by level
	leftOut  int
	sib1s    []heardSIB1
}

// A Clip is the part of the signal that is kept beside a Report.
type Clip struct {
	Name, Command string // "" if there is none
	Remark        string
}

type heardSIB1 struct {
	cell cellid.ID
	full json.RawMessage
	hex  string
}

// Report returns the Check's report, which keeps what the Check emits from now on.
func (c *Check) Report(signal string) *Report {
	r, emit := &Report{Signal: signal, check: c, findings: map[string][]event.Finding{}}, c.emit
	c.emit = func(e event.Event) { r.note(e); emit(e) }
	return r
}

// Again returns a new Check with the same expectations, which emits nothing.
func (c *Check) Again() *Check { return NewCheck(c.expect, func(event.Event) {}) }

func (r *Report) note(e event.Event) {
	latest := heardSIB1{cell: cellid.Of(e).BeforeSIB1()}
	switch e := e.(type) {
	case event.Finding:
		if len(r.findings[e.Level]) == maxFindingsKept {
			r.leftOut++
		} else {
			r.findings[e.Level] = append(r.findings[e.Level], e)
		}
		return
	case event.SIB1:
		latest.full, latest.hex = e.Full, e.Hex
	case event.LTESIB1:
		latest.full, latest.hex = e.Full, e.Hex
	default:
		return
	}
	r.sib1s = append(slices.DeleteFunc(r.sib1s, func(old heardSIB1) bool { return old.cell.Same(latest.cell) }), latest)
}

// Findings returns them with the gravest first.
func (r *Report) Findings() []event.Finding {
	return slices.Concat(r.findings[finding.Error], r.findings[finding.Warning], r.findings[finding.Note])
}

// Span returns the part of the signal in which the verdict was decided: from a little
// before the first sign of a warning until every phone has had its turn with the last.
func (r *Report) Span() (fromS, toS float64) {
	const leadS, quietS = 1, 5 // to find the cell and read SIB1; to show a cell that sends nothing
	l := &r.check.Log
	airings, pages := l.airings(), l.pageStarts()
	if len(airings) == 0 && len(pages) == 0 {
		return 0, min(quietS, l.endS)
	}
	fromS = l.endS
	for _, t := range pages {
		fromS, toS = min(fromS, t), max(toS, t)
	}
	longestS := 0.0
	for _, air := range airings {
		fromS, toS = min(fromS, air.sentAt[0]), max(toS, slices.Max(air.newAt))
		longestS = max(longestS, air.periodS*float64(len(air.newAt)))
	}
	return max(fromS-leadS-longestS, 0), min(toS+2*l.longestPagingCycleS()+4*longestS+leadS, l.endS)
}

// Outcome returns "pass", "fail" or "inconclusive".
func (r *Report) Outcome() string {
	switch {
	case r.Verdict.Pass:
		return "pass"
	case r.Verdict.Inconclusive:
		return "inconclusive"
	}
	return "fail"
}

type checkPage struct {
	*Report
	Origin, Headline, Detail, Country string
	Recorded                          string
	Seconds                           float64
	LeftOut                           int
	Cells                             []cellSection
}

type cellSection struct {
	Name, SIB1, SIB1Hex string
	Lanes               []lane
	Ticks               []tick
	Warnings            []warningSection
	MoreWarnings        int
	Refused             bool // no phone gets its warnings, whenever it is awake
}

type warningSection struct {
	Number                  int
	Name, Span, Text, Tally string
	Occasions               []occasion
}

// WriteHTML writes the report as one page.
func (r *Report) WriteHTML(out io.Writer) error {
	c := r.check
	p := checkPage{Report: r, Origin: c.summary.Origin, Country: c.countryInWords(), Seconds: c.endS, LeftOut: r.leftOut}
	p.Recorded = console.TimeAndPlace(c.stamps.at(0))
	p.Headline, p.Detail, _ = strings.Cut(strings.TrimSpace(VerdictInWords(r.Verdict)), "\n")
	for _, cell := range c.cells {
		if c.judges(cell.id.PCI) {
			p.Cells = append(p.Cells, r.section(c.only(cell)))
		}
	}
	return writePage(out, "report_check.html", p)
}

// section reads the Log of one cell.
func (r *Report) section(l *Log) cellSection {
	id := l.cells[0].id
	s := cellSection{Name: fmt.Sprintf("%s cell %d at %g MHz", id.RAT.Name(), id.PCI, float64(id.Hz)/1e6), Ticks: l.ticks()}
	if i := slices.IndexFunc(r.sib1s, func(h heardSIB1) bool { return h.cell.Same(id) }); i >= 0 {
		s.SIB1, s.SIB1Hex = console.Outline(r.sib1s[i].full), r.sib1s[i].hex
	}
	s.Refused = r.check.standingOf(l.cells[0]).refused
	monitor := l.play(pws.UE{})
	warnings := l.warnings(monitor)
	s.Lanes = append(l.systemLanes(), l.sentLanes(warnings)...)
	if l.lastPlan() == nil || s.Refused {
		monitor.occasions = 0
	}
	s.MoreWarnings = max(len(warnings)-maxWarningLanes, 0)
	warnings = warnings[:len(warnings)-s.MoreWarnings]
	for i, occasions := range l.occasions(monitor.occasions, warnings) {
		w := warnings[i]
		s.Warnings = append(s.Warnings, warningSection{
			Number: i + 1, Name: w.Name + ": " + w.name(), Span: fmt.Sprintf("On air from %.2f s to %.2f s.", w.startS, w.lastS()),
			Text: cmp.Or(w.Text, w.WarningType), Tally: tally(occasions), Occasions: occasions,
		})
		s.Lanes[len(s.Lanes)-len(warnings)-min(s.MoreWarnings, 1)+i].Marks = l.arrivals(occasions)
	}
	return s
}

// arrivals marks the times at which phones had a warning.
func (l *Log) arrivals(occasions []occasion) (marks []mark) {
	for _, o := range occasions {
		m := mark{l.percent(o.hadS), "caught", "Received at " + o.Had}
		if o.hadS > 0 && !slices.Contains(marks, m) {
			marks = append(marks, m)
		}
	}
	return marks
}

// Troubled reports whether some phone did not fare as it should.
func (w warningSection) Troubled() bool {
	return slices.ContainsFunc(w.Occasions, func(o occasion) bool { return o.Fate == "never" || o.Fate == "unpaged" })
}

// systemLanes shows when SIB1 and the other SI came, and what of the signal was lost.
func (l *Log) systemLanes() []lane {
	var sib1, si, gaps bins
	for _, e := range l.entries {
		bin := binOf(e.at.T, l.endS)
		sib1[bin], si[bin] = sib1[bin] || e.kind == sib1Block, si[bin] || e.kind == siBlock
	}
	lanes := []lane{{Label: "SIB1 and SI", Paths: []path{si.path("si", 16), sib1.path("sib1", 10)}}}
	for _, gap := range l.cells[0].gaps {
		for bin := binOf(gap.FromS, l.endS); bin <= binOf(gap.ToS, l.endS); bin++ {
			gaps[bin] = true
		}
	}
	if len(l.cells[0].gaps) > 0 {
		lanes = append(lanes, lane{Label: "Gaps in reception", Paths: []path{gaps.path("gap", 16)}})
	}
	return lanes
}

func tally(occasions []occasion) string {
	var paged, had int
	for _, o := range occasions {
		if strings.HasSuffix(o.Paged, " s") {
			paged++
		}
		if o.hadS > 0 {
			had++
		}
	}
	return fmt.Sprintf("Of %s, a page was heard in %d, and the phones of %d received the warning.", count(len(occasions), "paging occasion"), paged, had)
}
