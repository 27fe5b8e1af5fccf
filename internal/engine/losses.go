package engine

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

const (
	// A cell's timing can move by pathSeconds, either way, when another path becomes the strongest: 9 km.
	pathSeconds = 30e-6
	// A longer jump than longestLossSeconds is taken for a cell that has restarted, or a recording that loops.
	longestLossSeconds = 1
	// witnessSeconds lets the other cells reach their next Mark before a jump is judged.
	witnessSeconds = 0.2
	// remindSeconds is the time between two findings.
	remindSeconds = 600
)

// losses counts the samples that the radio dropped without a word. They show as a cell
// that jumps ahead with no pause in its signal. One that restarts pauses and comes back
// anywhere, a new path moves it only a little, and neither moves the other cells.
// A nil *losses counts nothing.
type losses struct {
	input   *input
	watched []*Continuity
	pending []jump

	// countedSeconds is the end of the latest jump that was counted: all cells see the same one.
	countedSeconds float64
	lostSeconds    float64
	lostSamples    float64
	named          bool
	namedSeconds   float64
}

type jump struct {
	of      *Continuity
	span    broadcast.Gap
	seconds float64
}

func (l *losses) watch(c *Continuity) {
	if l != nil {
		l.watched = append(l.watched, c)
	}
}

func (l *losses) forget(c *Continuity) {
	if l != nil {
		l.watched = slices.DeleteFunc(l.watched, func(other *Continuity) bool { return other == c })
	}
}

func (l *losses) secondsOf(mark timing.Mark) float64 {
	if l == nil {
		return mark.Sample / mark.RateHz
	}
	return rounded(l.input.timeOf(mark.Sample), 1e6)
}

// announcedBetween returns the seconds of the gaps between two samples that the ring leaves out.
func (l *losses) announcedBetween(from, to float64) float64 {
	if l == nil {
		return 0
	}
	return l.input.timeOf(to) - l.input.timeOf(from) - (to-from)/l.input.ring.RateHz
}

// announced tells the cells of samples that the radio says it lost, at a time.
func (l *losses) announced(listener *broadcast.Listener, seconds, samples float64) {
	listener.Unheard(l.input.secondsAt(math.Inf(-1)), broadcast.Gap{FromS: rounded(seconds, 1e6), ToS: rounded(seconds+samples/l.input.ring.RateHz, 1e6)})
}

// jumped takes the seconds by which a cell has jumped ahead within a span.
func (l *losses) jumped(c *Continuity, span broadcast.Gap, seconds float64) {
	if l != nil && seconds > -pathSeconds && seconds < longestLossSeconds {
		l.pending = append(l.pending, jump{c, span, seconds})
	}
}

// judge counts the jumps that the other cells have had time to contradict, and names the loss. last says that the run is ending.
func (l *losses) judge(listener *broadcast.Listener, last bool) {
	for len(l.pending) > 0 && (last || l.input.seconds > l.pending[0].span.ToS+witnessSeconds) {
		j := l.pending[0]
		l.pending = slices.Delete(l.pending, 0, 1)
		steady := func(c *Continuity) bool {
			return c != j.of && c.steadySeconds <= j.span.FromS && c.markSeconds >= j.span.ToS
		}
		if j.span.FromS < l.countedSeconds || slices.ContainsFunc(l.watched, steady) {
			continue
		}
		l.countedSeconds = j.span.ToS
		l.lostSeconds, l.lostSamples = l.lostSeconds+j.seconds, l.lostSamples+j.seconds*l.input.ring.RateHz
		if j.seconds > 0 && l.lostSeconds > pathSeconds && (!l.named || l.input.seconds > l.namedSeconds+remindSeconds) {
			l.named, l.namedSeconds = true, l.input.seconds
			listener.Emit(finding.New(l.input.secondsAt(math.Inf(-1)), finding.SamplesLost,
				"between %.3f s and %.3f s %s jumped %.3f ms ahead with no pause in its signal: unless its own clock did that, samples were lost (%.3f ms so far)",
				j.span.FromS, j.span.ToS, j.of.session.ID().Name(), j.seconds*1e3, l.lostSeconds*1e3))
		}
	}
}

// samples returns how many were lost, once that is more than a path can explain.
func (l *losses) samples() int64 {
	if !l.named {
		return 0
	}
	return int64(math.Round(max(l.lostSamples, 0)))
}
