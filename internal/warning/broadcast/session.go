package broadcast

import (
	"encoding/hex"
	"reflect"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/warning/bounded"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/rrc"
)

// changesPerMinute limits sib1 events, and short_message events without Trace.
const changesPerMinute = 600

// At is a place in a cell's signal.
type At struct {
	T float64
	// Slot counts within the frame, in the MIB's common subcarrier spacing.
	SFN, Slot, Symbol int
}

// A Session is the message layer of one cell.
type Session struct {
	listener *Listener
	id       CellID
	ue       *phone
	now      float64
	lost     bool

	cell      event.Cell
	barred    bool
	sib1      *rrc.SIB1
	timetable timetable
	payloads  payloads

	reportedSIB1             *rrc.SIB1
	shortBits                byte
	shortUntil               float64 // the same bits before this time go on with one page
	sib1Quota, shortMsgQuota bounded.Quota

	stay  stay
	audit audit
}

// A phone is a Machine, and the Session that its events go to now.
type phone struct {
	*pws.Machine
	session *Session
	camped  bool // it has read a SIB1
}

func newSession(l *Listener) *Session {
	s := &Session{listener: l, lost: true, payloads: newPayloads()}
	s.audit.session = s
	ue := &phone{session: s}
	ue.Machine, _ = pws.New(l.config.UE, func(e event.Event) { ue.session.forward(e) }) // NewListener validated the UE
	s.ue = ue
	return s
}

func (s *Session) camp(cell event.Cell) {
	mib := MIBOf(cell)
	if s.lost {
		s.stay = stay{}
		s.audit.resume(cell.T)
	}
	if mib.Barred != s.barred {
		s.reportedSIB1 = nil
	}
	s.id, s.now, s.lost = CellID{cell.PCI, cell.SSBHz}, cell.T, false
	s.cell, s.barred = cell, mib.Barred
	s.plan()
	if mib.Barred && cell.HasSIB1 {
		s.report(finding.CellBarred, "the MIB bars the cell: no phone camps on it, so none hears its warnings")
	}
}

// SIB1 returns the cell's SIB1, or nil. The pointer changes only when the content does.
func (s *Session) SIB1() *rrc.SIB1 { return s.sib1 }

// Schedule returns the timetable under the current MIB and SIB1.
func (s *Session) Schedule() *schedule.Schedule { return s.timetable.Schedule }

// Block takes an SI-RNTI transport block that passed its CRC after this many
// transmissions. sib1 is the DCI's word on its kind. The payload is only borrowed.
func (s *Session) Block(at At, sib1 bool, payload []byte, combined int) {
	s.advance(at.T)
	if s.listener.config.Trace {
		block := event.Block{T: at.T, PCI: s.id.PCI, SSBHz: s.id.SSBHz, SFN: at.SFN, Slot: at.Slot, Kind: "si", Hex: hex.EncodeToString(payload)}
		if sib1 {
			block.Kind = "sib1"
		}
		if combined > 1 {
			block.Combined = combined
		}
		s.listener.emit(block)
	}
	if combined > 1 {
		s.audit.weakUntil = at.T + silenceS
	}
	parsed, isNew := s.payloads.parse(payload)
	if isNew && parsed.err != nil {
		s.report(finding.RRCMalformed, "%v, in block %.400x", parsed.err, payload)
	}
	switch message := parsed.message.(type) {
	case *rrc.SIB1:
		s.takeSIB1(message, payload)
		parsed.message = s.sib1 // so that the next repeat is known by its pointer
	case *rrc.SystemInformation:
		s.timetable.received(at)
		s.audit.systemInformation(at, message)
		s.ue.SystemInformation(at.T, message)
	}
}

func (s *Session) takeSIB1(sib1 *rrc.SIB1, payload []byte) {
	changed := sib1 != s.sib1 && !reflect.DeepEqual(sib1, s.sib1)
	if changed {
		s.sib1 = sib1
		s.plan()
	}
	if s.reportedSIB1 != s.sib1 && s.sib1Quota.Take(s.now, changesPerMinute) {
		s.reportedSIB1 = s.sib1
		s.listener.emit(s.describeSIB1(payload))
	}
	s.audit.sib1(changed)
	s.stay.sib1(s.now, s.timetable.longestPeriodS())
	s.ue.camped = true
	s.ue.SIB1(s.now, s.sib1)
}

func (s *Session) describeSIB1(payload []byte) event.SIB1 {
	first := s.sib1.Networks[0]
	e := event.SIB1{
		T: s.now, PCI: s.id.PCI, SSBHz: s.id.SSBHz, PLMNs: s.sib1.PLMNs(), TAC: first.TAC, NCI: first.NCI, Bands: []int{},
		Barred: s.barred, WindowSlots: s.sib1.SI.WindowSlots, Hex: hex.EncodeToString(payload),
	}
	if s.sib1.Serving != nil {
		e.Bands = append(e.Bands, s.sib1.Serving.Bands...)
	}
	for _, message := range s.sib1.SI.Messages {
		sibs := []int{}
		for _, info := range message.SIBs {
			if info.Type != 0 {
				sibs = append(sibs, info.Type)
			}
		}
		e.SI = append(e.SI, event.SIMessage{SIBs: sibs, PeriodFrames: message.PeriodFrames, Broadcasting: message.Broadcasting})
	}
	return e
}

// ShortMessage takes the eight bits of a Short Message.
func (s *Session) ShortMessage(at At, bits byte) {
	s.advance(at.T)
	bits &= pws.ETWSAndCMASIndication | pws.SystemInfoModification
	warns := bits&pws.ETWSAndCMASIndication != 0
	starts := bits != s.shortBits || at.T >= s.shortUntil
	s.shortBits, s.shortUntil = bits, at.T+1.5*s.timetable.pagingCycleS()
	if s.listener.config.Trace || starts && s.shortMsgQuota.Take(at.T, changesPerMinute) {
		s.listener.emit(event.ShortMessage{
			T: at.T, PCI: s.id.PCI, SSBHz: s.id.SSBHz, SFN: at.SFN, Slot: at.Slot, Symbol: at.Symbol,
			PWS: warns, SIChange: bits&pws.SystemInfoModification != 0,
		})
	}
	if warns && starts {
		s.stay.extend(at.T, s.timetable.longestPeriodS(), 1)
	}
	s.audit.paged = s.audit.paged || warns
	s.ue.ShortMessage(at.T, bits)
}

// Lost says that the cell is no longer heard. Listener.Camp brings it back.
func (s *Session) Lost(t float64) {
	s.advance(t)
	s.lost = true
	s.ue.Lost()
}

func (s *Session) advance(t float64) {
	s.now, s.listener.now = t, max(s.listener.now, t)
}

// forward adds to the Machine's events what only the radio knows.
func (s *Session) forward(e event.Event) {
	switch e := e.(type) {
	case event.Alert:
		s.listener.alert(s.id, e)
	case event.Heard:
		s.listener.heard(s.id, e)
	case event.Segment:
		s.stay.extend(e.T, s.timetable.longestPeriodS(), max(e.Total, e.Held[len(e.Held)-1]+1))
		e.PCI, e.Origin = s.id.PCI, s.listener.config.Origin
		s.listener.emit(e)
	case event.Finding:
		if doubt := finding.OnWeakSignal(e); doubt.Code != e.Code && s.audit.weak() {
			e = doubt
			e.Level = finding.Warning
		}
		s.listener.finding(s.id.PCI, e)
	}
}

func (s *Session) report(code, format string, args ...any) {
	s.listener.finding(s.id.PCI, finding.New(s.now, code, format, args...))
}
