package main

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func TestCheckLeavesEvidence(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "report")
	read := func(name string) string { return string(stationtest.Must(os.ReadFile(filepath.Join(dir, name)))) }
	for _, c := range []struct {
		args             string
		status, failures int
		page, capture    string
	}{
		{"../../testdata/recordings/ocudu-fdd15-cmas.sigmf-meta --rat nr --country DE", 1, 2, "phones in Germany", "Short Message: etwsAndCmasIndication"},
		{"sim:lte:standard --rat lte --duration 2.5s", 0, 0, "the phones of", "Paging flags, as noted by pwsrx: cmas-Indication"},
	} {
		args := strings.Fields(c.args)
		status, stdout, stderr := command(t, append([]string{"check", "--report", dir}, args...)...)
		page := read("index.html")
		if status != c.status || !strings.Contains(page, c.page) || !strings.Contains(page, "and gives the same verdict") || !strings.Contains(read("broadcast.pcap"), c.capture) {
			t.Errorf("%s: status %d\n%s%s", c.args, status, stdout, stderr)
		}
		var junit struct {
			Failures []string `xml:"testsuite>testcase>failure"`
		}
		if err := xml.Unmarshal([]byte(read("junit.xml")), &junit); err != nil || len(junit.Failures) != c.failures {
			t.Errorf("%s: JUnit has %q, %v", c.args, junit.Failures, err)
		}
		if again, _, _ := command(t, append([]string{"check", filepath.Join(dir, "clip.sigmf-meta")}, args[1:]...)...); again != c.status {
			t.Errorf("%s: the clip gives status %d", c.args, again)
		}
		if files := stationtest.Must(os.ReadDir(dir)); len(files) != 5 {
			t.Errorf("%s: the folder holds %v", c.args, files)
		}
	}
}
