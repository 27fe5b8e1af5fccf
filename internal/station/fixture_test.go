package station

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

const testSSBHz, testLTEHz = 1_842_050_000, 806_000_000

// A fixture is a running station, whose statuses a test can age.
type fixture struct {
	*Station
	PageClient
	skew atomic.Int64
	stop func()

	mu     sync.RWMutex // so that nothing is submitted during or after Close
	closed bool
}

func named(name, origin string) output.Identity { return output.Identity{Name: name, Origin: origin} }

// serve starts a station; by default it is "roof", and hears a simulation.
func serve(t testing.TB, config Config) *fixture {
	t.Helper()
	f := new(fixture)
	config.Identity, config.Web.Listen = cmp.Or(config.Identity, named("roof", "sim")), cmp.Or(config.Web.Listen, "127.0.0.1:0")
	config.DataDir = cmp.Or(config.DataDir, t.TempDir())
	config.ageClock = func() time.Time { return time.Now().Add(time.Duration(f.skew.Load())) }
	f.Station = Must(Start(t.Context(), config))
	f.PageClient = PageClient{T: t, Base: f.URL()}
	f.stop = sync.OnceFunc(func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.closed = true
		stop(t, f.Station)
	})
	t.Cleanup(f.stop)
	return f
}

// address is where a later station must listen to take this one's place.
func (f *fixture) address() string { return f.Base[len("http://") : len(f.Base)-1] }

// submit returns once the message is announced.
func (f *fixture) submit(m Message) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if f.closed {
		return
	}
	done := make(chan struct{})
	m.Origin, m.Done = f.config.Origin, func() { close(done) }
	f.Submit(m)
	<-done
}

func (f *fixture) hear(e event.Event) { f.hearFrom(f.config.Name, e) }

func (f *fixture) hearFrom(station string, e event.Event) {
	f.submit(Message{Station: station, Event: e})
}

// fillDisk makes the history refuse alerts, cells and findings.
func (f *fixture) fillDisk() { FillHistory(f.T, filepath.Join(f.config.DataDir, store.FileName)) }

// save stores alerts as an earlier run would have.
func save(t testing.TB, history *store.Store, at time.Time, alerts ...event.Alert) {
	var reports []store.Report
	for _, alert := range alerts {
		reports = append(reports, store.Report{Stamp: store.Stamp{Origin: alert.Origin, Station: "roof", Time: at}, Alert: alert})
	}
	Must(history.Add(t.Context(), reports...))
}

func get[T any](f *fixture, path string) (value T, header http.Header) {
	f.T.Helper()
	response, body := f.Request("GET", path, "")
	if err := json.Unmarshal([]byte(body), &value); err != nil {
		f.T.Fatalf("%s: %s: %v: %s", path, response.Status, err, body)
	}
	return value, response.Header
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
	testCell = event.Cell{T: 0.02, PCI: 1, SSBHz: testSSBHz, SCSkHz: 15, CommonSCSkHz: 15, MaxSSBs: 4, SNRdB: 21, HasSIB1: true, MIBHex: "5e0604"}
	testSIB1 = event.SIB1{
		T: 0.1, PCI: 1, SSBHz: testSSBHz, PLMNs: []string{"001-01"}, TAC: new(7), NCI: 0x66C000, Bands: []int{3},
		SI: []event.SIMessage{{SIBs: []int{8}, PeriodFrames: 32, Broadcasting: true}}, WindowSlots: 80, Hex: "74810170104020000700066c0002",
	}
	testLTECell = event.LTECell{T: 0.01, PCI: 137, CentreHz: testLTEHz, EARFCN: new(6300), Band: 20, PRBs: 50, Ports: 2, Duplex: "fdd", SNRdB: 14, MIBHex: "680800"}
	testLTESIB1 = event.LTESIB1{
		T: 0.03, PCI: 137, CentreHz: testLTEHz, PLMNs: []string{"001-01"}, TAC: 7, ECI: 0x19B01, Bands: []int{20}, WindowMs: 20, Hex: "404004030007001980181460",
		SI: []event.SIMessage{{SIBs: []int{2, 3}, PeriodFrames: 16, Broadcasting: true}, {SIBs: []int{12}, PeriodFrames: 32, Broadcasting: true}},
	}
	testFinding = event.Finding{
		T: 2, Code: "no-short-message", Level: "error", Message: "a warning was sent with no Short Message", PCI: new(1),
		Clause: "TS 38.331 5.2.2.2.2", Fix: "page with etwsAndCmasIndication in every paging occasion",
	}
	testSegment = event.Segment{T: 1, PCI: 1, SIB: 8, MessageID: 4371, SerialNumber: 0x3010, Held: []int{0, 3}, Total: 4, Origin: "sim"}
)
