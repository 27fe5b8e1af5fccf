package web

import (
	"encoding/json"
	"slices"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	// statusTimeout is how long a status is believed. One is due each second.
	statusTimeout = 5 * time.Second
	// segmentTimeout is when an incomplete warning is given up (TS 38.331 5.2.2.4.9).
	segmentTimeout = 3 * time.Hour

	maxCells    = 256
	maxFindings = 200
	maxSegments = 128
)

// A dated value is an event with the time at which the server was given it.
type dated[E event.Event] struct {
	Event E
	Time  time.Time
}

// MarshalJSON gives the event's own object.
func (d dated[E]) MarshalJSON() ([]byte, error) { return event.Marshal(d.Event) }

// pushNewest puts d at the head of a bounded list, in place of the events that it supersedes.
func pushNewest[E event.Event](list []dated[E], d dated[E], limit int, superseded func(E) bool) []dated[E] {
	list = slices.DeleteFunc(list, func(old dated[E]) bool { return superseded(old.Event) })
	return slices.Insert(list[:min(len(list), limit-1)], 0, d)
}

// live is what the server remembers of the events. Its lists are newest first.
type live struct {
	now func() time.Time

	mu             sync.Mutex
	started        time.Time
	status         *dated[event.Status]
	ended          bool
	cells          []dated[event.Cell]
	sib1s          []dated[event.SIB1]
	findings       []store.Finding
	segments       []dated[event.Segment]
	alerts         recentAlerts
	stations       stations
	historyProblem string
	brokerProblem  string
}

func newLive(now func() time.Time) *live {
	return &live{now: now, started: now(), stations: stations{}}
}

func (l *live) note(station string, e event.Event) {
	if topicOf(e) != topicEvents {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	now := l.now()
	switch e := e.(type) {
	case event.Status:
		l.status, l.ended = &dated[event.Status]{e, now}, false
	case event.Summary:
		l.ended = true
	case event.Cell:
		l.cells = pushNewest(l.cells, dated[event.Cell]{e, now}, maxCells, func(old event.Cell) bool {
			return old.PCI == e.PCI && old.SSBHz == e.SSBHz
		})
	case event.SIB1:
		l.sib1s = pushNewest(l.sib1s, dated[event.SIB1]{e, now}, maxCells, func(old event.SIB1) bool {
			return old.PCI == e.PCI && old.SSBHz == e.SSBHz
		})
	case event.Finding:
		l.noteFinding(station, e, now)
	case event.Segment:
		l.segments = pushNewest(l.segments, dated[event.Segment]{e, now}, maxSegments, func(old event.Segment) bool {
			return old.PCI == e.PCI && old.SIB == e.SIB && old.MessageID == e.MessageID && old.SerialNumber == e.SerialNumber
		})
	case event.Alert:
		l.alerts.add(station, e, now)
		l.completeSegments(e)
	case event.Heard:
		if alert, known := l.alerts.heard(station, e, now); known {
			l.completeSegments(alert)
		}
	}
}

// noteFrom takes an event from a hub's station, and returns what is news to
// the hub's own clients, or nil.
func (l *live) noteFrom(station string, e event.Event) event.Event {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := l.now()
	switch e := e.(type) {
	case event.Status:
		l.stations.report(station, e, now)
	case event.Finding:
		l.noteFinding(station, e, now)
		return e
	case event.Alert:
		return l.alerts.add(station, e, now)
	case event.Heard:
		l.alerts.heard(station, e, now)
		return e
	}
	return nil
}

func (l *live) noteFinding(station string, e event.Finding, now time.Time) {
	f := store.Finding{Finding: e, Kind: "finding", Station: station, First: now.UTC(), Last: now.UTC(), Count: 1}
	if i := slices.IndexFunc(l.findings, func(old store.Finding) bool {
		return old.Station == station && old.Code == e.Code && old.Message == e.Message
	}); i >= 0 {
		f.First, f.Count = l.findings[i].First, l.findings[i].Count+1
		l.findings = slices.Delete(l.findings, i, i+1)
	}
	l.findings = slices.Insert(l.findings[:min(len(l.findings), maxFindings-1)], 0, f)
}

func (l *live) listFindings() []store.Finding {
	l.mu.Lock()
	defer l.mu.Unlock()
	return copyOf(l.findings)
}

func (l *live) completeSegments(alert event.Alert) {
	l.segments = slices.DeleteFunc(l.segments, func(d dated[event.Segment]) bool {
		return d.Event.SIB == alert.SIB && d.Event.MessageID == alert.MessageID && d.Event.SerialNumber == alert.SerialNumber
	})
}

func (l *live) stationOffline(station string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stations.leave(station)
}

func (l *live) setHistoryProblem(message string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.historyProblem = message
}

func (l *live) setBrokerProblem(message string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.brokerProblem = message
}

// health is the part of the state that each heartbeat repeats.
type health struct {
	Time           time.Time     `json:"time"`
	Stations       stationCounts `json:"stations"`
	HistoryProblem string        `json:"history_problem,omitempty"`
	BrokerProblem  string        `json:"broker_problem,omitempty"`
}

func (l *live) healthLocked() health {
	now := l.now()
	return health{now.UTC(), l.stations.count(now), l.historyProblem, l.brokerProblem}
}

func (l *live) heartbeat() ([]byte, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return json.Marshal(struct {
		Type string `json:"type"`
		health
	}{"heartbeat", l.healthLocked()})
}

// A snapshot is what a page needs to catch up, apart from the alerts.
type snapshot struct {
	health
	Started    time.Time              `json:"started"`
	Status     *dated[event.Status]   `json:"status,omitempty"`
	StatusAgeS float64                `json:"status_age_s"`
	Ended      bool                   `json:"ended"`
	Cells      []dated[event.Cell]    `json:"cells"`
	SIB1s      []dated[event.SIB1]    `json:"sib1s"`
	Segments   []dated[event.Segment] `json:"segments"`
}

func (l *live) snapshot() snapshot {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := l.now()
	l.segments = slices.DeleteFunc(l.segments, func(d dated[event.Segment]) bool { return now.Sub(d.Time) > segmentTimeout })
	s := snapshot{
		health: l.healthLocked(), Started: l.started.UTC(), Status: l.status, Ended: l.ended,
		Cells: copyOf(l.cells), SIB1s: copyOf(l.sib1s), Segments: copyOf(l.segments),
	}
	if l.status != nil {
		s.StatusAgeS = now.Sub(l.status.Time).Seconds()
	}
	return s
}

// trouble says why no samples flow, or returns "". A hub has none of its own,
// and needs only its broker.
func (l *live) trouble(hub bool) string {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case hub && l.brokerProblem != "":
		return "no broker"
	case hub:
		return ""
	case l.ended, l.status == nil, l.status.Event.Stage == event.StageNoSamples, l.now().Sub(l.status.Time) > statusTimeout:
		return "no samples"
	}
	return ""
}

func (l *live) listStations() []station {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.stations.list(l.now())
}

// copyOf never returns nil, which JSON would give as null.
func copyOf[T any](list []T) []T { return append([]T{}, list...) }
