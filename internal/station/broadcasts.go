package station

import (
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// maxSeries bounds a broadcastLog. One that is forgotten is only dated anew.
const maxSeries = 4096

// A broadcastLog holds the latest broadcast event of each warning and cell of one radio.
type broadcastLog struct {
	series  map[seriesKey]*series
	changed map[seriesKey]*series
}

// A series is the events that count on from one first hearing.
type seriesKey struct {
	id     string
	rat    string
	pci    int
	firstS float64
}

type series struct {
	// clock dates its beginning. It is the first event's, so that the history knows the later ones for the same series.
	clock     signalClock
	latest    event.Broadcast
	lastHeard time.Time
}

// note reports whether the broadcast's state has changed.
func (l *broadcastLog) note(clock signalClock, b event.Broadcast) bool {
	if l.series == nil || len(l.series) >= maxSeries {
		l.series = map[seriesKey]*series{}
	}
	if l.changed == nil {
		l.changed = map[seriesKey]*series{}
	}
	key := seriesKey{b.ID, b.RAT, b.PCI, b.FirstT}
	s := l.series[key]
	if s == nil {
		s = &series{clock: clock}
		l.series[key] = s
	}
	was := s.latest
	if was.State == "" || b.LastT != was.LastT { // else a pause since then would make it later
		s.lastHeard = clock.date(b.LastT)
	}
	s.latest, l.changed[key] = b, s
	return b.State != was.State
}

func (l *broadcastLog) unsaved() bool { return len(l.changed) > 0 }

func (l *broadcastLog) save(at store.Stamp) (notes []store.Note) {
	for _, s := range l.changed {
		notes = append(notes, store.BroadcastNote(at, s.latest.ID, s.sighting()))
	}
	clear(l.changed)
	return notes
}

func (s *series) sighting() store.Sighting {
	b := s.latest
	sighting := store.Sighting{
		RAT: b.RAT, PCI: b.PCI, SSBHz: b.SSBHz, PLMNs: b.PLMNs, NCI: b.NCI, Radio: b.Radio, Position: b.Position,
		State: b.State, Time: s.clock.date(b.FirstT), LastHeard: s.lastHeard, Repeats: b.Repeats, PeriodS: b.PeriodS,
		FirstPageT: b.FirstPageT, FirstT: &b.FirstT, LastT: &b.LastT,
	}
	if b.FirstPageT != nil {
		sighting.FirstPage = s.clock.date(*b.FirstPageT)
	}
	return sighting
}

func (l *broadcastLog) redate(by time.Duration) {
	for _, s := range l.series {
		s.clock.zero, s.lastHeard = s.clock.zero.Add(by), s.lastHeard.Add(by)
	}
}

// statedBroadcast returns the event that tells a hub's page of a station's sighting.
func statedBroadcast(r store.Report) event.Broadcast {
	s, a := r.Broadcast, r.Alert
	b := event.Broadcast{
		ID: a.ID, PCI: a.PCI, SSBHz: a.SSBHz, RAT: a.RAT, PLMNs: a.PLMNs, NCI: a.NCI, Origin: a.Origin,
		State: s.State, FirstPageT: s.FirstPageT, Repeats: s.Repeats, PeriodS: s.PeriodS,
	}
	if s.FirstT != nil && s.LastT != nil {
		b.T, b.FirstT, b.LastT = *s.LastT, *s.FirstT, *s.LastT
	}
	return b
}
