package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// maxSightings is how many an alert keeps.
	maxSightings = 10000
	// MaxStationSightings is how many of them may be one station's. A drive passes
	// many cells, and with so many the alert still fits a message to a hub.
	MaxStationSightings = 256
)

// addSighting notes a report of an alert that is stored already, and says whether its cell is new to it.
func (s *Store) addSighting(ctx context.Context, tx *transaction, seq int64, r Report, dates Dates) (bool, error) {
	sighted, err := insertSighting(ctx, tx, seq, r.sighting(dates.First), r.Recorded || r.Stated.Plausible(r.Time))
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
	_, err = tx.ExecContext(ctx, `UPDATE alerts SET last_heard = max(last_heard, ?1), first_heard = iif(?2, min(first_heard, ?1), first_heard),
		reported = max(reported, ?3), crowd = iif(?4, 0, crowd) WHERE seq = ?5`,
		dates.Last.UnixMilli(), r.Recorded, s.reportedAt(r, dates), sighted, seq)
	return sighted, err
}

// sighting returns where r's alert was heard, with the time at which it first was.
func (r Report) sighting(first time.Time) Sighting {
	a := r.Alert
	s := Sighting{Station: r.Station, RAT: a.RAT, PCI: a.PCI, SSBHz: a.SSBHz, PLMNs: a.PLMNs, NCI: a.NCI, Time: first, Radio: a.Radio, Position: a.Position}
	if r.Broadcast != nil {
		s.FirstT = r.Broadcast.FirstT
	}
	return s
}

// insertSighting reports whether the station had not heard the alert in this cell.
// If it had, a time that is stated, by a recording or to a hub, may still show that it did so earlier.
func insertSighting(ctx context.Context, tx *transaction, seq int64, s Sighting, stated bool) (bool, error) {
	known := false
	if err := withSighting(ctx, tx, seq, s, func(old storedSighting) error {
		if known = true; !stated || !s.Time.Before(old.Time) {
			return nil
		}
		old.Time, old.FirstT, old.Radio, old.Position = s.Time, s.FirstT, s.Radio, s.Position
		return old.update(ctx, tx)
	}); err != nil || known {
		return false, err
	}
	lat, lon := columnsOf(s.Position)
	result, err := tx.ExecContext(ctx, `INSERT OR IGNORE INTO sightings (alert, station, rat, pci, ssb_hz, nci, plmns, time, radio, lat, lon)
		SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11
		WHERE (SELECT count(*) < ?12 AND total(station = ?2) < ?13 FROM sightings WHERE alert = ?1)`,
		seq, s.Station, s.RAT, s.PCI, s.SSBHz, s.NCI, strings.Join(s.PLMNs, " "), s.Time.UnixMilli(), s.Radio, lat, lon, maxSightings, MaxStationSightings)
	return err == nil && changedAny(result), err
}

// A storedSighting is a row of sightings that is about to be changed.
type storedSighting struct {
	Sighting
	alert   int64
	tallies tallies
}

// withSighting calls change with an alert's sighting of the same station and cell as like, if it has one.
func withSighting(ctx context.Context, tx *transaction, seq int64, like Sighting, change func(storedSighting) error) error {
	found, err := collect(ctx, tx, func(rows *sql.Rows) (s storedSighting, err error) {
		var fields, counts string
		if err := rows.Scan(&s.alert, &fields, &counts); err != nil {
			return s, err
		}
		s.Sighting, _ = parseSighting(fields)
		err = json.Unmarshal([]byte(counts), &s.tallies)
		s.tallies = s.tallies.movedBy(s.Time.UnixMilli())
		return s, err
	}, "SELECT alert, "+sightingFields+", ifnull(tallies, '[]') FROM sightings WHERE alert = ? AND station = ? AND rat = ? AND pci = ?",
		seq, like.Station, like.RAT, like.PCI)
	if i := slices.IndexFunc(found, func(s storedSighting) bool { return CellOf(s.Sighting).Same(CellOf(like)) }); i >= 0 {
		return change(found[i])
	}
	return err
}

func (s storedSighting) update(ctx context.Context, tx *transaction) error {
	counts, err := json.Marshal(s.tallies.movedBy(-s.Time.UnixMilli()))
	if err != nil {
		return err
	}
	lat, lon := columnsOf(s.Position)
	_, err = tx.ExecContext(ctx, `UPDATE sightings SET time = ?, radio = ?, lat = ?, lon = ?, first_page = ?, last_heard = ?, repeats = nullif(?, 0),
			period_ms = nullif(round(1000 * ?), 0), state = nullif(?, ''), first_page_t = ?, first_t = ?, last_t = ?, tallies = ?
		WHERE alert = ? AND station = ? AND rat = ? AND pci = ? AND ssb_hz = ? AND nci = ? AND plmns = ?`,
		s.Time.UnixMilli(), s.Radio, lat, lon, millisOrNull(s.FirstPage), millisOrNull(s.LastHeard), s.Repeats,
		s.PeriodS, s.State, s.FirstPageT, s.FirstT, s.LastT, string(counts),
		s.alert, s.Station, s.RAT, s.PCI, s.SSBHz, s.NCI, strings.Join(s.PLMNs, " "))
	return err
}

// sightingFields joins a row of sightings into one text, for parseSighting. That lets
// an alert and its sightings be read in one row, and so consistently without a transaction.
const sightingFields = `concat_ws(char(31), time, pci, ssb_hz, nci, plmns, station, rat, radio, ifnull(lat, ''), ifnull(lon, ''),
	ifnull(state, ''), ifnull(first_page, ''), ifnull(last_heard, ''), ifnull(repeats, ''), ifnull(period_ms, ''),
	ifnull(first_page_t, ''), ifnull(first_t, ''), ifnull(last_t, ''))`

func parseSighting(joined string) (s Sighting, ok bool) {
	fields := strings.Split(joined, "\x1f")
	if len(fields) != 18 {
		return s, false
	}
	whole := func(i int) (n int64) {
		if fields[i] != "" {
			n, _ = strconv.ParseInt(fields[i], 10, 64) // SQLite wrote it from an integer
		}
		return n
	}
	instant := func(i int) time.Time {
		if fields[i] == "" {
			return time.Time{}
		}
		return fromMillis(whole(i))
	}
	number := func(i int) *float64 {
		if fields[i] == "" {
			return nil
		}
		x, _ := strconv.ParseFloat(fields[i], 64) // likewise
		return &x
	}
	return Sighting{
		Time: instant(0), PCI: int(whole(1)), SSBHz: whole(2), NCI: whole(3), PLMNs: strings.Fields(fields[4]), Station: fields[5], RAT: fields[6],
		Radio: fields[7], Position: positionOf(number(8), number(9)), State: fields[10], FirstPage: instant(11), LastHeard: instant(12),
		Repeats: int(whole(13)), PeriodS: float64(whole(14)) / 1000, FirstPageT: number(15), FirstT: number(16), LastT: number(17),
	}, true
}

// splitSightings undoes the group_concat of records.
func splitSightings(joined string) []Sighting {
	sightings := []Sighting{}
	for row := range strings.SplitSeq(joined, "\x1e") {
		if s, ok := parseSighting(row); ok {
			sightings = append(sightings, s)
		}
	}
	return sightings
}
