package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func TestReportOfAReplayedTestDay(t *testing.T) {
	dir := t.TempDir()
	if status, _, stderr := command(t, "replay", "sim:test-day", "--duration", "5s", "--data-dir", dir); status != statusDone {
		t.Fatal(stderr)
	}
	_, stdout, stderr := command(t, "report", "--data-dir", dir, "--format", "json")
	var rows []struct {
		RAT, State string
		PLMNs      []string
		DelayS     float64 `json:"delay_s"`
	}
	if err := json.Unmarshal([]byte(stdout), &rows); err != nil || !strings.Contains(stderr, "origin sim") {
		t.Fatal(err, stdout, stderr)
	}
	var got []string
	for _, r := range rows {
		got = append(got, fmt.Sprintf("%s %s %s %.1f", r.PLMNs, r.RAT, r.State, r.DelayS))
	}
	if got, want := strings.Join(got, ", "), "[001-01] nr sent 0.0, [001-02] lte sent 1.5, [001-03] lte silent 0.0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}

	for name, want := range map[string]string{"day.CSV": "\uFEFFid,origin,", "day.txt": "<title>SIMULATED"} {
		command(t, "report", "--data-dir", dir, "-o", filepath.Join(dir, name))
		if text := string(stationtest.Must(os.ReadFile(filepath.Join(dir, name)))); !strings.Contains(text, want) {
			t.Errorf("%s lacks %q: %.300s", name, want, text)
		}
	}
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{[]string{"--until", "2001-01-01"}, statusDone, "The report is empty"},
		{[]string{"--format", "pdf"}, statusUsage, "choose html, csv or json"},
		{[]string{"-o", filepath.Join(dir, "history.db")}, statusUsage, "would overwrite a history"},
	} {
		if status, _, stderr := command(t, append([]string{"report", "--data-dir", dir}, c.args...)...); status != c.status || !strings.Contains(stderr, c.want) {
			t.Errorf("%s: status %d: %s", c.args, status, stderr)
		}
	}
}
