package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

var noon = time.Date(2026, 12, 1, 12, 0, 0, 0, time.UTC)

func open(t testing.TB, dir string) *Store {
	s := Must(Open(t.Context(), dir, Options{}))
	t.Cleanup(func() { s.Close() })
	return s
}

func inMemory(t testing.TB, options Options) *Store {
	s := Must(OpenMemory(t.Context(), options))
	t.Cleanup(func() { s.Close() })
	return s
}

func report(a event.Alert, at time.Time) Report {
	return Report{Stamp: Stamp{Origin: a.Origin, Station: "home", Time: at}, Alert: a}
}

func add(t testing.TB, s *Store, r Report) Outcome { return Must(s.Add(t.Context(), r))[0] }

func save(t testing.TB, s *Store, notes ...Note) {
	t.Helper()
	if err := s.Save(t.Context(), notes...); err != nil {
		t.Fatal(err)
	}
}

func TestCommitsAreDurable(t *testing.T) {
	s := open(t, filepath.Join(t.TempDir(), "côté ?#%20"))
	for pragma, want := range map[string]string{"journal_mode": "wal", "synchronous": "2", "fullfsync": "1", "foreign_keys": "1"} {
		var got string
		if err := s.writer.Load().QueryRow("PRAGMA " + pragma).Scan(&got); err != nil || got != want {
			t.Errorf("%s = %q, %v; want %q", pragma, got, err, want)
		}
	}
}

func TestARestartKnowsAnAlertForADay(t *testing.T) {
	dir, a := t.TempDir(), Alert(1)
	a.Text = HostileText
	s := open(t, dir)
	first := add(t, s, report(a, time.Now()))
	if !first.New || !reflect.DeepEqual(first.Record.Alert, a) {
		t.Fatalf("first: %+v", first)
	}
	s.Close()
	s = open(t, dir)
	if again := add(t, s, report(a, time.Now())); again.New || again.Sighted {
		t.Errorf("after a restart: %+v", again)
	}
	s.now = func() time.Time { return time.Now().Add(24 * time.Hour) }
	late := report(a, time.Now())
	if late.Late = true; add(t, s, late).New {
		t.Error("a late copy was announced")
	}
	if next := add(t, s, report(a, time.Now())); !next.New || next.Record.Key == first.Record.Key {
		t.Errorf("a day later: %+v", next)
	}
	if got := Must(s.AlertByKey(t.Context(), first.Record.Key)); got.Seq != first.Record.Seq {
		t.Errorf("the first key now names %d", got.Seq)
	}
}

func TestAJumpOfTheWallClockChangesNothing(t *testing.T) {
	s := inMemory(t, Options{})
	add(t, s, report(Alert(1), noon))
	for i, jumped := range []time.Time{noon.AddDate(5, 0, 0), time.Unix(0, 0)} {
		if add(t, s, report(Alert(1), jumped)).New {
			t.Errorf("announced again at %v", jumped)
		}
		if !add(t, s, report(Alert(2+i), jumped)).New || Must(s.Alerts(t.Context(), Query{}))[0].ID != Alert(2+i).ID {
			t.Errorf("the alert of %v is not the newest", jumped)
		}
	}
}

func TestOriginsNeverMix(t *testing.T) {
	s := inMemory(t, Options{})
	for _, origin := range []string{"sim", "air", "replay"} {
		a := Alert(1)
		if a.Origin = origin; !add(t, s, report(a, noon)).New {
			t.Errorf("%s was taken for a duplicate", origin)
		}
	}
	for asked, want := range map[string]string{"": "air", "sim": "sim", "replay": "replay"} {
		for _, text := range []string{"", "warning"} {
			got := Must(s.Alerts(t.Context(), Query{Origin: asked, Text: text}))
			if len(got) != 1 || got[0].Origin != want || got[0].Evidence.Level != Unchecked {
				t.Errorf("origin %q, text %q: %+v", asked, text, got)
			}
		}
	}
}

