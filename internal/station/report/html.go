package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/assets"
	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/operator"
)

//go:embed report.html
var pageTemplate string

// A page ends at the warning that reaches either limit, and says so. BenchmarkReport holds them.
const (
	maxPageWarnings = 200
	maxPageRows     = 2000
	// maxIdleRows is how many cells of an operator are listed that were not listened to at all.
	maxIdleRows = 4
)

// page and the types below it are what report.html shows.
type page struct {
	Style          template.CSS
	Origin, Choice string
	Made           string
	Total          int
	SkipsFlood     bool
	Warnings       []warningView
	Positions      bool
	Listened       []string // in a report with no warning, the cells that were listened to
}

type warningView struct {
	ID, Title, Text, Heard, Fields string
	Test, OnAir, Unrecorded        bool
	Sent, Silent, Unknown          int // of the Operators
	Operators                      []*operatorView
	Timeline                       timeline
}

type operatorView struct {
	key, name string
	plmns     []string
	Verdict   verdict
	Delay     string
	Cells     []cellView
	Unlisted  int // cells beyond maxIdleRows
	idle      int
}

type cellView struct {
	Name, Detail, Position      string
	Verdict                     verdict
	First, Last, Repeats, Delay string
}

type verdict struct{ State, Words, Why string }

func writeHTML(j *job) (err error) {
	p := page{Origin: j.Query.Origin, Choice: j.choice(), Made: utc(time.Now().UnixMilli(), time.DateTime), Total: len(j.seqs), Positions: j.Positions}
	for _, name := range []string{"base.css", "report.css"} {
		sheet, _ := fs.ReadFile(assets.Page(), name) // it is embedded
		p.Style += template.CSS(sheet)
	}
	seqs := j.seqs
	if len(seqs) > maxPageWarnings { // or a flood would push out all that came before it
		q := j.Query
		q.SkipFlood = true
		if seqs, err = j.history.Seqs(j.ctx, q); err != nil {
			return err
		}
		p.SkipsFlood = len(seqs) < p.Total
	}
	rows := 0
	for t, err := range j.tables(seqs[:min(len(seqs), maxPageWarnings)]) {
		if err != nil {
			return err
		}
		p.Warnings = append(p.Warnings, viewOf(t))
		if rows += len(p.Warnings[len(p.Warnings)-1].Timeline.Lanes); rows >= maxPageRows {
			break
		}
	}
	// Recordings may have been stored in any order.
	slices.SortStableFunc(p.Warnings, func(a, b warningView) int { return cmp.Compare(b.Heard, a.Heard) })
	if p.Total == 0 && j.Query.Text == "" {
		if p.Listened, err = j.listenedInVain(); err != nil {
			return err
		}
	}
	return template.Must(template.New("report").Parse(pageTemplate)).Execute(j.out, p)
}

// listenedInVain says for how long each cell was listened to in the chosen time.
func (j *job) listenedInVain() (lines []string, err error) {
	during := interval{never, -never}
	if !j.Query.Since.IsZero() {
		during.from = j.Query.Since.UnixMilli()
	}
	if !j.Query.Until.IsZero() {
		during.to = j.Query.Until.UnixMilli()
	}
	cells, err := j.readCells(during)
	for _, c := range cells.all {
		if total, _ := c.listening.within(during); total > 0 {
			lines = append(lines, console.Safe(fmt.Sprintf("%s, %s: %s", operator.Labels(c.plmns), cellName(c.id), spell(total))))
		}
	}
	slices.Sort(lines)
	return lines, err
}

// choice says in words which warnings were asked for.
func (j *job) choice() string {
	q, words := j.Query, "Warnings first heard"
	if !q.Since.IsZero() {
		words += " from " + utc(q.Since.UnixMilli(), time.DateTime)
	}
	if !q.Until.IsZero() {
		words += " before " + utc(q.Until.UnixMilli(), time.DateTime)
	}
	if q.Since.IsZero() && q.Until.IsZero() {
		words = "All warnings in the history"
	}
	if q.Text != "" {
		words += fmt.Sprintf(", with the words “%s”", console.Safe(q.Text))
	}
	return words
}

func viewOf(t *table) warningView {
	sib, messageID, serialNumber := t.Warning.Parts()
	v := warningView{
		ID: t.ID, Title: console.Safe(cmp.Or(t.Name, fmt.Sprint("Warning ", messageID))), Test: t.Test,
		Text:   strings.Join(console.Lines(t.Text), "\n"),
		Heard:  utc(t.rows[0].First, time.DateTime),
		Fields: fmt.Sprintf("identifier %d · serial 0x%04X · %s", messageID, serialNumber, t.rows[0].Cell.RAT.SIBName(sib)),
	}
	var listed []*row
	several := slices.ContainsFunc(t.rows, func(r row) bool { return r.Station != t.rows[0].Station })
	for i := range t.rows {
		r := &t.rows[i]
		v.OnAir, v.Unrecorded = v.OnAir || r.State == event.BroadcastOnAir, v.Unrecorded || r.reason == notRecorded
		if v.add(r, t.cellView(r, several)) {
			listed = append(listed, r)
		}
	}
	v.Timeline = t.timeline(listed)
	return v
}

// add puts a cell under each operator that it serves, and reports whether any lists it.
// Rows come best first, so an operator's first cell speaks for it.
func (v *warningView) add(r *row, cell cellView) (listed bool) {
	var served []*operatorView
	for i := range max(1, len(r.PLMNs)) {
		o := v.operator(r.PLMNs[i:min(i+1, len(r.PLMNs))])
		if slices.Contains(served, o) {
			continue
		}
		served = append(served, o)
		if len(o.Cells) == 0 {
			o.Verdict, o.Delay = cell.Verdict, cell.Delay
			switch r.state {
			case sent:
				v.Sent++
			case silent:
				v.Silent++
			default:
				v.Unknown++
			}
		}
		if r.state == notListening && r.listened == 0 {
			if o.idle++; o.idle > maxIdleRows {
				o.Unlisted++
				continue
			}
		}
		o.Cells, listed = append(o.Cells, cell), true
	}
	return listed
}

// operator returns the owner of a PLMN, or of none. Those of one owner and country are one operator.
func (v *warningView) operator(plmn []string) *operatorView {
	key, name := "", "Network not known"
	if len(plmn) > 0 {
		key, name = plmn[0], cmp.Or(operator.Name(plmn[0]), "Network")
		if mcc, _, _ := strings.Cut(key, "-"); name != "Network" && mcc != "001" && mcc != "999" {
			key = mcc + name
		}
	}
	i := slices.IndexFunc(v.Operators, func(o *operatorView) bool { return o.key == key })
	if i < 0 {
		i, v.Operators = len(v.Operators), append(v.Operators, &operatorView{key: key, name: name})
	}
	o := v.Operators[i]
	if len(plmn) > 0 && !slices.Contains(o.plmns, plmn[0]) {
		o.plmns = append(o.plmns, plmn[0])
	}
	return o
}

// Label returns the operator's name with its PLMNs.
func (o *operatorView) Label() string {
	return console.Safe(strings.TrimSpace(o.name + " " + strings.Join(o.plmns, ", ")))
}
