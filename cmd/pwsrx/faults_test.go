//go:build unix

package main

import (
	"encoding/json"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// A process is a daemon that hears the three warnings of one burstScenario.
type process struct {
	*exec.Cmd
	t     *testing.T
	burst int
	log   Buffer
}

// startDaemon starts one whose stdout is "read", "blocked" or "closed".
func startDaemon(t *testing.T, burst int, stdout string, args ...string) *process {
	args = append(args, "--device", "sim:"+writeFile(t, "s.toml", burstScenario(burst)), "--rat", "nr", "--json", "--listen", "127.0.0.1:0", "--config", os.DevNull)
	p := &process{Cmd: exec.CommandContext(t.Context(), os.Args[0], args...), t: t, burst: burst}
	p.Env, p.Stdout, p.Stderr = []string{"TEST_AS_PWSRX=1"}, new(Buffer), &p.log
	if stdout != "read" {
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		defer writer.Close()
		t.Cleanup(func() { reader.Close() })
		if p.Stdout = writer; stdout == "closed" {
			reader.Close()
		}
		for written := 0; stdout == "blocked" && written == 0; {
			_ = writer.SetWriteDeadline(time.Now().Add(20 * time.Millisecond))
			written, _ = writer.Write(make([]byte, 4<<20))
		}
	}
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *process) signal(signal syscall.Signal) {
	if err := p.Process.Signal(signal); err != nil {
		p.t.Fatalf("%v: %s", err, &p.log)
	}
}

func (p *process) awaitLog(pattern string) (match string) {
	p.t.Helper()
	wanted := regexp.MustCompile(pattern)
	Eventually(p.t, "the log has "+pattern, func() bool {
		match = wanted.FindString(p.log.String())
		return match != ""
	})
	return match
}

// awaitAlerts returns the keys of its burst on the page, once there are so many.
func (p *process) awaitAlerts(least int) (keys []string) {
	page := p.awaitLog(`http://127.0.0.1:\d+/`)
	Eventually(p.t, "the page has its alerts", func() bool {
		var records []store.Record
		if err := json.Unmarshal([]byte(Get(p.t, page+"api/alerts")), &records); err != nil {
			p.t.Fatal(err)
		}
		keys = keysOf(slices.DeleteFunc(records, func(r store.Record) bool { return r.SerialNumber != p.burst<<4 }))
		return len(keys) >= least
	})
	return keys
}

func keysOf(records []store.Record) (keys []string) {
	for _, r := range records {
		keys = append(keys, r.Key)
	}
	return keys
}

// faults are those of one run.
type faults struct {
	disk, stdout     string
	webhookFails     bool
	pause            time.Duration
	alertsBeforeStop int
	stop             syscall.Signal
}

// mixFaults deals each kind of fault out over the runs, so that each comes up.
func mixFaults(random *rand.Rand) []faults {
	disks := []string{"locked", "locked", "full", "full", "full", "sound"}
	stdouts := []string{"blocked", "blocked", "blocked", "closed", "read", "read"}
	stops := []syscall.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGKILL, syscall.SIGKILL, syscall.SIGTERM, syscall.SIGTERM}
	runs := make([]faults, len(disks))
	stdoutOrder, stopOrder, webhookOrder := random.Perm(len(runs)), random.Perm(len(runs)), random.Perm(len(runs))
	for i, disk := range random.Perm(len(runs)) {
		runs[i] = faults{
			disk: disks[disk], stdout: stdouts[stdoutOrder[i]], stop: stops[stopOrder[i]], webhookFails: webhookOrder[i] >= 2,
			pause: time.Duration(random.IntN(100)) * time.Millisecond, alertsBeforeStop: 1 + random.IntN(3),
		}
	}
	return runs
}

func TestEveryAnnouncedAlertIsStoredOnceAndDeliveredThroughAMixOfFaults(t *testing.T) {
	t.Parallel()
	dir, hook := t.TempDir(), NewEndpoint(t)
	Must(store.Open(t.Context(), dir, store.Options{})).Close()
	var announced []string
	run := func(burst int, f faults, beforeStop func()) {
		t.Logf("%+v", f)
		if spoil := map[string]func(testing.TB, string) func(){"locked": LockHistory, "full": FillHistory}[f.disk]; spoil != nil {
			defer spoil(t, filepath.Join(dir, store.FileName))()
		}
		if hook.Status.Store(0); f.webhookFails {
			hook.Status.Store(http.StatusBadGateway)
		}
		p := startDaemon(t, burst, f.stdout, "--data-dir", dir, "--webhook", hook.URL)
		p.awaitAlerts(1)
		p.signal(syscall.SIGSTOP)
		time.Sleep(f.pause)
		p.signal(syscall.SIGCONT)
		announced = append(announced, p.awaitAlerts(f.alertsBeforeStop)...)
		beforeStop()
		p.signal(f.stop)
		if err := p.Wait(); err != nil && f.stop != syscall.SIGKILL {
			t.Errorf("%v: %s", err, &p.log)
		}
	}
	for i, f := range mixFaults(rand.New(rand.NewPCG(15, 1))) {
		run(i+1, f, func() {})
	}
	stored := func() []store.Record {
		history := Must(store.OpenReadOnly(t.Context(), dir))
		defer history.Close()
		return Must(history.Alerts(t.Context(), store.Query{Origin: "sim"}))
	}
	lacks := func(all, some []string) bool {
		return slices.ContainsFunc(some, func(key string) bool { return !slices.Contains(all, key) })
	}
	// The last run hears the first one's warnings again.
	run(1, faults{stdout: "read", alertsBeforeStop: 3, stop: syscall.SIGTERM}, func() {
		Eventually(t, "all is stored and delivered", func() bool {
			keys := keysOf(stored())
			return !lacks(keys, announced) && !lacks(hook.Keys(), keys)
		})
	})
	ids := map[string]bool{}
	for _, r := range stored() {
		ids[r.ID] = true
	}
	if keys := keysOf(stored()); len(ids) != len(keys) || lacks(keys, hook.Keys()) {
		t.Errorf("stored %v, delivered %v", keys, hook.Keys())
	}
	t.Logf("%d alerts stored, and delivered in %d requests", len(ids), len(hook.Keys()))
}

func TestAPauseAndAHangupAreTold(t *testing.T) {
	t.Parallel()
	p := startDaemon(t, 1, "read", "--data-dir", t.TempDir())
	p.awaitAlerts(1)
	p.signal(syscall.SIGSTOP)
	time.Sleep(3500 * time.Millisecond)
	p.signal(syscall.SIGCONT)
	p.awaitLog("was paused")
	if signal.Ignored(syscall.SIGHUP) {
		t.Skip("the daemon inherits an ignored SIGHUP")
	}
	p.signal(syscall.SIGHUP)
	if err := p.Wait(); err != nil || !strings.Contains(p.log.String(), "SIGHUP") || !strings.Contains(p.Stdout.(*Buffer).String(), `"summary"`) {
		t.Errorf("%v: %s", err, &p.log)
	}
}

func TestAClosedStdoutEndsADaemonThatHasNoOutputWithAWord(t *testing.T) {
	t.Parallel()
	p := startDaemon(t, 1, "closed", "--data-dir", t.TempDir())
	if err := p.Wait(); p.ProcessState.ExitCode() != statusFailed || !strings.Contains(p.log.String(), "stdout was closed") {
		t.Errorf("%v: %s", err, &p.log)
	}
}
