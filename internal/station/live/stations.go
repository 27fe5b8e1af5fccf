package live

import (
	"cmp"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/web"
)

// MaxStations is the most stations that a hub follows.
const MaxStations = 10_000

// maxRadios is the most that it lists of one station.
const maxRadios = 16

// The states of a hub's station. The history stores them.
const (
	stateSilent    = "silent"    // it has left the broker, or sends no status
	stateDeaf      = "deaf"      // it reports, but would hear no warning
	stateAwaited   = "awaited"   // the hub was away, and has not been back long enough to know
	stateListening = "listening" // it would hear one
	// stateRetired is not listed. It is remembered, or the "offline" that the
	// broker retains would bring the station back.
	stateRetired = "retired"
)

// savePeriod is how far the history's time of a station's last report may lag.
const savePeriod = time.Minute

// A Station is one of a hub's receivers.
type Station = store.Station

// A member is a Station whose State is silent or retired if it is known to be, and else "".
type member struct {
	Station
	reported time.Time // by the monotonic clock; zero if not lately
	excused  bool      // it was not silent when the hub lost touch, and has not reported since
	saved    Station
}

// A fleet holds a hub's stations by name.
type fleet struct {
	members   map[string]*member
	dropped   []Station // and not yet from the history
	connected time.Time // to the broker; zero while it is not
}

func (f *fleet) stateOf(m *member, now time.Time) string {
	switch {
	case m.State != "":
		return m.State
	case now.Sub(m.reported) <= broker.SilenceTimeout && m.Stage == event.StageListening:
		return stateListening
	case now.Sub(m.reported) <= broker.SilenceTimeout:
		return stateDeaf
	case m.excused && (f.connected.IsZero() || now.Sub(f.connected) <= broker.SilenceTimeout):
		return stateAwaited
	}
	return stateSilent
}

func (f *fleet) view(m *member, now time.Time) Station {
	s := m.Station
	s.State, s.LastSeen = f.stateOf(m, now), s.LastSeen.UTC()
	return s
}

// member finds or adds a station. Beyond the limit, a new one takes the place of a
// retired one, or is not followed. Its alerts are still shown.
func (f *fleet) member(name string) *member {
	if m := f.members[name]; m != nil {
		return m
	}
	m := &member{Station: Station{Name: name}}
	if len(f.members) < MaxStations || f.dropRetired() {
		f.members[name] = m
	}
	return m
}

func (f *fleet) dropRetired() bool {
	for name, m := range f.members {
		if m.State == stateRetired {
			delete(f.members, name)
			f.dropped = append(f.dropped, Station{Name: name})
			return true
		}
	}
	return false
}

func (f *fleet) report(name string, status event.Status, now time.Time) {
	m := f.member(name)
	// A radio that is no longer reported has been taken out of its station.
	radios := slices.DeleteFunc(slices.Clone(m.Radios), func(r store.Radio) bool {
		return r.Name == status.Radio || now.Sub(r.LastSeen) > broker.SilenceTimeout
	})
	if status.Radio != "" {
		if len(radios) < maxRadios {
			m.Radios = append(radios, store.Radio{Name: status.Radio, LastSeen: now.UTC(), Stage: status.Stage, Reason: status.Reason})
			slices.SortFunc(m.Radios, func(a, b store.Radio) int { return cmp.Compare(a.Name, b.Name) })
		}
		return
	}
	s := Station{Name: name, LastSeen: now, Radios: radios, Position: status.Position, Origin: status.Origin, Stage: status.Stage, Reason: status.Reason}
	for _, cell := range status.Cells {
		if cell.Lost {
			continue
		}
		s.Cells++
		if s.SNRdB == nil || cell.SNRdB > *s.SNRdB {
			s.SNRdB = &cell.SNRdB
		}
	}
	m.Station, m.reported, m.excused = s, now, false
}

func (f *fleet) leave(name string) {
	if m := f.member(name); m.State != stateRetired {
		m.State = stateSilent
	}
}

func (f *fleet) restore(s Station, now time.Time) {
	if f.members[s.Name] != nil {
		return
	}
	m := f.member(s.Name)
	m.Station, m.saved = s, s
	if s.State == stateSilent || s.State == stateRetired {
		return
	}
	m.State, m.excused = "", true
	if age := now.Sub(s.LastSeen); age >= 0 && age <= broker.SilenceTimeout {
		m.reported = now.Add(-age)
	}
}

// setConnected keeps the hub's own absence from being held against its stations.
func (f *fleet) setConnected(connected bool, now time.Time) {
	switch {
	case connected && f.connected.IsZero():
		f.connected = now
	case !connected && !f.connected.IsZero():
		for _, m := range f.members {
			m.excused = f.stateOf(m, now) != stateSilent
		}
		f.connected = time.Time{}
	}
}

func (f *fleet) count(now time.Time) *web.Hub {
	counts := new(web.Hub)
	for _, m := range f.members {
		switch f.stateOf(m, now) {
		case stateSilent:
			counts.Silent++
		case stateDeaf:
			counts.Deaf++
		case stateAwaited:
			counts.Awaited++
		case stateListening:
			counts.Listening++
			if m.Origin != "air" {
				counts.OffAir++
			}
		}
	}
	return counts
}

// Stations returns a hub's stations, those that need attention first.
func (s *State) Stations() []Station {
	s.mu.Lock()
	defer s.mu.Unlock()
	list, now := make([]Station, 0, len(s.fleet.members)), s.now()
	for _, m := range s.fleet.members {
		if m.State != stateRetired {
			list = append(list, s.fleet.view(m, now))
		}
	}
	order := []string{stateSilent, stateDeaf, stateAwaited, stateListening}
	slices.SortFunc(list, func(a, b Station) int {
		return cmp.Or(cmp.Compare(slices.Index(order, a.State), slices.Index(order, b.State)), cmp.Compare(a.Name, b.Name))
	})
	return list
}

// Left notes that a hub's station has left the broker.
func (s *State) Left(station string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.fleet.leave(station)
}

// Restore takes stations from the history, unless they are known already.
func (s *State) Restore(stations ...Station) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, station := range stations {
		s.fleet.restore(station, s.now())
	}
}

// Retire takes a station off the list until it next reports. It refuses one that is not silent.
func (s *State) Retire(station string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	m := s.fleet.members[station]
	if m == nil || m.State == stateRetired {
		return true
	}
	if s.fleet.stateOf(m, s.now()) != stateSilent {
		return false
	}
	m.State = stateRetired
	return true
}

// Unsaved returns what the history is to note of the stations: each change of
// state, and the time of the last report now and then, or always if exact is set.
func (s *State) Unsaved(exact bool) (changed []Station) {
	s.mu.Lock()
	defer s.mu.Unlock()
	changed, s.fleet.dropped = s.fleet.dropped, nil
	now := s.now()
	for _, m := range s.fleet.members {
		station := s.fleet.view(m, now)
		if lag := station.LastSeen.Sub(m.saved.LastSeen).Abs(); station.State != m.saved.State || lag >= savePeriod || exact && lag > 0 {
			changed, m.saved = append(changed, station), station
		}
	}
	return changed
}
