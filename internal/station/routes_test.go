package station

import (
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/live"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/web"
)

func texts(records []store.Record) string {
	var all []string
	for _, r := range records {
		all = append(all, r.Text)
	}
	return strings.Join(all, ",")
}

func (f *fixture) wantAlerts(query, want string) []store.Record {
	f.T.Helper()
	records, _ := get[[]store.Record](f, "/api/alerts?"+query)
	if got := texts(records); got != want {
		f.T.Errorf("%q: got %q, want %q", query, got, want)
	}
	return records
}

func TestHealthFollowsTheSamples(t *testing.T) {
	f := serve(t, Config{})
	for _, step := range []struct {
		name string
		do   func()
		want int
	}{
		{"at the start", func() {}, 503},
		{"searching", func() { f.hear(event.Status{Stage: event.StageSearching}) }, 200},
		{"unplugged", func() { f.hear(event.Status{Stage: event.StageNoSamples}) }, 503},
		{"listening", func() { f.hear(listening("air")) }, 200},
		{"stuck", func() { f.skew.Add(int64(web.StatusLife + time.Second)) }, 503},
		{"ended", func() { f.hear(listening("air")); f.hear(event.Summary{}) }, 503},
	} {
		if step.do(); f.Status("/healthz") != step.want {
			t.Errorf("%s: want status %d", step.name, step.want)
		}
		if got := strings.Contains(Get(t, f.URL()+"metrics"), "\npwsrx_listening 1"); got != (step.name == "listening") {
			t.Errorf("%s: the metric of listening is %v", step.name, got)
		}
	}
}

func TestAlertsArePagedAndFiltered(t *testing.T) {
	f := serve(t, Config{})
	old := time.Now().Add(-48 * time.Hour)
	save(t, f.history.main, old, testAlert(1, "old flood"))
	f.hear(testAlert(2, "fire"))
	f.hear(testAlert(3, "new flood"))
	replayed := testAlert(4, "replayed")
	replayed.Origin = "replay"
	f.hear(replayed)

	day := url.QueryEscape(old.Add(time.Hour).Format(time.RFC3339))
	f.wantAlerts("", "new flood,fire,old flood")
	f.wantAlerts("q=FLOOD", "new flood,old flood")
	f.wantAlerts("since="+day, "new flood,fire")
	f.wantAlerts("until="+day, "old flood")
	f.wantAlerts("origin=replay", "replayed")
	f.wantAlerts("origin=air", "")

	first, header := get[[]store.Record](f, "/api/alerts?limit=2")
	next, _, _ := strings.Cut(strings.TrimPrefix(header.Get("Link"), "<?"), ">")
	if texts(first) != "new flood,fire" {
		t.Errorf("the first page is %q", texts(first))
	}
	f.wantAlerts(next, "old flood")
	for query, want := range map[string]string{"limit=3": "3", "q=flood&limit=2": "2", "q=flood&" + next: "2", "q=%21": "0"} {
		if _, header := get[[]store.Record](f, "/api/alerts?total&"+query); header.Get("Pwsrx-Total") != want || header.Get("Link") != "" {
			t.Errorf("%s is the last page of %s alerts, but has %v", query, want, header)
		}
	}

	for _, wrong := range []string{"limit=0", "limit=1001", "before=x", "since=yesterday", "origin=moon", "flood=1", "q=" + strings.Repeat("x", 300)} {
		name, _, _ := strings.Cut(wrong, "=")
		if response, body := f.Request("GET", "/api/alerts?"+wrong, ""); response.StatusCode != 400 || !strings.HasPrefix(body, name+" must be") {
			t.Errorf("%.20s: %s: %s", wrong, response.Status, body)
		}
	}
}

