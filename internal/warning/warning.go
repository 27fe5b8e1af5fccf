// Package warning is a phone's public warning procedure (TS 38.331 5.2.2,
// TS 36.331 5.2.2), in terms of neither technology. A Machine assembles each
// warning once, and says what to listen to next, by the standard or by one of
// the proposals that compete with it. It has no clock and no I/O: each call is
// given the time in seconds.
package warning

import (
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
)

// A Kind of warning has a SIB of its own.
type Kind int

// The kinds.
const (
	Primary   Kind = iota // ETWS's first notice, with no text: NR's SIB6, LTE's SIB10
	Secondary             // ETWS's text: SIB7, SIB11
	CMAS                  // also WEA, EU-Alert and KPAS: SIB8, SIB12
)

// Kinds lists them all.
var Kinds = [...]Kind{Primary, Secondary, CMAS}

// SIB returns the kind as the "sib" of an event, which is NR's number on both technologies.
func (k Kind) SIB() int { return 6 + int(k) }

// KindOf returns the kind that a technology's SIB carries, if it carries any.
func KindOf(rat cellid.RAT, sib int) (Kind, bool) {
	kind := Kind(sib - rat.SIBNumber(Primary.SIB()))
	return kind, kind >= Primary && kind <= CMAS
}

// A Segment is a piece of a warning. A Primary is whole: its Number is 0, and Last is set.
type Segment struct {
	Kind                    Kind
	MessageID, SerialNumber int
	Number                  int // 0 to 63
	Last                    bool
	WarningType             [2]byte // of a Primary, which has no Data (TS 23.041 9.3.24)
	Data, Area              []byte
	DCS                     *int
	LateExtension           []byte // may hold the container of package proposal
}

// Content returns what the segment adds to its warning, beside its Area.
func (s *Segment) Content() []byte {
	if s.Kind == Primary {
		return s.WarningType[:]
	}
	return s.Data
}

// An Indication is what a page says to every phone. NR's Short Message has one
// bit for both warning systems, and LTE's Paging message a flag for each.
type Indication struct{ ETWS, CMAS, SIChange bool }

// Warns reports whether the page announces a warning.
func (i Indication) Warns() bool { return i.ETWS || i.CMAS }

// Announces reports whether the page announces a warning of one kind.
func (i Indication) Announces(kind Kind) bool {
	if kind == CMAS {
		return i.CMAS
	}
	return i.ETWS
}

// A Plan is what SIB1 says of its cell and its warnings. It never changes.
type Plan struct {
	PLMNs []string
	TAC   *int
	Cell  cellid.Global
	// AreaID names the cells, within the first PLMN, that share the SIBs of area scope.
	AreaID  *int
	Entries [len(Kinds)]Entry
	Signals proposal.SIB1
}

// An Entry is what SIB1 says of one kind of warning.
type Entry struct {
	Scheduled bool
	Message   int     // the index of the first SI message that carries it
	PeriodS   float64 // of that message; 0 if it is not scheduled
	OnRequest bool    // the message is not broadcast unless a phone asks
	ValueTag  *int
	AreaScope bool
}

// LongestPeriodS returns the longest period of a scheduled warning, or 0 if there is none.
func (p *Plan) LongestPeriodS() float64 {
	return max(p.Entries[Primary].PeriodS, p.Entries[Secondary].PeriodS, p.Entries[CMAS].PeriodS)
}

// sharesArea reports whether what was stored under p is valid under other (TS 38.331 5.2.2.2.1).
func (p *Plan) sharesArea(other *Plan, kind Kind) bool {
	return p.Cell.PLMN == other.Cell.PLMN && p.AreaID != nil && other.AreaID != nil && *p.AreaID == *other.AreaID &&
		p.Entries[kind].AreaScope && other.Entries[kind].AreaScope
}
