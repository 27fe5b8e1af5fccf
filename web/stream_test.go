package web

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/pwsrx/pwsrx/event"
)

func TestPlotsAndTraceGoOnlyToThoseWhoAsk(t *testing.T) {
	f := serve(t, Config{})
	plain := f.dial("")
	if f.PlotsWanted() {
		t.Error("plots are wanted with no one looking")
	}
	lab := f.dial("trace")
	if err := lab.WriteMessage(websocket.TextMessage, []byte("trace,plots")); err != nil {
		t.Fatal(err)
	}
	eventually(t, "plots are wanted", f.PlotsWanted)

	alert := testAlert(1, "TEST")
	events := []event.Event{event.Block{Kind: "si"}, event.ShortMessage{PWS: true}, event.Spectrum{}, event.Constellation{}, alert}
	for _, e := range events {
		f.Publish(e)
		if got := nextEvent(t, lab); !reflect.DeepEqual(got, e) {
			t.Errorf("got %+v, want %+v", got, e)
		}
	}
	if got := nextEvent(t, plain); !reflect.DeepEqual(got, alert) {
		t.Errorf("a plain client's first event is %+v", got)
	}
	lab.Close()
	eventually(t, "plots are no longer wanted", func() bool { return !f.PlotsWanted() })
}

func TestStalledClientDelaysNoOther(t *testing.T) {
	f := serve(t, Config{})
	stalled, reader := f.streams.add(topicEvents|topicPlots), f.dial("")
	defer f.streams.active.Done()

	for range 2 * queueLength {
		f.Publish(event.Spectrum{})
	}
	if !f.PlotsWanted() {
		t.Fatal("plots alone cost a slow client its connection")
	}
	for n := range queueLength {
		f.Publish(event.Heard{PCI: n})
		if got := nextEvent(t, reader).(event.Heard); got.PCI != n {
			t.Fatalf("event %d came as %+v", n, got)
		}
	}
	if f.PlotsWanted() || len(stalled.queue) != queueLength {
		t.Errorf("the stalled client is still served, or holds %d messages", len(stalled.queue))
	}
}

func TestStreamLimits(t *testing.T) {
	f := serve(t, Config{})
	if _, status := f.tryDial("gossip", nil); status != 400 {
		t.Errorf("an unknown topic got status %d", status)
	}
	for message, code := range map[string]int{"gossip": websocket.ClosePolicyViolation, strings.Repeat(",", 1000): websocket.CloseMessageTooBig} {
		conn := f.dial("plots")
		_ = conn.WriteMessage(websocket.TextMessage, []byte(message))
		if _, _, err := conn.ReadMessage(); !websocket.IsCloseError(err, code) {
			t.Errorf("%.10q: got %v, want close code %d", message, err, code)
		}
	}
	eventually(t, "both are gone", func() bool { return !f.PlotsWanted() })

	var last *client
	for range maxStreams {
		last = f.streams.add(topicEvents)
		f.streams.active.Done()
	}
	if _, status := f.tryDial("", nil); status != 503 {
		t.Errorf("one stream too many got status %d", status)
	}
	f.streams.remove(last)
	f.dial("")
}

func TestStopDeliversWhatIsQueued(t *testing.T) {
	f := serve(t, Config{})
	conn := f.dial("")
	f.Publish(event.Summary{Alerts: 3})
	f.stop()
	if got := nextEvent(t, conn).(event.Summary); got.Alerts != 3 {
		t.Errorf("got %+v", got)
	}
	if _, _, err := conn.ReadMessage(); !websocket.IsCloseError(err, websocket.CloseGoingAway) {
		t.Errorf("the stream ended with %v", err)
	}
	f.Publish(testAlert(1, "TEST")) // must neither block nor panic
}

// BenchmarkAlertTo200Clients times an alert from Publish until the last of 200
// WebSocket clients, in this same process, has read it.
func BenchmarkAlertTo200Clients(b *testing.B) {
	const clients = 200
	f := serve(b, Config{})
	arrived := make(chan struct{}, clients)
	for range clients {
		conn := f.dial("")
		go func() {
			for {
				if _, _, err := conn.ReadMessage(); err != nil {
					return
				}
				arrived <- struct{}{}
			}
		}()
	}
	var waits []time.Duration
	for b.Loop() {
		alert := testAlert(len(waits), strings.Repeat("TEST ", 72))
		start := time.Now()
		f.Publish(alert)
		for range clients {
			<-arrived
		}
		waits = append(waits, time.Since(start))
	}
	reportWaits(b, waits)
}

func reportWaits(b *testing.B, waits []time.Duration) {
	slices.Sort(waits)
	for name, i := range map[string]int{"median-ms": len(waits) / 2, "p99-ms": len(waits) * 99 / 100, "worst-ms": len(waits) - 1} {
		b.ReportMetric(waits[i].Seconds()*1000, name)
	}
}
