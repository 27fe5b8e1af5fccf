package web

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

func texts(records []store.Record) string {
	var all []string
	for _, r := range records {
		all = append(all, r.Text)
	}
	return strings.Join(all, ",")
}

func (f *fixture) wantAlerts(query, want string) []store.Record {
	f.t.Helper()
	records, _ := get[[]store.Record](f, "/api/alerts?"+query)
	if got := texts(records); got != want {
		f.t.Errorf("%q: got %q, want %q", query, got, want)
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
		{"searching", func() { f.Publish(event.Status{Stage: event.StageSearching}) }, 200},
		{"unplugged", func() { f.Publish(event.Status{Stage: event.StageNoSamples}) }, 503},
		{"listening", func() { f.Publish(listening("air")) }, 200},
		{"stuck", func() { f.skew.Add(int64(2 * statusTimeout)) }, 503},
		{"ended", func() { f.Publish(listening("air")); f.Publish(event.Summary{}) }, 503},
	} {
		if step.do(); f.status("/healthz") != step.want {
			t.Errorf("%s: want status %d", step.name, step.want)
		}
	}
}

func TestAlertsArePagedAndFiltered(t *testing.T) {
	f := serve(t, Config{History: newHistory(t, "sim")})
	old := time.Now().Add(-48 * time.Hour)
	save(t, f.config.History, "roof", old, testAlert(1, "old flood"))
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

	for _, wrong := range []string{"limit=0", "limit=1001", "before=x", "since=yesterday", "origin=moon", "flood=1", "q=" + strings.Repeat("x", 300)} {
		name, _, _ := strings.Cut(wrong, "=")
		if response, body := f.request("GET", "/api/alerts?"+wrong, ""); response.StatusCode != 400 || !strings.HasPrefix(body, name+" must be") {
			t.Errorf("%.20s: %s: %s", wrong, response.Status, body)
		}
	}
}

func TestMemoryStandsInForTheHistory(t *testing.T) {
	f := serve(t, Config{History: newHistory(t, "sim")})
	f.hear(testAlert(1, "stored"))
	unsaved := testAlert(2, "see www.example.org")
	f.Publish(unsaved) // as on a full disk
	f.Publish(event.Heard{ID: unsaved.ID, Origin: "sim", PCI: 2})
	f.Publish(testCell)
	f.Publish(testSIB1)
	f.Publish(testFinding)
	f.Publish(testFinding)

	records := f.wantAlerts("", "see www.example.org,stored")
	if e := records[0].Evidence; records[0].Seq != 0 || records[1].Seq == 0 || e.Level != store.Corroborated || len(e.OddSigns) != 2 {
		t.Errorf("got %+v", records)
	}
	f.wantAlerts("q=stored", "stored")

	f.config.History.Close() // as a damaged file
	f.wantAlerts("", "see www.example.org,stored")
	cells, header := get[[]store.Cell](f, "/api/cells")
	if len(cells) != 1 || cells[0].SIB1 == nil || header.Get(historyHeader) == "" {
		t.Errorf("got cells %+v under %v", cells, header)
	}
	if findings, _ := get[[]store.Finding](f, "/api/findings"); len(findings) != 1 || findings[0].Count != 2 {
		t.Errorf("got findings %+v", findings)
	}
	if got := f.status("/api/deaf"); got != 503 {
		t.Errorf("gaps that are not known got status %d", got)
	}
}

func TestFloodDisplacesOnlyItself(t *testing.T) {
	l := newLive(time.Now)
	for n := range 2 * maxRecent {
		alert := testAlert(n, "flood")
		switch n {
		case 0:
			alert.Text = "before"
		case 3 * maxRecent / 4:
			alert.Text, alert.PCI = "elsewhere", 2
		}
		l.note("", alert)
	}
	for n := range 300 {
		l.note("", event.Cell{PCI: n})
		l.note("", event.Segment{MessageID: n})
		l.note("", event.Finding{Message: fmt.Sprint(n)})
	}
	held := l.recent(true)
	if all := texts(held); len(held) != maxRecent || !strings.Contains(all, "before") || !strings.Contains(all, "elsewhere") {
		t.Errorf("%d alerts are held, or one from outside the flood is lost", len(held))
	}
	if len(l.cells) != maxCells || len(l.segments) != maxSegments || len(l.findings) != maxFindings {
		t.Errorf("held: %d cells, %d segments, %d findings", len(l.cells), len(l.segments), len(l.findings))
	}
}

