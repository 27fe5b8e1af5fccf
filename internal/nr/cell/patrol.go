package cell

import "math"

const (
	// expectedSeconds is how long after a page a warning is looked for everywhere, until it comes in its window.
	expectedSeconds = 1.5
	// straySeconds is how long a cell that broke its schedule is distrusted.
	straySeconds = 60
	// At other times, a round of roundSeconds comes every so often. It holds the
	// usual SI periods, and the two lengths move it through the longer ones.
	roundSeconds, roundEverySeconds = 0.33, 3.53
)

// A patrol says when a monitor looks outside the SI windows and paging occasions,
// so that a gNB that breaks its own schedule cannot hide a warning for long.
type patrol struct {
	expectedUntil, strayUntil, punctualUntil float64
}

// paged takes in a sign that a warning is on air.
func (p *patrol) paged(seconds float64) { p.expectedUntil = seconds + expectedSeconds }

// heard takes in an SI message.
func (p *patrol) heard(seconds float64, inWindow bool) {
	if inWindow {
		p.punctualUntil = seconds + expectedSeconds
	} else {
		p.strayUntil = seconds + straySeconds
	}
}

func (p *patrol) due(seconds float64) bool {
	return seconds < p.strayUntil || seconds < p.expectedUntil && seconds >= p.punctualUntil ||
		math.Mod(seconds, roundEverySeconds) > roundEverySeconds-roundSeconds
}
