package console

import (
	"fmt"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/operator"
)

const (
	// settleS keeps quiet about the stages that any good start passes through.
	settleS = 0.9
	// repeatS is the least time between two reasons for one stage.
	repeatS = 30
)

// stages decides which statuses are worth a line.
type stages struct {
	current, shown event.Stage
	since, shownAt float64
	shownReason    string
}

func (s *stages) worthShowing(status event.Status) bool {
	// Signal time stands still while there are no samples: a second status must do.
	stalled := status.Stage == event.StageNoSamples && s.current == status.Stage
	if status.Stage != s.current {
		s.current, s.since = status.Stage, status.T
	}
	settled := stalled || status.Stage == event.StageListening || status.T-s.since >= settleS
	visiting := status.Stage == event.StageListening && len(status.Watched) > 0 // the reason changes with each cell
	news := status.Stage != s.shown || !visiting && withoutFigures(status.Reason) != s.shownReason && status.T-s.shownAt >= repeatS
	if settled && news {
		s.shown, s.shownAt, s.shownReason = status.Stage, status.T, withoutFigures(status.Reason)
	}
	return settled && news
}

// withoutFigures makes reasons equal that differ only in a measurement.
func withoutFigures(reason string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("0123456789.-+", r) {
			return -1
		}
		return r
	}, reason)
}

// DescribeStage says in words how far reception has got, and why no further.
func DescribeStage(stage event.Stage, reason string) string {
	words := string(stage)
	switch stage {
	case event.StageNoSamples:
		words = "no samples"
	case event.StageSearching:
		words = "no cell found"
	case event.StageSSB:
		words = "a cell's synchronisation signal, but no MIB"
	case event.StageMIB:
		words = "a MIB, but no SIB1"
	case event.StageListening:
		words = "listening for warnings"
	}
	if strings.HasPrefix(reason, words) {
		return reason
	}
	if reason != "" {
		words += ": " + reason
	}
	return words
}

func (p *Printer) status(s event.Status) string {
	switch {
	case !p.radio().stages.worthShowing(s):
		return ""
	case s.Stage == event.StageListening:
		return p.line(s.T, "", "%s", DescribeStage(s.Stage, s.Reason))
	}
	return p.line(s.T, yellow, "not listening; %s", DescribeStage(s.Stage, s.Reason))
}

func (p *Printer) summary(s event.Summary) string {
	text := []string{fmt.Sprintf("%s%s%.2f s of signal%s: %s, %s, %s", Marks(s.Origin, false), p.radioName(),
		s.T-p.options.StartS, when(p.options.StartS > 0, fmt.Sprintf(" from %.3f s on", p.options.StartS)),
		count(len(s.Cells), "cell"), count(s.Alerts, "alert"), count(s.Findings, "finding"))}
	if start := p.radio().start; !start.Time.IsZero() {
		text = append(text, "  Recorded "+TimeAndPlace(start)+", until "+Date(s.Time))
	}
	if s.Stage != event.StageListening {
		text = append(text, "  A warning would not have been heard"+when(s.Radio != "", " by this radio")+"; "+DescribeStage(s.Stage, s.Reason))
	}
	for _, c := range s.Cells {
		line := fmt.Sprintf("  %s, SNR %.1f dB: ", cellAt(cellid.OfState(c)), c.SNRdB)
		if c.Stage == event.StageListening {
			paging := map[bool]string{false: "Short Message", true: "flagged page"}[cellid.RAT(c.RAT) == cellid.LTE]
			line += count(c.SIB1s, "SIB1") + ", " + count(c.SIMessages, "SI message") + ", " + count(c.ShortMessages, paging)
		} else {
			line += DescribeStage(c.Stage, "")
		}
		if c.Lost {
			line += "; lost"
		}
		if c.Reason != "" && c.Reason != s.Reason {
			line += "; " + c.Reason
		}
		text = append(text, line)
	}
	for _, w := range s.Watched {
		name := megahertz(w.Hz)
		if w.Cell != nil && len(w.Cell.PLMNs) > 0 {
			name += ", " + operator.Labels(w.Cell.PLMNs) + ","
		}
		text = append(text, fmt.Sprintf("  %s was heard for %.0f%% of the time", name, 100*w.Share))
	}
	if s.Overruns > 0 || s.LostSamples > 0 {
		text = append(text, fmt.Sprintf("  %s, %d samples known to be lost", count(s.Overruns, "overrun"), s.LostSamples))
	}
	for i, line := range text {
		text[i] = Safe(line)
	}
	return "\n" + strings.Join(text, "\n") + "\n"
}
