package record

import (
	"slices"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
	"github.com/pwsrx/pwsrx/receiver"
)

func TestAClipAloneGivesTheSameAlerts(t *testing.T) {
	var path string
	alertsOf := func(source radio.Source, note func(event.Event) string) (ids []string) {
		must(0, receiver.Run(t.Context(), source, receiver.Options{Duration: 700 * time.Millisecond}, func(e event.Event) {
			if saved := note(e); saved != "" {
				path = saved
			}
			if alert, is := e.(event.Alert); is {
				ids = append(ids, alert.ID)
			}
		}))
		must(0, source.Close())
		return ids
	}
	gNB := must(recording.Open("../../../testdata/recordings/oai-fdd15-shared-si.sigmf-meta", recording.Options{}))
	source, note, err := Alerts(gNB, AlertOptions{Dir: t.TempDir()})
	must(0, err)
	heard := alertsOf(source, note)
	replayed := alertsOf(must(recording.Open(path, recording.Options{})), func(event.Event) string { return "" })
	if len(heard) < 2 || !slices.Equal(replayed, heard) {
		t.Errorf("heard %v, replayed %v", heard, replayed)
	}
}
