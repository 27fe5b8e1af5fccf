package lab

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"strings"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

//go:embed report.html
var reportHTML string

// maxWarningLanes is how many warnings get a lane of their own; the rest share one.
const maxWarningLanes = 12

type report struct {
	Signal, Origin, Headline, Crowd string
	Rows                            []row
	Warnings                        []reportWarning
	Sent, Awake                     []lane
	Ticks                           []tick
}

type reportWarning struct {
	Number                     int
	Name, Text, Start, Missers string
}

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

// WriteReport writes the comparison as one HTML page that loads nothing and runs nothing.
func (c *Comparison) WriteReport(out io.Writer, signal string) error {
	page, err := template.New("report").Parse(reportHTML)
	if err != nil {
		return err
	}
	r := report{
		Signal: signal, Origin: c.log.summary.Origin, Headline: c.headline(), Crowd: c.crowdInWords(),
		Sent: c.sentLanes(), Ticks: c.ticks(),
	}
	for i, p := range c.Policies {
		r.Rows = append(r.Rows, rowOf(p))
		r.Awake = append(r.Awake, c.awakeLane(i))
	}
	for i, w := range c.warnings {
		var missers []string
		for j, p := range c.Policies {
			if _, caught := c.outcomes[j].caughtAt[w.ID]; !caught {
				missers = append(missers, p.Name)
			}
		}
		r.Warnings = append(r.Warnings, reportWarning{
			i + 1, w.Name + ": " + w.name(), w.Text + w.WarningType, fmt.Sprintf("%.2f s", w.startS), strings.Join(missers, ", "),
		})
	}
	return page.Execute(out, r)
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

func (c *Comparison) sentLanes() []lane {
	var warns, others bins
	for _, e := range c.log.entries {
		if e.warns() {
			warns[binOf(e.at.T, c.log.endS)] = true
		} else if e.kind == page {
			others[binOf(e.at.T, c.log.endS)] = true
		}
	}
	lanes := []lane{{Label: "Pages", Paths: []path{warns.path("paging", 16), others.path("other", 9)}}}
	var sent bins
	for i, w := range c.warnings {
		for _, t := range w.sentAt {
			sent[binOf(t, c.log.endS)] = true
		}
		label, tag := fmt.Sprintf("Warning %d", i+1), fmt.Sprintf("%s %d", cellid.RAT(w.RAT).SIBName(w.SIB), w.MessageID)
		if i >= maxWarningLanes {
			label, tag = fmt.Sprintf("Warnings %d to %d", maxWarningLanes+1, i+1), ""
		}
		if i < maxWarningLanes || i == len(c.warnings)-1 {
			lanes = append(lanes, lane{Label: label, Tag: tag, Paths: []path{sent.path("si", 16)}})
			sent = bins{}
		}
	}
	return lanes
}

func (c *Comparison) awakeLane(policy int) lane {
	result := c.outcomes[policy]
	l := lane{Label: c.Policies[policy].Name}
	if c.Policies[policy].Proposal {
		l.Tag = "proposal"
	}
	for _, layer := range []struct {
		want   broadcast.Want
		class  string
		height int
	}{{broadcast.WantSI, "si", 16}, {broadcast.WantSIB1, "sib1", 10}, {broadcast.WantPaging, "paging", 5}} {
		var awake bins
		for i, want := range result.awake {
			awake[i] = want&layer.want != 0
		}
		l.Paths = append(l.Paths, awake.path(layer.class, layer.height))
	}
	for i, w := range c.warnings {
		if t, caught := result.caughtAt[w.ID]; caught {
			l.Marks = append(l.Marks, mark{c.percent(t), "caught", fmt.Sprintf("Warning %d received after %.3f s", i+1, t-w.startS)})
		} else {
			l.Marks = append(l.Marks, mark{c.percent(w.sentAt[0]), "missed", fmt.Sprintf("Warning %d missed", i+1)})
		}
	}
	return l
}

func (c *Comparison) percent(t float64) float64 {
	return math.Round(t/max(c.log.endS, frameS)*1e4) / 100
}

// ticks are 1, 2 or 5 times a power of ten apart.
func (c *Comparison) ticks() (ticks []tick) {
	const most = 10
	span := max(c.log.endS, frameS)
	power := math.Pow(10, math.Floor(math.Log10(span/most)))
	step := power
	for _, factor := range []float64{2, 5, 10} {
		if span/step > most {
			step = factor * power
		}
	}
	for i := 0.0; i*step < 0.98*span; i++ {
		ticks = append(ticks, tick{c.percent(i * step), fmt.Sprintf("%g s", seconds(i*step))})
	}
	return ticks
}
