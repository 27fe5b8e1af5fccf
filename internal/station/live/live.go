// Package live holds what a station or a hub knows of the present: the latest
// status of each radio, the cells, the incomplete warnings and a hub's stations. Only the
// stations outlast a stop.
package live

import (
	"slices"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/web"
)

const (
	// segmentLife is when an incomplete warning is given up (TS 38.331 5.2.2.4.9).
	segmentLife = 3 * time.Hour

	maxCells    = 256
	maxSegments = 128
)

// A dated event has the time at which it was noted.
type dated struct {
	event.Event
	at time.Time
}

// A State is safe for concurrent use.
type State struct {
	origin string
	hub    bool
	now    func() time.Time

	mu                    sync.Mutex
	started, statusAt     time.Time
	status                *event.Status
	radios                radios
	viewing, ended        bool
	mibs, sib1s, segments []dated // newest first
	fleet                 fleet
	historyProblem        string
	brokerProblem         string
}

// New returns an empty State, which measures ages by now.
func New(origin string, hub bool, now func() time.Time) *State {
	return &State{origin: origin, hub: hub, now: now, started: now(), fleet: fleet{members: map[string]*member{}}}
}

// Note takes an event of a station. Of a hub's stations only the status is kept;
// a station's own is for NoteStatus.
func (s *State) Note(station string, e event.Event) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := s.now()
	if s.hub {
		if status, is := e.(event.Status); is {
			s.fleet.report(station, status, now)
		}
		return
	}
	switch kind := e.(type) {
	case event.Summary:
		s.radios.named(kind.Radio).ended = true
	case event.Cell, event.LTECell:
		s.mibs = pushNewest(s.mibs, dated{e, now}, maxCells)
	case event.SIB1, event.LTESIB1:
		s.sib1s = pushNewest(s.sib1s, dated{e, now}, maxCells)
	case event.Segment:
		s.segments = pushNewest(s.segments, dated{e, now}, maxSegments)
	}
}

// pushNewest puts d at the head of a bounded list, in place of what the list has
// of its cell or, for a segment, of its cell and warning.
func pushNewest(list []dated, d dated, limit int) []dated {
	cell, warning := cellid.Of(d.Event), warningOf(d.Event)
	list = slices.DeleteFunc(list, func(old dated) bool { return cellid.Of(old.Event).Same(cell) && warningOf(old.Event) == warning })
	return slices.Insert(list[:min(len(list), limit-1)], 0, d)
}

func warningOf(e event.Event) store.Warning {
	segment, _ := e.(event.Segment)
	return store.WarningOf(segment.SIB, segment.MessageID, segment.SerialNumber)
}

// Complete forgets the segments of a warning that has been heard whole.
func (s *State) Complete(warning store.Warning) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.segments = slices.DeleteFunc(s.segments, func(d dated) bool { return warningOf(d.Event) == warning })
}

// SetViewing says that the signal is a series of recordings, which only End ends.
func (s *State) SetViewing() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.viewing = true
}

// End says that no more signal will come.
func (s *State) End() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ended = true
}

// SetHistoryProblem says why alerts are not being saved; "" clears it.
func (s *State) SetHistoryProblem(problem string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.historyProblem = problem
}

// SetBrokerProblem says why a hub cannot hear its stations; "" clears it.
func (s *State) SetBrokerProblem(problem string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.brokerProblem = problem
	s.fleet.setConnected(problem == "", s.now())
}

// State returns a copy, for the page and the metrics.
func (s *State) State() web.State {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := s.now()
	state := web.State{Origin: s.origin, Started: s.started, Status: s.status, Radios: s.radios.view(now), HistoryProblem: s.historyProblem}
	state.Viewing, state.Ended = s.viewing, s.ended || !s.viewing && s.radios.haveEnded()
	if s.status != nil {
		state.StatusAge = now.Sub(s.statusAt)
	}
	s.segments = slices.DeleteFunc(s.segments, func(d dated) bool { return now.Sub(d.at) > segmentLife })
	for _, d := range slices.Concat(s.mibs, s.sib1s, s.segments) {
		state.Events = append(state.Events, d.Event)
	}
	if s.hub {
		state.Hub = s.fleet.count(now)
		state.Hub.BrokerProblem = s.brokerProblem
	}
	return state
}
