package main

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

func labEvents[E event.Event](t *testing.T, args ...string) (events []E) {
	t.Helper()
	status, stdout, stderr := command(t, append(args, "--json")...)
	if status != statusDone {
		t.Fatalf("%v: status %d: %s", args, status, stderr)
	}
	for line := range strings.Lines(stdout) {
		e, err := event.Unmarshal([]byte(line))
		if err != nil {
			t.Fatal(err)
		}
		if e, is := e.(E); is {
			events = append(events, e)
		}
	}
	return events
}

func TestDecodeCompareAndCheckAsAUserRunsThem(t *testing.T) {
	const recordings = "../../testdata/recordings/"
	for _, c := range []struct {
		args   []string
		status int
		says   string
	}{
		{[]string{"decode", "001011003000018000"}, statusDone, "Earthquake warning"},
		{[]string{"decode", "0x00, 0x10 11:00:30:00\n01 80 00"}, statusDone, "Earthquake warning"},
		{[]string{"decode", "001011003000018000", "0g"}, statusFailed, "message 2"},
		{[]string{"decode", "0010"}, statusFailed, "whole"},
		{[]string{"decode"}, statusUsage, "hex"},
		{[]string{"check", recordings + "ocudu-fdd15-cmas.sigmf-meta", "--expect-id", "4371", "--expect-text", "Flash flood", "--within", "1s"}, statusDone, "PASS"},
		{[]string{"check", recordings + "oai-fdd15-shared-si.sigmf-meta"}, statusFailed, "no Short Message"},
		{[]string{"check", "sim:fault-coding-mismatch", "--duration", "1.5s"}, statusFailed, "Segment 0: 0154455354"},
		{[]string{"check", "sim:standard", "--duration", "1.5s", "--expect", os.DevNull}, statusFailed, "is not listed"},
		{[]string{"check", "sim:standard", "--expect", "no-such.toml"}, statusFailed, "no-such.toml"},
		{[]string{"check", "sim:standard", "--fail-on", "warnings"}, statusUsage, "paging-incomplete"},
		{[]string{"check"}, statusUsage, "--device"},
		{[]string{"check", "sim:standard", "--expect-id", "70000"}, statusUsage, "65535"},
		{[]string{"compare", "sim:standard", "--report", "capture.sigmf-data"}, statusUsage, ".html"},
		{[]string{"compare", "sim:standard", "--rrc-state", "asleep"}, statusUsage, "connected"},
	} {
		if status, stdout, stderr := command(t, c.args...); status != c.status || !strings.Contains(stdout+stderr, c.says) {
			t.Errorf("%q: status %d, want %d and %q in:\n%s%s", c.args, status, c.status, c.says, stdout, stderr)
		}
	}
}

func TestACheckOfASilentGNBIsInconclusive(t *testing.T) {
	gNB, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer gNB.Close()
	defer func(usual time.Duration) { labPatience = usual }(labPatience)
	labPatience = time.Millisecond
	status, stdout, stderr := command(t, "check", "--device", "zmq:tcp://"+gNB.Addr().String(), "--rate", "11.52M", "--json")
	if status != statusFailed || !strings.Contains(stdout, `"errors":[],"inconclusive":true`) || !strings.Contains(stderr, "no samples came") {
		t.Errorf("status %d:\n%s%s", status, stdout, stderr)
	}
}

// compare decodes once, and works out the rest. A receiver that a policy really steers must agree.
func TestCompareAgreesWithASteeredReceiver(t *testing.T) {
	signal, report := []string{"sim:unpaged-second", "--ue-id", "3", "--duration", "3.6s"}, filepath.Join(t.TempDir(), "report.html")
	policies := labEvents[event.Policy](t, append([]string{"compare", "--report", report}, signal...)...)
	if page, err := os.ReadFile(report); len(policies) != 9 || err != nil || !strings.Contains(string(page), "Warning 2 missed") {
		t.Fatalf("%d policies; the report: %v", len(policies), err)
	}
	for _, p := range policies {
		var alerts, blocks int
		for _, e := range labEvents[event.Event](t, append([]string{"replay", "--trace", "--policy", p.Name}, signal...)...) {
			switch e.(type) {
			case event.Alert:
				alerts++
			case event.Block:
				blocks++
			}
		}
		if alerts != p.Alerts || blocks > p.AwakeSlots {
			t.Errorf("steered, %s gives %d alerts from %d blocks; compare says %+v", p.Name, alerts, blocks, p)
		}
	}
}
