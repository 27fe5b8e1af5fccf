// Package pws is the public warning procedure of an NR UE (TS 38.331 5.2.2).
// From the messages of package rrc it assembles each warning once, and says what
// to listen to next, by the standard or by one of the proposals that compete
// with it. It has no clock and no I/O: each call is given the time in seconds.
package pws

import (
	"encoding/binary"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
	"github.com/pwsrx/pwsrx/rrc"
)

// The bits of a Short Message (TS 38.331 6.5).
const (
	SystemInfoModification = 0x80
	ETWSAndCMASIndication  = 0x40
)

// A Machine follows one cell at a time. Its memory is bounded, whatever it is
// given. It is not safe for concurrent use.
type Machine struct {
	ue       UE
	channels []*channel // one for each SIB that the UE is capable of
	upper    *upperLayer

	sib1      *rrc.SIB1
	campedAt  float64 // the time of the first SIB1
	readSIB1  bool    // SIB1 is needed before the next decision
	paged     bool    // the next SIB1 starts reception
	siChanged bool    // SIB1 changes with the next modification period

	supportSeen, lackSeen bool // of the signalling that the policy needs
}

// New returns a Machine that is about to camp on a cell. It calls emit with an
// event.Alert for each new warning, an event.Segment for each step towards one,
// an event.Heard for a known one in another cell, and an event.Finding for each
// fault. It leaves to the caller what only the radio knows: PCI, SSBHz and Origin.
func New(ue UE, emit func(event.Event)) (*Machine, error) {
	if err := ue.Validate(); err != nil {
		return nil, err
	}
	m := &Machine{ue: ue, upper: newUpperLayer(emit), readSIB1: true, paged: true}
	capable, _ := ue.capable()
	for _, sib := range capable {
		m.channels = append(m.channels, newChannel(sib, ue.policy(), m.upper))
	}
	m.noteSupport(0)
	return m, nil
}

// NeedsSIB1 reports whether the UE is waiting for SIB1.
func (m *Machine) NeedsSIB1() bool { return m.readSIB1 || m.ue.Monitors() }

// NeedsSIB reports whether the UE is listening in the SI windows of this SIB.
func (m *Machine) NeedsSIB(sib int) bool {
	c := m.channel(sib)
	return m.ue.Monitors() || c != nil && c.listening
}

// Incomplete reports whether some warning is held only in part.
func (m *Machine) Incomplete() bool {
	return slices.ContainsFunc(m.channels, (*channel).incomplete)
}

// FellBack reports whether the policy has acted as "standard" for want of the signalling that it needs.
func (m *Machine) FellBack() bool { return m.lackSeen || !m.supportSeen }

// SIB1 takes each SIB1 that is received, changed or not. The Machine keeps the pointer.
func (m *Machine) SIB1(t float64, sib1 *rrc.SIB1) {
	if m.sib1 == nil {
		m.campedAt = t
	}
	if sib1 != m.sib1 {
		m.adopt(sib1)
		m.noteSupport(t)
	}
	for _, c := range m.channels {
		c.expire(t)
		c.decide(t, m.paged)
	}
	m.readSIB1, m.paged = false, false
	m.upper.remindOfFlood(t)
}

// adopt takes a new schedule, and forgets what is not valid in sib1's cell (TS 38.331 5.2.2.2.1).
func (m *Machine) adopt(sib1 *rrc.SIB1) {
	from, to := placeOf(m.sib1), placeOf(sib1)
	moved := m.sib1 != nil && from.cell != to.cell
	signals := proposal.ParseSIB1(sib1.LateExtension)
	for i, c := range m.channels {
		entry := entryOf(sib1, c.sib)
		if moved && (!from.sharesArea(to) || !c.entry.AreaScope || !entry.AreaScope) {
			c = newChannel(c.sib, m.ue.policy(), m.upper)
			m.channels[i] = c
		}
		c.entry, c.signals = entry, signals
	}
	m.paged = m.paged || moved
	m.sib1, m.upper.sib1 = sib1, sib1
}

// ShortMessage takes the eight bits of a Short Message (TS 38.331 5.2.2.2.2).
func (m *Machine) ShortMessage(t float64, bits byte) {
	m.siChanged = m.siChanged || bits&SystemInfoModification != 0
	if bits&ETWSAndCMASIndication != 0 {
		m.readSIB1, m.paged = true, true
		return
	}
	for _, c := range m.channels {
		if c.policy.stopsOnClear() {
			c.listening, m.paged = false, m.paged && m.sib1 == nil
		}
	}
	m.noteSupport(t)
}

// ModificationBoundary tells the Machine that a modification period has begun.
// It then needs SIB1 if a change was announced, and also while it is listening
// for warnings, since only SIB1 can tell it that they have ended.
func (m *Machine) ModificationBoundary() {
	listening := slices.ContainsFunc(m.channels, func(c *channel) bool { return c.listening })
	m.readSIB1 = m.readSIB1 || m.siChanged || listening
	m.siChanged = false
}

// SystemInformation takes each SI message that is received. A repeat allocates nothing.
func (m *Machine) SystemInformation(t float64, si *rrc.SystemInformation) {
	for _, primary := range si.SIB6 {
		var warningType [2]byte
		binary.BigEndian.PutUint16(warningType[:], primary.WarningType)
		m.receive(t, 6, &rrc.Segment{
			MessageID: primary.MessageID, SerialNumber: primary.SerialNumber, Last: true, Data: warningType[:], Area: primary.Area,
		})
	}
	for i := range si.SIB7 {
		m.receive(t, 7, &si.SIB7[i])
	}
	for i := range si.SIB8 {
		m.receive(t, 8, &si.SIB8[i])
	}
	m.noteSupport(t)
}

func (m *Machine) receive(t float64, sib int, segment *rrc.Segment) {
	c := m.channel(sib)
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

// Lost tells the Machine that the cell is gone. The next SIB1, of any cell, is taken as camping.
func (m *Machine) Lost() {
	m.readSIB1, m.paged, m.siChanged = true, true, false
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

// Finish reports, as findings, what is unresolved when the signal ends at t.
func (m *Machine) Finish(t float64) {
	for _, c := range m.channels {
		c.reportOpen(m.campedAt, t)
	}
	m.upper.reportWithheld(t)
	if m.sib1 != nil && m.FellBack() {
		m.reportLack(t)
	}
}

func (m *Machine) channel(sib int) *channel {
	for _, c := range m.channels {
		if c.sib == sib {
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
		m.ue.Policy, definitionOf(m.ue.Policy).needs))
}
