package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/internal/cellid"
)

const (
	// An alert keeps this many sightings, and this many from one station.
	maxSightings        = 10000
	maxStationSightings = 32
)

func addSighting(ctx context.Context, tx *transaction, seq int64, r Report, dates Dates) (bool, error) {
	sighted, err := insertSighting(ctx, tx, seq, r, dates.First)
	if err != nil {
		return false, err
	}
	if sighted {
		heard, err := json.Marshal(r.Heard())
		if err != nil {
			return false, err
		}
		if err := enqueue(ctx, tx, seq, r.Followers, string(heard)); err != nil {
			return false, err
		}
	}
	_, err = tx.ExecContext(ctx, "UPDATE alerts SET last_heard = max(last_heard, ?), crowd = iif(?, 0, crowd) WHERE seq = ?",
		dates.Last.UnixMilli(), sighted, seq)
	return sighted, err
}

// insertSighting reports whether the station had not heard the alert in this cell.
func insertSighting(ctx context.Context, tx *transaction, seq int64, r Report, at time.Time) (bool, error) {
	earlier, err := collect(ctx, tx, func(rows *sql.Rows) (cellid.ID, error) {
		var (
			s     Sighting
			plmns string
		)
		err := rows.Scan(&s.RAT, &s.PCI, &s.SSBHz, &s.NCI, &plmns)
		s.PLMNs = strings.Fields(plmns)
		return CellOf(s), err
	}, "SELECT rat, pci, ssb_hz, nci, plmns FROM sightings WHERE alert = ? AND station = ?", seq, r.Station)
	a := r.Alert
	if err != nil || len(earlier) >= maxStationSightings || slices.ContainsFunc(earlier, cellid.Of(a).Same) {
		return false, err
	}
	result, err := tx.ExecContext(ctx, `INSERT OR IGNORE INTO sightings (alert, station, rat, pci, ssb_hz, nci, plmns, time)
		SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8 WHERE (SELECT count(*) FROM sightings WHERE alert = ?1) < ?9`,
		seq, r.Station, a.RAT, a.PCI, a.SSBHz, a.NCI, strings.Join(a.PLMNs, " "), at.UnixMilli(), maxSightings)
	return err == nil && changedAny(result), err
}
