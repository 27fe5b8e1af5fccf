package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

const (
	// clockSlack is how far in the future a stored stamp may lie and still count,
	// as after a boot with the time that was last saved.
	clockSlack = 10 * time.Minute
	// longestOnAir bounds the time between the first and the last hearing that a station may state.
	longestOnAir = 30 * 24 * time.Hour
)

// Dates are when an alert was first and last heard, by some computer's clock.
type Dates struct{ First, Last time.Time }

// Plausible says whether the alert was heard within the day before now. If not, it
// has waited that long or its station's clock is wrong, and a hub cannot tell which.
func (d Dates) Plausible(now time.Time) bool {
	age, onAir := now.Sub(d.Last), d.Last.Sub(d.First)
	return age >= 0 && age < cbs.DuplicateWindow && onAir >= 0 && onAir < longestOnAir
}

// dates returns those that r's station has stated if they are plausible, and else r's own time.
func (r Report) dates() Dates {
	if r.Stated.Plausible(r.Time) {
		return r.Stated
	}
	return Dates{r.Time, r.Time}
}

// isCurrent says whether an announcement is less than a day old. One of this run is
// timed by the monotonic clock. One that lies in the future says nothing of its
// age, and must not hide a warning.
func (s *Store) isCurrent(run int64, uptime time.Duration, firstHeard time.Time) bool {
	if run == s.run {
		return s.uptime()-uptime < repeatAfter
	}
	age := s.now().Sub(firstHeard)
	return !s.afresh && age > -clockSlack && age < repeatAfter
}

// statedAnnouncement returns the announcement of the day of which r's station speaks,
// or 0. A further report from a station that is on it already, with dates that are
// not plausible, is rather that of a later day by a slow clock.
func statedAnnouncement(ctx context.Context, tx *transaction, r Report) (seq int64, err error) {
	if r.Stated.First.IsZero() {
		return 0, nil
	}
	err = tx.QueryRowContext(ctx, `SELECT seq FROM alerts WHERE origin = ?1 AND id = ?2 AND abs(first_heard - ?3) < ?4
		AND (?5 OR NOT EXISTS (SELECT 1 FROM sightings WHERE alert = seq AND station = ?6 AND pci = ?7))
		ORDER BY abs(first_heard - ?3) LIMIT 1`, r.Alert.Origin, r.Alert.ID, r.Stated.First.UnixMilli(), repeatAfter.Milliseconds(),
		r.Stated.Plausible(r.Time), r.Station, r.Alert.PCI).Scan(&seq)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, nil
	}
	return seq, err
}

// Redate moves the alerts that this run has stored by as much as the wall clock has been set.
func (s *Store) Redate(ctx context.Context, by time.Duration) error {
	return s.write(ctx, func(tx *transaction) error {
		_, err := tx.ExecContext(ctx, `UPDATE alerts SET first_heard = first_heard + ?1, last_heard = last_heard + ?1 WHERE run = ?2;
			UPDATE sightings SET time = time + ?1 WHERE alert IN (SELECT seq FROM alerts WHERE run = ?2)`, by.Milliseconds(), s.run)
		return err
	})
}
