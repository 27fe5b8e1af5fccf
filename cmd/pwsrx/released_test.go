package main

import (
	"strings"
	"testing"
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
