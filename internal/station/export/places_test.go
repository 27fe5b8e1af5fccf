package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// drive holds an alert that was heard south and west of 0,0, in a cell where it has ended and in one that was left.
func drive(t *testing.T) *store.Store {
	first, second := Alert(1), Alert(1)
	first.Position, second.PCI, second.NCI = &[2]float64{-33, -70}, 2, 8
	history := historyOf(t, first, second)
	at := func(after time.Duration) store.Stamp {
		return store.Stamp{Origin: "air", Station: "home", Time: noon.Add(after)}
	}
	broadcast := func(a event.Alert, state string, repeats int) store.Note {
		return store.BroadcastNote(at(time.Minute), a.ID, store.Sighting{
			Station: "home", PCI: a.PCI, SSBHz: a.SSBHz, PLMNs: a.PLMNs, NCI: a.NCI, Time: noon, State: state,
			FirstPage: noon.Add(-time.Second), LastHeard: noon.Add(time.Minute), Repeats: repeats, PeriodS: 60 / float64(repeats),
		})
	}
	if err := history.Save(t.Context(),
		broadcast(first, event.BroadcastEnded, 120), broadcast(second, event.BroadcastNotListening, 3),
		store.MIBNote(at(0), event.Cell{PCI: 1, SSBHz: first.SSBHz, Stamp: first.Stamp}), store.MIBNote(at(0), event.Cell{PCI: 2, SSBHz: first.SSBHz}),
		store.PositionNote(at(0), [2]float64{-33, -70}), store.PositionNote(at(time.Minute), [2]float64{-33, -71}), store.PositionNote(at(time.Hour), [2]float64{-34, -72}),
	); err != nil {
		t.Fatal(err)
	}
	return history
}

func TestGeoJSONHasSightingsTheDriveAndCells(t *testing.T) {
	var collection struct{ Features []place }
	if err := json.Unmarshal(write(t, "geojson", drive(t)), &collection); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, f := range collection.Features {
		got = append(got, fmt.Sprint(f.Properties.(map[string]any)["type"], " ", f.Geometry))
	}
	if want := []string{"alert { <nil>}", "sighting {Point [-70 -33]}", "drive {LineString [[-70 -33] [-71 -33]]}", "cell {Point [-70 -33]}"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestCSVAddsTheBroadcastBehindTheReleasedColumns(t *testing.T) {
	const released = "first_heard,last_heard,origin,test,id,sib,message_id,serial_number,name,severity,language,warning_type,text,replaces,evidence,odd_signs,stations,pcis,plmns,"
	rows := Must(csv.NewReader(bytes.NewReader(write(t, "csv", drive(t)))).ReadAll())
	got := strings.Join(rows[1][slices.Index(rows[0], "state"):], ",")
	if !strings.HasPrefix(strings.Join(rows[0], ","), released) || got != "not_listening,2026-12-01T11:59:59Z,120,0.5,POINT (-70.00000 -33.00000)" {
		t.Errorf("got %q", rows)
	}
}

func TestCAPAndTheFeedHaveARecordingsOwnTime(t *testing.T) {
	history := historyOf(t)
	for n, year := range []int{2024, 2021} {
		a := Alert(n)
		a.Time = time.Date(year, 9, 12, 9, 0, 0, 0, time.UTC)
		Must(history.Add(t.Context(), store.Report{Stamp: store.Stamp{Origin: "air", Time: a.Time, Recorded: true}, Alert: a}))
	}
	feed := string(write(t, "cap", history))
	if head, _, _ := strings.Cut(feed, "<entry>"); !strings.Contains(head, "<updated>2024-09-12T09:00:00Z") || !strings.Contains(feed, "<sent>2021-09-12T09:00:00-00:00") {
		t.Error(feed)
	}
}
