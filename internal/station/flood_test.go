package station

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// BenchmarkFlood gives a station with the least quota, and a webhook that is
// down, one alert an operation from one cell. Run it with -benchtime 50000x.
func BenchmarkFlood(b *testing.B) {
	hook := NewEndpoint(b)
	hook.Status.Store(503)
	config := configOf(b.TempDir(), new(Buffer))
	config.Quota, config.Printer = 16e6, console.New(io.Discard, console.Options{})
	config.Outputs.Webhooks = []output.Webhook{Must(output.NewWebhook(hook.URL))}
	s := Must(Start(b.Context(), config))
	n := 0
	for b.Loop() {
		a := Alert(n)
		if n++; n%10000 != 1 { // those others come from a cell that does not flood
			a.PCI, a.Text = 666, strings.Repeat(a.Text+" ", 40)
		}
		s.Handle(a)
	}
	handle(s, Listening(1))
	for quiet := 0; quiet < n; quiet += 10000 {
		Must(s.history.main.Alert(b.Context(), "", Alert(quiet).ID))
	}
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	stop(b, s)
	b.ReportMetric(float64(memory.HeapAlloc)/1e6, "heap-MB")
	b.ReportMetric(float64(Must(os.Stat(filepath.Join(config.DataDir, store.FileName))).Size())/1e6, "disk-MB")
}
