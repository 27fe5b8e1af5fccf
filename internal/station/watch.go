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

// watch knows which stations are listening, and turns the changes into deaf spans. A
// recording with a date of its own has none: its listening spans tell what it holds.
type watch struct{ stations map[stationKey]*watched }

type stationKey struct{ origin, name string }

type watched struct {
	stamp          store.Stamp // of its last status
	stage          event.Stage
	cells          []cellid.ID // those to which it listens
	seen, lastNote time.Time   // by the monotonic clock
	track          track
}

func newWatch() *watch { return &watch{stations: map[stationKey]*watched{}} }

// status returns what the history should note of a status.
func (w *watch) status(at store.Stamp, status event.Status, now time.Time) []store.Note {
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
	return slices.DeleteFunc([]store.Note{s.stageNote(status, now), s.track.note(at, status.Position)}, func(n store.Note) bool { return n == nil })
}

// stageNote returns the note that a station listens or is deaf, or nil if none is due.
func (s *watched) stageNote(status event.Status, now time.Time) store.Note {
	listens, listened, age := status.Stage == event.StageListening, s.stage == event.StageListening, now.Sub(s.lastNote)
	switch {
	case s.stamp.Recorded, listens && listened && age < heartbeatPeriod:
		return nil
	case !listens && !listened && (status.Stage == s.stage || age < deafStagePeriod):
		return nil
	}
	s.stage = status.Stage
	if s.lastNote = now; listens {
		return store.ListeningNote(s.stamp, s.cells)
	}
	return store.DeafNote(s.stamp, console.DescribeStage(status.Stage, status.Reason))
}

// knows says whether a station has reported lately, and has not left.
func (w *watch) knows(at store.Stamp) bool {
	return w.stations[stationKey{at.Origin, at.Station}] != nil
}

// isRecorded says whether a station is playing a recording that has a date.
func (w *watch) isRecorded(at store.Stamp) bool {
	return w.knows(at) && w.stations[stationKey{at.Origin, at.Station}].stamp.Recorded
}

// end forgets a station, and returns the notes that it no longer listens.
func (w *watch) end(at store.Stamp, reason string) []store.Note {
	if !w.knows(at) {
		return nil
	}
	notes := []store.Note{store.NotListeningNote(at.Origin, at.Station)}
	if !w.isRecorded(at) {
		notes = append(notes, store.DeafNote(at, reason))
	}
	delete(w.stations, stationKey{at.Origin, at.Station})
	return notes
}

func (w *watch) endAll(now time.Time) (notes []store.Note) {
	for key := range w.stations {
		notes = append(notes, w.end(store.Stamp{Origin: key.origin, Station: key.name, Time: now}, reasonStopped)...)
	}
	return notes
}

// sweep ends the stations that have gone silent, as of their last status.
func (w *watch) sweep(now time.Time) (notes []store.Note) {
	for _, s := range w.stations {
		if now.Sub(s.seen) > broker.SilenceTimeout {
			notes = append(notes, w.end(s.stamp, reasonSilent)...)
		}
	}
	return notes
}

// hasOthers says whether any other cell or station could have had the alert.
func (w *watch) hasOthers(at store.Stamp, a event.Alert) bool {
	for key, s := range w.stations {
		if key.origin == at.Origin && store.SameClock(key.name, at.Station) && slices.ContainsFunc(s.cells, func(c cellid.ID) bool {
			return key.name != at.Station || !c.Same(cellid.Of(a))
		}) {
			return true
		}
	}
	return false
}
