package warning

// carousel is a proposal: the network sends all warnings in a fixed order, so a
// segment that comes for the second time since the page closes the cycle. No
// signal says that a network keeps to this.
type carousel struct{ standard }

func (p carousel) afterSegment(c *channel, h heard) step {
	if c.kind == CMAS && h.cameRound && !c.incomplete() {
		return stop
	}
	return p.standard.afterSegment(c, h)
}
