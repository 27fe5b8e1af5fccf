package store

import (
	"context"
	"database/sql"
	"errors"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

// predecessor returns the ID of the alert that r's updates, or "". The receiver knows
// only what it has heard since it started, and in one cell. So the history looks among
// all that the same network has sent in the last day.
func predecessor(ctx context.Context, tx *transaction, r Report) (id string, err error) {
	a := r.Alert
	since := r.dates().First.Add(-cbs.DuplicateWindow).UnixMilli()
	for serial := range cbs.EarlierSerials(a.SerialNumber) {
		err := tx.QueryRowContext(ctx, `SELECT id FROM alerts INDEXED BY alerts_by_serial
			WHERE origin = ?1 AND serial = ?2 AND (id = ?3 OR last_heard > ?4 AND (NOT recorded OR first_heard <= ?8) AND EXISTS (SELECT 1 FROM sightings WHERE alert = seq
				AND iif(?5 = '', station = ?6 AND pci = ?7, instr(plmns || ' ', ?5 || ' ') = 1)))
			ORDER BY first_heard DESC LIMIT 1`,
			a.Origin, WarningOf(a.SIB, a.MessageID, serial), a.Replaces, since, cellid.Of(a).PLMN, r.Station, a.PCI, r.Time.UnixMilli()).Scan(&id)
		if !errors.Is(err, sql.ErrNoRows) {
			return id, err
		}
	}
	return a.Replaces, nil
}

// selectReplacedBy gives, for a row of alerts, the ID of the update that replaced it, if any.
// An update from before this text was that of an earlier broadcast.
const selectReplacedBy = `coalesce((SELECT later.id FROM alerts later INDEXED BY alerts_replacing
	WHERE later.origin = alerts.origin AND later.replaces = alerts.id AND later.replaces != ''
		AND (later.seq > alerts.seq AND NOT later.recorded OR later.first_heard > alerts.first_heard) LIMIT 1), '')`
