package store

import (
	"fmt"
	"strings"
	"testing"
	"time"

	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// BenchmarkQueries reads pages from a history of 100,000 alerts, one a minute. Each has three
// sightings with their broadcasts, and beside them lie 100,000 listening spans and 20,000 positions.
func BenchmarkQueries(b *testing.B) {
	const alerts = 100_000
	s := open(b, b.TempDir())
	at := func(n int) time.Time { return noon.Add(time.Duration(n) * time.Minute) }
	hazards := strings.Fields("flood tornado wildfire tsunami 緊急地震速報 blizzard heat")
	var reports []Report
	for n := range alerts {
		a := Alert(n)
		a.PCI = n % 1000
		a.Text = fmt.Sprintf("TEST %s warning for district%d until %d:00. Move to a safe place now and check local media.", hazards[n%len(hazards)], n%5000, n%24)
		a.Segments = []string{strings.Repeat("c0ffee", 56)}
		if reports = append(reports, report(a, at(n))); len(reports) == 1000 {
			Must(s.Add(b.Context(), reports...))
			reports = nil
		}
	}
	for pci := range 100 {
		save(b, s, listenedTo(pci, -2, -1, Best{})...)
	}
	Must(s.writer.Load().Exec(`INSERT INTO sightings (alert, station, pci, ssb_hz, nci, plmns, time)
			SELECT alert, station, pci + value, ssb_hz, nci, plmns, time FROM sightings, json_each('[1, 2]');
		UPDATE sightings SET lat = 52.5, lon = 13.4, first_page = time, last_heard = time + 30000, repeats = 30, period_ms = 1000,
			state = 'ended', first_page_t = 1.25, first_t = 1.5, last_t = 31.5, tallies = '[[0,30000,30]]';
		INSERT INTO listening_spans (cell, start, end, listened_ms, longest_gap_ms, reported)
			SELECT 1 + seq % 100, first_heard, first_heard + 50000, 50000, 0, first_heard FROM alerts;
		INSERT INTO positions (origin, station, time, lat, lon) SELECT origin, 'home', first_heard, 52.5, 13.4 FROM alerts WHERE seq % 5 = 0`))
	b.Run("positions", func(b *testing.B) {
		for b.Loop() {
			Must(s.Positions(b.Context(), Query{Limit: MaxLimit}))
		}
	})
	b.Run("trim", func(b *testing.B) { // it finds nothing to drop, and alerts wait for it
		for b.Loop() {
			save(b, s, TrimNote(10000))
		}
	})
	for _, c := range []struct {
		name string
		q    Query
		want int
	}{
		{"newest", Query{}, 50},
		{"last-page", Query{Before: 51}, 50},
		{"last-day", Query{HeardSince: at(alerts - 1440)}, 50},
		{"oldest-day", Query{Since: at(0), Until: at(1440)}, 50},
		{"empty-span", Query{Since: at(2 * alerts)}, 0},
		{"common-word", Query{Text: "warning"}, 50},
		{"rare-word", Query{Text: "district4321"}, 20},
		{"absent-word", Query{Text: "volcano"}, 0},
		{"one-letter", Query{Text: "t"}, 50},
		{"japanese", Query{Text: "地震"}, 50},
		{"four-words", Query{Text: "flood warning safe place"}, 50},
		{"word-in-a-day", Query{Text: "warning", Since: at(50000), Until: at(51440)}, 50},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if got := len(Must(s.Alerts(b.Context(), c.q))); got != c.want {
					b.Fatalf("%d alerts, want %d", got, c.want)
				}
			}
		})
	}
}
