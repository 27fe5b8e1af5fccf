package live

import (
	"cmp"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/web"
)

// MaxStations is the most stations that a hub follows.
const MaxStations = 10_000

// The states of a hub's station.
const (
	stateSilent    = "silent"    // it has left the broker, or sends no status
	stateDeaf      = "deaf"      // it reports, but would hear no warning
	stateListening = "listening" // it would hear one
)

// A Station is one of a hub's receivers.
type Station struct {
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

func (s Station) stateAt(now time.Time) string {
	switch {
	case s.offline || now.Sub(s.LastSeen) > broker.SilenceTimeout:
		return stateSilent
	case s.Stage != event.StageListening:
		return stateDeaf
	}
	return stateListening
}

// stations holds a hub's stations by name.
type stations map[string]Station

func (all stations) report(name string, status event.Status, now time.Time) {
	s := Station{Name: name, LastSeen: now, Origin: status.Origin, Stage: status.Stage, Reason: status.Reason}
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
func (all stations) put(s Station) {
	if _, known := all[s.Name]; known || len(all) < MaxStations {
		all[s.Name] = s
	}
}

func (all stations) count(now time.Time) *web.Hub {
	counts := new(web.Hub)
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
func (all stations) list(now time.Time) []Station {
	list := make([]Station, 0, len(all))
	for _, s := range all {
		s.State, s.LastSeen = s.stateAt(now), s.LastSeen.UTC()
		list = append(list, s)
	}
	order := []string{stateSilent, stateDeaf, stateListening}
	slices.SortFunc(list, func(a, b Station) int {
		return cmp.Or(cmp.Compare(slices.Index(order, a.State), slices.Index(order, b.State)), cmp.Compare(a.Name, b.Name))
	})
	return list
}
