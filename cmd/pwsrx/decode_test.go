package main

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func payloadsOf(t *testing.T, recording string) []string {
	var truth struct{ Payloads []string }
	if err := json.Unmarshal(stationtest.Must(os.ReadFile("../../testdata/recordings/"+recording+".truth.json")), &truth); err != nil {
		t.Fatal(err)
	}
	return truth.Payloads
}

func TestDecodeFullAndCountry(t *testing.T) {
	nr, lte := payloadsOf(t, "ocudu-fdd15-cmas"), payloadsOf(t, "lte/srsenb-fdd25-etws")
	for _, c := range []struct {
		flags    string
		messages []string
		want     []string
	}{
		{"--full 000604", nr, []string{"MIB\n  sfn: 0\n", "\n    paging\n      cycle_frames: 32\n", "search_spaces\n        #1\n"}},
		{"--full --json 000604", nr, []string{`{"type":"mib"`, `"cycle_frames":32`}},
		{"--full --rat lte 480c00", lte, []string{"  prbs: 25\n", "SIB2\n", "paging_cycle_frames: 32", "si_window_ms: "}},
		{"--country de", nr, []string{"EU-Alert level 2", "phones in Germany do not show"}},
		{"--country KR --json", nr, []string{`"system":"KPAS","severity":"severe"`}},
	} {
		_, stdout, stderr := command(t, append(strings.Fields("decode "+c.flags), c.messages...)...)
		for _, want := range c.want {
			if !strings.Contains(stdout, want) {
				t.Errorf("%s: no %q in\n%s%s", c.flags, want, stdout, stderr)
			}
		}
	}
}
