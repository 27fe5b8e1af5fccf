package hub

import (
	"io"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func awaitText(t *testing.T, url, part string) {
	t.Helper()
	Eventually(t, url+" has "+part, func() bool { return strings.Contains(Get(t, url), part) })
}

func TestAnOversizedMessageHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	b := Must(broker.New(broker.Settings{URL: "mqtt://" + StartMosquitto(t).Address}))
	page, _ := startHub(t, b, t.TempDir(), io.Discard)
	awaitText(t, page+"metrics", "broker_ok 1")
	c := Must(b.Connect(t.Context(), broker.Client{Name: "north"}))
	defer c.Close()
	for _, payload := range [][]byte{make([]byte, 17<<20), Must(event.Marshal(Alert(1)))} {
		if err := c.Publish(t.Context(), b.Topic("air", "north", "alert"), broker.AtLeastOnce, false, payload); err != nil {
			t.Fatal(err)
		}
	}
	awaitText(t, page+"api/alerts", "number 1")
}

func TestAStationKeepsWithinTheBrokersPacketSize(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ alerts, rawBytes, firstTextBytes int }{
		"the list outgrows it":        {alerts: 5, rawBytes: 4000},
		"an alert's raw bytes do":     {alerts: 1, rawBytes: 20000},
		"an alert's text, among more": {alerts: 2, firstTextBytes: 20000},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := Must(broker.New(broker.Settings{URL: "mqtt://" + StartMosquitto(t, "max_packet_size 16384").Address}))
			page, _ := startHub(t, b, t.TempDir(), io.Discard)
			awaitText(t, page+"metrics", "broker_ok 1")
			log := new(Buffer)
			north, _ := startStation(t, b, "north", "air", func(config *station.Config) { config.Log = zerolog.New(log) })
			for n := range c.alerts {
				a := Alert(n)
				if a.Segments = []string{strings.Repeat("a", c.rawBytes)}; n == 0 {
					a.Text += strings.Repeat(".", c.firstTextBytes)
				}
				north.Handle(a)
			}
			awaitText(t, page+"api/alerts", Alert(c.alerts-1).Text)
			Eventually(t, "the log names the cause", func() bool { return strings.Contains(log.String(), "raise its max_packet_size") })
			north.Handle(Alert(99))
			awaitText(t, page+"api/alerts", "number 99")

			// A hub that comes later has only the list.
			late, _ := startHubNamed(t, b, "late", t.TempDir(), io.Discard)
			if awaitText(t, late+"api/alerts", "number 99"); strings.Contains(log.String(), "--name") {
				t.Errorf("the log blames the name:\n%s", log)
			}
		})
	}
}
