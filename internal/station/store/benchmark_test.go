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
	var (
		reports []Report
		notes   []Note
	)
	for n := range alerts {
		a := Alert(n)
		a.PCI = n % 1000
		a.Text = fmt.Sprintf("TEST %s warning for district%d until %d:00. Move to a safe place now and check local media.", hazards[n%len(hazards)], n%5000, n%24)
		a.Segments = []string{strings.Repeat("c0ffee", 56)}
		for range 3 {
			a.PCI, a.Position = (a.PCI+1)%1000, &[2]float64{52.5, 13.4}
			r := report(a, at(n))
			reports, notes = append(reports, r), append(notes, heardFor(r, float64(60*n), float64(60*n+30), 30, "ended"))
		}
		if notes = append(notes, listenedTo(n%100, float64(60*n), float64(60*n+50), Best{})...); n%5 == 0 {
			notes = append(notes, PositionNote(report(a, at(n)).Stamp, *a.Position))
		}
		if n%1000 == 999 {
			Must(s.Add(b.Context(), reports...))
			save(b, s, notes...)
			reports, notes = nil, nil
		}
	}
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
