package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// datingSlack is how far two datings of one moment may differ, since a live event is dated as it arrives.
const datingSlack = 2 * time.Second

// BroadcastNote adds what one run of one radio has heard of a warning in a cell to that
// cell's sighting. b's Time is when that run first heard it, and its Repeats are all since
// then, so a later note takes an earlier one's place, and the same note twice changes nothing.
func BroadcastNote(at Stamp, id string, b Sighting) Note {
	return func(ctx context.Context, tx *transaction) error {
		// The announcement meant is the latest that had begun by then, or failing that the nearest.
		var seq, announced int64
		err := tx.QueryRowContext(ctx, `SELECT seq, first_heard FROM alerts WHERE origin = ?1 AND id = ?2 AND recorded = ?3
			ORDER BY first_heard > ?4, abs(first_heard - ?4) LIMIT 1`, at.Origin, id, at.Recorded, b.LastHeard.Add(datingSlack).UnixMilli()).Scan(&seq, &announced)
		if errors.Is(err, sql.ErrNoRows) {
			return nil
		}
		b := since(b, fromMillis(announced))
		// A receiver tells of only so many cells by a heard event, and the others were not silent.
		if err == nil {
			b.Station = at.Station
			_, err = insertSighting(ctx, tx, seq, b, at.Recorded)
		}
		if err != nil {
			return err
		}
		return withSighting(ctx, tx, seq, b, func(s storedSighting) error { return s.merge(ctx, tx, b) })
	}
}

// since returns the part of a broadcast that belongs to an announcement. A warning that
// stays on air is announced again each day, while its receiver counts on.
func since(b Sighting, announced time.Time) Sighting {
	if announced.Sub(b.Time) < time.Hour || b.LastHeard.Before(announced) {
		return b
	}
	share := b.LastHeard.Sub(announced).Seconds() / b.LastHeard.Sub(b.Time).Seconds()
	b.Time, b.Repeats = announced, 1+int(math.Round(share*float64(b.Repeats-1)))
	b.FirstPage, b.FirstPageT, b.FirstT = time.Time{}, nil, nil
	return b
}

// addStatedBroadcast takes a hub's report of a broadcast. It begins when the hub has
// dated the sighting, which is by its arrival if the station's clock is wrong.
func addStatedBroadcast(ctx context.Context, tx *transaction, seq int64, r Report) error {
	if r.Broadcast == nil {
		return nil
	}
	b := *r.Broadcast
	b.Station = r.Station
	return withSighting(ctx, tx, seq, b, func(s storedSighting) error {
		if !r.Recorded {
			offset := s.Time.Sub(b.Time)
			b.Time, b.LastHeard = s.Time, earlier(b.LastHeard.Add(offset), r.Time)
			if !b.FirstPage.IsZero() {
				b.FirstPage = b.FirstPage.Add(offset)
			}
		}
		return s.merge(ctx, tx, b)
	})
}

// finality orders the states that are told of the same last hearing: the later one knows more.
func finality(state string) int {
	return slices.Index([]string{event.BroadcastOnAir, event.BroadcastNotListening, event.BroadcastEnded}, state)
}

// merge stores a sighting with b taken in, and moves its alert's last_heard.
func (s storedSighting) merge(ctx context.Context, tx *transaction, b Sighting) error {
	b.LastHeard = later(b.LastHeard, s.Time).Truncate(time.Millisecond)
	if s.FirstT == nil {
		s.FirstT = b.FirstT
	}
	// A page that follows the first hearing is not the first, but one that a later run heard.
	if !b.FirstPage.IsZero() && b.FirstPage.Before(cmp.Or(s.FirstPage, s.Time.Add(datingSlack))) {
		s.FirstPage, s.FirstPageT = b.FirstPage, b.FirstPageT
	}
	if cmp.Or(b.LastHeard.Compare(s.LastHeard), finality(b.State)-finality(s.State)) > 0 {
		s.LastHeard, s.LastT, s.State = b.LastHeard, b.LastT, b.State
	}
	if b.PeriodS > 0 && (s.PeriodS == 0 || b.Repeats >= s.tallies.most()) {
		s.PeriodS = b.PeriodS
	}
	s.tallies = s.tallies.with(tally{b.Time.UnixMilli(), b.LastHeard.UnixMilli(), int64(b.Repeats)})
	s.Repeats = s.tallies.total()
	if err := s.update(ctx, tx); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, "UPDATE alerts SET last_heard = max(last_heard, ?1), reported = iif(recorded, reported, max(reported, ?1)) WHERE seq = ?2",
		s.LastHeard.UnixMilli(), s.alert)
	return err
}

// closeEarlier takes the earlier announcements of r's alert off the air, since the new one gets its broadcasts.
func closeEarlier(ctx context.Context, tx *transaction, r Report, occurrence int64) error {
	if occurrence == 1 {
		return nil
	}
	_, err := tx.ExecContext(ctx, `UPDATE sightings SET state = 'not_listening'
		WHERE alert IN (SELECT seq FROM alerts WHERE origin = ? AND id = ?) AND +state = 'on_air'`, r.Alert.Origin, r.Alert.ID)
	return err
}

// NotListeningNote notes that a station no longer follows the broadcasts that it left on air. Station "" is every one.
func NotListeningNote(origin, station string) Note {
	return func(ctx context.Context, tx *transaction) error {
		_, err := tx.ExecContext(ctx, `UPDATE sightings INDEXED BY sightings_on_air SET state = 'not_listening'
			WHERE state = 'on_air' AND ?2 IN ('', station) AND (SELECT origin FROM alerts WHERE seq = alert) = ?1`, origin, station)
		return err
	}
}