func TestSegmentsEndWithTheirAlertOrInTime(t *testing.T) {
	f := serve(t, Config{})
	other := testSegment
	other.MessageID++
	f.Publish(testSegment)
	f.Publish(other)
	f.Publish(testAlert(1, "TEST"))
	if open := f.live.snapshot().Segments; len(open) != 1 || open[0].Event.MessageID != other.MessageID {
		t.Errorf("got %+v", open)
	}
	f.skew.Add(int64(segmentTimeout + time.Second))
	if open := f.live.snapshot().Segments; len(open) != 0 {
		t.Errorf("after three hours: %+v", open)
	}
}

func TestHub(t *testing.T) {
	f := serve(t, Config{Hub: true})
	conn := f.dial("")
	f.PublishFrom("quiet", listening("air"))
	f.skew.Add(int64(silenceTimeout + time.Second))
	f.PublishFrom("fine", listening("air"))
	f.PublishFrom("gone", listening("air"))
	f.StationOffline("gone")
	f.PublishFrom("deaf", event.Status{Stage: event.StageSearching})

	stations, _ := get[[]station](f, "/api/stations")
	var got []string
	for _, s := range stations {
		got = append(got, s.Name+" "+s.State)
	}
	if want := []string{"gone silent", "quiet silent", "deaf deaf", "fine listening"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}

	f.PublishFrom("fine", testAlert(1, "TEST"))
	f.PublishFrom("gone", testAlert(1, "TEST"))
	if first, second := nextEvent(t, conn).Type(), nextEvent(t, conn).Type(); first != "alert" || second != "heard" {
		t.Errorf("one alert from two stations came as %s and %s", first, second)
	}
	if records := f.wantAlerts("", "TEST"); records[0].Evidence.Stations != 2 {
		t.Errorf("got %+v", records[0].Evidence)
	}

	healthy := f.status("/healthz")
	f.SetBrokerProblem("connection refused")
	if cut := f.status("/healthz"); healthy != 200 || cut != 503 {
		t.Errorf("health is %d with the broker and %d without", healthy, cut)
	}
}

func TestAssetsAreRevalidated(t *testing.T) {
	f := serve(t, Config{})
	response, _ := f.request("GET", "/assets/main.js", "")
	if kind := response.Header.Get("Content-Type"); !strings.HasPrefix(kind, "text/javascript") {
		t.Errorf("a script is served as %q", kind)
	}
	if got := f.status("/assets/main.js", "If-None-Match", response.Header.Get("ETag")); got != 304 {
		t.Errorf("an unchanged script got status %d", got)
	}
	for _, path := range []string{"/assets/", "/assets/third_party", "/assets/%2e%2e/server.go", "/nothing"} {
		if got := f.status(path); got != 404 {
			t.Errorf("%s got status %d", path, got)
		}
	}
}

// FuzzRequest covers all that this package parses of a request.
func FuzzRequest(f *testing.F) {
	f.Add("q=flood&limit=5&before=9&since=2030-01-31T18:00:00Z&origin=sim&flood=skip")
	f.Add("trace,plots")
	f.Add("[::1]:8080")
	f.Add("https://{s}.tiles.example:8443/{z}/{x}/{y}.png")
	f.Fuzz(func(t *testing.T, input string) {
		values, _ := url.ParseQuery(input)
		if q, err := parseQuery(values); err == nil && (q.Limit < 1 || q.Limit > store.MaxLimit || q.Before < 0 || len(q.Text) > maxSearchBytes) {
			t.Errorf("accepted %+v", q)
		}
		if topics, err := parseTopics(input); err == nil && topics&topicEvents == 0 {
			t.Error("a client can turn alerts off")
		}
		if source, _ := tileSource(input); strings.ContainsAny(source, ";,'\r\n") || strings.Count(source, " ") > 2 {
			t.Errorf("the policy would hold %q", source)
		}
		if !strings.Contains(input, ":") && new(guard).knownHost(input+".example") {
			t.Error("accepted a name that was not allowed")
		}
	})
}