func TestSearchAndPaging(t *testing.T) {
	s := inMemory(t, Options{})
	texts := []string{"Évacuez la côte", "緊急地震速報です", "Flood in Springfield", HostileText, "Flash flood", "호우경보 발령",
		"Großbrand in Łodzi", "Δασική πυρκαγιά", "最大震度５ ｶﾞｽ", "Hochwasserwarnung für Köln"}
	for i, text := range texts {
		a := Alert(i)
		a.Text = text
		add(t, s, report(a, noon.Add(time.Duration(i)*time.Hour)))
	}
	for _, c := range []struct {
		q    Query
		want []int
	}{
		{Query{Text: "evacuez COTE"}, []int{0}},
		{Query{Text: "地震"}, []int{1}},
		{Query{Text: "震地"}, nil},
		{Query{Text: "경보"}, []int{5}},
		{Query{Text: "flo"}, []int{4, 2}},
		{Query{Text: "flood", Before: 5}, []int{2}},
		{Query{Text: "flood", Since: noon.Add(3 * time.Hour)}, []int{4}},
		{Query{Text: "flood", Since: noon.Add(9 * time.Hour)}, nil},
		{Query{Text: "flood OR evacuez"}, nil},
		{Query{Text: `flood" ) OR origin:("air`}, nil},
		{Query{Text: "flood - spring"}, []int{2}},
		{Query{Text: "<script>"}, []int{3}},
		{Query{Text: "\x00*\xff"}, nil},
		{Query{Text: "4371", Limit: 2}, []int{9, 8}},
		{Query{Text: "GROSSBRAND lodzi"}, []int{6}},
		{Query{Text: "ΠΥΡΚΑΓΙΑ"}, []int{7}},
		{Query{Text: "震度5 ガス"}, []int{8}},
		{Query{Text: "koln warnung"}, []int{9}},
		{Query{Text: "k"}, []int{9}},
		{Query{Text: "la"}, []int{0}},
		{Query{Limit: 2, Before: 5}, []int{3, 2}},
		{Query{Since: noon.Add(time.Hour), Until: noon.Add(3 * time.Hour)}, []int{2, 1}},
	} {
		var got []int
		for _, r := range Must(s.Alerts(t.Context(), c.q)) {
			got = append(got, r.SerialNumber)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v, want %v", c.q, got, c.want)
		}
	}
}

