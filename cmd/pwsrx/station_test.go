package main

import (
	"strings"
	"testing"
)

func TestOneCellUnderTwoFrequenciesDoesNotCorroborateItself(t *testing.T) {
	dir := t.TempDir()
	for _, centre := range []string{"1841.79M", "1851.79M"} {
		status, stdout, stderr := command(t, "--device", "file:testdata/first-release.sigmf-meta", "--freq", centre, "--data-dir", dir, "--listen", "off")
		if status != statusDone || !strings.Contains(stdout, "TEST. Kept.") {
			t.Fatalf("status %d:\n%s%s", status, stdout, stderr)
		}
	}
	if _, stdout, _ := command(t, "export", "--data-dir", dir); !strings.Contains(stdout, `"level":"unchecked","cells":1`) {
		t.Errorf("got %s", stdout)
	}
}
