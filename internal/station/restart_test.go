package station

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/live"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/web"
)

// restart stops f, and starts another on its folder and address.
func (f *fixture) restart(config Config) *fixture {
	f.stop()
	config.Identity, config.DataDir, config.Web = f.config.Identity, f.config.DataDir, web.Config{Listen: f.address()}
	return serve(f.T, config)
}

func TestPageAfterARestart(t *testing.T) {
	f := serve(t, Config{})
	evacuate, allClear, lasting := testAlert(1, "TEST Evacuate"), testAlert(1, "TEST All clear"), testAlert(2, "TEST lasting")
	allClear.ID, allClear.SerialNumber = "allclear", evacuate.SerialNumber+1
	save(t, f.history.main, time.Now().Add(-30*time.Hour), lasting, testAlert(3, "TEST over"))
	save(t, f.history.main, time.Now().Add(-10*time.Hour), lasting)
	f.hear(evacuate)
	f = f.restart(Config{})
	f.report(listening("sim"))
	p := open(f, standIns)
	p.click("#notify")

	t.Log("a warning stays for a day after it was last heard")
	p.see(".card .text", "TEST Evacuate|TEST lasting")
	p.notSee("body", "TEST over")

	t.Log("the segments of a known warning give way to it")
	f.hear(testSegment)
	p.see(".incoming", "arriving")
	f.hear(evacuate)
	p.await(`document.querySelectorAll(".incoming").length`, "0")

	t.Log("an update replaces the text of the run before")
	conn := f.Dial("")
	f.hear(allClear)
	for announced := (event.Alert{}); announced.Replaces != evacuate.ID; {
		if announced, _ = NextEvent(t, conn).(event.Alert); announced.ID != "" && announced.Replaces == "" {
			t.Fatal("it was announced as no update")
		}
	}
	p.see(".replaced", "TEST Evacuate")
	if feed := Get(t, f.URL()+"api/export?format=cap"); strings.Count(feed, ">Update<") != 1 || !strings.Contains(feed, "pwsrx,sim-"+evacuate.ID) {
		t.Errorf("CAP: %s", feed)
	}
	p.click(`[href="#history"]`)
	p.see(".result > summary .mark", "UPDATE|EXTREME|SIMULATED|REPLACED")

	t.Log("a demo is announced anew, though the page is not yet back")
	f.stop()
	demo := serve(t, Config{DataDir: f.config.DataDir, Demo: true})
	demo.hear(evacuate)
	demo.stop()
	f.restart(Config{})
	p.await("notified", "TEST Evacuate")
}

func TestAlertsFollowAClockThatIsSet(t *testing.T) {
	var isSet atomic.Bool
	f := serve(t, Config{Clock: func() time.Time {
		if isSet.Load() {
			return time.Now()
		}
		return time.Now().AddDate(-50, 0, 0)
	}})
	f.hear(testAlert(1, "TEST"))
	isSet.Store(true)
	f.hear(listening("sim"))
	r := f.wantAlerts("", "TEST")[0]
	for _, stamp := range []time.Time{r.FirstHeard, r.LastHeard, r.Sightings[0].Time} {
		if time.Since(stamp).Abs() > time.Minute {
			t.Errorf("it is stamped %v", stamp)
		}
	}
}

func (f *fixture) wantStations(want string) []live.Station {
	f.T.Helper()
	stations, _ := get[[]live.Station](f, "/api/stations")
	var got []string
	for _, s := range stations {
		got = append(got, s.Name+" "+s.State)
	}
	if strings.Join(got, ", ") != want {
		f.T.Fatalf("got %q, want %q", got, want)
	}
	return stations
}

func TestAHubsStationsOutlastIt(t *testing.T) {
	const tooLong = int64(broker.SilenceTimeout + time.Second)
	f := serve(t, Config{Hub: true})
	f.SetBrokerProblem("")
	f.skew.Store(-tooLong)
	f.hearFrom("dead", listening("air"))
	f.skew.Store(0)
	f.hearFrom("fine", listening("air"))
	f.hearFrom("dying", listening("air"))
	before := f.wantStations("dead silent, dying listening, fine listening")

	f = f.restart(Config{Hub: true})
	if after := f.wantStations("dead silent, dying listening, fine listening"); !after[0].LastSeen.Equal(before[0].LastSeen) {
		t.Errorf("last seen at %v, then at %v", before[0].LastSeen, after[0].LastSeen)
	}

	t.Log("the time in which the hub had no broker is not held against them")
	f.skew.Add(10 * tooLong)
	f.SetBrokerProblem("")
	f.wantStations("dead silent, dying awaited, fine awaited")
	f.skew.Add(tooLong)
	f.hearFrom("fine", listening("air"))
	f.wantStations("dead silent, dying silent, fine listening")

	t.Log("a retired one stays away until it reports")
	for name, want := range map[string]int{"dead": http.StatusNoContent, "fine": http.StatusConflict} {
		if response, _ := f.Request("DELETE", "/api/stations/"+name, ""); response.StatusCode != want {
			t.Errorf("%s: %s", name, response.Status)
		}
	}
	f = f.restart(Config{Hub: true})
	f.submit(Message{Station: "dead", Left: true})
	f.wantStations("dying silent, fine awaited")
	f.hearFrom("dead", listening("air"))
	f.wantStations("dying silent, fine awaited, dead listening")
}

func TestPageRemovesASilentStation(t *testing.T) {
	f := serve(t, Config{Hub: true})
	f.SetBrokerProblem("")
	f.live.Restore(store.Station{Name: "hill", State: "listening", LastSeen: time.Now().Add(-time.Hour)})
	f.submit(Message{Station: "harbour", Left: true})
	p := open(f)
	p.see("#headline", "Waiting for the stations")
	p.click(`[href="#stations"]`)
	p.see("#stations .state", "Silent|Awaited")
	p.photograph("stations")
	p.click("[data-remove=harbour]")
	p.await(`document.querySelectorAll("#stations tr").length`, "1")
	f.wantStations("hill awaited")
}
