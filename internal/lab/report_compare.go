package lab

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

type comparePage struct {
	Signal, Origin, Conclusion, Phone, Crowd string
	Rows                                     []row
	Warnings                                 []reportWarning
	Sent, Awake                              []lane
	Ticks                                    []tick
}

type reportWarning struct {
	Number                     int
	Name, Text, Start, Missers string
}

// WriteReport writes the comparison as one HTML page.
func (c *Comparison) WriteReport(out io.Writer, signal string) error {
	r := comparePage{Signal: signal, Origin: c.log.summary.Origin, Conclusion: c.conclusion(), Phone: c.phoneInWords()}
	if c.log.lastPlan() == nil {
		return writePage(out, "report_compare.html", r)
	}
	r.Crowd, r.Sent, r.Ticks = c.crowdInWords(), c.log.sentLanes(c.warnings), c.log.ticks()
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
	return writePage(out, "report_compare.html", r)
}

// conclusion says in a sentence which policy did best.
func (c *Comparison) conclusion() string {
	span := fmt.Sprintf("in %.1f s of signal", c.log.endS)
	switch {
	case len(c.log.cells) == 0:
		return "No cell was heard " + span + ", so there is nothing to compare" + because(strings.TrimSuffix(c.log.summary.Reason, ".")) + "."
	case c.log.lastPlan() == nil:
		return "A cell was heard " + span + ", but no SIB1, so there is nothing to compare."
	case len(c.warnings) == 0:
		return "No warning was heard " + span + ", so the figures show only what each policy costs while it waits."
	}
	var standard event.Policy
	var sound []event.Policy
	var missers []string
	for _, p := range c.Policies {
		if p.Name == "standard" {
			standard = p
		}
		switch {
		case p.FellBack && p.Proposal: // it played as standard
		case p.Missed > 0:
			missers = append(missers, p.Name)
		default:
			sound = append(sound, p) // monitor always is
		}
	}
	best := slices.MinFunc(sound, func(a, b event.Policy) int { return cmp.Compare(a.AwakeSlots, b.AwakeSlots) })
	words := fmt.Sprintf("Of the policies that caught the %s %s, %s was awake least", strings.TrimPrefix(count(len(c.warnings), "warning"), "1 "), span, best.Name)
	if best.Proposal {
		words += fmt.Sprintf(", for %.0f%% of the slots of standard", 100*float64(best.AwakeSlots)/float64(max(standard.AwakeSlots, 1)))
	}
	if len(missers) > 0 {
		words += "; a warning was missed by " + strings.Join(missers, ", ")
	}
	return words + "."
}

func (c *Comparison) phoneInWords() string {
	return fmt.Sprintf("The phone: UE identity %d, RRC state %s, capable of %s, %s.", c.ue.ID, cmp.Or(c.ue.State, "idle"),
		strings.ToUpper(strings.ReplaceAll(cmp.Or(c.ue.Capability, "etws,cmas"), ",", " & ")), c.log.countryInWords())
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
			l.Marks = append(l.Marks, mark{c.log.percent(t), "caught", fmt.Sprintf("Warning %d received after %.3f s", i+1, t-w.startS)})
		} else {
			l.Marks = append(l.Marks, mark{c.log.percent(w.sentAt[0]), "missed", fmt.Sprintf("Warning %d missed", i+1)})
		}
	}
	return l
}
