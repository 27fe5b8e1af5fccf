package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// twoWarnings is an LTE cell of 1.92 Msps, with a short warning at 0.3 s and another at 4 s.
const twoWarnings = `duration = 4.6
rat = "lte"
lte = { prbs = 6 }
warning = [
	{ sib = 8, message_id = 4380, serial_number = 16, text = "TEST one", start = 0.3, end = 1 },
	{ sib = 8, message_id = 4380, serial_number = 32, text = "TEST two", start = 4 },
]`

// testDay returns a folder with that signal three times: from 2019, from 2018 and with no date.
func testDay(t *testing.T) string {
	dir := t.TempDir()
	samples := filepath.Join(t.TempDir(), "samples")
	if status, _, stderr := command(t, "sim", writeFile(t, "s.toml", twoWarnings), "-o", samples); status != statusDone {
		t.Fatal(stderr)
	}
	for name, capture := range map[string]string{
		"a": `"core:datetime": "2019-05-06T07:08:00Z", "core:geolocation": {"type": "Point", "coordinates": [13.4, 52.5]},`,
		"b": `"core:datetime": "2018-01-02T03:04:00Z",`,
		"0": ``,
	} {
		metadata := `{"global": {"core:datatype": "ci8", "core:sample_rate": 1.92e6}, "captures": [{` + capture + `"core:sample_start": 0}]}`
		Must(0, os.WriteFile(filepath.Join(dir, name+".sigmf-meta"), []byte(metadata), 0o600))
		Must(0, os.WriteFile(filepath.Join(dir, name+".sigmf-data"), Must(os.ReadFile(samples+".sigmf-data")), 0o600))
	}
	return dir
}

func alertsOf(t *testing.T, lines string) (alerts []map[string]any) {
	for _, object := range objectsOf(t, lines) {
		if object["type"] == "alert" {
			alerts = append(alerts, object)
		}
	}
	return alerts
}

func TestStudyingRecordings(t *testing.T) {
	dir := testDay(t)
	dated := filepath.Join(dir, "a.sigmf-meta")
	for name, test := range map[string]func(*testing.T, string, string){
		"several": testSeveralRecordings, "from": testFrom, "history": testFillingAHistory, "cut": testCut, "cut alerts": testCutAlerts, "view": testView,
		"wrong rate": testDatesAtAWrongRate,
	} {
		t.Run(name, func(t *testing.T) { test(t, dir, dated) })
	}
}

func testSeveralRecordings(t *testing.T, dir, _ string) {
	args := append([]string{"replay", "--json", "--rat=lte", "--duration=1", "missing", dir}, Must(filepath.Glob(dir+"/*"))...)
	status, stdout, stderr := command(t, args...)
	var files []string
	for _, alert := range alertsOf(t, stdout) {
		files = append(files, filepath.Base(alert["file"].(string)))
	}
	if got := strings.Join(files, " "); got != "b.sigmf-meta a.sigmf-meta 0.sigmf-meta" || status != statusFailed || !strings.Contains(stderr, "1 of the 4") {
		t.Errorf("status %d, alerts of %s\n%s", status, got, stderr)
	}
}

func testFrom(t *testing.T, _, dated string) {
	_, stdout, _ := command(t, "replay", "--json", "--rat=lte", dated)
	want, capture := alertsOf(t, stdout)[1], filepath.Join(t.TempDir(), "out.pcap")
	for _, from := range []string{"3", "2019-05-06T09:08:03+02:00"} {
		_, stdout, stderr := command(t, "replay", "--json", "--rat=lte", dated, "--from", from, "--duration=1.5", "--pcap", capture)
		alerts := alertsOf(t, stdout)
		if len(alerts) != 1 || changeFrom("", want, alerts[0]) != "" || !strings.HasPrefix(want["time"].(string), "2019-05-06T07:08:04.") || !strings.Contains(stdout, `"summary","t":4.5,`) {
			t.Errorf("from %s, want %v\n%s%s", from, want, stdout, stderr)
		}
		if first := time.Unix(int64(binary.LittleEndian.Uint32(Must(os.ReadFile(capture))[24:])), 0); !first.Equal(time.Date(2019, 5, 6, 7, 8, 3, 0, time.UTC)) {
			t.Errorf("the first packet is of %v", first)
		}
	}
}

func testDatesAtAWrongRate(t *testing.T, _, dated string) {
	packed := filepath.Join(t.TempDir(), "packed")
	command(t, "cut", dated, "--rate=3.84M", "--relabel", "--duration=0.5", "--zstd", "-o", packed)
	_, stdout, stderr := command(t, "replay", "--json", "--rat=lte", packed)
	objects := objectsOf(t, stdout)
	if last := objects[len(objects)-1]; last["t"] != 1.0 || last["time"] != "2019-05-06T07:08:01Z" {
		t.Errorf("it ends with %v\n%s", last, stderr)
	}
}

