package web

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	patience  = 30 * time.Second // for what should take a moment, on a loaded machine
	testToken = "correct-horse-battery"
	testSSBHz = 1_842_050_000
)

// A fixture is a served Server, whose clock a test can move.
type fixture struct {
	*Server
	t    testing.TB
	skew atomic.Int64
	stop func()
}

func serve(t testing.TB, config Config) *fixture {
	t.Helper()
	if config.Listen == "" {
		config.Listen = "127.0.0.1:0"
	}
	server, err := New(config)
	if err != nil {
		t.Fatal(err)
	}
	f := &fixture{Server: server, t: t}
	server.live.now = func() time.Time { return time.Now().Add(time.Duration(f.skew.Load())) }
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- server.Serve(ctx) }()
	f.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(f.stop)
	return f
}

func newHistory(t testing.TB, origin string) *store.Store {
	t.Helper()
	history, err := store.OpenMemory(t.Context(), store.Options{Origin: origin})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { history.Close() })
	return history
}

func save(t testing.TB, history *store.Store, station string, at time.Time, alerts ...event.Alert) {
	t.Helper()
	var reports []store.Report
	for _, alert := range alerts {
		reports = append(reports, store.Report{Stamp: store.Stamp{Origin: alert.Origin, Station: station, Time: at}, Alert: alert})
	}
	if _, err := history.Add(t.Context(), reports...); err != nil {
		t.Fatal(err)
	}
}

// hear does what the daemon does with an alert.
func (f *fixture) hear(alert event.Alert) {
	f.t.Helper()
	save(f.t, f.config.History, f.config.Name, time.Now(), alert)
	f.Publish(alert)
}

// request follows no redirect. headers are names and values in turn.
func (f *fixture) request(method, path, body string, headers ...string) (*http.Response, string) {
	f.t.Helper()
	request, err := http.NewRequest(method, f.URL()+strings.TrimPrefix(path, "/"), strings.NewReader(body))
	if err != nil {
		f.t.Fatal(err)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	request.Close = true
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		f.t.Fatal(err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		f.t.Fatal(err)
	}
	return response, string(content)
}

func (f *fixture) status(path string, headers ...string) int {
	f.t.Helper()
	response, _ := f.request("GET", path, "", headers...)
	return response.StatusCode
}

func get[T any](f *fixture, path string) (value T, header http.Header) {
	f.t.Helper()
	response, body := f.request("GET", path, "")
	if err := json.Unmarshal([]byte(body), &value); err != nil {
		f.t.Fatalf("%s: %s: %v: %s", path, response.Status, err, body)
	}
	return value, response.Header
}

func (f *fixture) tryDial(topics string, header http.Header) (*websocket.Conn, int) {
	f.t.Helper()
	conn, response, err := new(websocket.Dialer).Dial("ws"+strings.TrimPrefix(f.URL(), "http")+"ws?topics="+topics, header)
	if response == nil {
		f.t.Fatal(err)
	}
	if conn != nil {
		f.t.Cleanup(func() { conn.Close() })
	}
	return conn, response.StatusCode
}

func (f *fixture) dial(topics string) *websocket.Conn {
	f.t.Helper()
	conn, status := f.tryDial(topics, nil)
	if conn == nil {
		f.t.Fatalf("the stream was refused with status %d", status)
	}
	return conn
}

func nextMessage(t testing.TB, conn *websocket.Conn) []byte {
	t.Helper()
	_ = conn.SetReadDeadline(time.Now().Add(patience))
	_, object, err := conn.ReadMessage()
	if err != nil {
		t.Fatal(err)
	}
	return object
}

func nextEvent(t testing.TB, conn *websocket.Conn) event.Event {
	t.Helper()
	e, err := event.Unmarshal(nextMessage(t, conn))
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func testAlert(n int, text string) event.Alert {
	return event.Alert{
		T: 1.5, ID: fmt.Sprintf("%016x", n), Group: fmt.Sprint("group", n), Origin: "sim",
		PCI: 1, SSBHz: testSSBHz, PLMNs: []string{"001-01"}, NCI: 0x66C000,
		SIB: 8, MessageID: 4371, SerialNumber: 0x3000 + n%256<<4, Name: "Extreme alert", System: "WEA", Severity: "extreme",
		Text: text, Language: "en", DCS: new(1), Segments: []string{"01d4e2940a32b3df6f32"},
	}
}

func listening(origin string) event.Status {
	return event.Status{
		T: 60, Origin: origin, Device: "Test radio", Stage: event.StageListening,
		CentreHz: 1_842_500_000, RateHz: 11.52e6, GainDB: 32, LevelDBFS: -18.4,
		Cells: []event.CellState{{PCI: 1, SSBHz: testSSBHz, Stage: event.StageListening, SNRdB: 21.3, PPM: -4.2, SIB1s: 370, LastSIB1: new(59.9)}},
	}
}

var (
	testCell = event.Cell{T: 0.02, PCI: 1, SSBHz: testSSBHz, SCSkHz: 15, MaxSSBs: 4, SNRdB: 21, HasSIB1: true, MIBHex: "5e0604"}
	testSIB1 = event.SIB1{
		T: 0.1, PCI: 1, SSBHz: testSSBHz, PLMNs: []string{"001-01"}, TAC: new(7), NCI: 0x66C000, Bands: []int{3},
		SI: []event.SIMessage{{SIBs: []int{8}, PeriodFrames: 32, Broadcasting: true}}, WindowSlots: 80, Hex: "74810170104020000700066c0002",
	}
	testFinding = event.Finding{
		T: 2, Code: "no-short-message", Level: "error", Message: "a warning was sent with no Short Message", PCI: new(1),
		Clause: "TS 38.331 5.2.2.2.2", Fix: "page with etwsAndCmasIndication in every paging occasion",
	}
	testSegment = event.Segment{T: 1, PCI: 1, SIB: 8, MessageID: 4371, SerialNumber: 0x3010, Held: []int{0, 3}, Total: 4, Origin: "sim"}
)
