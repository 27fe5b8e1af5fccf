package station

import (
	"math"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// A logbook writes at most once in so many seconds of a radio's signal, beyond each change of a broadcast's state.
const (
	quietPeriodS  = 60
	busyPeriodS   = 10 // from a broadcast event until busyForS later, when someone may be reading the report
	repeatPeriodS = 2  // if a warning has been heard again
	busyForS      = 120
)

// A logbook follows what a station's radios listen to, and how long each warning
// is on air. It gathers the changes, so that they cost few writes. It goes by the
// seconds of each radio's signal, so a replay at full speed gives the same history.
type logbook struct{ radios map[radioKey]*radioLog }

type radioKey struct{ origin, name string }

type radioLog struct {
	at                 store.Stamp // of its latest event
	savedS, busyUntilS float64
	spans              spanLog
	broadcasts         broadcastLog
}

// A signalClock dates the seconds of a radio's signal.
type signalClock struct {
	zero     time.Time
	recorded bool
}

func clockOf(at store.Stamp, seconds float64) signalClock {
	return signalClock{at.Time.Round(0).Add(-stamp.Duration(seconds)), at.Recorded}
}

func (c signalClock) date(seconds float64) time.Time {
	return c.zero.Add(stamp.Duration(seconds)).Round(time.Millisecond)
}

func (l *logbook) radio(at store.Stamp, name string) *radioLog {
	key := radioKey{at.Origin, name}
	if l.radios[key] == nil {
		l.radios[key] = &radioLog{savedS: math.Inf(-1), spans: spanLog{radio: name, statusS: math.Inf(-1)}}
	}
	l.radios[key].at = at
	return l.radios[key]
}

// note takes an event of the station's own, and returns what is to be written now.
func (l *logbook) note(at store.Stamp, e event.Event) []store.Note {
	switch e := e.(type) {
	case event.Broadcast:
		r := l.radio(at, e.Radio)
		if r.busyUntilS = e.T + busyForS; r.broadcasts.note(clockOf(at, e.T), e) {
			return r.save(e.T)
		}
	case event.Status:
		r := l.radio(at, e.Radio)
		r.spans.note(clockOf(at, e.T), e.T, e.Cells, e.Position)
		if r.isDue(e.T) || e.Stage == event.StageNoSamples { // its seconds have stopped
			return r.save(e.T)
		}
	case event.Summary:
		r := l.radio(at, e.Radio)
		r.spans.note(clockOf(at, e.T), e.T, e.Cells, e.Position)
		delete(l.radios, radioKey{at.Origin, e.Radio}) // the next signal counts its seconds afresh
		return r.save(e.T)
	}
	return nil
}

func (r *radioLog) isDue(nowS float64) bool {
	ageS := nowS - r.savedS
	return ageS >= quietPeriodS || ageS >= busyPeriodS && nowS <= r.busyUntilS || ageS >= repeatPeriodS && r.broadcasts.unsaved()
}

func (r *radioLog) save(nowS float64) []store.Note {
	notes := append(r.spans.save(r.at), r.broadcasts.save(r.at)...)
	if len(notes) > 0 {
		r.savedS = nowS
	}
	return notes
}

// saveAll returns all that is not yet written.
func (l *logbook) saveAll() (notes []store.Note) {
	for _, r := range l.radios {
		notes = append(notes, r.save(r.savedS)...)
	}
	return notes
}

// isBusy says whether a warning is on air, or just was.
func (l *logbook) isBusy() bool {
	for _, r := range l.radios {
		if r.busyUntilS > max(r.spans.statusS, 0) {
			return true
		}
	}
	return false
}

// redate follows a setting of the wall clock, as store.Store.Redate does.
func (l *logbook) redate(by time.Duration) {
	for _, r := range l.radios {
		if !r.at.Recorded {
			r.spans.redate(by)
			r.broadcasts.redate(by)
		}
	}
}