func TestMemoryStandsInForTheHistory(t *testing.T) {
	f := serve(t, Config{})
	f.hear(testAlert(1, "stored"))
	f.fillDisk()
	unsaved := testAlert(2, "see www.example.org")
	for _, e := range []event.Event{unsaved, event.Heard{ID: unsaved.ID, Origin: "sim", PCI: 2}, testCell, testSIB1, testFinding, testFinding} {
		f.hear(e)
	}
	records := f.wantAlerts("", "see www.example.org,stored")
	if e := records[0].Evidence; records[0].Seq != 0 || records[1].Seq == 0 || e.Level != store.Corroborated || len(e.OddSigns) != 2 {
		t.Errorf("got %+v", records)
	}
	f.wantAlerts("q=stored", "stored")

	for _, mark := range []string{"", "unavailable"} {
		if mark != "" {
			f.history.main.Close() // as a damaged file
		}
		f.wantAlerts("", "see www.example.org,stored")
		cells, header := get[[]struct{ SIB1 *event.SIB1 }](f, "/api/cells")
		if len(cells) != 1 || cells[0].SIB1 == nil || header.Get("Pwsrx-History") != mark {
			t.Errorf("got cells %+v under %v", cells, header)
		}
		if findings, _ := get[[]store.Finding](f, "/api/findings"); len(findings) != 1 || findings[0].Count != 2 {
			t.Errorf("got findings %+v", findings)
		}
	}
	if got := f.Status("/api/deaf"); got != 503 {
		t.Errorf("gaps that are not known got status %d", got)
	}
	conn := f.Dial("")
	if f.hear(testAlert(1, "stored")); NextEvent(t, conn).Type() != "heard" {
		t.Error("an alert of this run was announced again once the history could not be read")
	}
}

func TestAFloodInMemoryHidesOnlyItself(t *testing.T) {
	f := serve(t, Config{})
	f.history.main.Close()
	for n := range store.MaxLimit + 400 {
		alert := testAlert(n, "flood")
		switch n {
		case 0:
			alert.Text = "before"
		case 300:
			alert.Text, alert.PCI = "elsewhere", 2
		}
		f.Handle(alert)
	}
	f.hear(listening("sim"))
	if held, _ := get[[]store.Record](f, "/api/alerts"); !strings.Contains(texts(held), "before") || !strings.Contains(texts(held), "elsewhere") {
		t.Errorf("of %d alerts, one from outside the flood is missing", len(held))
	}
}

func TestSegmentsEndWithTheirAlertOrInTime(t *testing.T) {
	f := serve(t, Config{})
	other, alert := testSegment, testAlert(1, "TEST")
	other.MessageID++
	f.hear(other)
	// The same warning is new, then heard in another cell, then given by a restarted receiver.
	for _, end := range []event.Event{alert, event.Heard{ID: alert.ID, Origin: "sim", RAT: "lte"}, alert} {
		f.hear(testSegment)
		f.hear(end)
		if open := f.live.State().Events; len(open) != 1 || open[0].(event.Segment).MessageID != other.MessageID {
			t.Errorf("after %s: %+v", end.Type(), open)
		}
	}
	f.skew.Add(int64(3*time.Hour + time.Second))
	if open := f.live.State().Events; len(open) != 0 {
		t.Errorf("after three hours: %+v", open)
	}
}

func TestHub(t *testing.T) {
	f := serve(t, Config{Hub: true})
	f.SetBrokerProblem("")
	conn := f.Dial("")
	f.hearFrom("quiet", listening("air"))
	f.skew.Add(int64(broker.SilenceTimeout + time.Second))
	f.hearFrom("fine", listening("air"))
	f.hearFrom("gone", listening("air"))
	f.submit(Message{Station: "gone", Left: true})
	f.hearFrom("deaf", event.Status{Stage: event.StageSearching})

	stations, _ := get[[]live.Station](f, "/api/stations")
	var got []string
	for _, s := range stations {
		got = append(got, s.Name+" "+s.State)
	}
	if want := []string{"gone silent", "quiet silent", "deaf deaf", "fine listening"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}

	f.hearFrom("fine", testAlert(1, "TEST"))
	f.hearFrom("gone", testAlert(1, "TEST"))
	if first, second := NextEvent(t, conn).Type(), NextEvent(t, conn).Type(); first != "alert" || second != "heard" {
		t.Errorf("one alert from two stations came as %s and %s", first, second)
	}
	if records := f.wantAlerts("", "TEST"); records[0].Evidence.Stations != 2 {
		t.Errorf("got %+v", records[0].Evidence)
	}

	healthy := f.Status("/healthz")
	f.SetBrokerProblem("connection refused")
	if cut := f.Status("/healthz"); healthy != 200 || cut != 503 {
		t.Errorf("health is %d with the broker and %d without", healthy, cut)
	}
}
