package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// A Station is what a hub last heard of one of its receivers.
type Station struct {
	Name     string      `json:"name"`
	State    string      `json:"state"`
	LastSeen time.Time   `json:"last_seen,omitzero"`
	Origin   string      `json:"origin,omitempty"`
	Stage    event.Stage `json:"stage,omitempty"`
	Reason   string      `json:"reason,omitempty"`
	Cells    int         `json:"cells"`
	SNRdB    *float64    `json:"snr_db,omitempty"`   // of its best cell
	Position *[2]float64 `json:"position,omitempty"` // if it shares that
	Radios   []Radio     `json:"radios,omitempty"`   // if it has several
}

// A Radio is what a hub last heard of one of a station's radios.
type Radio struct {
	Name     string      `json:"name"`
	LastSeen time.Time   `json:"last_seen"`
	Stage    event.Stage `json:"stage"`
	Reason   string      `json:"reason,omitempty"`
}

// StationsNote notes what has changed of a hub's stations. One with no State is forgotten.
func StationsNote(stations []Station) Note {
	return func(ctx context.Context, tx *transaction) error {
		for _, s := range stations {
			object, err := json.Marshal(s)
			if err != nil {
				return err
			}
			if s.State == "" {
				_, err = tx.ExecContext(ctx, "DELETE FROM stations WHERE station = ?", s.Name)
			} else {
				_, err = tx.ExecContext(ctx, "REPLACE INTO stations (station, object) VALUES (?, ?)", s.Name, string(object))
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
}

// HubStations returns the stations as they were last noted.
func (s *Store) HubStations(ctx context.Context) ([]Station, error) {
	return collect(ctx, s.readers, func(rows *sql.Rows) (station Station, err error) {
		var object []byte
		if err = rows.Scan(&object); err == nil {
			err = json.Unmarshal(object, &station)
		}
		return station, err
	}, "SELECT object FROM stations")
}
