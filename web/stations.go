package web

import (
	"cmp"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

const (
	// silenceTimeout is how long a hub waits for a station's next status.
	silenceTimeout = 90 * time.Second
	maxStations    = 10_000
)

// The states of a hub's station.
const (
	stateSilent    = "silent"    // it has left the broker, or sends no status
	stateDeaf      = "deaf"      // it reports, but would hear no warning
	stateListening = "listening" // it would hear one
)

// A station is one of a hub's receivers.
type station struct {
	Name     string      `json:"name"`
	State    string      `json:"state"`
	LastSeen time.Time   `json:"last_seen,omitzero"`
	Origin   string      `json:"origin,omitempty"`
	Stage    event.Stage `json:"stage,omitempty"`
	Reason   string      `json:"reason,omitempty"`
	Cells    int         `json:"cells"`
	SNRdB    *float64    `json:"snr_db,omitempty"` // of its best cell

	offline bool
}

func (s station) stateAt(now time.Time) string {
	switch {
	case s.offline || now.Sub(s.LastSeen) > silenceTimeout:
		return stateSilent
	case s.Stage != event.StageListening:
		return stateDeaf
	}
	return stateListening
}

type stationCounts struct {
	Listening int `json:"listening"`
	Deaf      int `json:"deaf"`
	Silent    int `json:"silent"`
	// OffAir counts those that listen to a replay or a simulation.
	OffAir int `json:"off_air"`
}

// stations holds a hub's stations by name.
type stations map[string]station

func (all stations) report(name string, status event.Status, now time.Time) {
	s := station{Name: name, LastSeen: now, Origin: status.Origin, Stage: status.Stage, Reason: status.Reason}
	for _, cell := range status.Cells {
		if cell.Lost {
			continue
		}
		s.Cells++
		if s.SNRdB == nil || cell.SNRdB > *s.SNRdB {
			s.SNRdB = &cell.SNRdB
		}
	}
	all.put(s)
}

func (all stations) leave(name string) {
	s := all[name]
	s.Name, s.offline = name, true
	all.put(s)
}

// put ignores new stations beyond the limit. Their alerts are still shown.
func (all stations) put(s station) {
	if _, known := all[s.Name]; known || len(all) < maxStations {
		all[s.Name] = s
	}
}

func (all stations) count(now time.Time) (counts stationCounts) {
	for _, s := range all {
		switch s.stateAt(now) {
		case stateSilent:
			counts.Silent++
		case stateDeaf:
			counts.Deaf++
		default:
			counts.Listening++
			if s.Origin != "air" {
				counts.OffAir++
			}
		}
	}
	return counts
}

// list puts the stations that need attention first.
func (all stations) list(now time.Time) []station {
	list := make([]station, 0, len(all))
	for _, s := range all {
		s.State, s.LastSeen = s.stateAt(now), s.LastSeen.UTC()
		list = append(list, s)
	}
	order := []string{stateSilent, stateDeaf, stateListening}
	slices.SortFunc(list, func(a, b station) int {
		return cmp.Or(cmp.Compare(slices.Index(order, a.State), slices.Index(order, b.State)), cmp.Compare(a.Name, b.Name))
	})
	return list
}
