// Package broadcast joins the physical layer to the warning procedure. For each
// cell a Session turns a policy's needs into slots to decode, and decoded blocks
// into events. A Listener holds what the cells of one run share.
//
// A Listener and its Sessions are for one goroutine at a time.
package broadcast

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/bounded"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pws"
)

const (
	maxSessions       = 32
	maxRemembered     = 16384 // alerts; and as many findings
	rememberS         = 24 * 3600
	findingsPerMinute = 120 // of each level
)

// Config says how to listen.
type Config struct {
	UE       pws.UE
	Location *[2]float64 // latitude and longitude, to compare with each alert's area
	Origin   string      // "air", "replay" or "sim"
	Trace    bool        // report every block and Short Message
}

// A Listener is the message layer of one run.
type Listener struct {
	config   Config
	emit     func(event.Event)
	sessions []*Session
	now      float64

	alerts        *bounded.Table[string, *sighting]
	findings      *bounded.Table[findingKey, float64]
	findingQuotas map[string]*bounded.Quota
}

// A sighting is when an alert was first given, and the cells that it was heard in.
type sighting struct {
	t     float64
	cells []CellID
}

type findingKey struct {
	pci     int
	code    string
	message [sha256.Size]byte
}

// NewListener returns a Listener that hands its events to emit.
func NewListener(config Config, emit func(event.Event)) (*Listener, error) {
	if err := config.UE.Validate(); err != nil {
		return nil, err
	}
	if config.Location != nil && !cbs.OnEarth(*config.Location) {
		return nil, fmt.Errorf("location %v is not a latitude and a longitude in degrees", *config.Location)
	}
	return &Listener{
		config: config, emit: emit,
		alerts:        bounded.NewTable[string, *sighting](maxRemembered),
		findings:      bounded.NewTable[findingKey, float64](maxRemembered),
		findingQuotas: map[string]*bounded.Quota{finding.Note: {}, finding.Warning: {}, finding.Error: {}, finding.FindingFlood: {}},
	}, nil
}

// Camp takes every Cell event, and returns that cell's Session.
func (l *Listener) Camp(cell event.Cell) *Session {
	l.now = max(l.now, cell.T)
	id := CellID{cell.PCI, cell.SSBHz}
	i := slices.IndexFunc(l.sessions, func(s *Session) bool { return s.id.Same(id) })
	if i < 0 {
		if len(l.sessions) == maxSessions {
			l.dropStalest()
		}
		i, l.sessions = len(l.sessions), append(l.sessions, newSession(l))
	}
	s := l.sessions[i]
	if s.lost && !l.config.UE.Monitors() {
		l.reselect(s)
	}
	s.camp(cell)
	return s
}

func (l *Listener) dropStalest() {
	stalest := 0
	for i, s := range l.sessions {
		if held := l.sessions[stalest]; s.lost && !held.lost || s.lost == held.lost && s.now < held.now {
			stalest = i
		}
	}
	l.sessions = slices.Delete(l.sessions, stalest, stalest+1)
}

// reselect moves the UE from the cell that it lost last to s. Its Machine then
// keeps what is still valid there.
func (l *Listener) reselect(s *Session) {
	from := s
	for _, other := range l.sessions {
		if other.lost && other.sib1 != nil && other.now > from.now {
			from = other
		}
	}
	s.ue, from.ue = from.ue, s.ue
	s.ue.session, from.ue.session = s, from
}

// Incomplete reports whether, in a cell that is not lost, a warning is announced
// or held in part. It turns false once that has led to nothing for a few SI periods.
func (l *Listener) Incomplete() bool {
	return slices.ContainsFunc(l.sessions, func(s *Session) bool { return !s.lost && l.now < s.stay.until })
}

// FellBack reports whether some cell lacked what the policy needs.
func (l *Listener) FellBack() bool {
	return slices.ContainsFunc(l.sessions, func(s *Session) bool { return s.ue.camped && s.ue.FellBack() })
}

// Finish reports what is unresolved when the signal ends at t.
func (l *Listener) Finish(t float64) {
	for _, s := range l.sessions {
		s.audit.finish()
		s.now = t
		s.ue.Finish(t)
	}
}

// alert gives an alert once in a run, and a Heard for each further cell.
func (l *Listener) alert(cell CellID, a event.Alert) {
	if seen, found := l.alerts.Get(a.ID); found && a.T-seen.t < rememberS {
		l.heard(cell, event.Heard{T: a.T, ID: a.ID, PLMNs: a.PLMNs, TAC: a.TAC, NCI: a.NCI})
		return
	}
	l.alerts.Put(a.ID, &sighting{a.T, []CellID{cell}})
	a.PCI, a.SSBHz, a.Origin = cell.PCI, cell.SSBHz, l.config.Origin
	if at := l.config.Location; at != nil && a.Area != nil && len(a.Area.Polygons)+len(a.Area.Circles) > 0 {
		a.Inside = new(cbs.Contains(*a.Area, *at))
	}
	l.emit(a)
}

func (l *Listener) heard(cell CellID, h event.Heard) {
	seen, found := l.alerts.Get(h.ID)
	if !found || len(seen.cells) == maxSessions || slices.ContainsFunc(seen.cells, cell.Same) {
		return
	}
	seen.cells = append(seen.cells, cell)
	h.PCI, h.SSBHz, h.Origin = cell.PCI, cell.SSBHz, l.config.Origin
	l.emit(h)
}

// finding gives each finding once a day, within a quota that no flood of another level can use up.
func (l *Listener) finding(pci int, f event.Finding) {
	key := findingKey{pci, f.Code, sha256.Sum256([]byte(f.Message))}
	if t, found := l.findings.Get(key); found && f.T-t < rememberS {
		return
	}
	if f.Code != finding.AlertFlood && !l.findingQuotas[f.Level].Take(f.T, findingsPerMinute) {
		if l.findingQuotas[finding.FindingFlood].Take(f.T, 1) {
			l.emit(finding.New(f.T, finding.FindingFlood, "over %d findings of level %s a minute: the rest are left out", findingsPerMinute, f.Level))
		}
		return
	}
	l.findings.Put(key, f.T)
	f.PCI = &pci
	l.emit(f)
}
