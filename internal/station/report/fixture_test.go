package report

import (
	"bytes"
	"database/sql"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// at gives seconds after 10:00 UTC of a test day, in milliseconds.
func at(seconds float64) int64 {
	return time.Date(2026, 9, 10, 10, 0, 0, 0, time.UTC).UnixMilli() + int64(seconds*1000)
}

// A day is a history whose rows a test writes directly, as a station would have left them.
type day struct {
	t       testing.TB
	history *store.Store
	db      *sql.DB
}

func newDay(t testing.TB) *day {
	dir := t.TempDir()
	history := Must(store.Open(t.Context(), dir, store.Options{}))
	db := Must(sql.Open("sqlite", filepath.Join(dir, store.FileName)+"?_pragma=synchronous(off)"))
	t.Cleanup(func() { _, _ = db.Close(), history.Close() })
	return &day{t, history, db}
}

func (d *day) insert(query string, args ...any) int64 {
	return Must(Must(d.db.Exec(query, args...)).LastInsertId())
}

// A site is a cell as one station knows it.
type site struct {
	*day
	row     int64
	station string
	pci     int
	plmns   []string
}

func (d *day) cell(pci int, plmns ...string) site { return d.cellOf("roof", pci, plmns...) }

func (d *day) cellOf(station string, pci int, plmns ...string) site {
	row := d.insert(`INSERT INTO cells (origin, station, pci, hz, plmn, nci, first_heard, last_heard, object, sib1)
		VALUES ('air', ?1, ?2, 1842050000, ?3, ?2, ?4, ?4, '{}', ?5)`, station, pci, plmns[0], at(0), string(Must(json.Marshal(event.SIB1{PLMNs: plmns}))))
	return site{d, row, station, pci, plmns}
}

func (s site) listened(from, to float64) site { return s.inTurns(from, to, to-from, 0) }

func (s site) inTurns(from, to, listened, gap float64) site {
	s.insert("INSERT INTO listening_spans (cell, start, end, listened_ms, longest_gap_ms) VALUES (?, ?, ?, ?, ?)",
		s.row, at(from), at(to), at(listened)-at(0), at(gap)-at(0))
	return s
}

func (s site) heardOnly(from, to float64) site {
	s.insert("UPDATE cells SET first_heard = ?, last_heard = ? WHERE id = ?", at(from), at(to), s.row)
	return s
}

func (s site) near(lat, lon float64) site {
	s.insert("UPDATE cells SET lat = ?, lon = ? WHERE id = ?", lat, lon, s.row)
	return s
}

// sent stores a broadcast that came every half second, and ended.
func (s site) sent(a event.Alert, from, to float64) site {
	a.PCI, a.NCI, a.PLMNs = s.pci, int64(s.pci), s.plmns
	Must(s.history.Add(s.t.Context(), store.Report{Stamp: store.Stamp{Origin: "air", Station: s.station, Time: time.UnixMilli(at(from))}, Alert: a}))
	s.insert(`UPDATE sightings SET state = 'ended', last_heard = ?1, first_t = ?2, last_t = ?3, repeats = ?4, period_ms = 500,
		(lat, lon) = (SELECT lat, lon FROM cells WHERE id = ?5) WHERE pci = ?6 AND station = ?7 AND alert IN (SELECT seq FROM alerts WHERE id = ?8);
		UPDATE alerts SET last_heard = max(last_heard, ?1) WHERE id = ?8`, at(to), from, to, int(2*(to-from))+1, s.row, s.pci, s.station, a.ID)
	return s
}

func (d *day) report(format string, options Options) string {
	var out bytes.Buffer
	options.Query.Origin = "air"
	Must(Must(FormatNamed(format)).Write(d.t.Context(), &out, d.history, options))
	return out.String()
}

func (d *day) rows(options Options) (rows []map[string]any) {
	if text := d.report("json", options); json.Unmarshal([]byte(text), &rows) != nil {
		d.t.Fatalf("no JSON: %s", text)
	}
	return rows
}

// expect compares some fields of each row, parted by spaces, with "-" for one that is absent.
func (d *day) expect(fields string, want ...string) {
	d.t.Helper()
	var got []string
	for _, row := range d.rows(Options{}) {
		var values []string
		for field := range strings.FieldsSeq(fields) {
			values = append(values, strings.Replace(fmt.Sprint(row[field]), "<nil>", "-", 1))
		}
		got = append(got, strings.Join(values, " "))
	}
	if got, want := strings.Join(got, "\n"), strings.Join(want, "\n"); got != want {
		d.t.Errorf("%s:\n%s\nwant:\n%s", fields, got, want)
	}
}

func (d *day) expectPage(wants ...string) string {
	d.t.Helper()
	page := d.report("html", Options{})
	for _, want := range wants {
		if !strings.Contains(page, want) {
			d.t.Errorf("the page lacks %q: %s", want, page[strings.Index(page, "<main"):])
		}
	}
	return page
}