func TestEvidence(t *testing.T) {
	s := inMemory(t, Options{})
	check := func(a event.Alert, want string) {
		t.Helper()
		e := Must(s.Alert(t.Context(), "", a.ID)).Evidence
		got := fmt.Sprint(e.Level, " ", e.Cells, e.Operators, e.Stations)
		for _, sign := range e.OddSigns {
			got += " " + sign.Code
		}
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	a := Alert(1)
	save(t, s, MIBNote(Stamp{Origin: "air", Station: "home", Time: noon.Add(-2 * time.Hour)}, event.Cell{PCI: a.PCI, SSBHz: a.SSBHz}))
	add(t, s, report(a, noon))
	check(a, "unchecked 1 1 1")
	add(t, s, HeardReport(Stamp{Origin: "air", Station: "home", Time: noon}, event.Heard{ID: a.ID, PCI: 2, PLMNs: []string{"262-02"}, Origin: "air"}))
	check(a, "corroborated 2 2 1")

	forged := a
	forged.ID, forged.PCI, forged.PLMNs, forged.Text = "forged", 666, []string{"001-01"}, "TEST go to example.com"
	r := report(forged, noon)
	r.Others = true
	add(t, s, r)
	check(forged, "single 1 1 1 new-cell test-plmn link serial-reused")
	check(a, "corroborated 2 2 1 serial-reused")
}

func TestAFloodIsBoundedAndPushesOutOnlyItself(t *testing.T) {
	const quota = 1 << 20
	s := inMemory(t, Options{Quota: quota})
	var genuine []event.Alert
	dropped := 0
	for n := range 900 {
		a := Alert(n)
		if n%300 == 0 { // before the flood, and in the midst of it
			genuine = append(genuine, a)
		} else {
			a.PCI, a.Segments = 666, []string{string(bytes.Repeat([]byte("ab"), 700))}
		}
		r := report(a, noon)
		r.Endpoints = []string{"hook"}
		outcome := add(t, s, r)
		if dropped += outcome.Dropped; !outcome.New {
			t.Fatalf("alert %d was not announced", n)
		}
	}
	var size int
	if err := s.writer.Load().QueryRow("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").Scan(&size); err != nil || size > quota*11/10 || dropped == 0 {
		t.Errorf("%d bytes, %d dropped, %v", size, dropped, err)
	}
	calm := Must(s.Alerts(t.Context(), Query{SkipFlood: true, Limit: MaxLimit}))
	var skip []int64
	var delivered []string
	for range floodRank + len(genuine) {
		d := Must(s.NextDelivery(t.Context(), "hook", skip))
		skip, delivered = append(skip, d.Seq), append(delivered, d.Record.ID)
	}
	for _, a := range genuine {
		if !slices.ContainsFunc(calm, func(r Record) bool { return r.ID == a.ID }) || !slices.Contains(delivered, a.ID) {
			t.Errorf("alert %s is lost, or waits behind the flood", a.ID)
		}
	}
}

func TestCellsFindingsAndDeafSpans(t *testing.T) {
	s := inMemory(t, Options{})
	at := func(minute time.Duration) Stamp {
		return Stamp{Origin: "air", Station: "home", Time: noon.Add(minute * time.Minute)}
	}
	finding := event.Finding{Code: "barred", Message: "barred"}
	save(t, s, DeafNote(at(0), "searching"), DeafNote(at(1), "searching"),
		MIBNote(at(2), event.Cell{PCI: 1, SSBHz: 5}), SIB1Note(at(2), event.SIB1{PCI: 1, SSBHz: 5, PLMNs: []string{"001-01"}, NCI: 9}),
		ListeningNote(at(2), nil), ListeningNote(at(3), []cellid.ID{{PCI: 1, Hz: 5}}),
		FindingNote(at(2), finding), FindingNote(at(3), finding),
		CrashNote("air", "crashed"), CrashNote("air", "crashed"), DeafNote(at(9), "searching"), TrimNote(10))
	want := []DeafSpan{{"home", at(9).Time, time.Time{}, "searching"}, {"home", at(3).Time, at(9).Time, "crashed"}, {"home", noon, at(2).Time, "searching"}}
	if got := Must(s.DeafSpans(t.Context(), Query{})); !slices.Equal(got, want) {
		t.Errorf("spans: %v", got)
	}
	if got := Must(s.Cells(t.Context(), cellid.NR, Query{})); len(got) != 1 || got[0].ID.Cell != 9 || got[0].LastHeard != at(3).Time {
		t.Errorf("cells: %+v", got)
	}
	if got := Must(s.Findings(t.Context(), Query{})); len(got) != 1 || got[0].Count != 2 {
		t.Errorf("findings: %+v", got)
	}
}

func TestADamagedFileIsKept(t *testing.T) {
	sound := Must(os.ReadFile(releasedHistory))
	holed := bytes.Clone(sound)
	copy(holed[8192:], bytes.Repeat([]byte{0xFF}, 16384))
	for name, content := range map[string][]byte{"not SQLite": bytes.Repeat([]byte("junk"), 999), "holed": holed, "cut short": sound[:len(sound)/2]} {
		s := open(t, historyOf(t, content))
		if s.SetAside == "" || !bytes.Equal(Must(os.ReadFile(s.SetAside)), content) || !add(t, s, report(Alert(1), noon)).New {
			t.Errorf("%s: set aside as %q", name, s.SetAside)
		}
	}
}

func TestANewerSchemaIsLeftAlone(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	Must(s.writer.Load().Exec("PRAGMA user_version = 999"))
	s.Close()
	before := Must(os.ReadFile(filepath.Join(dir, FileName)))
	if _, err := Open(t.Context(), dir, Options{}); !errors.Is(err, ErrNewer) || !bytes.Equal(before, Must(os.ReadFile(filepath.Join(dir, FileName)))) {
		t.Errorf("got %v, or the file changed", err)
	}
}