func testFillingAHistory(t *testing.T, dir, _ string) {
	history, exports := t.TempDir(), map[string]bool{}
	for range 2 {
		status, _, stderr := command(t, "replay", "--rat=lte", "--duration=1", dir, "--data-dir", history)
		if status != statusDone || strings.Count(stderr, "has no date") != 1 {
			t.Fatalf("status %d\n%s", status, stderr)
		}
		_, stdout, _ := command(t, "export", "--format=csv", "--data-dir", history)
		if exports[stdout] = true; strings.Count(stdout, ",replay,") != 3 || !strings.Contains(stdout, "2019-05-06T07:08:00") || len(exports) > 1 {
			t.Errorf("the history holds\n%v", exports)
		}
	}
	if _, rows, _ := command(t, "report", "--format=csv", "--data-dir", history); strings.Count(rows, ",undated:") != 1 || !strings.Contains(rows, ",undated:0.sigmf-meta#") {
		t.Errorf("the guessed times are not kept apart:\n%s", rows)
	}
}

func testCut(t *testing.T, dir, dated string) {
	part := filepath.Join(t.TempDir(), "part")
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"cut " + dated + " --rate 3.84M -o " + part, statusUsage, "does not resample"},
		{"record --device file:" + dated + " --rate 3.84M -o " + part, statusUsage, "--relabel"},
		{"cut " + dated + " --force -o " + filepath.Join(dir, "a"), statusFailed, "never overwritten"},
		{"record --device file:" + dated + " --force -o " + dated, statusFailed, "never overwritten"},
		{"cut " + dated + " --from 5 -o " + part, statusFailed, "ends at 4.600 s"},
		{"cut " + dated + " -o " + dir + "/.", statusFailed, "does not name a recording"},
		{"cut sim:demo -o " + part, statusUsage, "--duration"},
		{"cut " + dated + " --rate 3.84M --relabel --duration 1 -o " + part, statusDone, "1.00 s"},
		{"cut " + dated + " -o " + part, statusFailed, "--force"},
		{"cut " + dated + " --from 1.0001 --duration 10ms --force -o " + part, statusDone, "0.01 s"},
	} {
		if status, stdout, stderr := command(t, strings.Fields(c.args)...); status != c.status || !strings.Contains(stdout+stderr, c.want) {
			t.Errorf("%s: status %d\n%s%s", c.args, status, stdout, stderr)
		}
	}
	if want := Must(os.ReadFile(filepath.Join(dir, "a.sigmf-data")))[2*1_920_192:][:2*19_200]; !bytes.Equal(Must(os.ReadFile(part+".sigmf-data")), want) {
		t.Error("the cut holds other samples")
	}
	if metadata := string(Must(os.ReadFile(part + ".sigmf-meta"))); !strings.Contains(metadata, "2019-05-06T07:08:01.000100Z") || !strings.Contains(metadata, "[13.4,52.5]") {
		t.Error(metadata)
	}
}

func testCutAlerts(t *testing.T, _, dated string) {
	cuts := t.TempDir()
	if status, _, stderr := command(t, "cut", dated, "--alerts", "-o", filepath.Join(cuts, "alert")); status != statusDone {
		t.Fatal(stderr)
	}
	for name, want := range map[string][2]string{"alert-1": {"TEST one", "2019-05-06T07:08:00."}, "alert-2": {"TEST two", "2019-05-06T07:08:04."}} {
		_, stdout, stderr := command(t, "replay", "--json", "--rat=lte", filepath.Join(cuts, name))
		alerts, size := alertsOf(t, stdout), Must(os.Stat(filepath.Join(cuts, name+".sigmf-data"))).Size()
		if len(alerts) != 1 || alerts[0]["text"] != want[0] || !strings.HasPrefix(alerts[0]["time"].(string), want[1]) || size > 2*2*1_920_000 {
			t.Errorf("%s has %d bytes, and gives %v\n%s", name, size, alerts, stderr)
		}
	}
}

func testView(t *testing.T, dir, _ string) {
	history := t.TempDir()
	t.Setenv("PWSRX_DATA_DIR", history)
	t.Setenv("XDG_DATA_HOME", history)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var out Buffer
	status := make(chan int)
	go func() {
		status <- run(ctx, []string{"view", dir, "--rat=lte", "--duration=1", "--listen=127.0.0.1:0"}, &out, &out)
	}()
	over := regexp.MustCompile(`The page stays at (\S+?)/? until`)
	Eventually(t, "the signal is over", func() bool { return over.MatchString(out.String()) })
	for route, want := range map[string]string{
		"/api/state": `"ended":true`, "/api/alerts": "2018-01-02T03:04:00", "/api/findings": "file-time", "/api/lab/plots": "constellation",
		"/api/lab/timeline?span=30": `"name":"a.sigmf-meta"`, "/api/report?format=json": `"sent"`,
	} {
		response := Must(http.DefaultClient.Do(Must(http.NewRequestWithContext(ctx, http.MethodGet, over.FindStringSubmatch(out.String())[1]+route, nil))))
		if body := string(Must(io.ReadAll(response.Body))); response.Body.Close() != nil || !strings.Contains(body, want) {
			t.Errorf("%s has no %s: %.500s", route, want, body)
		}
	}
	if stop(); <-status != statusDone || len(Must(os.ReadDir(history))) > 0 {
		t.Errorf("it failed, or made a history:\n%s", out.String())
	}
}
