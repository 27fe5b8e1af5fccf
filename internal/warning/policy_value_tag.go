package warning

const (
	tagModulus    = 32
	shortTagLifeS = 5 * 60
)

// valueTag is a proposal: a 5-bit tag in SIB1 rises by 1 for each new warning.
// The UE owes as many warnings as the tag has risen since it last had them all.
// With no valid tag to count from, it listens for one whole cycle.
type valueTag struct {
	standard
	settled   int // the tag under which everything was held
	settledAt float64
	valid     bool
	latest    int  // the tag in the last SIB1
	completed int  // new warnings since settledAt
	cycled    bool // a whole cycle has passed under latest
}

func (p *valueTag) support(c *channel) support { return supportInSIB1(c, c.entry.ValueTag != nil) }

func (p *valueTag) listens(c *channel, t float64) bool {
	return p.owesUnder(c, t, *c.entry.ValueTag, shortTagLifeS)
}

// owesUnder takes the tag just read, and settles on it if nothing is owed.
func (p *valueTag) owesUnder(c *channel, t float64, tag int, lifeS float64) bool {
	if tag != p.latest || p.valid && t-p.settledAt >= lifeS {
		p.valid = p.valid && t-p.settledAt < lifeS
		p.latest, p.cycled = tag, false
		c.round++
	}
	if p.owes(c) {
		return true
	}
	p.settled, p.settledAt, p.valid, p.completed = tag, t, true, 0
	return false
}

func (p *valueTag) owes(c *channel) bool {
	risen := (p.latest - p.settled + tagModulus) % tagModulus
	if c.kind != CMAS {
		risen = min(risen, 1) // an ETWS warning replaces the one before
	}
	return c.incomplete() || p.valid && p.completed < risen || !p.valid && !p.cycled
}

func (p *valueTag) afterSegment(c *channel, h heard) step {
	if h.completed {
		p.completed++
	}
	p.cycled = p.cycled || h.cameRound || c.kind != CMAS && h.whole
	if h.completed || !p.owes(c) {
		return checkSIB1
	}
	return goOn
}
