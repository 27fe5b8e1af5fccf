package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"math"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/internal/cellid"
)

// This file reads alerts in bulk, for a report. Its times are Unix milliseconds, and it
// decodes only what a report shows: a Record costs several times as much.

// An Aired is one announcement of an alert, with how each cell sent it.
type Aired struct {
	Seq        int64
	ID         string
	Warning    Warning
	TextHash   int64
	Name, Text string
	Test       bool
	Airings    []Airing
}

// An Airing is a Sighting, in the form that a report needs.
type Airing struct {
	Station string
	Cell    cellid.ID
	PLMNs   []string
	// State is that of the last event.Broadcast. If there was none it is "", and Last is First.
	State                     string
	FirstPage, First, Last    int64 // FirstPage is 0 if no page was heard
	FirstPageT, FirstT, LastT sql.NullFloat64
	Repeats, PeriodMs         int64
	Position                  *[2]float64
}

// IsFull reports whether the history would have refused a further sighting from a station.
func (a *Aired) IsFull(station string) bool {
	kept := 0
	for i := range a.Airings {
		if a.Airings[i].Station == station {
			kept++
		}
	}
	return kept >= MaxStationSightings || len(a.Airings) >= maxSightings
}

// Parts undoes WarningOf.
func (w Warning) Parts() (sib, messageID, serialNumber int) {
	return int(w >> 32), int(w >> 16 & 0xFFFF), int(w & 0xFFFF)
}

// Seqs returns the Seq of every alert that q selects, the last stored first.
func (s *Store) Seqs(ctx context.Context, q Query) ([]int64, error) {
	selectSeqs, args := s.selection(q, math.MaxInt32)
	return collect(ctx, s.readers, func(rows *sql.Rows) (seq int64, err error) {
		err = rows.Scan(&seq)
		return seq, err
	}, selectSeqs, args...)
}

// AiredBetween returns the alerts of an origin whose Seq is from low to high, the last stored first.
func (s *Store) AiredBetween(ctx context.Context, origin string, low, high int64) ([]Aired, error) {
	var (
		a      Aired
		object sql.RawBytes
	)
	into := []any{&a.Seq, &a.ID, (*int64)(&a.Warning), &a.TextHash, &object}
	alerts, err := collect(ctx, s.readers, func(rows *sql.Rows) (Aired, error) {
		err := rows.Scan(into...)
		a.Name, a.Text, a.Test = stringMember(object, `,"name":`), stringMember(object, `,"text":`), bytes.Contains(object, []byte(`,"test":true`))
		return a, err
	}, `SELECT seq, id, serial, text_hash, CAST(object AS BLOB) FROM alerts NOT INDEXED
		WHERE seq BETWEEN ? AND ? AND origin = ? ORDER BY seq DESC`, low, high, origin)
	if err != nil {
		return nil, err
	}
	err = s.addAirings(ctx, alerts, low, high)
	// One with none was dropped between the two reads.
	return slices.DeleteFunc(alerts, func(a Aired) bool { return len(a.Airings) == 0 }), err
}

// stringMember returns a string of an alert's JSON, by the bytes that lead up to it. Those
// cannot stand inside another string, where encoding/json has escaped each quotation mark.
func stringMember(object []byte, lead string) (value string) {
	_, rest, _ := bytes.Cut(object, []byte(lead))
	if len(rest) == 0 {
		return ""
	}
	if plain, _, _ := bytes.Cut(rest[1:], []byte(`"`)); bytes.IndexByte(plain, '\\') < 0 {
		return string(plain)
	}
	_ = json.NewDecoder(bytes.NewReader(rest)).Decode(&value) // encoding/json wrote it
	return value
}

func (s *Store) addAirings(ctx context.Context, alerts []Aired, low, high int64) error {
	var (
		a        Airing
		seq      int64
		plmns    string
		lat, lon sql.NullFloat64
		seqs     []int64
	)
	into := []any{&seq, &a.Station, (*string)(&a.Cell.RAT), &a.Cell.PCI, &a.Cell.Hz, &a.Cell.Cell, &plmns, &a.State,
		&a.FirstPage, &a.First, &a.Last, &a.FirstPageT, &a.FirstT, &a.LastT, &a.Repeats, &a.PeriodMs, &lat, &lon}
	airings, err := collect(ctx, s.readers, func(rows *sql.Rows) (Airing, error) {
		err := rows.Scan(into...)
		a.PLMNs, a.Position = strings.Fields(plmns), positionIn(lat, lon)
		a.Cell.Global = cellid.GlobalOf(a.PLMNs, a.Cell.Cell)
		seqs = append(seqs, seq)
		return a, err
	}, `SELECT alert, station, rat, pci, ssb_hz, nci, plmns, coalesce(state, ''), coalesce(first_page, 0), time, coalesce(last_heard, time),
		first_page_t, first_t, last_t, coalesce(repeats, 0), coalesce(period_ms, 0), lat, lon
		FROM sightings WHERE alert BETWEEN ? AND ? ORDER BY alert DESC`, low, high)
	if err != nil {
		return err
	}
	next := 0
	for i := range alerts {
		for next < len(seqs) && seqs[next] > alerts[i].Seq {
			next++
		}
		first := next
		for next < len(seqs) && seqs[next] == alerts[i].Seq {
			next++
		}
		alerts[i].Airings = airings[first:next:next]
	}
	return nil
}

func positionIn(lat, lon sql.NullFloat64) *[2]float64 {
	if !lat.Valid || !lon.Valid {
		return nil
	}
	return &[2]float64{lat.Float64, lon.Float64}
}
