package hub

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

const soundSpans = `{"sent":"2026-12-01T12:01:00Z","cell":{"type":"cell","pci":2},"sib1":{"type":"sib1","pci":2,"plmns":["262-02"]},
	"best":{"position":[52,13]},"spans":[{"start":"2026-12-01T12:00:00Z","end":"2026-12-01T12:01:00Z","listened_s":20,"longest_gap_s":4}]}`

func TestSpansAreChecked(t *testing.T) {
	sent := time.Date(2026, 12, 1, 12, 1, 0, 0, time.UTC)
	taken := func(payload string, now time.Time) []store.Span {
		messages, _ := sender{"air", "s"}.spans([]byte(payload), now)
		if len(messages) == 0 {
			return nil
		}
		return messages[0].Spans.Spans
	}
	for _, late := range []time.Duration{time.Hour, -time.Hour} { // a wait at the broker, and a fast clock
		if got := taken(soundSpans, sent.Add(late)); len(got) != 1 || !got[0].End.Equal(sent.Add(min(late, 0))) {
			t.Errorf("%v late: %+v", late, got)
		}
	}
	for _, change := range [][2]string{
		{`"longest_gap_s":4`, `"longest_gap_s":60`}, {`"listened_s":20`, `"listened_s":-1`}, {`"end":"2026`, `"end":"2027`}, {`"start":"2026`, `"start":"0026`},
		{`"sib1","pci":2`, `"sib1","pci":3`}, {`"type":"cell"`, `"type":"lte_cell"`}, {`["262-02"]`, `[]`}, {`"cell":`, `"other":`}, {"262-02", "262 02"},
	} {
		if got := taken(strings.Replace(soundSpans, change[0], change[1], 1), sent); len(got) > 0 {
			t.Errorf("with %s: %+v", change[1], got)
		}
	}
}

func TestOnlyARecordingHasATimeOfItsOwn(t *testing.T) {
	given := event.Stamp{Time: time.Date(2024, 9, 12, 9, 0, 0, 0, time.UTC), Position: &[2]float64{91, 0}, Radio: "a\x1fb"}
	for origin, want := range map[string]event.Stamp{"air": {Radio: "a-b"}, "replay": {Time: given.Time, Radio: "a-b"}} {
		if got := stamp.Of(Must(sender{origin, "s"}.check(event.Finding{Stamp: given}))); got != want {
			t.Errorf("%s: %+v", origin, got)
		}
	}
}

// A whole test passes while the station has no broker. Cell 1 sends the warning, and cell 2 is silent.
func TestAHubsReportIsRightAfterAnOutage(t *testing.T) {
	mosquitto := StartMosquitto(t)
	b := Must(broker.New(broker.Settings{URL: "mqtt://" + mosquitto.Address}))
	page, _ := startHub(t, b, t.TempDir(), new(Buffer))
	Eventually(t, "the hub has its broker", func() bool { return strings.Contains(Get(t, page+"metrics"), "broker_ok 1") })
	link := NewLink(t, mosquitto.Address)
	car, stopCar := startStation(t, Must(broker.New(broker.Settings{URL: "mqtt://" + link.Address})), "car", "air")
	began := time.Now().Add(-10 * time.Minute)
	hear := func(radio string, e event.Event) {
		e = stamp.With(e, event.Stamp{Radio: radio, Position: &[2]float64{52.5, 13.4}})
		car.Submit(station.Message{Origin: "air", Station: "car", Event: e, Time: began.Add(stamp.Duration(stamp.Seconds(e)))})
	}
	a := Alert(1)
	a.T = 100
	broadcast := event.Broadcast{T: 100, ID: a.ID, PCI: 1, SSBHz: a.SSBHz, PLMNs: a.PLMNs, NCI: a.NCI, State: event.BroadcastOnAir, FirstT: 100, LastT: 100, Repeats: 1}
	listen := func(untilS float64) {
		for pci, radio := range map[int]string{1: "left", 2: "right"} {
			status := Listening(pci)
			status.T, status.Cells[0].Listened = untilS, [2]float64{0, untilS}
			hear(radio, status)
		}
	}
	for pci := 1; pci <= 2; pci++ {
		hear("", event.Cell{PCI: pci, SSBHz: a.SSBHz})
		hear("", event.SIB1{PCI: pci, SSBHz: a.SSBHz, PLMNs: []string{fmt.Sprint("262-0", pci)}, NCI: a.NCI})
	}
	hear("left", a)
	hear("left", broadcast)
	broadcast.T, broadcast.LastT, broadcast.Repeats, broadcast.State = 170, 160, 61, event.BroadcastEnded
	hear("left", broadcast)
	listen(300)
	link.Open()

	type row struct {
		PCI, Repeats int
		State        string
	}
	Eventually(t, "the report is right", func() bool {
		rows := getJSON[[]row](t, page+"api/report?format=json")
		return len(rows) == 2 && slices.Contains(rows, row{1, 61, "sent"}) && slices.Contains(rows, row{2, 0, "silent"})
	})
	if got := getJSON[[]store.Record](t, page+"api/alerts")[0]; got.LastHeard.Before(began.Add(159*time.Second)) || got.Sightings[0].State != event.BroadcastEnded {
		t.Errorf("got %+v", got)
	}

	second := Alert(2)
	second.T, broadcast.ID, broadcast.State = 100, second.ID, event.BroadcastOnAir
	awaitState := func(state string) {
		Eventually(t, "the second is "+state, func() bool {
			return getJSON[[]store.Record](t, page+"api/alerts")[0].Sightings[0].State == state
		})
	}
	Eventually(t, "the hub lists both radios", func() bool {
		listen(301)
		stations := getJSON[[]store.Station](t, page+"api/stations")
		return len(stations) == 1 && stations[0].State == "listening" && len(stations[0].Radios) == 2
	})
	hear("left", second)
	hear("left", broadcast)
	awaitState(event.BroadcastOnAir)
	stopCar()
	awaitState(event.BroadcastNotListening)
	for _, route := range []string{"alerts", "cells", "stations", "positions"} {
		if got := Get(t, page+"api/"+route); strings.Contains(got, "52.5,") {
			t.Errorf("the position has reached the hub: %s", got)
		}
	}
}
