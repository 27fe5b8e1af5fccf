package output

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/output/notify"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// A phoneFixture has one ntfy topic, which a mock serves, and runs on a clock of synctest's.
type phoneFixture struct {
	*fixture
	Service
	config Config
	down   atomic.Bool
}

func withPhone(t *testing.T, hub bool, test func(*testing.T, *phoneFixture)) {
	synctest.Test(t, func(t *testing.T) {
		f := &phoneFixture{fixture: newFixture(t)}
		f.Answer = func(w http.ResponseWriter, _ Call) {
			if f.down.Load() {
				w.WriteHeader(http.StatusBadGateway)
			}
		}
		f.config = Config{Phones: Must(notify.Parse("ntfy://example.org/hunter2")), DeafAfter: DefaultDeafAfter, Hub: hub, transport: f}
		f.start("air", f.config)
		defer func() { f.Close() }()
		test(t, f)
		if strings.Contains(f.log.String(), "hunter2") {
			t.Errorf("log: %s", &f.log)
		}
	})
}

func (f *phoneFixture) restart(t *testing.T) {
	f.Close()
	f.start("air", f.config)
	synctest.Wait() // or the note could come between the first round's alerts and its bulletins
	if err := f.history.Save(t.Context(), f.Note(time.Now())); err != nil {
		t.Fatal(err)
	}
	f.Wake()
}

// expect holds the titles of all the messages so far.
func (f *phoneFixture) expect(t *testing.T, want ...string) {
	t.Helper()
	synctest.Wait()
	var titles []string
	for _, call := range f.Taken() {
		titles = append(titles, call.Header.Get("Title"))
	}
	if !slices.Equal(titles, want) {
		t.Fatalf("got %q, want %q", titles, want)
	}
}

// report has stations give one stage for a time.
func (f *phoneFixture) report(stage event.Stage, length time.Duration, stations ...string) {
	for end := time.Now().Add(length); time.Now().Before(end); time.Sleep(10 * time.Second) {
		for _, station := range stations {
			f.Observe("air", station, event.Status{Stage: stage})
		}
	}
}

func TestAFloodIsDigestedAndDelaysNoOtherCell(t *testing.T) {
	withPhone(t, false, func(t *testing.T, f *phoneFixture) {
		const flood = 300
		for n := range flood {
			f.add(t, Alert(n))
			f.Observe("air", "home", Listening(1))
			time.Sleep(2 * time.Second)
		}
		other := Alert(flood)
		other.PCI, other.NCI = 2, 8
		f.add(t, other)
		synctest.Wait()
		if taken := f.Taken(); !strings.HasPrefix(taken[len(taken)-1].Text, other.Text) {
			t.Errorf("the other cell's warning waits behind %q", taken[len(taken)-1].Text)
		}
		f.restart(t) // what is held is sent at the stop
		told := 0
		for _, call := range f.Taken() {
			count := 1
			_, _ = fmt.Sscanf(call.Header.Get("Title"), "%d more warnings", &count)
			told += count
		}
		if messages := len(f.Taken()); told != flood+1 || messages > 30 || f.Tallies(t.Context())[0].Waiting != 0 {
			t.Errorf("%d messages tell of %d warnings", messages, told)
		}
	})
}

func TestDeafnessIsToldOnceAndInOrderThroughAnOutageAndRestarts(t *testing.T) {
	withPhone(t, false, func(t *testing.T, f *phoneFixture) {
		f.report(event.StageSearching, 4*time.Minute, "home")
		f.report(event.StageListening, time.Minute, "home")
		f.report(event.StageNoSamples, 4*time.Minute, "home")
		f.expect(t)
		f.down.Store(true)
		f.report(event.StageNoSamples, 2*time.Minute, "home")
		f.restart(t)
		f.report(event.StageSearching, 20*time.Minute, "home")
		f.report(event.StageListening, time.Minute, "home")
		f.add(t, Alert(1))
		// The URL was wrong, and the corrected one gets what has waited.
		f.config.Phones = Must(notify.Parse("ntfy://example.org/corrected"))
		synctest.Wait()
		f.Answer = func(w http.ResponseWriter, c Call) {
			if c.URL.Path != "/corrected" {
				w.WriteHeader(http.StatusForbidden)
			}
		}
		f.restart(t)
		f.report(event.StageListening, 10*time.Minute, "home")
		f.expect(t, "Extreme alert", "pwsrx: home is deaf", "pwsrx: home hears again")
		if text := f.Taken()[1].Text; !strings.Contains(text, "since 2000-01-01 00:04:50 UTC (no samples)") {
			t.Error(text)
		}
	})
}

func TestOneDeafRadioOfSeveralIsToldUnlessAllAre(t *testing.T) {
	const up, down = event.StageListening, event.StageNoSamples
	for _, hub := range []bool{false, true} {
		withPhone(t, hub, func(t *testing.T, f *phoneFixture) {
			report := func(length time.Duration, whole event.Stage, radios ...event.Stage) {
				for range length / (10 * time.Second) {
					f.SetHubProblem("")
					for i, stage := range radios {
						f.Observe("air", "home", event.Status{Stage: stage, Stamp: event.Stamp{Radio: fmt.Sprint("rtlsdr-", i)}})
					}
					f.report(whole, 10*time.Second, "home")
				}
			}
			report(6*time.Minute, down, down, down)
			report(time.Minute, up, up, down)
			report(time.Minute, up, up, up)
			told := []string{"pwsrx: home is deaf", "pwsrx: home hears again"}
			f.expect(t, told...)
			report(6*time.Minute, up, up, down)
			f.restart(t)
			report(6*time.Minute, up, up, down)
			report(time.Minute, up, up, up)
			report(6*time.Minute, up, up) // the second is no longer configured
			f.expect(t, append(told, "pwsrx: home's radio rtlsdr-1 is deaf", "pwsrx: home's radio rtlsdr-1 hears again")...)
		})
	}
}

func TestAHubTellsOfSilentStationsButBlamesNoneForItsBroker(t *testing.T) {
	withPhone(t, true, func(t *testing.T, f *phoneFixture) {
		f.SetHubProblem("")
		f.Observe("sim", "demo", Listening(1))
		f.report(event.StageListening, time.Minute, "a", "b", "c", "d")
		f.SetHubProblem("connection refused")
		time.Sleep(time.Hour)
		f.SetHubProblem("")
		f.report(event.StageListening, time.Minute, "a", "b", "c", "d")
		f.report(event.StageListening, 6*time.Minute, "a", "b")
		told := []string{"pwsrx: home is deaf", "pwsrx: home hears again", "pwsrx: 2 stations are deaf"}
		f.expect(t, told...)
		f.restart(t) // b dies while the hub is away
		f.SetHubProblem("")
		f.report(event.StageListening, 6*time.Minute, "a", "c")
		f.expect(t, append(told, "pwsrx: c hears again", "pwsrx: b is deaf")...)
	})
}
