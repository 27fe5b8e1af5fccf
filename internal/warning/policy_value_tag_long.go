package warning

const longTagLifeS = 3 * 3600

// valueTagLong is a proposal: the tag also names the current warning. So a wrap
// shows, the tag stays valid for 3 hours, and segments outlive a loss of the cell.
type valueTagLong struct{ valueTag }

func (p *valueTagLong) support(c *channel) support { return supportInSIB1(c, c.signals.Tags != nil) }
func (p *valueTagLong) keepsSegments() bool        { return true }

func (p *valueTagLong) listens(c *channel, t float64) bool {
	current := c.signals.Tags[c.kind]
	if current == nil {
		return false
	}
	unread := !c.holds(current.Warning)
	if unread && p.valid && int(current.Tag) == p.settled {
		p.valid, p.cycled = false, false // the tag has wrapped
		c.round++
	}
	return p.owesUnder(c, t, int(current.Tag), longTagLifeS) || unread
}
