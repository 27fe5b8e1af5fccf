package station

import (
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// A site is a data folder, on which stations are started.
type site struct {
	t         *testing.T
	dir, path string
	out       *Buffer
}

func newSite(t *testing.T) site {
	dir := filepath.Join(t.TempDir(), "data")
	return site{t, dir, filepath.Join(dir, store.FileName), new(Buffer)}
}

func (p site) start(hooks ...*Endpoint) *Station {
	config := configOf(p.dir, p.out)
	config.tick, config.handover = 20*time.Millisecond, time.Millisecond
	for _, hook := range hooks {
		config.Outputs.Webhooks = append(config.Outputs.Webhooks, Must(output.NewWebhook(hook.URL)))
	}
	return Must(Start(p.t.Context(), config))
}

// run starts a station, has it hear these events, and stops it.
func (p site) run(hooks []*Endpoint, events ...event.Event) {
	s := p.start(hooks...)
	handle(s, events...)
	stop(p.t, s)
}

func (p site) awaitLog(part string) {
	p.t.Helper()
	Eventually(p.t, "the log says "+part, func() bool { return strings.Contains(p.out.String(), part) })
}

func (p site) wantStored(keys ...string) {
	p.t.Helper()
	var got []string
	for _, r := range stored(p.t, p.dir) {
		got = append(got, r.Key)
	}
	if slices.Sort(got); !slices.Equal(got, keys) {
		p.t.Errorf("stored %v, want %v\n%s", got, keys, p.out)
	}
}

func (p site) wantDelivered(hook *Endpoint, keys ...string) {
	p.t.Helper()
	got := func() []string { return slices.Compact(slices.Sorted(slices.Values(hook.Keys()))) }
	if Eventually(p.t, "all is delivered", func() bool { return len(got()) >= len(keys) }); !slices.Equal(got(), keys) {
		p.t.Errorf("delivered %v, want %v", got(), keys)
	}
}

func key(n int, occurrence string) string { return "air-" + Alert(n).ID + "-" + occurrence }

func downEndpoint(t *testing.T) *Endpoint {
	hook := NewEndpoint(t)
	hook.Status.Store(http.StatusBadGateway)
	return hook
}

func TestAnAlertOutlastsAFailingDiskAndWebhookUnderOneKey(t *testing.T) {
	for name, mendsBeforeTheStop := range map[string]bool{"mended": true, "stopped first": false} {
		t.Run(name, func(t *testing.T) {
			p, hook := newSite(t), downEndpoint(t)
			earlier := Must(store.Open(t.Context(), p.dir, store.Options{}))
			save(t, earlier, time.Now().Add(-48*time.Hour), Alert(1))
			earlier.Close()
			s := p.start(hook)
			mend := FillHistory(t, p.path)
			handle(s, Alert(1), Alert(2), Alert(2))
			for _, route := range []string{"api/alerts", "feed.atom", "api/export", "cap/" + key(1, "2") + ".xml"} {
				if got := Get(t, s.URL()+route); !strings.Contains(got, key(1, "2")) {
					t.Errorf("%s lacks it: %s", route, got)
				}
			}
			if mendsBeforeTheStop {
				mend()
				p.awaitLog("being written again")
				mend = func() {}
			}
			stop(t, s)
			mend()
			hook.Status.Store(0)
			s = p.start(hook)
			handle(s, Alert(1), Alert(2))
			p.wantDelivered(hook, key(1, "2"), key(2, "1"))
			stop(t, s)
			if p.wantStored(key(1, "1"), key(1, "2"), key(2, "1")); count(p.out, "alert") != 2 {
				t.Errorf("printed:\n%s", p.out)
			}
		})
	}
}

func TestAHistoryThatIsLockedAtTheStartStillKnowsItsAlerts(t *testing.T) {
	t.Parallel() // it mostly waits for SQLite to give up
	for _, lock := range []func(testing.TB, string) func(){LockHistory, SealHistory} {
		p, hook := newSite(t), NewEndpoint(t)
		p.run(nil, Alert(1))
		unlock := lock(t, p.path)
		s := p.start(hook)
		handle(s, Alert(1), Alert(2))
		p.wantDelivered(hook, key(2, "1"))
		unlock()
		stop(t, s)
		if p.wantStored(key(1, "1"), key(2, "1")); count(p.out, "alert") != 2 {
			t.Errorf("printed:\n%s", p.out)
		}
	}
}

func TestAFolderThatCannotBeMadeIsTriedAgain(t *testing.T) {
	p := newSite(t)
	Must(os.Create(p.dir)).Close()
	s := p.start()
	defer stop(t, s)
	handle(s, Alert(1))
	os.Remove(p.dir)
	p.awaitLog("being written again")
	p.wantStored(key(1, "1"))
}

func TestADeletedHistoryIsWrittenBack(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows deletes no open file")
	}
	for _, deleted := range []string{"", store.FileName} {
		p, hook := newSite(t), downEndpoint(t)
		s := p.start(hook)
		handle(s, Alert(1))
		if err := os.Rename(filepath.Join(p.dir, deleted), p.dir+".gone"); err != nil {
			t.Fatal(err)
		}
		os.RemoveAll(p.dir + ".gone")
		p.awaitLog("written back")
		hook.Status.Store(0)
		handle(s, Alert(1), Alert(2))
		p.wantDelivered(hook, key(1, "1"), key(2, "1"))
		stop(t, s)
		p.wantStored(key(1, "1"), key(2, "1"))
	}
}

