package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

// TestSoak runs the daemon on the simulator's soak scenario, as an NR cell on one radio and an LTE cell on
// another. It is unpaced, the station is on a drive, and browsers come and go. SOAK=3h sets the length of the signal.
func TestSoak(t *testing.T) {
	const visitSeconds = 10
	length, err := time.ParseDuration(cmp.Or(os.Getenv("SOAK"), "2m"))
	if err != nil || length < 2*time.Minute || length > 17*time.Hour || length%time.Minute != 0 {
		t.Fatal("SOAK takes whole minutes, from 2m to 17h")
	}
	scenario, release := soakScenario("", length), make(chan struct{})
	printed, hook, log := newTally(), NewEndpoint(t), new(Buffer)
	config := configOf(t.TempDir(), log)
	config.Origin, config.Printer = "sim", console.New(writerFunc(printed.add), console.Options{JSON: true, HideTrace: true})
	config.Outputs.Webhooks = []output.Webhook{Must(output.NewWebhook(hook.URL))}
	s := Must(Start(t.Context(), config))
	crowd := newCrowd(t, s)

	// The first minute has every kind of loss, and fills the buffers. A long run also lets the five minutes of the timeline fill.
	checkpoints := []float64{max(60, length.Seconds()/6), length.Seconds()/2 + 20, length.Seconds() - 20}
	var footprints []footprint
	nextVisit, began := 0.0, time.Now().Add(-length)
	receive := func(scenario *sim.Scenario, then func(event.Event)) error {
		source := heldSource{Must(sim.NewSource(scenario, false)), release}
		options := receiver.Options{Trace: true, Plots: s.PlotsWanted}
		if os.Getenv("SOAK") == "" { // the search for the other technology is a fifth of the cost
			options.RATs = []string{scenario.RAT}
		}
		return receiver.Run(t.Context(), source, options, func(e event.Event) {
			nowS := stamp.Seconds(e)
			e = stamp.With(e, event.Stamp{Radio: scenario.RAT, Position: &[2]float64{50 + nowS/5000, 10}})
			s.Submit(Message{Origin: "sim", Station: config.Name, Event: e, Time: began.Add(stamp.Duration(nowS))})
			then(e)
		})
	}
	// The second radio follows the first, one second of signal after another.
	turns, lteEnded := make(chan float64), make(chan error)
	go func() {
		allowedS := 0.0
		err := receive(soakScenario(`rat = "lte"`+"\nlte = { prbs = 6 }\n", length), func(e event.Event) {
			for open := true; open && stamp.Seconds(e) > allowedS; {
				allowedS, open = <-turns
			}
		})
		for range turns {
		}
		lteEnded <- err
	}()
	err = receive(scenario, func(e event.Event) {
		status, ok := e.(event.Status)
		if ok {
			turns <- status.T
		}
		if ok && len(footprints) < len(checkpoints) && status.T >= checkpoints[len(footprints)] {
			crowd.awaitResident(status.T)
			crowd.leave()
			footprints = append(footprints, settledFootprint(t, footprints))
			t.Logf("at %5.0f s: %v", status.T, footprints[len(footprints)-1])
			if len(footprints) == len(checkpoints) {
				close(release)
			}
		} else if ok && status.T >= nextVisit {
			crowd.awaitResident(status.T)
			crowd.change()
			nextVisit += visitSeconds
		}
	})
	close(turns)
	if err = errors.Join(err, <-lteEnded); err != nil || len(footprints) != len(checkpoints) {
		t.Errorf("the receiver passed %d checkpoints, and ended with %v", len(footprints), err)
	}

	var sent, kept []string
	for _, b := range Must(sim.NewNetwork(scenario)).Broadcasts() {
		if b.Start < length.Seconds() {
			sent = append(sent, b.Text)
		}
	}
	Eventually(t, "the webhook has every alert", func() bool { return len(hook.Keys()) >= printed.count("alert") })
	var keys []string
	s.End()
	checkSoakedCells(t, s.history.main, length)
	for query := (store.Query{}); ; {
		records := Must(s.history.main.Alerts(t.Context(), query))
		if len(records) == 0 {
			break
		}
		for _, r := range records {
			kept, keys, query.Before = slices.Insert(kept, 0, r.Text), append(keys, r.Key), r.Seq
			if len(r.Sightings) != 2 || slices.ContainsFunc(r.Sightings, func(b store.Sighting) bool {
				return b.State == event.BroadcastOnAir || b.Repeats < 2 || b.LastHeard.Sub(b.Time) > 21*time.Second
			}) {
				t.Errorf("%s has the sightings %+v", r.Text, r.Sightings)
			}
		}
	}
	stop(t, s)
	crowd.close()

	for where, got := range map[string][]string{"stdout": printed.alerts, "the browser": crowd.resident.alerts, "the history": kept} {
		if !slices.Equal(got, sent) {
			t.Errorf("%s has %d warnings of %d: %q", where, len(got), len(sent), got)
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(hook.Keys())), slices.Sorted(slices.Values(keys))) {
		t.Errorf("the webhook got %q, want %q", hook.Keys(), keys)
	}
	if printed.count("cell_lost") == 0 || crowd.lab.count("spectrum") == 0 || crowd.lab.count("block") == 0 {
		t.Errorf("the run was too easy: stdout had %v, and the lab %v", printed.types, crowd.lab.types)
	}
	t.Logf("%d warnings, %d browsers; stdout had %v; findings %v\n%s", len(sent), crowd.visits, printed.types, printed.findings, log)
}

