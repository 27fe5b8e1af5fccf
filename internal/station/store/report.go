package store

import (
	"bytes"
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"io"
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
	var seqs []int64
	selectSeqs, args := s.selection(q, math.MaxInt32)
	err := s.eachRow(ctx, func(r values) { seqs = append(seqs, r.integer(0)) }, selectSeqs, args...)
	return seqs, err
}

// AiredBetween returns the alerts of an origin whose Seq is from low to high, the last stored first.
func (s *Store) AiredBetween(ctx context.Context, origin string, low, high int64) ([]Aired, error) {
	alerts := make([]Aired, 0, high-low+1)
	err := s.eachRow(ctx, func(r values) {
		object, _ := r[4].([]byte)
		object = object[max(0, bytes.Index(object, []byte(`,"name":`))):] // the other two follow it
		alerts = append(alerts, Aired{
			Seq: r.integer(0), ID: r.text(1), Warning: Warning(r.integer(2)), TextHash: r.integer(3),
			Name: stringMember(object, `,"name":`), Text: stringMember(object, `,"text":`), Test: bytes.Contains(object, []byte(`,"test":true`)),
		})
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
	// The alerts share one array, and those of one network one list of PLMNs.
	airings, lists := make([]Airing, 0, 2*len(alerts)), map[string][]string{}
	return s.eachRow(ctx, func(r values) {
		for len(alerts) > 0 && alerts[0].Seq > r.integer(0) {
			alerts = alerts[1:]
		}
		if len(alerts) == 0 || alerts[0].Seq != r.integer(0) {
			return // it is of another origin
		}
		plmns, known := lists[r.text(6)]
		if !known {
			plmns = strings.Fields(r.text(6))
			lists[r.text(6)] = plmns
		}
		airings = append(airings, Airing{
			Station: r.text(1), PLMNs: plmns, State: r.text(7),
			Cell:      cellid.ID{RAT: cellid.RAT(r.text(2)), PCI: int(r.integer(3)), Hz: r.integer(4), Global: cellid.GlobalOf(plmns, r.integer(5))},
			FirstPage: r.integer(8), First: r.integer(9), Last: max(r.integer(9), r.integer(10)),
			FirstPageT: r.number(11), FirstT: r.number(12), LastT: r.number(13),
			Repeats: r.integer(14), PeriodMs: r.integer(15), Position: r.position(16),
		})
		alerts[0].Airings = airings[len(airings)-len(alerts[0].Airings)-1:]
	}, `SELECT alert, station, rat, pci, ssb_hz, nci, plmns, state, first_page, time, last_heard, first_page_t, first_t, last_t, repeats, period_ms, lat, lon
		FROM sightings WHERE alert BETWEEN ? AND ? ORDER BY alert DESC`, low, high)
}

// values is a row as the driver gives it. Its methods read NULL as the zero value.
type values []driver.Value

// eachRow runs a query, and gives take each row, which is valid until the next. It
// goes to the driver itself, since Rows.Next and Rows.Scan took a sixth of the time in a profile.
func (s *Store) eachRow(ctx context.Context, take func(values), query string, args ...any) error {
	lasting := context.WithoutCancel(ctx) // as in collect
	conn, err := s.readers.Load().Conn(lasting)
	if err != nil {
		return err
	}
	defer conn.Close()
	named := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		named[i].Ordinal = i + 1
		if named[i].Value, err = driver.DefaultParameterConverter.ConvertValue(arg); err != nil {
			return err
		}
	}
	return conn.Raw(func(raw any) error {
		rows, err := raw.(driver.QueryerContext).QueryContext(lasting, query, named)
		if err != nil {
			return err
		}
		defer rows.Close()
		row := make(values, len(rows.Columns()))
		for err = rows.Next(row); err == nil; err = rows.Next(row) {
			take(row)
		}
		if errors.Is(err, io.EOF) {
			return ctx.Err()
		}
		return err
	})
}

func (v values) integer(i int) int64 {
	n, _ := v[i].(int64)
	return n
}

func (v values) text(i int) string {
	text, _ := v[i].(string)
	return text
}

func (v values) number(i int) (n sql.NullFloat64) {
	n.Float64, n.Valid = v[i].(float64)
	return n
}

// position reads lat, and lon after it.
func (v values) position(i int) *[2]float64 {
	if lat, lon := v.number(i), v.number(i+1); lat.Valid && lon.Valid {
		return &[2]float64{lat.Float64, lon.Float64}
	}
	return nil
}
