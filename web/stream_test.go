package web

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func TestPlotsAndTraceGoOnlyToThoseWhoAsk(t *testing.T) {
	f := serve(t, Config{})
	plain := f.Dial("")
	if f.PlotsWanted() {
		t.Error("plots are wanted with no one looking")
	}
	lab := f.Dial("trace")
	if err := lab.WriteMessage(websocket.TextMessage, []byte("trace,plots")); err != nil {
		t.Fatal(err)
	}
	stationtest.Eventually(t, "plots are wanted", f.PlotsWanted)

	alert := stationtest.Alert(1)
	events := []event.Event{event.Block{Kind: "si"}, event.ShortMessage{PWS: true}, event.LTEBlock{}, event.LTEPaging{}, event.Spectrum{}, event.Constellation{}, alert}
	for _, e := range events {
		f.Publish(e)
		if got := stationtest.NextEvent(t, lab); !reflect.DeepEqual(got, e) {
			t.Errorf("got %+v, want %+v", got, e)
		}
	}
	if got := stationtest.NextEvent(t, plain); !reflect.DeepEqual(got, alert) {
		t.Errorf("a plain client's first event is %+v", got)
	}
	lab.Close()
	stationtest.Eventually(t, "plots are no longer wanted", func() bool { return !f.PlotsWanted() })
}

func TestStalledClientDelaysNoOther(t *testing.T) {
	f := serve(t, Config{})
	stalled, reader := f.streams.add(topicEvents|topicPlots|topicTrace), f.Dial("")
	defer f.streams.active.Done()

	for range 2 * queueLength {
		f.Publish(event.Spectrum{})
	}
	for range 2 * queueLength {
		f.Publish(event.LTEBlock{})
	}
	if !f.PlotsWanted() || len(stalled.queue) != traceQueueLength {
		t.Fatalf("plots and trace alone cost a slow client its connection, or it holds %d messages", len(stalled.queue))
	}
	for n := range queueLength {
		f.Publish(event.Heard{PCI: n})
		if got := stationtest.NextEvent(t, reader).(event.Heard); got.PCI != n {
			t.Fatalf("event %d came as %+v", n, got)
		}
	}
	if f.PlotsWanted() || len(stalled.queue) != queueLength {
		t.Errorf("the stalled client is still served, or holds %d messages", len(stalled.queue))
	}
}

func TestStreamLimits(t *testing.T) {
	f := serve(t, Config{})
	if _, status := f.TryDial("gossip", nil); status != 400 {
		t.Errorf("an unknown topic got status %d", status)
	}
	for message, code := range map[string]int{"gossip": websocket.ClosePolicyViolation, strings.Repeat(",", 1000): websocket.CloseMessageTooBig} {
		conn := f.Dial("plots")
		_ = conn.WriteMessage(websocket.TextMessage, []byte(message))
		if _, _, err := conn.ReadMessage(); !websocket.IsCloseError(err, code) {
			t.Errorf("%.10q: got %v, want close code %d", message, err, code)
		}
	}
	stationtest.Eventually(t, "both are gone", func() bool { return !f.PlotsWanted() })

	var last *client
	for range maxStreams {
		last = f.streams.add(topicEvents)
		f.streams.active.Done()
	}
	if _, status := f.TryDial("", nil); status != 503 {
		t.Errorf("one stream too many got status %d", status)
	}
	f.streams.remove(last)
	f.Dial("")
}

func TestStopDeliversWhatIsQueued(t *testing.T) {
	f := serve(t, Config{})
	conn := f.Dial("")
	f.Publish(event.Summary{Alerts: 3})
	f.stop()
	if got := stationtest.NextEvent(t, conn).(event.Summary); got.Alerts != 3 {
		t.Errorf("got %+v", got)
	}
	if _, _, err := conn.ReadMessage(); !websocket.IsCloseError(err, websocket.CloseGoingAway) {
		t.Errorf("the stream ended with %v", err)
	}
	f.Publish(stationtest.Alert(1)) // must neither block nor panic
}

// BenchmarkAlertTo200Clients times an alert from Publish until the last of 200
// WebSocket clients, in this same process, has read it.
func BenchmarkAlertTo200Clients(b *testing.B) {
	const clients = 200
	f := serve(b, Config{})
	arrived := make(chan struct{}, clients)
	for range clients {
		conn := f.Dial("")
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
		alert := stationtest.Alert(len(waits))
		alert.Text = strings.Repeat("TEST ", 72)
		start := time.Now()
		f.Publish(alert)
		for range clients {
			<-arrived
		}
		waits = append(waits, time.Since(start))
	}
	stationtest.ReportWaits(b, waits)
}