// soakScenario returns the shipped one, with some lines of TOML before it.
func soakScenario(head string, length time.Duration) *sim.Scenario {
	scenario := Must(sim.Parse(append([]byte(head), Must(sim.Text("soak"))...)))
	scenario.Duration = length.Seconds()
	// The scenario's own outages are too short for the cell to be given up.
	scenario.Losses = append(scenario.Losses, sim.Loss{Kind: sim.LossRestart, Start: 50, End: 54, Every: 317})
	return scenario
}

// checkSoakedCells wants both cells listened to for most of the time but never all of it, in few rows.
func checkSoakedCells(t *testing.T, history *store.Store, length time.Duration) {
	cells := Must(history.Listened(t.Context(), "home", time.Time{}))
	for _, cell := range cells {
		var listenedS float64
		for _, span := range cell.Spans {
			listenedS += span.ListenedS
		}
		share := listenedS / length.Seconds()
		t.Logf("%s: listened to for %.1f %% of the time, in %d spans", cellid.Of(cell.SIB1).Name(), 100*share, len(cell.Spans))
		if share < 0.85 || share > 0.99 || len(cell.Spans) > int(2*length.Minutes()) || cell.Best.Position == nil {
			t.Error("that cannot be")
		}
	}
	points := len(Must(history.Positions(t.Context(), store.Query{Limit: store.MaxLimit})))
	if len(cells) != 2 || points < int(length/trackPeriod)*3/4 || points > int(length/trackPeriod)+1 {
		t.Errorf("%d cells, and %d points of the drive", len(cells), points)
	}
}

// A heldSource does not end until it is released, so that the receiver still holds
// its memory at the last checkpoint.
type heldSource struct {
	radio.Source
	release chan struct{}
}

func (s heldSource) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := s.Source.Read(ctx, buf)
	if errors.Is(err, io.EOF) {
		select {
		case <-s.release:
		case <-ctx.Done():
		}
	}
	return block, err
}

// A tally counts the events of a stream, and keeps only its alerts' texts.
type tally struct {
	mu              sync.Mutex
	types, findings map[string]int
	alerts          []string
	seconds         float64 // of the furthest status
}

func newTally() *tally { return &tally{types: map[string]int{}, findings: map[string]int{}} }

func (y *tally) add(object []byte) {
	e := Must(event.Unmarshal(object))
	y.mu.Lock()
	defer y.mu.Unlock()
	y.types[e.Type()]++
	switch e := e.(type) {
	case event.Alert:
		y.alerts = append(y.alerts, e.Text)
	case event.Finding:
		y.findings[e.Code]++
	case event.Status:
		y.seconds = max(y.seconds, e.T)
	}
}

func (y *tally) count(kind string) int {
	y.mu.Lock()
	defer y.mu.Unlock()
	return y.types[kind]
}

// A crowd is one browser that stays, one that stalls from checkpoint to checkpoint,
// and some that pay a short visit.
type crowd struct {
	t             *testing.T
	station       *Station
	resident, lab *tally
	stalled       *websocket.Conn
	visitors      []*websocket.Conn
	visits        int
	reading       sync.WaitGroup
}

func newCrowd(t *testing.T, s *Station) *crowd {
	c := &crowd{t: t, station: s, resident: newTally(), lab: newTally()}
	c.read(c.open(""), c.resident.add)
	return c
}

