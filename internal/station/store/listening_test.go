package store

import (
	"database/sql"
	"slices"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// listenedTo returns the notes that a cell was found, and listened to from one second after noon to another.
func listenedTo(pci int, fromS, toS float64, best Best) []Note {
	at, sib1 := Stamp{Origin: "air", Station: "home", Time: after(fromS)}, event.SIB1{PCI: pci, SSBHz: 1842050000, PLMNs: []string{"262-02"}, NCI: int64(pci)}
	return []Note{
		MIBNote(at, event.Cell{PCI: pci, SSBHz: sib1.SSBHz}), SIB1Note(at, sib1),
		SpanNote(at, cellid.Of(sib1), best, Span{Start: after(fromS), End: after(toS), ListenedS: toS - fromS}),
	}
}

func numbers(t *testing.T, s *Store, query string) []int {
	return Must(collect(t.Context(), s.readers, func(rows *sql.Rows) (n int, err error) {
		err = rows.Scan(&n)
		return n, err
	}, query))
}

func TestASpanGrowsAndACellStaysWhereItWasHeardBest(t *testing.T) {
	s := inMemory(t, Options{})
	for i, toS := range []float64{10, 60, 30, 60} {
		save(t, s, listenedTo(1, 0, toS, Best{&[2]float64{float64(i), 13}, []float64{5, 20, 8, 20}[i]})...)
	}
	save(t, s, listenedTo(1, 1, 60, Best{})...) // a part of the same recording
	save(t, s, listenedTo(1, 100, 101, Best{})...)
	got := Must(s.Listened(t.Context(), "home", time.Time{}))
	if len(got) != 1 || *got[0].Best.Position != [2]float64{1, 13} ||
		!slices.Equal(got[0].Spans, []Span{{Start: noon, End: after(60), ListenedS: 60}, {Start: after(100), End: after(101), ListenedS: 1}}) {
		t.Errorf("got %+v", got)
	}
}

func TestTrimmingKeepsWhatAReportNeeds(t *testing.T) {
	const hour, keptSpans = 3600, 40
	s := inMemory(t, Options{})
	lasting := report(Alert(2), after(50*hour))
	add(t, s, report(Alert(1), noon))
	add(t, s, lasting)
	save(t, s, heardFor(lasting, 50*hour, 60*hour, 9, "ended"))
	save(t, s, slices.Concat(listenedTo(1, -5, 5, Best{}), listenedTo(2, 10*hour, 11*hour, Best{}), listenedTo(3, 53*hour, 54*hour, Best{}))...)
	for n := range 2 * keptSpans {
		time.Sleep(time.Millisecond) // the spans that were written first go first
		save(t, s, listenedTo(10+n%2, float64(100+n)*hour, float64(100+n)*hour+1, Best{})...)
	}
	s.quota = keptSpans * quotaPerSpan
	save(t, s, TrimNote(2))
	if cells := numbers(t, s, "SELECT DISTINCT pci FROM cells JOIN listening_spans ON cell = id ORDER BY pci"); !slices.Equal(cells, []int{1, 3, 10, 11}) {
		t.Errorf("these cells are left: %v", cells)
	}
	if spans := numbers(t, s, "SELECT count(*) FROM listening_spans")[0]; spans != keptSpans+2 {
		t.Errorf("%d spans are left", spans)
	}

	for n := range (neededFactor + 2) * keptSpans { // a flood of spans beside an alert
		save(t, s, listenedTo(66, float64(3*n), float64(3*n+1), Best{})...)
	}
	save(t, s, TrimNote(10))
	if cells := numbers(t, s, "SELECT pci FROM cells WHERE pci NOT IN (10, 11) ORDER BY pci"); !slices.Equal(cells, []int{1, 3}) {
		t.Errorf("after a flood, these cells are left: %v", cells)
	}
}

func TestPositionsAreThinnedEvenly(t *testing.T) {
	s := inMemory(t, Options{})
	for n := range 200 {
		save(t, s, PositionNote(Stamp{Origin: "air", Station: "car", Time: after(float64(n % 100))}, [2]float64{float64(n%100) / 100, 13}))
	}
	var got []float64
	for _, p := range Must(s.Positions(t.Context(), Query{Since: after(10), Limit: 4})) {
		got = append(got, p.Position[0])
	}
	if !slices.Equal(got, []float64{0.3, 0.53, 0.76, 0.99}) || len(Must(s.Positions(t.Context(), Query{Origin: "sim"}))) > 0 {
		t.Errorf("got %v", got)
	}
}
