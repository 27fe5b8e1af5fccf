package sim

import (
	"math"
	"math/rand/v2"
)

// timeSlack keeps a time that is written in decimals on its slot's edge.
const timeSlack = 1e-7

type losses struct {
	list []Loss
	rng  *rand.Rand
}

// take reports whether a loss of this kind takes what is sent at a time.
func (l *losses) take(kind LossKind, seconds float64) bool {
	for i := range l.list {
		loss := &l.list[i]
		if loss.Kind == kind && loss.holds(seconds+timeSlack) && (loss.Probability == nil || l.rng.Float64() < *loss.Probability) {
			return true
		}
	}
	return false
}

// outage returns the loss, if any, that takes a whole subframe.
func (l *losses) outage(seconds float64) LossKind {
	for _, kind := range [...]LossKind{LossRestart, LossSamples, LossUnannounced, LossSignal} {
		if l.take(kind, seconds) {
			return kind
		}
	}
	return ""
}

func (l *Loss) holds(seconds float64) bool {
	since := seconds - l.Start
	if l.Every > 0 && since > 0 {
		since -= l.Every * math.Floor(since/l.Every)
	}
	return since >= 0 && (l.End == 0 || since < l.End-l.Start)
}
