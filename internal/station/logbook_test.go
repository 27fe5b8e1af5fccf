package station

import (
	"math"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/web"
)

var testDay = time.Date(2024, 9, 12, 9, 0, 0, 0, time.UTC)

// statusAt is that of a receiver whose cell was last listened to in a span.
func statusAt(nowS, fromS, toS float64) event.Status {
	status := listening("sim")
	status.T, status.Cells[0].Listened = nowS, [2]float64{fromS, toS}
	return status
}

func broadcastAt(nowS float64, repeats int, state string) event.Broadcast {
	a := testAlert(1, "")
	return event.Broadcast{
		T: nowS, ID: a.ID, PCI: a.PCI, SSBHz: a.SSBHz, PLMNs: a.PLMNs, NCI: a.NCI, Origin: a.Origin,
		State: state, FirstPageT: new(1.25), FirstT: a.T, LastT: a.T + float64(repeats-1), Repeats: repeats, PeriodS: 1,
	}
}

// spansOf gives a logbook an hour of statuses, and returns the spans that it stores and its number of writes.
func spansOf(t *testing.T, recorded bool, second func(nowS float64) (listened [2]float64, late time.Duration)) (spans []store.Span, writes int) {
	history := Must(store.OpenMemory(t.Context(), store.Options{Origin: "sim"}))
	defer history.Close()
	save := func(notes ...store.Note) {
		if err := history.Save(t.Context(), notes...); err != nil {
			t.Fatal(err)
		}
	}
	book, at := logbook{map[radioKey]*radioLog{}}, store.Stamp{Origin: "sim", Station: "roof", Time: testDay, Recorded: recorded}
	save(store.MIBNote(at, testCell), store.SIB1Note(at, testSIB1))
	for nowS := 1.0; nowS <= 3600; nowS++ {
		listened, late := second(nowS)
		at.Time = testDay.Add(stamp.Duration(nowS) + late)
		if notes := book.note(at, statusAt(nowS, listened[0], listened[1])); len(notes) > 0 {
			save(notes...)
			writes++
		}
	}
	save(book.saveAll()...)
	return Must(history.Listened(t.Context(), "roof", time.Time{}))[0].Spans, writes
}

func TestAWatchListsHopsMakeFewSpans(t *testing.T) {
	spans, writes := spansOf(t, true, func(nowS float64) ([2]float64, time.Duration) {
		fromS := 5*math.Floor((nowS-0.5)/5) + 0.2
		return [2]float64{fromS, min(nowS, fromS+1.3)}, 0
	})
	var listenedS float64
	for _, s := range spans {
		if listenedS += s.ListenedS; s.LongestGapS != 3.7 {
			t.Errorf("got %+v", s)
		}
	}
	if len(spans) != 6 || writes > 61 || math.Abs(listenedS-720*1.3) > 0.01 {
		t.Errorf("%d spans of %.2f s in all, in %d writes", len(spans), listenedS, writes)
	}
}

