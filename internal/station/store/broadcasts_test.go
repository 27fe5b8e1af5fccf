package store

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func after(seconds float64) time.Time { return noon.Add(time.Duration(seconds * float64(time.Second))) }

// heardFor is the note that r's alert was heard so often from one second after noon to another.
func heardFor(r Report, fromS, toS float64, repeats int, state string) Note {
	b := r.sighting(after(fromS))
	b.LastHeard, b.Repeats, b.State, b.FirstT, b.LastT = after(toS), repeats, state, &fromS, &toS
	return BroadcastNote(r.Stamp, r.Alert.ID, b)
}

func recorded(a event.Alert, at time.Time) Report {
	a.Time = at
	r := report(a, at)
	r.Recorded = true
	return r
}

func TestRepeatsAddUpWithoutDoubling(t *testing.T) {
	s, r := inMemory(t, Options{}), report(Alert(1), noon)
	add(t, s, r)
	for _, step := range []struct {
		what    string
		note    Note
		repeats int
		lastS   float64
		state   string
	}{
		{"first", heardFor(r, 0, 0, 1, "on_air"), 1, 0, "on_air"},
		{"later", heardFor(r, 0, 10, 11, "on_air"), 11, 10, "on_air"},
		{"a second radio", heardFor(r, 2, 9, 8, "not_listening"), 11, 10, "on_air"},
		{"which goes on alone", heardFor(r, 2, 20, 19, "on_air"), 21, 20, "on_air"},
		{"a stop", NotListeningNote("air", ""), 21, 20, "not_listening"},
		{"a late copy", heardFor(r, 2, 20, 19, "on_air"), 21, 20, "not_listening"},
		{"a restart", heardFor(r, 100, 104, 5, "on_air"), 26, 104, "on_air"},
		{"its end", heardFor(r, 100, 104, 5, "ended"), 26, 104, "ended"},
		{"a stop after that", NotListeningNote("air", "home"), 26, 104, "ended"},
	} {
		save(t, s, step.note)
		got := Must(s.Alert(t.Context(), "", r.Alert.ID))
		if b := got.Sightings[0]; b.Repeats != step.repeats || b.State != step.state || !b.LastHeard.Equal(after(step.lastS)) ||
			!got.LastHeard.Equal(b.LastHeard) || !b.Time.Equal(noon) || *b.FirstT != 0 || *b.LastT != step.lastS {
			t.Errorf("%s: last heard %v, with %+v", step.what, got.LastHeard, b)
		}
	}
	for restart := range 3 * maxTallies {
		save(t, s, heardFor(r, float64(200+10*restart), float64(201+10*restart), 2, "ended"))
	}
	var stored int
	if err := s.readers.QueryRowContext(t.Context(), "SELECT json_array_length(tallies) FROM sightings").Scan(&stored); err != nil || stored > maxTallies {
		t.Errorf("%d tallies, %v", stored, err)
	}
	if got := Must(s.Alert(t.Context(), "", r.Alert.ID)).Sightings[0].Repeats; got != 26+6*maxTallies {
		t.Errorf("after many restarts, %d repeats", got)
	}
}

func TestACellThatGaveOnlyBroadcastEventsHasSent(t *testing.T) {
	s, r := inMemory(t, Options{}), report(Alert(1), noon)
	add(t, s, r)
	for r.Alert.PCI = 2; r.Alert.PCI < 2*MaxStationSightings; r.Alert.PCI++ {
		save(t, s, heardFor(r, 1, 2, 3, "ended"))
	}
	if got := Must(s.Alert(t.Context(), "", r.Alert.ID)).Sightings; len(got) != MaxStationSightings || got[1].Repeats != 3 {
		t.Errorf("%d sightings, the second %+v", len(got), got[1])
	}
}

func TestRecordingsComeInAnyOrderAndAgain(t *testing.T) {
	const week = 7 * 24 * 3600
	play := func(s *Store, atS float64) (isNew bool) {
		r := recorded(Alert(1), after(atS))
		isNew = add(t, s, r).New
		save(t, s, heardFor(r, atS, atS+9, 10, "not_listening"), FindingNote(r.Stamp, event.Finding{Code: "weak"}))
		return isNew
	}
	s := inMemory(t, Options{})
	for i, step := range []struct {
		atS   float64
		isNew bool
	}{{week + 600, true}, {0, true}, {week, false}, {0, false}, {week + 600, false}} {
		if play(s, step.atS) != step.isNew {
			t.Errorf("recording %d: new is not %v", i, step.isNew)
		}
	}
	// However old they are, they have just been played, and so are in view.
	s.now = func() time.Time { return noon.AddDate(5, 0, 0) }
	play(s, 0)
	play(s, week)
	got := Must(s.Alerts(t.Context(), Query{HeardSince: s.now().Add(-time.Hour)}))
	if len(got) != 2 {
		t.Fatalf("%d announcements", len(got))
	}
	for i, want := range []struct {
		firstS, lastS float64
		repeats       int
	}{{0, 9, 10}, {week, week + 609, 20}} {
		if r, b := got[i], got[i].Sightings[0]; !r.FirstHeard.Equal(after(want.firstS)) || !b.Time.Equal(r.FirstHeard) || *b.FirstT != want.firstS ||
			!r.LastHeard.Equal(after(want.lastS)) || b.Repeats != want.repeats {
			t.Errorf("announcement %d: %v to %v, with %+v", i, r.FirstHeard, r.LastHeard, b)
		}
	}
	if f := Must(s.Findings(t.Context(), Query{}))[0]; f.Count != 2 || !f.First.Equal(noon) || !f.Last.Equal(after(week+600)) {
		t.Errorf("the finding: %+v", f)
	}
	if err := s.Redate(t.Context(), time.Hour); err != nil || !reflect.DeepEqual(Must(s.Alerts(t.Context(), Query{})), got) {
		t.Errorf("setting the clock moved a recording's times (%v)", err)
	}
	if !add(t, s, report(Alert(1), s.now())).New {
		t.Error("a recording hides the same warning from a signal that has no date")
	}
}

