package station

import (
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/web"
)

func configOf(dir string, out *Buffer) Config {
	return Config{
		Identity: output.Identity{Name: "home", Origin: "air"}, DataDir: dir, Web: web.Config{Listen: "127.0.0.1:0"},
		Printer: console.New(out, console.Options{JSON: true}), Log: zerolog.New(out),
	}
}

// handle returns once the events are announced.
func handle(s *Station, events ...event.Event) {
	for _, e := range events {
		done := make(chan struct{})
		s.Submit(Message{Origin: "air", Station: "home", Event: e, Done: func() { close(done) }})
		<-done
	}
}

func stop(t testing.TB, s *Station) {
	t.Helper()
	if err := s.Close(); err != nil {
		t.Error(err)
	}
}

func count(out *Buffer, kind string) int { return strings.Count(out.String(), `{"type":"`+kind+`"`) }

func stored(t *testing.T, dir string) []store.Record {
	history := Must(store.OpenReadOnly(t.Context(), dir))
	defer history.Close()
	return Must(history.Alerts(t.Context(), store.Query{}))
}

type writerFunc func([]byte)

func (f writerFunc) Write(p []byte) (int, error) {
	f(p)
	return len(p), nil
}

func TestAnAlertIsOnDiskFirstAndAnnouncedOnce(t *testing.T) {
	dir, out, hook := t.TempDir(), new(Buffer), NewEndpoint(t)
	config := configOf(dir, out)
	config.Outputs.Webhooks = []output.Webhook{Must(output.NewWebhook(hook.URL))}
	config.Printer = console.New(writerFunc(func(line []byte) {
		if Must(out.Write(line)); len(stored(t, dir)) != 1 {
			t.Errorf("announced before it was stored: %s", line)
		}
	}), console.Options{JSON: true})
	for range 2 {
		s := Must(Start(t.Context(), config))
		handle(s, Listening(1, 2), Alert(1))
		Eventually(t, "it is delivered", func() bool { return strings.Contains(Get(t, s.URL()+"metrics"), `waiting{output="webhook-1"} 0`) })
		for route, want := range map[string]string{
			"api/alerts": `"level":"single"`, "feed.atom": "number 1", "api/export?format=csv": "number 1",
			"metrics": `pwsrx_cell_snr_db{pci="2",ssb_hz="1842050000"} 12`,
		} {
			if got := Get(t, s.URL()+route); !strings.Contains(got, want) {
				t.Errorf("no %s in %s: %s", want, route, got)
			}
		}
		stop(t, s)
	}
	if count(out, "alert") != 1 || count(out, "heard") != 1 || len(hook.Keys()) != 1 {
		t.Errorf("delivered %v; printed:\n%s", hook.Keys(), out)
	}
}

func TestAFailingDiskStopsNoAlert(t *testing.T) {
	dir, out, hook := t.TempDir(), new(Buffer), NewEndpoint(t)
	config := configOf(dir, out)
	config.Outputs.Webhooks = []output.Webhook{Must(output.NewWebhook(hook.URL))}
	s := Must(Start(t.Context(), config))
	handle(s, Alert(1))
	empty := FillHistory(t, filepath.Join(dir, store.FileName))
	handle(s, Alert(2), Alert(2), Alert(1), Alert(3))
	Eventually(t, "all are delivered", func() bool { return len(hook.Keys()) == 3 && s.outputs.Tallies(t.Context())[0].Waiting == 0 })
	if count(out, "alert") != 3 || !strings.Contains(Get(t, s.URL()+"api/alerts"), "number 3") ||
		!strings.Contains(Get(t, s.URL()+"api/state"), "disk is full") || !strings.Contains(Get(t, s.URL()+"metrics"), "history_ok 0") {
		t.Errorf("not announced, or the trouble is not shown:\n%s", out)
	}
	empty()
	stop(t, s)
	if len(stored(t, dir)) != 3 || len(hook.Keys()) != 3 {
		t.Errorf("%d stored; delivered %v", len(stored(t, dir)), hook.Keys())
	}
}

func TestAStationRunsWithNoFolder(t *testing.T) {
	file, out := filepath.Join(t.TempDir(), "file"), new(Buffer)
	Must(os.Create(file)).Close()
	s := Must(Start(t.Context(), configOf(file, out)))
	defer stop(t, s)
	if handle(s, Alert(1), Alert(1)); count(out, "alert") != 1 || !strings.Contains(Get(t, s.URL()+"api/state"), "cannot be opened") {
		t.Errorf("got:\n%s", out)
	}
}

func TestAJumpOfTheWallClockChangesNothing(t *testing.T) {
	var years atomic.Int64
	dir, out := t.TempDir(), new(Buffer)
	config := configOf(dir, out)
	config.Clock = func() time.Time { return time.Now().AddDate(int(years.Load()), 0, 0) }
	s := Must(Start(t.Context(), config))
	defer stop(t, s)
	for n, jump := range []int64{0, 10, -50} {
		years.Store(jump)
		handle(s, Listening(1), Alert(0), Alert(n))
		Get(t, s.URL()+"healthz")
	}
	if spans := Must(s.history.main.DeafSpans(t.Context(), store.Query{})); count(out, "alert") != 3 || stored(t, dir)[0].ID != Alert(2).ID || len(spans) != 0 {
		t.Errorf("spans %v; printed:\n%s", spans, out)
	}
}

func TestDeafSpansFollowTheStatus(t *testing.T) {
	s := Must(Start(t.Context(), configOf(t.TempDir(), new(Buffer))))
	handle(s, event.Status{Stage: event.StageSearching}, event.Status{Stage: event.StageSSB}, Listening(1), Listening(1),
		event.Status{Stage: event.StageNoSamples, Reason: "unplugged"}, Listening(1))
	stop(t, s)
	history := Must(store.OpenReadOnly(t.Context(), s.config.DataDir))
	defer history.Close()
	var got []string
	for _, span := range Must(history.DeafSpans(t.Context(), store.Query{})) {
		if got = append(got, span.Reason); span.End.IsZero() {
			got = append(got, "(open)")
		}
	}
	if strings.Join(got, "; ") != reasonStopped+"; (open); no samples: unplugged; no cell found" {
		t.Errorf("got %q", got)
	}
}

func TestSystemdHearsOfReadinessLifeAndTheEnd(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("systemd is Linux's")
	}
	path := filepath.Join(t.TempDir(), "s")
	socket := Must(net.ListenPacket("unixgram", path))
	defer socket.Close()
	var heard Buffer
	go func() {
		for message := make([]byte, 256); ; {
			n, _, err := socket.ReadFrom(message)
			if err != nil {
				return
			}
			Must(heard.Write(message[:n]))
		}
	}()
	t.Setenv("NOTIFY_SOCKET", path)
	t.Setenv("WATCHDOG_USEC", "60000")
	t.Setenv("WATCHDOG_PID", "")
	s := Must(Start(t.Context(), configOf(t.TempDir(), new(Buffer))))
	Eventually(t, "the watchdog is fed", func() bool {
		handle(s, Listening(1))
		return strings.Contains(heard.String(), "READY=1WATCHDOG=1")
	})
	stop(t, s)
	Eventually(t, "the end is told", func() bool { return strings.Contains(heard.String(), "STOPPING=1") })

	notifyReady(zerolog.Nop())
	(&watchdog{timeout: time.Second, heard: time.Now().Add(-time.Minute)}).feed()
	notifyStopping()
	Eventually(t, "a receiver that hangs has fed nothing", func() bool { return strings.HasSuffix(heard.String(), "READY=1STOPPING=1") })
}