func TestSpansHoldNoTimeThatWasNotListened(t *testing.T) {
	span := func(fromS, toS float64) store.Span {
		return store.Span{Start: testDay.Add(stamp.Duration(fromS)), End: testDay.Add(stamp.Duration(toS)), ListenedS: toS - fromS}
	}
	from := func(nowS, thenS float64, d time.Duration) time.Duration {
		return d * time.Duration(oneIf(nowS >= thenS))
	}
	for name, c := range map[string]struct {
		recorded bool
		second   func(float64) ([2]float64, time.Duration)
		want     []store.Span
	}{
		"statuses that come unevenly": {false, func(s float64) ([2]float64, time.Duration) {
			return [2]float64{0, s}, time.Duration(int(s)%2*(int(s)%7/3)) * 250 * time.Millisecond
		}, []store.Span{span(0, 3600)}},
		"a suspend": {false, func(s float64) ([2]float64, time.Duration) {
			return [2]float64{0, s}, from(s, 101, time.Hour)
		}, []store.Span{span(0, 100), span(3701, 7200)}},
		"a cut in a recording": {true, func(s float64) ([2]float64, time.Duration) {
			return [2]float64{0, s}, from(s, 101, -2*time.Hour)
		}, []store.Span{span(-7099, -3600), span(0, 100)}},
		"a fade": {true, func(s float64) ([2]float64, time.Duration) {
			if s < 105 {
				return [2]float64{0, min(s, 100)}, 0
			}
			return [2]float64{104, s}, 0
		}, []store.Span{span(0, 100), span(104, 3600)}},
		"a cell that is left, and still listed": {false, func(s float64) ([2]float64, time.Duration) {
			return [2]float64{0, min(s, 10)}, from(s, 500, time.Hour)
		}, []store.Span{span(0, 10)}},
	} {
		if got, _ := spansOf(t, c.recorded, c.second); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestSpansCountTheSecondsOfASignalThatDoesNotKeepPace(t *testing.T) {
	for _, clockPerSignal := range []float64{0.15, 1.5, 2.5, 20} {
		spans, _ := spansOf(t, false, func(nowS float64) ([2]float64, time.Duration) {
			return [2]float64{0, nowS}, stamp.Duration((nowS - 1) * (clockPerSignal - 1))
		})
		var listenedS float64
		for _, s := range spans {
			listenedS += s.ListenedS
		}
		if lastedS := spans[len(spans)-1].End.Sub(testDay).Seconds(); listenedS != 3600 || math.Abs(lastedS-1-3599*clockPerSignal) > 0.01 {
			t.Errorf("at a pace of 1/%g, %g s in %g s", clockPerSignal, listenedS, lastedS)
		}
	}
}

func TestManyBroadcastsCostFewWrites(t *testing.T) {
	book, writes := logbook{map[radioKey]*radioLog{}}, 0
	for nowS := 1.0; nowS <= 100; nowS++ {
		events := []event.Event{statusAt(nowS, 0, nowS)}
		for pci := range 50 {
			b := broadcastAt(nowS, int(nowS), event.BroadcastOnAir)
			b.PCI = pci
			events = append(events, b)
		}
		for _, e := range events {
			if len(book.note(store.Stamp{Time: testDay}, e)) > 0 && nowS > 1 {
				writes++
			}
		}
	}
	if writes == 0 || writes > 100/repeatPeriodS {
		t.Errorf("%d writes", writes)
	}
}

func sightingOf(f *fixture) store.Sighting {
	alerts, _ := get[[]store.Record](f, "/api/alerts")
	return alerts[0].Sightings[0]
}

func TestNothingStaysOnAir(t *testing.T) {
	dir := t.TempDir()
	f := serve(t, Config{DataDir: dir})
	f.hear(testAlert(1, "TEST"))
	f.hear(broadcastAt(1.5, 1, event.BroadcastOnAir))
	f.submit(Message{Station: "roof", Event: broadcastAt(10.5, 10, event.BroadcastOnAir), Time: time.Now().Add(9 * time.Second)})
	f.hear(statusAt(11, 0, 11))
	if got := sightingOf(f); got.State != event.BroadcastOnAir || got.Repeats != 10 || got.LastHeard.Sub(got.Time) < 9*time.Second || got.FirstPage.IsZero() {
		t.Errorf("on air: %+v", got)
	}
	crashed := t.TempDir()
	if err := os.CopyFS(crashed, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	f.stop()
	for what, dir := range map[string]string{"a stop": dir, "a crash": crashed} {
		if got := sightingOf(serve(t, Config{DataDir: dir})); got.State != event.BroadcastNotListening || got.Repeats != 10 {
			t.Errorf("after %s: %+v", what, got)
		}
	}
}

func TestARecordingIsDatedByItself(t *testing.T) {
	dir, hook := t.TempDir(), NewEndpoint(t)
	var first string
	for pass := range 2 {
		config := Config{DataDir: dir, Study: pass == 1}
		config.Outputs.Webhooks = []output.Webhook{Must(output.NewWebhook(hook.URL))}
		f := serve(t, config)
		for _, e := range []event.Event{
			testCell, testSIB1, statusAt(1, 0.1, 1), testAlert(1, "TEST"), broadcastAt(1.5, 1, event.BroadcastOnAir), testFinding,
			broadcastAt(3, 2, event.BroadcastNotListening), event.Summary{T: 3, Cells: statusAt(3, 0.1, 3).Cells},
		} {
			f.hear(stamp.With(e, event.Stamp{Time: testDay.Add(stamp.Duration(stamp.Seconds(e))), Position: &[2]float64{52.5, 13.4}}))
		}
		var all string
		for _, route := range []string{"alerts?heard_since=" + time.Now().UTC().Add(-time.Hour).Format(time.RFC3339), "cells", "findings", "positions", "deaf"} {
			all += Get(t, f.URL()+"api/"+route)
		}
		spans := Must(f.history.main.Listened(t.Context(), "roof", time.Time{}))[0].Spans
		f.stop()
		if pass == 0 {
			first = all
		}
		if all != first || strings.Count(all, `"2024-09-12T09:00:0`) != 13 || strings.Count(all, `Z"`) != 13 || !strings.Contains(all, `"repeats":2`) {
			t.Errorf("pass %d: %s", pass, all)
		}
		if len(spans) != 1 || !spans[0].End.Equal(testDay.Add(3*time.Second)) || spans[0].ListenedS != 2.9 {
			t.Errorf("pass %d: spans %+v", pass, spans)
		}
	}
	if got := hook.Keys(); len(got) != 1 {
		t.Errorf("the webhook got %q", got)
	}
}

func TestAStationIsDeafOnlyIfEachRadioIs(t *testing.T) {
	out := new(Buffer)
	f := serve(t, Config{Radios: []string{"left", "right", "missing"}, Printer: console.New(out, console.Options{})})
	on := func(radio string, e event.Event) { f.hear(stamp.With(e, event.Stamp{Radio: radio})) }
	unplugged := event.Status{Origin: "sim", Stage: event.StageNoSamples, Reason: "unplugged"}
	expect := func(deafSpans int, health map[string]int, metrics ...string) {
		t.Helper()
		if got, _ := get[[]store.DeafSpan](f, "/api/deaf"); len(got) != deafSpans {
			t.Errorf("deaf spans: %+v", got)
		}
		for query, want := range health {
			if got, _ := f.Request("GET", "/healthz"+query, ""); got.StatusCode != want {
				t.Errorf("/healthz%s: %s", query, got.Status)
			}
		}
		for _, want := range metrics {
			if got := Get(t, f.URL()+"metrics"); !strings.Contains(got, "\npwsrx_"+want+"\n") {
				t.Errorf("the metrics lack %s", want)
			}
		}
	}
	on("left", listening("sim"))
	on("right", listening("sim"))
	if cells := f.live.State().Status.Cells; len(cells) != 1 {
		t.Errorf("a cell that both hear: %+v", cells)
	}
	on("right", unplugged)
	expect(0, map[string]int{"": 200, "?radio=left": 200, "?radio=right": 503, "?radio=missing": 503},
		"listening 1", `radio_listening{radio="left"} 1`, `radio_ok{radio="right"} 0`, `radio_ok{radio="missing"} 0`)

	inOtherCell := testAlert(1, "TEST")
	inOtherCell.PCI = 2
	on("left", testAlert(1, "TEST"))
	on("right", inOtherCell)
	if alerts, _ := get[[]store.Record](f, "/api/alerts"); len(alerts) != 1 || len(alerts[0].Sightings) != 2 || alerts[0].Sightings[1].Radio != "right" {
		t.Errorf("got %+v", alerts)
	}
	if text := out.String(); strings.Contains(text, "already") || !strings.Contains(text, "cell 2") {
		t.Errorf("the terminal has:\n%s", text)
	}

	on("left", unplugged)
	expect(1, map[string]int{"": 503}, "listening 0")
	for _, radio := range []string{"left", "right", "missing"} {
		if f.live.State().Ended {
			t.Errorf("it has ended before %s", radio)
		}
		on(radio, event.Summary{})
		if got := Get(t, f.URL()+"api/state"); !strings.Contains(got, `"`+radio+`","healthy":false,"ended":true`) {
			t.Errorf("a browser that comes now would take %s for failed: %s", radio, got)
		}
	}
	if !f.live.State().Ended {
		t.Error("it has not ended")
	}
}

func TestATrackIsThinned(t *testing.T) {
	for metresPerS, want := range map[float64]int{0: 1, 1.5: 54, 30: 360} {
		var way track
		points := 0
		for second := range 3600 {
			wander := 5 * float64(second%3)
			position := [2]float64{60, math.Remainder(179.99+(float64(second)*metresPerS+wander*oneIf(metresPerS == 0))/55_597, 360)}
			if way.note(store.Stamp{Time: testDay.Add(time.Duration(second) * time.Second)}, &position) != nil {
				points++
			}
		}
		if points != want {
			t.Errorf("at %v m/s, %d points in an hour, want %d", metresPerS, points, want)
		}
	}
}

func TestAViewKeepsItsPlotsAndEndsOnlyWhenTold(t *testing.T) {
	s := Must(Start(t.Context(), Config{Identity: named("view", "replay"), Study: true, Web: web.Config{Listen: ListenOff}}))
	defer stop(t, s)
	for n := range 1000 {
		s.Handle(event.Spectrum{T: float64(n)})
		s.Handle(event.Constellation{T: float64(n), PCI: n % 2})
	}
	s.Handle(event.Summary{})
	if s.live.State().Ended {
		t.Error("it has ended with its first recording")
	}
	s.End()
	plots := s.plots.Events()
	if state := s.live.State(); !state.Ended || !state.Viewing || len(plots) != 125+1+2 || stamp.Seconds(plots[1]) != 8 || stamp.Seconds(plots[126]) != 999 {
		t.Errorf("%d plots, and %+v", len(plots), state)
	}
}
