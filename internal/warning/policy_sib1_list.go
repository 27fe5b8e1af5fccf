package warning

import "github.com/pwsrx/pwsrx/internal/warning/cbs"

// sib1List is a proposal: SIB1 lists every active warning, and the UE listens
// until it holds them all.
type sib1List struct{ standard }

func (sib1List) support(c *channel) support { return supportInSIB1(c, c.signals.HasList) }

// listens tells by its identifier which SIB carries an entry: the list does not say.
func (sib1List) listens(c *channel, _ float64) bool {
	elsewhere := cbs.IsCMAS
	if c.kind == CMAS {
		elsewhere = cbs.IsETWS
	}
	for _, listed := range c.signals.List {
		if !elsewhere(int(listed.MessageID)) && !c.holds(listed) {
			return true
		}
	}
	return false
}

func (p sib1List) afterSegment(c *channel, h heard) step {
	if c.kind == CMAS && h.completed && !p.listens(c, h.t) {
		return checkSIB1
	}
	return p.standard.afterSegment(c, h)
}
