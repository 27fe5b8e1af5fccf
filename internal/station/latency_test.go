package station

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/sim"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

// A timedSource notes when its signal began.
type timedSource struct {
	radio.Source
	began time.Time
}

func (s *timedSource) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	if s.began.IsZero() {
		s.began = time.Now()
	}
	return s.Source.Read(ctx, buf)
}

// BenchmarkSlotToBrowser times 20 two-segment warnings of a cell at true pace,
// from the start of the last segment's slot, through the receiver and a commit
// to disk, to each of 200 WebSocket clients. All of it runs in this process.
func BenchmarkSlotToBrowser(b *testing.B) {
	const clients, warnings, slot = 200, 20, time.Millisecond
	scenario := Must(sim.Parse(fmt.Appendf(nil, `duration = %d
warning = [{ message_id = 4371, start = 0.5, end = 0.9, count = %d, every = 0.5, text = "TEST {n} %s" }]`, warnings/2+1, warnings, strings.Repeat("long ", 25))))
	var delays []time.Duration
	for b.Loop() {
		config := configOf(b.TempDir(), new(Buffer))
		config.Origin, config.Printer = "sim", console.New(io.Discard, console.Options{})
		s := Must(Start(b.Context(), config))
		var (
			browsing sync.WaitGroup
			mu       sync.Mutex
			origins  []time.Time // when the signal would have begun, had there been no delay
		)
		for range clients {
			socket, _, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(s.URL(), "http")+"ws", nil)
			if err != nil {
				b.Fatal(err)
			}
			browsing.Go(func() {
				defer socket.Close()
				for {
					_, object, err := socket.ReadMessage()
					if err != nil {
						return
					}
					if arrived := time.Now(); strings.HasPrefix(string(object), `{"type":"alert"`) {
						t := Must(event.Unmarshal(object)).(event.Alert).T
						mu.Lock()
						origins = append(origins, arrived.Add(-time.Duration(t*float64(time.Second)).Truncate(slot)))
						mu.Unlock()
					}
				}
			})
		}
		source := &timedSource{Source: Must(sim.NewSource(scenario, true))}
		if err := receiver.Run(b.Context(), source, receiver.Options{Trace: true}, s.Handle); err != nil {
			b.Fatal(err)
		}
		stop(b, s)
		if browsing.Wait(); len(origins) != clients*warnings {
			b.Fatalf("%d of %d alerts arrived", len(origins), clients*warnings)
		}
		for _, origin := range origins {
			delays = append(delays, origin.Sub(source.began))
		}
	}
	slices.Sort(delays)
	b.ReportMetric(delays[len(delays)/2].Seconds()*1e3, "median-ms")
	b.ReportMetric(delays[len(delays)-1].Seconds()*1e3, "worst-ms")
}