func TestALongRecordingIsNoFlood(t *testing.T) {
	s := inMemory(t, Options{})
	for n := range floodRank + 1 {
		add(t, s, recorded(Alert(n), after(float64(60*n))))
	}
	if got := Must(s.Count(t.Context(), Query{SkipFlood: true})); got != floodRank+1 {
		t.Errorf("%d are no flood", got)
	}
}

func TestAReaderSeesWhatTheNextStartWould(t *testing.T) {
	dir, r := t.TempDir(), report(Alert(1), noon)
	s := open(t, dir)
	add(t, s, r)
	save(t, s, heardFor(r, 0, 5, 6, "on_air"))
	read := func() (alerts int, state string) {
		reader := Must(OpenReadOnly(t.Context(), dir))
		defer reader.Close()
		all := Must(reader.Alerts(t.Context(), Query{}))
		return len(all), all[len(all)-1].Sightings[0].State
	}
	if alerts, state := read(); alerts != 1 || state != "on_air" {
		t.Errorf("beside a daemon: %d alerts, %s", alerts, state)
	}
	waiting := report(Alert(2), noon)
	waiting.Occurrence = 1
	if err := s.Spare([]Report{waiting}); err != nil {
		t.Fatal(err)
	}
	if alerts, state := read(); alerts != 2 || state != "on_air" {
		t.Errorf("with one in the spare file: %d alerts, %s", alerts, state)
	}
	s.Close() // as a crash leaves it
	before := Must(os.ReadFile(filepath.Join(dir, FileName)))
	if alerts, state := read(); alerts != 2 || state != "not_listening" {
		t.Errorf("after a crash: %d alerts, %s", alerts, state)
	}
	if !reflect.DeepEqual(before, Must(os.ReadFile(filepath.Join(dir, FileName)))) {
		t.Error("reading changed the history")
	}
	if err := os.Remove(filepath.Join(dir, FileName)); err != nil {
		t.Fatal(err)
	}
	if alerts, _ := read(); alerts != 1 {
		t.Errorf("with only the spare file: %d alerts", alerts)
	}
}

func TestAWarningThatStaysOnAirIsCountedByTheDay(t *testing.T) {
	const day = 24 * 3600
	s, r := inMemory(t, Options{}), report(Alert(1), noon)
	add(t, s, r)
	save(t, s, heardFor(r, 0, day-1, day, "on_air"))
	s.uptime, r.Time = func() time.Duration { return day * time.Second }, after(day)
	add(t, s, r)
	save(t, s, heardFor(r, 0, day+99, day+100, "on_air"))
	got := Must(s.Alerts(t.Context(), Query{}))
	if today, yesterday := got[0].Sightings[0], got[1].Sightings[0]; today.Repeats != 100 || today.State != "on_air" || yesterday.Repeats != day || yesterday.State == "on_air" {
		t.Errorf("today %+v, yesterday %+v", today, yesterday)
	}
}

func TestAHubDatesABroadcastByItsStation(t *testing.T) {
	const hour = 3600
	for name, c := range map[string]struct{ aheadS, firstS float64 }{"a right clock": {0, 5}, "a fast one": {2 * hour, hour}} {
		s, r := inMemory(t, Options{}), report(Alert(1), noon)
		add(t, s, r)
		r.Alert.PCI, r.Time = 2, after(hour) // the heard event has waited for the broker, and has no date
		add(t, s, HeardReport(r.Stamp, r.Heard()))
		r.Time, r.Late, r.Stated = after(hour+60), true, Dates{after(c.aheadS + 5), after(c.aheadS + 25)}
		b := r.sighting(r.Stated.First)
		b.LastHeard, b.Repeats, b.State, r.Broadcast = r.Stated.Last, 21, "ended", &b
		add(t, s, r)
		add(t, s, r)
		got := Must(s.Alert(t.Context(), "", r.Alert.ID)).Sightings[1]
		if !got.Time.Equal(after(c.firstS)) || !got.LastHeard.Equal(after(c.firstS+20)) || got.Repeats != 21 {
			t.Errorf("%s: %+v", name, got)
		}
	}
}
