package warning

import (
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// A Machine follows one cell at a time. Its memory is bounded, whatever it is
// given. It is not safe for concurrent use.
type Machine struct {
	ue       UE
	channels []*channel // one for each kind that the UE is capable of
	upper    *upperLayer

	plan      *Plan
	campedAt  float64 // the time of the first SIB1
	readSIB1  bool    // SIB1 is needed before the next decision
	siChanged bool    // SIB1 changes with the next modification period

	supportSeen, lackSeen bool // of the signalling that the policy needs
}

// New returns a Machine for a valid UE, about to camp on a cell. It calls emit
// with an event.Alert for each warning that is new to the ledger, an
// event.Segment for each step towards one, an event.Heard for a known one in
// another cell, and an event.Finding for each fault. It leaves to the caller
// their Origin, and the cell of a finding.
func New(ue UE, cell cellid.ID, ledger *Ledger, emit func(event.Event)) *Machine {
	m := &Machine{ue: ue, upper: newUpperLayer(cell, ledger, emit), readSIB1: true}
	capable, _ := ue.capable()
	for _, kind := range capable {
		m.channels = append(m.channels, newChannel(kind, ue.policy(), m.upper))
	}
	m.noteSupport(0)
	return m
}

// Tuned names the cell that the next messages come from. SIB1 gives the rest of its identity.
func (m *Machine) Tuned(cell cellid.ID) {
	cell.Global = m.upper.cell.Global
	m.upper.cell = cell
}

// SetCountry has identifiers read as in this MCC or PLMN, whatever the cell's is. "" leaves it to the cell.
func (m *Machine) SetCountry(network string) { m.upper.country = network }

// Observe has a function told of each alert's warning when it is complete, and of each of its segments from then on.
func (m *Machine) Observe(observe func(Hearing)) { m.upper.observe = observe }

// NeedsSIB1 reports whether the UE is waiting for SIB1.
func (m *Machine) NeedsSIB1() bool { return m.readSIB1 || m.ue.Monitors() }

// Needs reports whether the UE is listening in the SI windows of a kind of warning.
func (m *Machine) Needs(kind Kind) bool {
	c := m.channel(kind)
	return m.ue.Monitors() || c != nil && c.listening
}

// Incomplete reports whether some warning is held only in part.
func (m *Machine) Incomplete() bool {
	return slices.ContainsFunc(m.channels, (*channel).incomplete)
}

// Camped reports whether the UE has ever read a SIB1.
func (m *Machine) Camped() bool { return m.plan != nil }

// FellBack reports whether the policy has acted as "standard" for want of the signalling that it needs.
func (m *Machine) FellBack() bool { return m.lackSeen || !m.supportSeen }

// SIB1 takes the plan of each SIB1 that is received, changed or not.
func (m *Machine) SIB1(t float64, plan *Plan) {
	if m.plan == nil {
		m.campedAt = t
	}
	if plan != m.plan {
		m.adopt(plan)
		m.noteSupport(t)
	}
	for _, c := range m.channels {
		c.expire(t)
		c.decide(t)
	}
	m.readSIB1 = false
	m.upper.remindOfFlood(t)
}

// adopt takes a new plan, and forgets what is not valid in its cell (TS 38.331 5.2.2.2.1).
func (m *Machine) adopt(plan *Plan) {
	moved := m.plan != nil && m.plan.Cell != plan.Cell
	for i, c := range m.channels {
		if moved && !m.plan.sharesArea(plan, c.kind) {
			c = newChannel(c.kind, m.ue.policy(), m.upper)
			m.channels[i] = c
		}
		c.entry, c.signals, c.paged = plan.Entries[c.kind], plan.Signals, c.paged || moved
	}
	m.plan, m.upper.plan, m.upper.cell.Global = plan, plan, plan.Cell
}

// Paged takes what a page says to every phone (TS 38.331 5.2.2.2.2, TS 36.331 5.3.2.3).
func (m *Machine) Paged(t float64, page Indication) {
	m.siChanged = m.siChanged || page.SIChange
	for _, c := range m.channels {
		switch {
		case page.Announces(c.kind):
			m.readSIB1, c.paged = true, true
		case !page.Warns() && c.policy.stopsOnClear():
			c.listening, c.paged = false, c.paged && m.plan == nil
		}
	}
	if !page.Warns() {
		m.noteSupport(t)
	}
}

// ModificationBoundary tells the Machine that a modification period has begun.
// It then needs SIB1 if a change was announced, and also while it is listening
// for warnings, since only SIB1 can tell it that they have ended.
func (m *Machine) ModificationBoundary() {
	listening := slices.ContainsFunc(m.channels, func(c *channel) bool { return c.listening })
	m.readSIB1 = m.readSIB1 || m.siChanged || listening
	m.siChanged = false
}

// SystemInformation takes the segments of each SI message that is received. A repeat allocates nothing.
func (m *Machine) SystemInformation(t float64, segments []Segment) {
	for i := range segments {
		m.receive(t, &segments[i])
	}
	m.noteSupport(t)
}

func (m *Machine) receive(t float64, segment *Segment) {
	c := m.channel(segment.Kind)
	if c == nil || segment.Number < 0 || segment.Number >= maxSegments {
		return
	}
	c.expire(t)
	heard := c.receive(t, segment)
	switch next := c.acting().afterSegment(c, heard); {
	case !c.listening:
	case next == stop:
		c.listening = false
	case next == checkSIB1:
		m.readSIB1 = true
	}
}

// Recamp makes the next SIB1 count as camping: the UE reads it at once, and then
// whatever warnings it schedules. It keeps the segments that it holds.
func (m *Machine) Recamp() {
	m.readSIB1, m.siChanged = true, false
	for _, c := range m.channels {
		c.paged = true
	}
}

// Lost tells the Machine that the cell is gone. The next SIB1, of any cell, is taken as camping.
func (m *Machine) Lost() {
	m.Recamp()
	for _, c := range m.channels {
		c.listening = false
		if !c.acting().keepsSegments() {
			c.discardOpen()
		}
		for a := range c.open.Values() {
			a.interrupted = true
		}
	}
}

// Unheard tells the Machine that messages may have been lost, up to a time.
func (m *Machine) Unheard(untilS float64) {
	for _, c := range m.channels {
		c.hasGap, c.gapEndS = true, untilS
		for a := range c.open.Values() {
			a.sawGap, a.gapInRound = true, true
		}
	}
}

// Finish reports, as findings, what is unresolved when the signal ends at t.
func (m *Machine) Finish(t float64) {
	for _, c := range m.channels {
		c.reportOpen(m.campedAt, t)
	}
	m.upper.reportWithheld(t)
	if m.plan != nil && m.FellBack() {
		m.reportLack(t)
	}
}

func (m *Machine) channel(kind Kind) *channel {
	for _, c := range m.channels {
		if c.kind == kind {
			return c
		}
	}
	return nil
}

func (m *Machine) noteSupport(t float64) {
	for _, c := range m.channels {
		switch c.policy.support(c) {
		case supported:
			m.supportSeen = true
		case lacking:
			m.reportLack(t)
		case unknown:
		}
	}
}

func (m *Machine) reportLack(t float64) {
	if m.lackSeen {
		return
	}
	m.lackSeen = true
	m.upper.emit(finding.New(t, finding.PolicyFellBack, "the proposed policy %s needs %s, which this cell does not send: acting as standard",
		m.ue.Policy, m.upper.cell.RAT.Reword(definitionOf(m.ue.Policy).needs)))
}
