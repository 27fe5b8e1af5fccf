package report

import "math"

// A start is when a cell began to send a warning: at heard, or unnoticed as early as earliest.
type start struct{ earliest, heard int64 }

// A delay is how long after the first cell another began. It was heard to be ms, and lay between
// atLeast and atMost, which differ if we did not hear both begin. The zero value is the first cell's.
type delay struct {
	ms, atLeast, atMost int64
	guessed             bool // only the guessed date of a recording would give it
}

// unbounded is atMost if the first cell was already sending when we arrived.
const unbounded = math.MaxInt64

func (s start) behind(lead start) delay {
	d := delay{ms: s.heard - lead.heard, atLeast: max(0, s.earliest-lead.heard), atMost: s.heard - lead.earliest}
	if lead.earliest == never {
		d.atMost = unbounded
	}
	return d
}

// String says no more than is known.
func (d delay) String() string {
	switch {
	case d.atLeast == d.atMost:
		return spell(d.ms)
	case d.atMost == unbounded && d.atLeast == 0:
		return "not known"
	case d.atMost == unbounded:
		return "at least " + spell(d.atLeast)
	case d.atLeast == 0:
		return "at most " + spell(d.atMost)
	}
	return spell(d.atLeast) + " to " + spell(d.atMost)
}
