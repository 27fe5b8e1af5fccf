package lab

import (
	"embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"strings"

	"github.com/pwsrx/pwsrx/internal/cellid"
)

//go:embed report*.html
var templates embed.FS

// writePage writes one HTML page that loads nothing and runs nothing.
func writePage(out io.Writer, name string, data any) error {
	page, err := template.ParseFS(templates, name, "report.html")
	if err != nil {
		return err
	}
	return page.Execute(out, data)
}

// Generator stands near the start of each file of a report, and marks it as ours to overwrite.
const Generator = "pwsrx report"

// maxWarningLanes is how many warnings get a lane of their own; the rest share one.
const maxWarningLanes = 12

// A lane is one line of the timeline. Its paths are in bins across, and 0 to 18 down.
type lane struct {
	Label, Tag string
	Paths      []path
	Marks      []mark
}

// Bins returns the width of the paths.
func (lane) Bins() int { return timelineBins }

type path struct{ Class, D string }

type mark struct {
	Percent      float64
	Class, Title string
}

type tick struct {
	Percent float64
	Label   string
}

type bins [timelineBins]bool

// path draws each run of bins as a bar of this height, on the lane's floor.
func (b *bins) path(class string, height int) path {
	var d strings.Builder
	for start := 0; start < len(b); start++ {
		end := start
		for end < len(b) && b[end] {
			end++
		}
		if end > start {
			fmt.Fprintf(&d, "M%d 18h%dv-%dH%dz", start, end-start, height, start)
		}
		start = end
	}
	return path{class, d.String()}
}

func (l *Log) sentLanes(warnings []sentWarning) []lane {
	var warns, others bins
	for _, e := range l.entries {
		if e.warns() {
			warns[binOf(e.at.T, l.endS)] = true
		} else if e.kind == page {
			others[binOf(e.at.T, l.endS)] = true
		}
	}
	lanes := []lane{{Label: "Pages", Paths: []path{warns.path("paging", 16), others.path("other", 9)}}}
	var sent bins
	for i, w := range warnings {
		for _, t := range w.sentAt {
			sent[binOf(t, l.endS)] = true
		}
		label, tag := fmt.Sprintf("Warning %d", i+1), fmt.Sprintf("%s %d", cellid.RAT(w.RAT).SIBName(w.SIB), w.MessageID)
		if i >= maxWarningLanes {
			label, tag = fmt.Sprintf("Warnings %d to %d", maxWarningLanes+1, i+1), ""
		}
		if i < maxWarningLanes || i == len(warnings)-1 {
			lanes = append(lanes, lane{Label: label, Tag: tag, Paths: []path{sent.path("si", 16)}})
			sent = bins{}
		}
	}
	return lanes
}

func (l *Log) percent(t float64) float64 {
	return math.Round(t/max(l.endS, frameS)*1e4) / 100
}

// ticks are 1, 2 or 5 times a power of ten apart.
func (l *Log) ticks() (ticks []tick) {
	const most = 10
	span := max(l.endS, frameS)
	power := math.Pow(10, math.Floor(math.Log10(span/most)))
	step := power
	for _, factor := range []float64{2, 5, 10} {
		if span/step > most {
			step = factor * power
		}
	}
	for i := 0.0; i*step < 0.98*span; i++ {
		ticks = append(ticks, tick{l.percent(i * step), fmt.Sprintf("%g s", seconds(i*step))})
	}
	return ticks
}

func (l *Log) countryInWords() string {
	if l.Country == "" {
		return "with the rules of the cell's own country"
	}
	return "with the rules of country " + l.Country
}
