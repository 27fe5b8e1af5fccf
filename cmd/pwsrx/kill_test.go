//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// init makes the test program pwsrx itself, for a test that needs a process.
func init() {
	if os.Getenv("TEST_AS_PWSRX") != "" {
		main()
	}
}

// runUntil starts the daemon, and sends it a signal some time after the first
// event of a type that ready accepts. It returns all that the daemon printed.
func runUntil(t *testing.T, args []string, ready func(kind string) bool, delay time.Duration, signal syscall.Signal) (events []event.Event, exit error) {
	daemon := exec.CommandContext(t.Context(), os.Args[0], append(args, "--json", "--listen", "off", "--config", os.DevNull)...)
	var log stationtest.Buffer
	daemon.Env, daemon.Stderr = []string{"TEST_AS_PWSRX=1"}, &log
	lines := bufio.NewScanner(stationtest.Must(daemon.StdoutPipe()))
	if err := daemon.Start(); err != nil {
		t.Fatal(err)
	}
	var timer *time.Timer
	arm := func(kind string) {
		if timer == nil && ready(kind) {
			timer = time.AfterFunc(delay, func() { _ = daemon.Process.Signal(signal) })
		}
	}
	for arm("start"); lines.Scan(); {
		e := stationtest.Must(event.Unmarshal(lines.Bytes()))
		events = append(events, e)
		arm(e.Type())
	}
	if exit = daemon.Wait(); timer == nil || strings.Contains(log.String(), "history") {
		t.Fatalf("%v: %s", exit, &log)
	}
	return events, exit
}

func TestKillingTheDaemonLosesNothing(t *testing.T) {
	const kills = 100
	dir, hook, random := t.TempDir(), stationtest.NewEndpoint(t), rand.New(rand.NewPCG(1, 2))
	argsOf := func(run int) []string { // two runs in a row hear the same warnings
		return []string{"--device", "sim:" + writeFile(t, "s.toml", burstScenario(run/2)), "--data-dir", dir, "--webhook", hook.URL}
	}
	warning := func(kind string) bool { return kind == "alert" || kind == "heard" }
	var printed []event.Event
	for run := range kills {
		// While it opens its history; around its first alerts; as it delivers one and hears the next.
		ready, within := func(string) bool { return true }, 30*time.Millisecond
		switch run % 5 {
		case 1, 2:
			ready, within = func(kind string) bool { return kind == "sib1" }, 90*time.Millisecond
		case 3, 4:
			ready, within = warning, 25*time.Millisecond
		}
		events, _ := runUntil(t, argsOf(run), ready, time.Duration(random.Int64N(int64(within))), syscall.SIGKILL)
		printed = append(printed, events...)
	}
	var records []store.Record
	stationtest.Eventually(t, "every stored alert is delivered", func() bool {
		events, exit := runUntil(t, argsOf(kills), warning, 0, syscall.SIGTERM)
		if printed = append(printed, events...); exit != nil || events[len(events)-1].Type() != "summary" {
			t.Fatalf("SIGTERM: %v, after %v", exit, events)
		}
		_, exported, _ := command(t, "export", "--data-dir", dir)
		if err := json.Unmarshal([]byte(exported), &records); err != nil {
			t.Fatal(err)
		}
		return !slices.ContainsFunc(records, func(r store.Record) bool { return !slices.Contains(hook.Keys(), r.Key) })
	})

	stored, announced := map[string]int{}, map[string]int{}
	for _, r := range records {
		if stored[r.ID]++; stored[r.ID] > 1 {
			t.Errorf("%s is stored twice", r.ID)
		}
	}
	for _, e := range printed {
		if a, ok := e.(event.Alert); ok {
			if announced[a.ID]++; announced[a.ID] > 1 || stored[a.ID] == 0 {
				t.Errorf("%s is announced %d times, and stored %d", a.ID, announced[a.ID], stored[a.ID])
			}
		}
	}
	delivered := slices.Compact(slices.Sorted(slices.Values(hook.Keys())))
	figures := fmt.Sprintf("%d stored, %d printed, %d delivered in %d requests", len(stored), len(announced), len(delivered), len(hook.Keys()))
	if t.Log(figures); len(announced) < kills/10 || len(delivered) != len(stored) {
		t.Error(figures)
	}
}
