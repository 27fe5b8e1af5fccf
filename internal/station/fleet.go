package station

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/store"
)

// rememberedFor is how long the first release's hub listed a station that had gone silent.
const rememberedFor = 7 * 24 * time.Hour

// restoreStations gives a hub the stations that it knew when it stopped.
func (s *Station) restoreStations() {
	stations, err := s.history.main.HubStations(context.Background())
	if err == nil && len(stations) == 0 { // the first release left only their names
		for _, origin := range s.origins() {
			names, failure := s.history.main.Stations(context.Background(), origin, s.config.Clock().Add(-rememberedFor))
			err = errors.Join(err, failure)
			for _, name := range names {
				stations = append(stations, store.Station{Name: name})
			}
		}
	}
	if err != nil {
		s.config.Log.Warn().Err(err).Msg("cannot read which stations were known")
	}
	s.live.Restore(stations...)
}

// saveStations notes what has changed of a hub's stations; see live.State.Unsaved.
// The changes wait there while the disk has a problem.
func (s *Station) saveStations(exact bool) {
	if s.history.problem != "" {
		return
	}
	if changed := s.live.Unsaved(exact); len(changed) > 0 {
		s.history.saveToDisk(store.StationsNote(changed))
	}
}

// retireStation takes a silent station off a hub's list. Its alerts stay.
func (s *Station) retireStation(w http.ResponseWriter, r *http.Request) {
	if !s.live.Retire(r.PathValue("name")) {
		http.Error(w, "only a silent station can be removed; stop it first", http.StatusConflict)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}
