package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

const (
	// clockSlack is how far in the future a stored stamp may lie and still count,
	// as after a boot with the time that was last saved.
	clockSlack = 10 * time.Minute
	// LongestOnAir bounds the time between the first and the last hearing that a station may state.
	LongestOnAir = 30 * 24 * time.Hour
)

// Dates are when an alert was first and last heard, by some computer's clock.
type Dates struct{ First, Last time.Time }

// Plausible says whether the alert was heard within the day before now. If not, it
// has waited that long or its station's clock is wrong, and a hub cannot tell which.
func (d Dates) Plausible(now time.Time) bool {
	age, onAir := now.Sub(d.Last), d.Last.Sub(d.First)
	return age >= 0 && age < cbs.DuplicateWindow && onAir >= 0 && onAir < LongestOnAir
}

// dates returns those that r's station has stated if they are plausible, and else r's own time.
func (r Report) dates() Dates {
	if !r.Recorded && r.Stated.Plausible(r.Time) {
		return r.Stated
	}
	return Dates{r.Time, r.Time}
}

// reportedAt returns the time from which an alert stays in view for a day: when it was last
// heard or, however old its recording, when that was played.
func (s *Store) reportedAt(r Report, dates Dates) int64 {
	if r.Recorded {
		return s.now().UnixMilli()
	}
	return dates.Last.UnixMilli()
}

// recordedAnnouncement is latest for an alert that a recording has dated. Recordings come in
// any order, so it belongs to the announcement of its own day, which need not be the last.
func (s *Store) recordedAnnouncement(ctx context.Context, db querier, a event.Alert) (found announcement, err error) {
	err = db.QueryRowContext(ctx, `SELECT seq, occurrence, serial, run = ?5,
			recorded AND ?3 > first_heard - ?4 AND ?3 < max(first_heard + ?4, last_heard - ?6) AS current
		FROM alerts WHERE origin = ?1 AND id = ?2
		ORDER BY current DESC, iif(current, max(first_heard - ?3, ?3 - last_heard), -occurrence) LIMIT 1`,
		a.Origin, a.ID, a.Time.UnixMilli(), repeatAfter.Milliseconds(), s.run, clockSlack.Milliseconds(),
	).Scan(&found.seq, &found.occurrence, &found.warning, &found.thisRun, &found.current)
	if errors.Is(err, sql.ErrNoRows) {
		return found, nil
	}
	if !found.current {
		found.seq = 0
	}
	return found, err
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

// Redate moves the alerts, listening spans and positions that this run has dated by as much as the wall clock has been set.
func (s *Store) Redate(ctx context.Context, by time.Duration) error {
	return s.write(ctx, func(tx *transaction) error {
		_, err := tx.ExecContext(ctx, `UPDATE alerts SET reported = reported + ?1 WHERE run = ?2;
			UPDATE alerts SET first_heard = first_heard + ?1, last_heard = last_heard + ?1 WHERE run = ?2 AND NOT recorded;
			UPDATE sightings SET time = time + ?1, first_page = first_page + ?1, last_heard = last_heard + ?1
				WHERE alert IN (SELECT seq FROM alerts WHERE run = ?2 AND NOT recorded);
			UPDATE OR REPLACE listening_spans SET start = start + ?1, end = end + ?1, reported = reported + ?1 WHERE run = ?2;
			UPDATE OR REPLACE positions SET time = time + ?1 WHERE run = ?2`, by.Milliseconds(), s.run)
		return err
	})
}
