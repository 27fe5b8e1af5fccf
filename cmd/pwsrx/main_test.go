package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

const sharedSIRecording = "../../testdata/recordings/oai-fdd15-shared-si.sigmf-meta"

// command runs pwsrx with none of this computer's own settings or history.
func command(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "PWSRX_") {
			t.Setenv(name, "")
		}
	}
	t.Setenv("PWSRX_CONFIG", os.DevNull)
	t.Setenv("PWSRX_DATA_DIR", t.TempDir())
	t.Setenv("PWSRX_LISTEN", "off")
	var out, log stationtest.Buffer
	return run(t.Context(), args, &out, &log), out.String(), log.String()
}

func writeFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestExitStatusAndMessage(t *testing.T) {
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"version", statusDone, "kernels: "},
		{"repaly x", statusUsage, "did you mean replay?"},
		{"capture.iq", statusUsage, "pwsrx replay FILE"},
		{"--frq 1G", statusUsage, "did you mean --freq?"},
		{"--device sim --freq 1G --band n78", statusUsage, "give one"},
		{"--device sim --band n999", statusUsage, "such as n78"},
		{"--device sim --watch 1G,2G", statusUsage, "can be tuned"},
		{"--device sim --policy none", statusUsage, "monitor"},
		{"--device sim --location 91,0", statusUsage, "latitude"},
		{"--device sim --ppm NaN", statusUsage, "-200 to 200"},
		{"--device sim --duration -1s", statusUsage, "10s"},
		{"--device sim --name a/b", statusUsage, "try a-b"},
		{"--device sim --webhook hunter2", statusUsage, "webhook 1"},
		{"--device sim --mqtt mqtt://me:hunter2@127.0.0.1", statusUsage, "PWSRX_MQTT_PASSWORD"},
		{"--device sim --config " + writeFile(t, "c.toml", "devise = 'sim'"), statusUsage, `did you mean "device"?`},
		{"replay", statusUsage, "one recording"},
		{"replay no-such-file.sigmf-meta", statusFailed, "no-such-file"},
		{"replay sim --pcap " + writeFile(t, "iq", "precious samples"), statusFailed, "not a capture"},
		{"hub", statusUsage, "--mqtt URL"},
		{"export", statusFailed, "no history"},
		{"export --format xls", statusUsage, "geojson"},
		{"export --since 01/02/2026", statusUsage, "not a time"},
		{"scan --device file:" + sharedSIRecording + " --duration 0.2", statusDone, "Can carry warnings"},
	} {
		status, stdout, stderr := command(t, strings.Fields(c.args)...)
		if out := stdout + stderr; status != c.status || !strings.Contains(out, c.want) || strings.Contains(out, "hunter2") || status != statusDone && stdout != "" {
			t.Errorf("pwsrx %s: status %d\n%s", c.args, status, out)
		}
	}
}

func TestReplayMarksItsAlertsAndKeepsNoHistory(t *testing.T) {
	capture := filepath.Join(t.TempDir(), "out.pcap")
	for range 2 { // the second overwrites the capture
		status, stdout, stderr := command(t, "replay", sharedSIRecording, "--duration", "600ms", "--pcap", capture)
		if status != statusDone || !strings.Contains(stdout, "ALERT [REPLAY]") || strings.Contains(stdout, ": sib1 ") {
			t.Errorf("status %d\n%s%s", status, stdout, stderr)
		}
	}
	if stationtest.Must(os.Stat(capture)).Size() < 500 || len(stationtest.Must(os.ReadDir(os.Getenv("PWSRX_DATA_DIR")))) > 0 {
		t.Error("the capture is empty, or a history was made")
	}
}

func TestTheDaemonsHistoryExports(t *testing.T) {
	dir := t.TempDir()
	status, stdout, stderr := command(t, "--device", "sim:"+writeFile(t, "s.toml", burstScenario(1)), "--duration", "0.3", "--data-dir", dir, "--listen", "127.0.0.1:0")
	if status != statusDone || !strings.HasPrefix(stdout, "The page is at http://127.0.0.1:") || strings.Count(stdout, "ALERT [SIM]") != 3 {
		t.Fatalf("status %d\n%s%s", status, stdout, stderr)
	}
	for args, want := range map[string]int{"": 3, "--since 1h": 3, "--until 1h": 0, "--origin air": 0, "--search nothing": 0} {
		_, stdout, stderr = command(t, append([]string{"export", "--format", "csv", "--data-dir", dir}, strings.Fields(args)...)...)
		if strings.Count(stdout, ",sim,") != want {
			t.Errorf("%s:\n%s%s", args, stdout, stderr)
		}
	}
}

func TestShippedConfigurationsAreTaken(t *testing.T) {
	sample := string(stationtest.Must(os.ReadFile("../../packaging/pwsrx.toml")))
	uncommented := writeFile(t, "sample.toml", regexp.MustCompile(`(?m)^#(\w)`).ReplaceAllString(sample, "$1"))
	for _, path := range []string{uncommented, "testdata/first-release.toml"} {
		root := newRoot()
		if err := root.ParseFlags([]string{"--config", path}); err != nil {
			t.Fatal(err)
		}
		if err := applySettings(root); err != nil || root.Flag("location").Value.String() != "37.43,-122.09" {
			t.Errorf("%s: %v", path, err)
		}
	}
}

// burstScenario sends a warning in each of SIB6, 7 and 8 from its first moment.
func burstScenario(number int) string {
	return fmt.Sprintf(`duration = 60
warning = [
	{ sib = 6, message_id = 4355, serial_number = %d },
	{ sib = 7, message_id = 4355, serial_number = %[1]d, text = "TEST" },
	{ sib = 8, message_id = 4380, serial_number = %[1]d, text = "TEST" },
]`, number<<4)
}
