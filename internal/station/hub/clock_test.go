package hub

import (
	"io"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func TestAnAlertIsListedOnceWhateverItsStationsClocks(t *testing.T) {
	t.Parallel()
	b, dir := Must(broker.New(broker.Settings{URL: "mqtt://" + StartMosquitto(t).Address})), t.TempDir()
	var page string
	for i, wrong := range []time.Duration{-48 * time.Hour, -25 * time.Hour, 9000 * time.Hour} {
		var stopHub func()
		page, stopHub = startHub(t, b, dir, io.Discard)
		awaitText(t, page+"metrics", "broker_ok 1")
		name := string(rune('a' + i))
		s, stop := startStation(t, b, name, "air", func(c *station.Config) { c.Clock = func() time.Time { return time.Now().Add(wrong) } })
		s.Handle(Alert(1))
		awaitText(t, page+"api/alerts", `"station":"`+name+`"`)
		stop()
		if got := getJSON[[]store.Record](t, page+"api/alerts"); len(got) != 1 || time.Since(got[0].FirstHeard).Abs() > time.Hour {
			t.Fatalf("with a clock %v off: %+v", wrong, got)
		}
		stopHub()
	}
}
