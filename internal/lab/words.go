package lab

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/pwsrx/pwsrx/event"
)

// A row is one policy's figures, as the table and the report show them.
type row struct {
	Name, Kind           string
	Caught, Missed       int
	Latency              string
	AwakeSlots, SIB1Bits int
	Awake, Remark        string
}

func rowOf(p event.Policy) row {
	r := row{
		Name: p.Name, Kind: "proposal", Caught: p.Alerts, Missed: p.Missed, Latency: "-",
		AwakeSlots: p.AwakeSlots, SIB1Bits: p.SIB1Bits, Awake: fmt.Sprintf("%.2f%%", 100*float64(p.AwakeSlots)/float64(max(p.Slots, 1))),
	}
	if !p.Proposal {
		r.Kind = map[string]string{"monitor": "always on", "standard": "3GPP"}[p.Name]
	}
	if p.Alerts > 0 {
		r.Latency = fmt.Sprintf("%.3f s", p.LatencyS)
	}
	if p.FellBack {
		r.Remark = "not signalled: as standard"
	}
	return r
}

// Table returns the comparison for a terminal.
func (c *Comparison) Table() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n\n", c.headline())
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	lines := "POLICY\tKIND\tCAUGHT\tMISSED\tLATENCY\tAWAKE SLOTS\tSIB1 BITS\t\n"
	for _, p := range c.Policies {
		r := rowOf(p)
		lines += fmt.Sprintf("%s\t%s\t%6d\t%6d\t%7s\t%5d %6s\t%9d\t%s\n", r.Name, r.Kind, r.Caught, r.Missed, r.Latency, r.AwakeSlots, r.Awake, r.SIB1Bits, r.Remark)
	}
	_, _ = table.Write([]byte(lines)) // a Builder does not fail
	_ = table.Flush()
	if crowd := c.crowdInWords(); crowd != "" {
		fmt.Fprintf(&text, "\n%s\n", crowd)
	}
	var trimmed strings.Builder
	for line := range strings.Lines(text.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return trimmed.String()
}

func (c *Comparison) headline() string {
	return fmt.Sprintf("%s in %.1f s of signal (%s), for UE %d", count(len(c.warnings), "warning"), c.log.endS, c.log.summary.Origin, c.ue.ID)
}

func (c *Comparison) crowdInWords() string {
	for _, p := range c.Policies {
		if p.AllUEs != nil {
			return "standard, " + crowdInWords(*p.AllUEs) + "."
		}
	}
	return ""
}

func crowdInWords(all event.AllUEs) string {
	var parts []string
	if all.Missing > 0 {
		parts = append(parts, fmt.Sprintf("%d of %d miss a warning", all.Missing, all.Occasions))
	}
	figures := fmt.Sprintf("%.3f s at best, %.3f s median, %.3f s at worst", all.BestS, all.MedianS, all.WorstS)
	switch {
	case all.Unpaged > 0:
		parts = append(parts, fmt.Sprintf("%d of %d were never paged for a warning, so no latency holds: a phone there has it only if it is still listening", all.Unpaged, all.Occasions))
	case all.Missing == 0:
		parts = append(parts, "latency "+figures)
	case all.WorstS > 0:
		parts = append(parts, "the warnings that do arrive take "+figures)
	}
	return fmt.Sprintf("over all UE identities (%s): %s", count(all.Occasions, "paging occasion"), strings.Join(parts, "; "))
}

// VerdictInWords returns a verdict for a terminal.
func VerdictInWords(v event.Verdict) string {
	warnings := strings.TrimPrefix(count(v.Alerts, "warning"), "1 ")
	phone := "a standard phone"
	if v.AllUEs != nil && v.AllUEs.Unpaged > 0 {
		phone += " that keeps listening with no page"
	}
	var words string
	switch {
	case v.Inconclusive:
		return "INCONCLUSIVE: " + v.Reason + "\n"
	case !v.Pass:
		words = "FAIL: " + strings.Join(v.Errors, ", ")
	case v.Alerts == 0:
		words = "PASS: no warning for a phone to show was sent, and none was expected"
	case v.Hidden == 0:
		words = fmt.Sprintf("PASS: %s would have shown the %s", phone, warnings)
	case v.Hidden == v.Alerts:
		words = fmt.Sprintf("PASS: %s would have received the %s, but shows nothing unless its settings allow it", phone, warnings)
	default:
		words = fmt.Sprintf("PASS: %s would have received the %s, and shown %d; the rest only if its settings allow it", phone, warnings, v.Alerts-v.Hidden)
	}
	if v.AllUEs != nil {
		words += "\nFor UEs that camp as the signal starts, " + crowdInWords(*v.AllUEs) + "."
	}
	return words + "\n"
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
