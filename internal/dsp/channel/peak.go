package channel

import (
	"math"

	"github.com/pwsrx/pwsrx/phy/vec"
)

// Vertex returns where, between -0.5 and 0.5, a peak of power lies, given its
// height at -1, 0 and 1.
func Vertex(before, at, after float64) float64 {
	before, at, after = math.Sqrt(before), math.Sqrt(at), math.Sqrt(after)
	if curve := 2*at - before - after; curve > 0 {
		return min(max((after-before)/(2*curve), -0.5), 0.5)
	}
	return 0
}

// Leak correlates a symbol with a sequence that was sent from its subcarrier first on:
// in place, and one subcarrier to each side. For a signal that is high by x subcarriers,
// slope/level is x (Jacobsen's estimator).
func Leak(symbol []complex64, first int, sent []complex64) (on, slope, level complex64) {
	at := func(shift int) complex64 { return vec.Dot(symbol[first+shift:][:len(sent)], sent) }
	below, on, above := at(-1), at(0), at(1)
	return on, below - above, on + on - below - above
}
