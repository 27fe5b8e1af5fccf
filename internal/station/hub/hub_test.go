package hub

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/web"
)

// startHub returns the page's address, and a function that stops the hub.
func startHub(t testing.TB, from *broker.Broker, dir string, out io.Writer) (string, func()) {
	return startHubNamed(t, from, "hub", dir, out)
}

func startHubNamed(t testing.TB, from *broker.Broker, name, dir string, out io.Writer) (string, func()) {
	s := Must(station.Start(t.Context(), station.Config{
		Identity: output.Identity{Name: "hub", Origin: "air"}, Hub: true, DataDir: dir,
		Web: web.Config{Listen: "127.0.0.1:0"}, Printer: console.New(out, console.Options{JSON: true}),
	}))
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { Run(ctx, from, name, s, zerolog.Nop()) })
	stop := sync.OnceFunc(func() {
		cancel()
		running.Wait()
		if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return s.URL(), stop
}

func startStation(t *testing.T, to *broker.Broker, name, origin string, changes ...func(*station.Config)) (*station.Station, func()) {
	config := station.Config{
		Identity: output.Identity{Name: name, Origin: origin}, DataDir: t.TempDir(), Outputs: output.Config{Broker: to},
		Web: web.Config{Listen: station.ListenOff}, Printer: console.New(io.Discard, console.Options{}),
	}
	for _, change := range changes {
		change(&config)
	}
	s := Must(station.Start(t.Context(), config))
	stop := sync.OnceFunc(func() { s.Close() })
	t.Cleanup(stop)
	return s, stop
}

func getJSON[T any](t testing.TB, url string) (value T) {
	if err := json.Unmarshal([]byte(Get(t, url)), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func TestAHubLosesNothingThroughRestarts(t *testing.T) {
	mosquitto, dir, out := StartMosquitto(t), t.TempDir(), new(Buffer)
	b := Must(broker.New(broker.Settings{URL: "mqtt://" + mosquitto.Address}))
	page, stopHub := startHub(t, b, dir, out)
	north, _ := startStation(t, b, "north", "air")
	south, stopSouth := startStation(t, b, "south", "air")
	demo, _ := startStation(t, b, "demo", "sim")
	awaitAlerts := func(want string) {
		t.Helper()
		Eventually(t, "the hub has "+want, func() bool {
			var got []string
			for _, r := range getJSON[[]store.Record](t, page+"api/export") {
				got = append(got, fmt.Sprintf("%d:%d", r.SerialNumber, r.Evidence.Stations))
			}
			slices.Sort(got)
			return strings.Join(got, " ") == want
		})
	}
	awaitState := func(name, state string) {
		t.Helper()
		type entry struct{ Name, State string }
		Eventually(t, name+" is "+state, func() bool { return slices.Contains(getJSON[[]entry](t, page+"api/stations"), entry{name, state}) })
	}
	Eventually(t, "the hub has its broker", func() bool { return strings.Contains(Get(t, page+"metrics"), "broker_ok 1") })
	simulated := Alert(1)
	simulated.Origin = "sim"
	demo.Handle(simulated)
	for _, s := range []*station.Station{north, south} {
		s.Handle(Listening(1))
		s.Handle(Alert(1))
	}
	awaitAlerts("1:2")
	awaitState("south", "listening")

	mosquitto.Kill()
	Eventually(t, "the page tells of the broker", func() bool { return strings.Contains(Get(t, page+"api/state"), "broker_problem") })
	north.Handle(Alert(2))
	mosquitto.Revive()
	awaitAlerts("1:2 2:1")
	Eventually(t, "south is back", func() bool { south.Handle(Alert(2)); return strings.Count(Get(t, page+"api/export"), `"south"`) == 2 })
	stopSouth()
	awaitState("south", "silent")

	// The broker forgets the hub's session, so it keeps nothing for it.
	stopHub()
	mosquitto.Kill()
	mosquitto.Revive()
	north.Handle(Alert(3))
	page, stopHub = startHub(t, b, dir, out)
	awaitAlerts("1:2 2:2 3:1")
	awaitState("south", "silent")
	Eventually(t, "the simulated alert is kept apart", func() bool { return len(getJSON[[]store.Record](t, page+"api/export?origin=sim")) == 1 })
	if stopHub(); strings.Count(out.String(), `"type":"alert"`) != 4 {
		t.Errorf("announced:\n%s", out)
	}
}

// BenchmarkThousandStations has 1,000 stations, each on its own connection, send
// a status, an alert that all hear and one of their own. An operation ends when
// the hub has all of it on disk.
func BenchmarkThousandStations(b *testing.B) {
	const stations = 1000
	from := Must(broker.New(broker.Settings{URL: "mqtt://" + StartMosquitto(b, "max_queued_messages 100000").Address}))
	dir := b.TempDir()
	page, _ := startHub(b, from, dir, io.Discard)
	Eventually(b, "the hub has its broker", func() bool { return strings.Contains(Get(b, page+"metrics"), "broker_ok 1") })
	history := Must(store.OpenReadOnly(b.Context(), dir))
	defer history.Close()
	connections := make([]*broker.Connection, stations)
	for i := range connections {
		connections[i] = Must(from.Connect(b.Context(), broker.Client{Name: fmt.Sprint(i)}))
		defer connections[i].Close()
	}
	rounds := 0
	for b.Loop() {
		shared := Alert(rounds * (stations + 1))
		var sending sync.WaitGroup
		for i, c := range connections {
			sending.Go(func() {
				for _, e := range []event.Event{Listening(1), shared, Alert(rounds*(stations+1) + 1 + i)} {
					if err := c.Publish(b.Context(), from.Topic("air", fmt.Sprint("s", i), e.Type()), broker.AtLeastOnce, false, Must(event.Marshal(e))); err != nil {
						b.Error(err)
					}
				}
			})
		}
		sending.Wait()
		rounds++
		Eventually(b, "no alert is missing", func() bool {
			return Must(history.Counts(b.Context()))["air"] == rounds*(stations+1) && Must(history.Alert(b.Context(), "", shared.ID)).Evidence.Stations == stations
		})
	}
}

var now = time.Date(2026, 12, 1, 12, 0, 0, 0, time.UTC)

const soundAlert = `{"id":"a1","sib":8,"origin":"air","text":"x"`

func TestDecode(t *testing.T) {
	for _, c := range []struct{ topic, payload, want string }{
		{"air/s/alert", soundAlert + `,"first_heard":"2026-12-01T11:00:00Z"}`, "s alert 11:00"},
		{"air/s/alert", soundAlert + `,"first_heard":"2026-11-29T09:00:00Z","last_heard":"2026-12-01T10:00:00Z"}`, "s alert 10:00"},
		{"air/s/alert", soundAlert + `,"sightings":[{"station":"other","pci":2}]}`, "s alert 00:00s alert 00:00"},
		{"air/s/alert", soundAlert + `,"area":{"circles":[{"lat":1e300}]}}`, "s alert 00:00"},
		{"air/s/recent", `[` + soundAlert + `,"first_heard":"2026-01-01T00:00:00Z"}]`, ""},
		{"air/s/recent", `[7,` + soundAlert + `,"first_heard":"2026-12-01T11:00:00Z"}]`, "s alert 11:00refused"},
		{"sim/s/alert", soundAlert + "}", "refused"},
		{"air/s/alert", soundAlert + `,"id":"../x"}`, "refused"},
		{"air/s/alert", soundAlert + `,"serial_number":-1}`, "refused"},
		{"air/s/alert", soundAlert + `,"text":"` + strings.Repeat("x", maxAlertBytes) + `"}`, "refused"},
		{"air/s/alert", strings.Repeat("[", 100000), "refused"},
		{"air/<b>/alert", soundAlert + "}", "refused"},
		{"air/s/status", `{"type":"alert"}`, "refused"},
		{"air/s/of-a-later-release", "?", ""},
	} {
		messages, err := decode(Must(broker.NewTopics("")), "pwsrx/"+c.topic, []byte(c.payload))
		got := ""
		for _, m := range withoutStale(messages, now) {
			got += fmt.Sprint(m.Station, " ", m.Event.Type(), " ", m.Stated.Last.Format("15:04"))
		}
		if err != nil {
			got += "refused"
		}
		if got != c.want {
			t.Errorf("%s %.90s: got %q, %v", c.topic, c.payload, got, err)
		}
	}
}

func TestOnlyWhatIsNewInAListIsPassedOn(t *testing.T) {
	lists := recentLists{}
	for _, c := range []struct {
		station      string
		length, want int
	}{{"north", 2, 2}, {"north", 3, 1}, {"south", 3, 3}, {"north", 3, 0}} {
		var messages []station.Message
		for n := range c.length {
			messages = append(messages, station.Message{Station: c.station, Event: Alert(n), Late: true})
		}
		if got := len(lists.news(messages)); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

// FuzzMessage demands that whatever is let through is fit to store and to pass on.
func FuzzMessage(f *testing.F) {
	f.Add("pwsrx/air/s/alert", []byte(soundAlert+`,"area":{"polygons":[[[1,2]]],"circles":[{"lat":1}]},"sightings":[{"pci":2,"plmns":["001-01"]}]}`))
	f.Add("pwsrx/air/s/recent", []byte("["+soundAlert+`,"first_heard":"2026-12-01T11:00:00Z"}]`))
	f.Add("pwsrx/air/s/listening", []byte(soundSpans))
	f.Add("pwsrx/replay/s/alert", []byte(strings.Replace(soundAlert, "air", "replay", 1)+`,"time":"2024-09-12T09:00:00Z","position":[1,2],
		"sightings":[{"pci":2,"time":"2024-09-12T09:00:00Z","last_heard":"2024-09-12T09:00:09Z","state":"ended","repeats":9}]}`))
	f.Add("pwsrx/sim/s/availability", []byte("offline"))
	for _, e := range []event.Event{Listening(1), event.Heard{ID: "a", Origin: "air"}, event.Finding{}, event.Cell{}, event.SIB1{}, event.LTECell{}, event.LTESIB1{}} {
		f.Add("pwsrx/air/s/"+e.Type(), Must(event.Marshal(e)))
	}
	f.Fuzz(func(t *testing.T, topic string, payload []byte) {
		messages, _ := decode(Must(broker.NewTopics("")), topic, payload)
		for _, m := range messages {
			if !broker.ValidName(m.Station) || !m.Time.IsZero() {
				t.Errorf("%+v", m)
			}
			if m.Event != nil {
				Must(event.Marshal(m.Event))
			}
			if a, ok := m.Event.(event.Alert); ok && (a.Origin != m.Origin || !broker.ValidName(a.ID) || a.Area != nil && !soundArea(*a.Area)) {
				t.Errorf("%+v", a)
			}
		}
	})
}
