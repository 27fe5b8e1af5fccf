// Package pws is the public warning procedure of an NR UE (TS 38.331 5.2.2).
// From the messages of package rrc it assembles each warning once, and says what
// to listen to next, by the standard or by one of the proposals that compete
// with it. It has no clock and no I/O: each call is given the time in seconds.
package pws

import (
	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/warning"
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
	procedure *warning.Machine
	sib1      *rrc.SIB1
	plan      *warning.Plan
	segments  []warning.Segment
}

// New returns a Machine that is about to camp on a cell. It calls emit with an
// event.Alert for each new warning, an event.Segment for each step towards one,
// an event.Heard for a known one in another cell, and an event.Finding for each
// fault. It leaves to the caller what only the radio knows: PCI, SSBHz and Origin.
func New(ue UE, emit func(event.Event)) (*Machine, error) {
	if err := ue.Validate(); err != nil {
		return nil, err
	}
	return &Machine{procedure: warning.New(warning.UE(ue), cellid.ID{}, warning.NewLedger(), emit)}, nil
}

// NeedsSIB1 reports whether the UE is waiting for SIB1.
func (m *Machine) NeedsSIB1() bool { return m.procedure.NeedsSIB1() }

// NeedsSIB reports whether the UE is listening in the SI windows of this SIB.
func (m *Machine) NeedsSIB(sib int) bool {
	kind, _ := warning.KindOf(cellid.NR, sib) // only a monitor needs a kind that there is not
	return m.procedure.Needs(kind)
}

// Incomplete reports whether some warning is held only in part.
func (m *Machine) Incomplete() bool { return m.procedure.Incomplete() }

// FellBack reports whether the policy has acted as "standard" for want of the signalling that it needs.
func (m *Machine) FellBack() bool { return m.procedure.FellBack() }

// SIB1 takes each SIB1 that is received, changed or not. The Machine keeps the pointer.
func (m *Machine) SIB1(t float64, sib1 *rrc.SIB1) {
	if sib1 != m.sib1 {
		m.sib1, m.plan = sib1, sysinfo.PlanOf(sib1)
	}
	m.procedure.SIB1(t, m.plan)
}

// ShortMessage takes the eight bits of a Short Message (TS 38.331 5.2.2.2.2).
func (m *Machine) ShortMessage(t float64, bits byte) {
	m.procedure.Paged(t, sysinfo.IndicationOf(bits))
}

// ModificationBoundary tells the Machine that a modification period has begun.
// It then needs SIB1 if a change was announced, and also while it is listening
// for warnings, since only SIB1 can tell it that they have ended.
func (m *Machine) ModificationBoundary() { m.procedure.ModificationBoundary() }

// SystemInformation takes each SI message that is received. A repeat allocates nothing.
func (m *Machine) SystemInformation(t float64, si *rrc.SystemInformation) {
	m.segments = sysinfo.AppendSegments(m.segments[:0], si)
	m.procedure.SystemInformation(t, m.segments)
}

// Lost tells the Machine that the cell is gone. The next SIB1, of any cell, is taken as camping.
func (m *Machine) Lost() { m.procedure.Lost() }

// Finish reports, as findings, what is unresolved when the signal ends at t.
func (m *Machine) Finish(t float64) { m.procedure.Finish(t) }
