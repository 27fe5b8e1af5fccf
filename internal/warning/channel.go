package warning

import (
	"github.com/pwsrx/pwsrx/internal/warning/bounded"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
)

// The limits of one SIB in one cell. 64 warnings of the greatest size fit.
const (
	maxOpen       = 1024
	maxOpenOctets = 2 << 20
	maxHeld       = 1024

	assemblyLifeS = 3 * 3600 // TS 38.331 5.2.2.4.8, 5.2.2.4.9
)

// A pair names a warning within one SIB.
type pair = proposal.Warning

// A channel is the reception of one kind of warning.
type channel struct {
	kind    Kind
	policy  policy
	upper   *upperLayer
	entry   Entry
	signals proposal.SIB1

	listening bool
	paged     bool // the next SIB1 starts reception
	// A round runs from a page to the next one.
	round      int
	open       *bounded.Table[pair, *assembly]
	openOctets int // no less than what open holds
	held       *bounded.Table[pair, *digest]
	swept      float64
	// gapEndS is when the latest gap in reception ended, if hasGap.
	gapEndS float64
	hasGap  bool
}

// heard is what one segment meant to its channel.
type heard struct {
	t         float64
	endFlag   cycleFlag
	completed bool // it completed a warning that was not held
	whole     bool // its warning is held, and every segment of it came in this round
	cameRound bool // its warning is held, and this segment came before in this round
}

func newChannel(kind Kind, policyName string, upper *upperLayer) *channel {
	return &channel{
		kind: kind, paged: true, policy: definitionOf(policyName).create(), upper: upper,
		open: bounded.NewTable[pair, *assembly](maxOpen), held: bounded.NewTable[pair, *digest](maxHeld),
	}
}

// acting returns the policy, or the standard where the cell lacks what it needs.
func (c *channel) acting() policy {
	if c.policy.support(c) == lacking {
		return standard{}
	}
	return c.policy
}

// decide acts on a SIB1 just read.
func (c *channel) decide(t float64) {
	if c.paged {
		c.round++
		c.policy.paged()
	}
	c.listening = (c.paged || c.listening) && c.entry.Scheduled && c.acting().listens(c, t)
	c.paged = false
}

func (c *channel) incomplete() bool { return c.open.Len() > 0 }

func (c *channel) holds(warning pair) bool {
	_, found := c.held.Get(warning)
	return found
}

// receive stores a segment, and passes up the warning that it completes.
func (c *channel) receive(t float64, segment *Segment) heard {
	result := heard{t: t, endFlag: flagOf(segment)}
	warning, sum := pair{MessageID: uint16(segment.MessageID), SerialNumber: uint16(segment.SerialNumber)}, fingerprint(segment)
	a, isOpen := c.open.Get(warning)
	if c.kind == Secondary && !isOpen && !c.policy.assemblesAll() {
		c.discardOpen() // TS 38.331 5.2.2.4.8
	}
	if known, isHeld := c.held.Get(warning); isHeld && !isOpen && known.matches(segment.Number, sum) && t-known.since < duplicateWindowS {
		result.cameRound = known.mark(segment.Number, c.round)
		result.whole = known.allMarked()
		c.upper.tell(known.id, segment, len(known.sums), 1<<segment.Number, known.since)
		return result
	}
	if !isOpen || t-a.since >= assemblyLifeS || a.conflicts(segment, sum) {
		a = c.begin(t, warning)
	}
	a.mark(segment.Number, c.round)
	isNew := a.add(t, segment, sum)
	if isNew {
		c.openOctets += octetsOf(segment)
	}
	switch {
	case a.complete():
		if first, done := c.upper.deliver(t, a, !isNew); done {
			c.open.Delete(warning)
			c.held.Put(warning, &digest{id: a.id, since: first, sums: a.sums, round: a.round, marks: a.marks})
			result.completed, result.whole = true, true
			c.upper.tell(a.id, segment, a.total, 1<<a.total-1, a.since)
		}
	case isNew:
		c.upper.progress(t, a)
	case a.repeats >= stalledRepeats:
		c.upper.reportStalled(t, a)
	}
	c.keepWithinBudget(t)
	return result
}

func (c *channel) begin(t float64, warning pair) *assembly {
	a := &assembly{rat: c.upper.cell.RAT, kind: c.kind, pair: warning, periodS: c.entry.PeriodS, digest: digest{since: t}}
	a.sawGap = c.hasGap && t-c.gapEndS < stalledRepeats*a.periodS // it may have taken the first segments
	if c.open.Put(warning, a) {
		c.upper.reportEviction(t)
	}
	return a
}

func (c *channel) keepWithinBudget(t float64) {
	if c.openOctets <= maxOpenOctets {
		return
	}
	c.openOctets = 0
	for a := range c.open.Values() {
		c.openOctets += a.octets
	}
	for c.openOctets > maxOpenOctets {
		c.openOctets -= c.open.Evict().octets
		c.upper.reportEviction(t)
	}
}

func (c *channel) discardOpen() {
	c.open.DeleteFunc(func(*assembly) bool { return true })
}

// expire drops, once a second at most, the assemblies that are too old.
func (c *channel) expire(t float64) {
	if t-c.swept < 1 {
		return
	}
	c.swept = t
	c.open.DeleteFunc(func(a *assembly) bool {
		old := t-a.since >= assemblyLifeS
		if old {
			c.upper.reportStalled(t, a)
		}
		return old
	})
}

// reportOpen tells a warning that our own reception cut short from one that was never whole.
func (c *channel) reportOpen(campedAt, t float64) {
	concurrent := 1 + c.open.Len() // the most windows between two segments of one warning
	for known := range c.held.Values() {
		concurrent += len(known.sums)
	}
	for a := range c.open.Values() {
		cutAtStart := a.repeats == 0 && a.segments[0].number > 0 && a.since-campedAt <= a.periodS
		cutAtEnd := a.repeats < 2 && t-a.heardAt <= a.periodS*float64(concurrent)
		if !a.complete() && (cutAtStart || cutAtEnd || a.interrupted && a.repeats < 2) {
			c.upper.emit(finding.New(t, finding.SignalTooShort, "the signal holds only %s of %s", a.heldInWords(), a.name()))
		} else {
			c.upper.reportStalled(t, a)
		}
	}
}
