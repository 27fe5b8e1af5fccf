package stationtest

import (
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/pwsrx/pwsrx/event"
)

// Patience is the wait for what should take a moment, on a loaded machine.
const Patience = 30 * time.Second

// Token is a token that a page accepts as long enough.
const Token = "correct-horse-battery"

// A PageClient asks the page at Base, which ends in a slash.
type PageClient struct {
	T    testing.TB
	Base string
}

// Request follows no redirect. headers are names and values in turn.
func (c PageClient) Request(method, path, body string, headers ...string) (*http.Response, string) {
	c.T.Helper()
	request, err := http.NewRequest(method, c.Base+strings.TrimPrefix(path, "/"), strings.NewReader(body))
	if err != nil {
		c.T.Fatal(err)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	request.Close = true
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		c.T.Fatal(err)
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		c.T.Fatal(err)
	}
	return response, string(content)
}

// Status returns the status of a GET.
func (c PageClient) Status(path string, headers ...string) int {
	c.T.Helper()
	response, _ := c.Request("GET", path, "", headers...)
	return response.StatusCode
}

// TryDial returns the event stream, or nil, and the status of the handshake.
func (c PageClient) TryDial(topics string, header http.Header) (*websocket.Conn, int) {
	c.T.Helper()
	conn, response, err := new(websocket.Dialer).Dial("ws"+strings.TrimPrefix(c.Base, "http")+"ws?topics="+topics, header)
	if response == nil {
		c.T.Fatal(err)
	}
	if conn != nil {
		c.T.Cleanup(func() { conn.Close() })
	}
	return conn, response.StatusCode
}

// Dial returns the event stream, or fails.
func (c PageClient) Dial(topics string) *websocket.Conn {
	c.T.Helper()
	conn, status := c.TryDial(topics, nil)
	if conn == nil {
		c.T.Fatalf("the stream was refused with status %d", status)
	}
	return conn
}

// NextMessage reads one message of a stream.
func NextMessage(t testing.TB, conn *websocket.Conn) []byte {
	t.Helper()
	_ = conn.SetReadDeadline(time.Now().Add(Patience))
	_, object, err := conn.ReadMessage()
	if err != nil {
		t.Fatal(err)
	}
	return object
}

// NextEvent reads one event of a stream.
func NextEvent(t testing.TB, conn *websocket.Conn) event.Event {
	t.Helper()
	e, err := event.Unmarshal(NextMessage(t, conn))
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// ReportWaits gives a benchmark the median, the 99th percentile and the worst.
func ReportWaits(b *testing.B, waits []time.Duration) {
	slices.Sort(waits)
	for name, i := range map[string]int{"median-ms": len(waits) / 2, "p99-ms": len(waits) * 99 / 100, "worst-ms": len(waits) - 1} {
		b.ReportMetric(waits[i].Seconds()*1000, name)
	}
}