func TestASecondStationOnAFolderIsToldAndTakesNothingOfTheFirst(t *testing.T) {
	p, firstHook, secondHook := newSite(t), downEndpoint(t), NewEndpoint(t)
	first := p.start(firstHook)
	handle(first, Alert(1))
	demo := serve(t, Config{DataDir: p.dir})
	second := p.start(secondHook)
	defer stop(t, second)
	if told := Get(t, second.URL()+"api/state"); !strings.Contains(told, "--data-dir") || demo.live.State().HistoryProblem != "" {
		t.Errorf("the second has %s; another origin has %+v", told, demo.live.State())
	}
	handle(second, Alert(1), Alert(2))
	p.wantDelivered(secondHook, key(1, "1"), key(2, "1"))
	p.wantStored(key(1, "1"))
	firstHook.Status.Store(0)
	p.wantDelivered(firstHook, key(1, "1"))
	stop(t, first)
	p.awaitLog("being written again")
	p.wantStored(key(1, "1"), key(2, "1"))
}

func TestWaitingAlertsFollowACorrectedWebhook(t *testing.T) {
	p, kept, wrong, right := newSite(t), NewEndpoint(t), downEndpoint(t), NewEndpoint(t)
	s := p.start(kept, wrong)
	handle(s, Alert(1))
	Eventually(t, "one has it", func() bool { return s.outputs.Tallies(t.Context())[0].Waiting == 0 })
	stop(t, s)
	p.run([]*Endpoint{kept})
	p.awaitLog("kept for a week")
	s = p.start(right, kept)
	p.wantDelivered(right, key(1, "1"))
	p.awaitLog("go to the new one")
	if stop(t, s); len(kept.Keys()) != 1 {
		t.Errorf("the webhook that stayed got %v", kept.Keys())
	}
}

func TestAPauseIsADeafSpan(t *testing.T) {
	var slept, readings atomic.Int64
	config := configOf(t.TempDir(), new(Buffer))
	config.bootClock = func() time.Duration {
		defer readings.Add(1)
		return time.Duration(slept.Load())
	}
	s := Must(Start(t.Context(), config))
	defer stop(t, s)
	handle(s, Listening(1))
	Eventually(t, "the clock is read", func() bool { return readings.Load() > 0 })
	slept.Store(int64(15 * time.Second))
	var spans []store.DeafSpan
	Eventually(t, "there is a span", func() bool {
		spans = Must(s.history.main.DeafSpans(t.Context(), store.Query{}))
		return len(spans) > 0
	})
	if spans[0].Reason != reasonPaused || spans[0].End.Sub(spans[0].Start) != 15*time.Second {
		t.Errorf("got %+v", spans)
	}
}
