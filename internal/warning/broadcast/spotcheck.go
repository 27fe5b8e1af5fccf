package broadcast

import "math"

const (
	// expectedS is how long after a page a warning is looked for in every slot,
	// until it comes in its window. It is over twice the usual longest SI period, 640 ms.
	expectedS = 1.5
	// distrustS is how long every slot is decoded after a cell has broken its schedule.
	distrustS = 60
	// At other times a check of checkS, which holds an SI period of 320 ms, comes
	// every checkEveryS. That is no multiple of a period, so it moves through the longer ones.
	checkS, checkEveryS = 0.33, 3.53
)

// spotChecks says when a monitor also decodes outside the SI windows and paging
// occasions, so that a cell that breaks its own schedule cannot hide a warning
// for long. TestAWarningOutsideItsWindowIsNotHidden holds the times.
type spotChecks struct {
	expectedUntil, distrustedUntil, punctualUntil float64
}

// expect takes in a sign that a warning may be on air.
func (c *spotChecks) expect(t float64) { c.expectedUntil = t + expectedS }

// heard takes in an SI message.
func (c *spotChecks) heard(t float64, inWindow bool) {
	if inWindow {
		c.punctualUntil = t + expectedS
	} else {
		c.distrustedUntil = t + distrustS
	}
}

func (c *spotChecks) due(t float64) bool {
	return t < c.distrustedUntil || t < c.expectedUntil && t >= c.punctualUntil || math.Mod(t, checkEveryS) > checkEveryS-checkS
}
