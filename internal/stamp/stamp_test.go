package stamp

import (
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

func TestAStampSurvivesJSON(t *testing.T) {
	want := event.Stamp{Time: time.Date(2025, 9, 11, 9, 0, 0, 0, time.UTC), Radio: "left"}
	for _, e := range []event.Event{event.Alert{T: 2}, event.Status{T: 2}, event.LTECell{T: 2}, event.Broadcast{T: 2}} {
		object, _ := event.Marshal(With(e, want))
		got, err := event.Unmarshal(object)
		if err != nil || Of(got) != want || Seconds(got) != 2 || Of(e) != (event.Stamp{}) {
			t.Errorf("%s: %v, %v", object, got, err)
		}
	}
	if Of(nil) != (event.Stamp{}) {
		t.Error("no event has a stamp")
	}
}
