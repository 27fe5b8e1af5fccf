package main

import (
	"cmp"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/station/output/notify"
	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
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

func TestTheSecondReleasesConfigurationOpens(t *testing.T) {
	root := newRoot()
	if err := cmp.Or(root.ParseFlags([]string{"--config", "testdata/second-release.toml"}), applySettings(root)); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"device": "rtlsdr:00000001", "watch": "auto", "band": "b20,n28,3", "gps": "localhost:2947", "notify-deaf": "10m", "share-position": "true",
	} {
		if got := root.Flag(name).Value.String(); !strings.Contains(got, want) {
			t.Errorf("%s is %q", name, got)
		}
	}
	if phones, err := readURLs("notify", stationtest.Must(root.Flags().GetStringArray("notify")), "", notify.Parse); err != nil || len(phones) != 2 {
		t.Errorf("%d phones, %v", len(phones), err)
	}
}
