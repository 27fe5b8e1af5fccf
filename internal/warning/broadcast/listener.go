// Package broadcast joins a cell of either technology to the warning procedure.
// For each cell a Session turns a policy's needs into slots to decode, and decoded
// blocks into events and findings. A Listener holds what the cells of one run share.
//
// A Listener and its Sessions are for one goroutine at a time.
package broadcast

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/bounded"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

const (
	// maxSessions keep their warnings' segments. It is twice the cells that are decoded at once.
	maxSessions       = 32
	maxFindings       = 16384 // that are remembered
	findingsPerMinute = 120   // of each level
)

// Config says how to listen.
type Config struct {
	UE       warning.UE
	Location *[2]float64 // latitude and longitude, to compare with each alert's area
	// Position, if set, gives the receiver's own or nil, and stands in for a Location that is not given.
	Position func() *[2]float64
	Country  string // whose phones to follow, as cbs.ParseCountry takes it; "" is each cell's own
	Origin   string // "air", "replay" or "sim"
	Trace    bool   // report every block and page
	// EverySlot decodes all occasions, whatever the UE wants.
	EverySlot bool
	// ProbeSIB1 decodes a SIB1 now and then while a phone's policy reads none, so that a radio
	// can leave a cell that has stopped. Only Counts.LastSIB1 shows it.
	ProbeSIB1 bool
}

// A Listener is the message layer of one run.
type Listener struct {
	config   Config
	send     func(event.Event)
	held     []heldEvent
	sessions []*Session
	now      float64

	ledger        *warning.Ledger
	findings      *bounded.Table[findingKey, []reported]
	findingQuotas map[string]*bounded.Quota
}

type findingKey struct {
	pci     int
	code    string
	message [sha256.Size]byte
}

// reported is when a finding was given, and of which cell.
type reported struct {
	t    float64
	cell cellid.ID
}

// NewListener returns a Listener that hands its events to emit.
func NewListener(config Config, emit func(event.Event)) (*Listener, error) {
	if err := config.UE.Validate(); err != nil {
		return nil, err
	}
	if config.Location != nil && !cbs.OnEarth(*config.Location) {
		return nil, fmt.Errorf("location %v is not a latitude and a longitude in degrees", *config.Location)
	}
	var err error
	if config.Country, err = cbs.ParseCountry(config.Country); err != nil {
		return nil, err
	}
	return &Listener{
		config: config, send: emit, ledger: warning.NewLedger(),
		findings:      bounded.NewTable[findingKey, []reported](maxFindings),
		findingQuotas: map[string]*bounded.Quota{finding.Note: {}, finding.Warning: {}, finding.Error: {}, finding.FindingFlood: {}},
	}, nil
}

// admit gives a UE to a Session whose cell is found at t.
func (l *Listener) admit(s *Session, t float64) {
	if s.ue == nil {
		l.dropStalest(t)
		ue := &phone{session: s}
		ue.Machine = warning.New(l.config.UE, s.id, l.ledger, func(e event.Event) { ue.session.forward(e) })
		if !s.audit.untimed {
			ue.Observe(func(h warning.Hearing) { ue.session.heard(h) })
		}
		ue.SetCountry(l.config.Country)
		s.ue, l.sessions = ue, append(l.sessions, s)
	}
	if s.lost && s.Strict() {
		l.reselect(s)
	}
}

// dropStalest makes room by forgetting what the cell that was lost first had sent.
func (l *Listener) dropStalest(t float64) {
	var stalest *Session
	for _, s := range l.sessions {
		if s.lost && (stalest == nil || s.now < stalest.now) {
			stalest = s
		}
	}
	if len(l.sessions) >= maxSessions && stalest != nil {
		stalest.closeAirings(t)
		stalest.ue = nil
		l.sessions = slices.DeleteFunc(l.sessions, func(s *Session) bool { return s == stalest })
	}
}

// reselect moves the UE from the cell that it lost last to s. Its Machine then
// keeps what is still valid there.
func (l *Listener) reselect(s *Session) {
	from := s
	for _, other := range l.sessions {
		if other.lost && other.plan != nil && other.id.RAT == s.id.RAT && other.now > from.now {
			from = other
		}
	}
	s.ue, from.ue = from.ue, s.ue
	s.ue.session, from.ue.session = s, from
}

// Incomplete reports whether, in a cell that is not lost, a warning is announced
// or held in part. It turns false once that has led to nothing for a few SI periods.
func (l *Listener) Incomplete() bool {
	return slices.ContainsFunc(l.sessions, func(s *Session) bool { return !s.lost && l.now < s.dwell.until })
}

// FellBack reports whether some cell lacked what the policy needs.
func (l *Listener) FellBack() bool {
	return slices.ContainsFunc(l.sessions, func(s *Session) bool { return s.ue.Camped() && s.ue.FellBack() })
}

// Review reports, about once a second, the broadcasts that are due at t, also of the cells that are
// out of hearing. deaf says that the radio gives no samples, so that t stands still.
func (l *Listener) Review(t float64, deaf bool) {
	for _, s := range l.sessions {
		s.review(t, deaf)
	}
}

// CellLost reports that a cell has gone, and that its warnings are no longer listened to.
func (l *Listener) CellLost(t float64, cell cellid.ID) {
	l.Emit(event.CellLost{T: t, RAT: string(cell.RAT), PCI: cell.PCI, SSBHz: cell.Hz})
	for _, s := range l.sessions {
		if s.lost && s.id.Same(cell) {
			s.gone, s.goneT = true, t
			s.review(t, true)
		}
	}
}

// Finish reports what is unresolved when the signal ends at t.
func (l *Listener) Finish(t float64) {
	for _, s := range l.sessions {
		s.audit.finish()
		s.closeAirings(t)
		s.now = t
		s.ue.Finish(t)
	}
	l.Release(math.Inf(1))
}

// inside says whether the user's location is in an area, or is nil if either is not known.
func (l *Listener) inside(area *event.Area) *bool {
	location := l.config.Location
	if location == nil && l.config.Position != nil {
		location = l.config.Position()
	}
	if location == nil || area == nil || len(area.Polygons)+len(area.Circles) == 0 {
		return nil
	}
	return new(cbs.Contains(*area, *location))
}

// finding gives each finding on a cell as rarely as an alert, within a quota that no flood of another level can use up.
func (l *Listener) finding(s *Session, f event.Finding) {
	cell := s.id
	key := findingKey{cell.PCI, f.Code, sha256.Sum256([]byte(f.Message))}
	earlier, _ := l.findings.Get(key)
	if slices.ContainsFunc(earlier, func(r reported) bool {
		return r.cell.Same(cell) && r.t >= s.audit.since && f.T-r.t < cbs.DuplicateWindow.Seconds()
	}) {
		return
	}
	if f.Code != finding.AlertFlood && !l.findingQuotas[f.Level].Take(f.T, findingsPerMinute) {
		if l.findingQuotas[finding.FindingFlood].Take(f.T, 1) {
			l.Emit(finding.New(f.T, finding.FindingFlood, "over %d findings of level %s a minute: the rest are left out", findingsPerMinute, f.Level))
		}
		return
	}
	l.findings.Put(key, append(earlier[max(len(earlier)-maxSessions, 0):], reported{f.T, cell}))
	l.Emit(finding.About(cell, f))
}
