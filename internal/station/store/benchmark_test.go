package store

import (
	"fmt"
	"strings"
	"testing"
	"time"

	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// BenchmarkQueries reads pages from a history of 100,000 alerts, one a minute.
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
	for _, c := range []struct {
		name string
		q    Query
		want int
	}{
		{"newest", Query{}, 50},
		{"last-page", Query{Before: 51}, 50},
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
