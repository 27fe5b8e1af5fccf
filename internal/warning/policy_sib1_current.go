package warning

// sib1Current is a proposal: SIB1 names the current warning of each SIB, and the
// UE skips a SIB whose stored copy matches. One name cannot stand for several
// concurrent warnings.
type sib1Current struct{ standard }

func (sib1Current) support(c *channel) support { return supportInSIB1(c, c.signals.Current != nil) }

// listens needs no segment number: with nothing incomplete, a warning's segments are all held or all not.
func (sib1Current) listens(c *channel, _ float64) bool {
	if c.signals.Current == nil {
		return false
	}
	current := c.signals.Current[c.kind]
	return current != nil && (!c.holds(current.Warning) || c.incomplete())
}

func (p sib1Current) afterSegment(c *channel, h heard) step {
	if h.completed && !p.listens(c, h.t) {
		return checkSIB1
	}
	return goOn
}