func (c *crowd) open(topics string) *websocket.Conn {
	socket, answer, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(c.station.URL(), "http")+"ws?topics="+topics, nil)
	if err != nil {
		c.t.Fatal(err)
	}
	answer.Body.Close()
	c.visits++
	return socket
}

func (c *crowd) read(socket *websocket.Conn, take func([]byte)) {
	c.reading.Go(func() {
		defer socket.Close()
		for {
			_, object, err := socket.ReadMessage()
			if err != nil {
				return
			}
			take(object)
		}
	})
}

// awaitResident keeps the signal from outrunning the one browser that must miss nothing.
func (c *crowd) awaitResident(seconds float64) {
	Eventually(c.t, "the browser has caught up", func() bool {
		c.resident.mu.Lock()
		defer c.resident.mu.Unlock()
		return c.resident.seconds >= seconds
	})
}

// change replaces the visitors. Every other time, one of them opens the lab.
func (c *crowd) change() {
	hadLab := len(c.visitors) > 2
	c.dismiss()
	if c.stalled == nil {
		c.stalled = c.open("trace")
	}
	c.visitors = append(c.visitors, c.open("heartbeat"), c.open("trace")) // the second reads nothing
	c.read(c.visitors[0], func([]byte) {})
	if !hadLab {
		lab := c.open("")
		if err := lab.WriteMessage(websocket.TextMessage, []byte("trace,plots")); err != nil {
			c.t.Fatal(err)
		}
		Eventually(c.t, "plots are made", c.station.PlotsWanted)
		c.visitors = append(c.visitors, lab)
		c.read(lab, c.lab.add)
	}
	for _, route := range []string{"", "api/state", "api/alerts", "api/findings", "api/deaf", "api/positions", "api/report?format=json", "metrics"} {
		Get(c.t, c.station.URL()+route)
	}
}

// dismiss has the first visitor say goodbye, and cuts the others off.
func (c *crowd) dismiss() {
	for i, socket := range c.visitors {
		if i == 0 {
			_ = socket.WriteMessage(websocket.CloseMessage, websocket.FormatCloseMessage(websocket.CloseGoingAway, ""))
		} else {
			_ = socket.NetConn().(*net.TCPConn).SetLinger(0)
		}
		socket.Close()
	}
	c.visitors = nil
}

// leave leaves the resident alone.
func (c *crowd) leave() {
	c.dismiss()
	if c.stalled != nil {
		c.stalled.Close()
		c.stalled = nil
	}
	http.DefaultClient.CloseIdleConnections()
	Eventually(c.t, "plots are no longer made", func() bool { return !c.station.PlotsWanted() })
}

// close waits for the resident, whose stream ends with the station.
func (c *crowd) close() {
	c.leave()
	c.reading.Wait()
}

// A footprint is what the process holds. Descriptors and resident memory are 0 without /proc.
type footprint struct {
	heapMB, residentMB      float64
	goroutines, descriptors int
}

func (f footprint) String() string {
	return fmt.Sprintf("heap %.1f MB, resident %.1f MB, %d goroutines, %d descriptors", f.heapMB, f.residentMB, f.goroutines, f.descriptors)
}

func measureFootprint() footprint {
	var memory runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&memory)
	f := footprint{heapMB: float64(memory.HeapAlloc) / 1e6, goroutines: runtime.NumGoroutine()}
	if open, err := os.ReadDir("/proc/self/fd"); err == nil {
		f.descriptors = len(open)
	}
	var pages, residentPages int
	statm, _ := os.ReadFile("/proc/self/statm")
	if _, err := fmt.Sscan(string(statm), &pages, &residentPages); err == nil {
		f.residentMB = float64(residentPages*os.Getpagesize()) / 1e6
	}
	return f
}

// settledFootprint gives the server time to notice who has left, and fails if the
// footprint stays above the first one.
func settledFootprint(t *testing.T, earlier []footprint) footprint {
	const (
		// Bounded stores are still filling: the pools of soft bits, and the page's 1000 alerts.
		heapSlackMB = 4
		// Pools may add a connection, to the history or to the webhook.
		slack = 4
	)
	for deadline := time.Now().Add(30 * time.Second); ; {
		time.Sleep(200 * time.Millisecond)
		f := measureFootprint()
		if len(earlier) == 0 {
			return f
		}
		first := earlier[0]
		if f.heapMB <= first.heapMB+heapSlackMB && f.goroutines <= first.goroutines+slack && f.descriptors <= first.descriptors+slack {
			return f
		}
		if time.Now().After(deadline) {
			t.Errorf("grew from %v to %v", first, f)
			return f
		}
	}
}
