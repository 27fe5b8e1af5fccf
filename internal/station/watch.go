package station

import (
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/live"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	// heartbeatPeriod is how often a listening station is noted as such, and so
	// the most by which the deaf span after a crash starts too early.
	heartbeatPeriod = time.Minute
	// deafStagePeriod keeps a scan, which changes stage all the time, to few spans.
	deafStagePeriod = time.Minute
	maxCells        = 64 // of one station
)

// Why a station is deaf, if not by its own account.
const (
	reasonStopped = "pwsrx was stopped"
	reasonCrashed = "pwsrx was killed, or its computer went down"
	reasonPaused  = "pwsrx was paused, or its computer slept"
	reasonLeft    = "the station left the broker"
	reasonSilent  = "the station sent no status"
)

// watch knows which stations are listening, and turns the changes into deaf spans.
type watch struct{ stations map[stationKey]*watched }

type stationKey struct{ origin, name string }

type watched struct {
	stamp          store.Stamp // of its last status
	stage          event.Stage
	cells          []cellid.ID // those to which it listens
	seen, lastNote time.Time   // by the monotonic clock
}

func newWatch() *watch { return &watch{stations: map[stationKey]*watched{}} }

// status returns what the history should note of a status, or nil.
func (w *watch) status(at store.Stamp, status event.Status, now time.Time) store.Note {
	key := stationKey{at.Origin, at.Station}
	s := w.stations[key]
	if s == nil {
		if len(w.stations) >= live.MaxStations {
			return nil
		}
		s = new(watched)
		w.stations[key] = s
	}
	s.stamp, s.seen, s.cells = at, now, nil
	for _, c := range status.Cells {
		if !c.Lost && c.Stage == event.StageListening && len(s.cells) < maxCells {
			s.cells = append(s.cells, cellid.OfState(c))
		}
	}
	listens, listened, age := status.Stage == event.StageListening, s.stage == event.StageListening, now.Sub(s.lastNote)
	switch {
	case listens && listened && age < heartbeatPeriod:
		return nil
	case !listens && !listened && (status.Stage == s.stage || age < deafStagePeriod):
		return nil
	}
	s.stage = status.Stage
	if s.lastNote = now; listens {
		return store.ListeningNote(at, s.cells)
	}
	return store.DeafNote(at, console.DescribeStage(status.Stage, status.Reason))
}

// end forgets a station, and returns the note that it is deaf, or nil.
func (w *watch) end(at store.Stamp, reason string) store.Note {
	key := stationKey{at.Origin, at.Station}
	if w.stations[key] == nil {
		return nil
	}
	delete(w.stations, key)
	return store.DeafNote(at, reason)
}

func (w *watch) endAll(now time.Time) (notes []store.Note) {
	for key := range w.stations {
		notes = append(notes, w.end(store.Stamp{Origin: key.origin, Station: key.name, Time: now}, reasonStopped))
	}
	return notes
}

// sweep ends the stations that have gone silent, as of their last status.
func (w *watch) sweep(now time.Time) (notes []store.Note) {
	for _, s := range w.stations {
		if now.Sub(s.seen) > broker.SilenceTimeout {
			notes = append(notes, w.end(s.stamp, reasonSilent))
		}
	}
	return notes
}

// hasOthers says whether any other cell or station could have had the alert.
func (w *watch) hasOthers(at store.Stamp, a event.Alert) bool {
	for key, s := range w.stations {
		if key.origin == at.Origin && slices.ContainsFunc(s.cells, func(c cellid.ID) bool {
			return key.name != at.Station || !c.Same(cellid.Of(a))
		}) {
			return true
		}
	}
	return false
}
