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

func TestEachRunOfTheDemoIsWhole(t *testing.T) {
	dir := t.TempDir()
	for run := range 2 {
		status, stdout, stderr := command(t, "--device", "sim", "--rat", "nr", "--duration", "1.2", "--json", "--data-dir", dir, "--listen", "off")
		if status != statusDone || !strings.Contains(stdout, `"type":"alert"`) || strings.Contains(stdout, `"type":"heard"`) {
			t.Errorf("run %d: status %d:\n%s%s", run, status, stdout, stderr)
		}
	}
}
