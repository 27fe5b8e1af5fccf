package main

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// The first release wrote this recording, of a simulated cell with a gap of
// 20 ms. Never write it again: add another beside it.
func TestTheFirstReleasesRecordingReplays(t *testing.T) {
	status, stdout, stderr := command(t, "replay", "testdata/first-release.sigmf-meta", "--json")
	for _, want := range []string{`"text":"TEST. Kept."`, `"origin":"sim"`, `"ssb_hz":1842150000`, `"lost_samples":153600`} {
		if status != statusDone || !strings.Contains(stdout, want) {
			t.Errorf("status %d, and no %s in\n%s%s", status, want, stdout, stderr)
		}
	}
}

// The second release wrote this one, with `record --location` and then `cut --alerts`: three
// captures of an LTE cell, with their dates and position, and an annotation. Never write it again.
func TestTheSecondReleasesRecordingOpensWhole(t *testing.T) {
	const path = "testdata/second-release.sigmf-meta"
	status, stdout, stderr := command(t, "replay", path, "--json")
	for _, want := range []string{`"text":"TEST. Kept."`, `"origin":"sim"`, `"ssb_hz":1842500000`, `"type":"summary","t":0.5,`, `"lost_samples":57600`,
		`"time":"2026-12-24T20:11:10.384Z","position":[52.52,13.405]`, `"time":"2026-12-24T20:11:10.862Z","position":[52.52,13.405]`} {
		if status != statusDone || !strings.Contains(stdout, want) || strings.Contains(stdout, `"code":"file-`) {
			t.Errorf("status %d, and no %s in\n%s%s", status, want, stdout, stderr)
		}
	}
	copied := filepath.Join(t.TempDir(), "copy.sigmf-meta")
	command(t, "cut", path, "-o", copied)
	var was, is any
	Must(0, errors.Join(json.Unmarshal(Must(os.ReadFile(path)), &was), json.Unmarshal(Must(os.ReadFile(copied)), &is)))
	if !reflect.DeepEqual(was, is) {
		t.Errorf("its copy has\n%v\nin place of\n%v", is, was)
	}
}
