package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/radio"
)

// threeOperators share band 12, at 731, 734.5 and 738 MHz. The first sends a test at once, the last late, and the second not at all.
const threeOperators = `
rat = "lte"
cell = { band = 12, plmns = ["001-01"], pci = 11, nci = 257 }
lte = { prbs = 6, earfcn = 5030 }
radio = { rate_hz = 1.92e6, snr_db = 20 }

[[neighbour]]
rat = "lte"
cell = { band = 12, plmns = ["001-02"], pci = 22, nci = 513 }
lte = { prbs = 6, earfcn = 5065 }

[[neighbour]]
rat = "lte"
cell = { band = 12, plmns = ["001-03"], pci = 33, nci = 769 }
lte = { prbs = 6, earfcn = 5100 }

[[warning]]
cells = [0]
message_id = 4370
serial_number = 0x4050
start = 2.5
text = "TEST of every operator"

[[warning]]
cells = [2]
message_id = 4370
serial_number = 0x4050
start = 6.5
text = "TEST of every operator"
`

// A sharedClock keeps simulated radios at one time, as the air would, however fast each is read.
type sharedClock struct {
	sync.Cond
	seconds map[*pacedRadio]float64
}

// set notes how far a radio has got, and waits while it is ahead of another.
func (c *sharedClock) set(r *pacedRadio, seconds float64) {
	c.L.Lock()
	defer c.L.Unlock()
	c.seconds[r] = seconds
	c.Broadcast()
	for ahead := !math.IsInf(seconds, 1); ahead; {
		ahead = false
		for _, other := range c.seconds {
			ahead = ahead || seconds > other+0.02
		}
		if ahead {
			c.Wait()
		}
	}
}

// A pacedRadio reaches a part of the band, and dates its samples by a sharedClock.
type pacedRadio struct {
	*sim.Tuner
	minHz, maxHz float64
	clock        *sharedClock
	seconds      float64
}

func (r *pacedRadio) Limits() radio.Limits {
	limits := r.Tuner.Limits()
	limits.MinHz, limits.MaxHz = r.minHz, r.maxHz
	return limits
}

func (r *pacedRadio) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := r.Tuner.Read(ctx, buf)
	block.Time = time.Date(2026, 9, 10, 9, 0, 0, 0, time.UTC).Add(stamp.Duration(r.seconds))
	r.seconds += float64(block.Samples) / block.Tuning.RateHz
	r.clock.set(r, r.seconds)
	return block, err
}

func (r *pacedRadio) Close() error {
	r.clock.set(r, math.Inf(1))
	return nil
}

// attachRadios makes sim:low and sim:high two radios on one scenario. Only together do they reach all its cells.
func attachRadios(t *testing.T, scenario string) {
	clock, radios := &sharedClock{sync.Cond{L: new(sync.Mutex)}, map[*pacedRadio]float64{}}, map[string]radio.Source{}
	for name, reach := range map[string][2]float64{"sim:low": {729e6, 736e6}, "sim:high": {733e6, 740e6}} {
		parsed, err := sim.Parse([]byte(scenario))
		if err != nil {
			t.Fatal(err)
		}
		tuner, err := sim.NewTuner(parsed)
		if err != nil {
			t.Fatal(err)
		}
		r := &pacedRadio{Tuner: tuner, minHz: reach[0], maxHz: reach[1], clock: clock}
		radios[name], clock.seconds[r] = r, 0
	}
	openDevice = func(spec string, _ driver.Options) (radio.Source, error) { return radios[spec], nil }
	t.Cleanup(func() { openDevice = driver.Open })
}

func eventsIn(t *testing.T, lines string) (events []event.Event) {
	t.Helper()
	for line := range strings.Lines(lines) {
		e, err := event.Unmarshal([]byte(line))
		if err != nil {
			t.Fatal(err)
		}
		events = append(events, e)
	}
	return events
}

func TestThreeOperatorsOnTwoRadiosGiveTheRightReport(t *testing.T) {
	attachRadios(t, threeOperators)
	dir := t.TempDir()
	status, stdout, stderr := command(t, "--device", "sim:low", "--device", "sim:high", "--watch", "auto", "--band", "b12", "--rat", "lte",
		"--duration", "10s", "--json", "--data-dir", dir)
	if status != statusDone {
		t.Fatal(stderr)
	}
	summaries := 0
	for _, e := range eventsIn(t, stdout) {
		if radio := stamp.Of(e).Radio; e.Type() == "cell_lost" || e.Type() == "finding" || radio != "sim-low" && radio != "sim-high" {
			t.Errorf("a %s: %+v", e.Type(), e)
		} else if e.Type() == "summary" {
			summaries++
		}
	}

	_, stdout, stderr = command(t, "report", "--data-dir", dir, "--format", "json")
	var rows []struct {
		PLMNs         []string
		PCI, Repeats  int
		State, Origin string
		Delay         float64 `json:"delay_s"`
	}
	if err := json.Unmarshal([]byte(stdout), &rows); err != nil {
		t.Fatal(err, stderr)
	}
	var got []string
	for _, row := range rows {
		got = append(got, fmt.Sprint(row.PLMNs, " ", row.PCI, " ", row.State, " ", row.Origin, " repeated:", row.Repeats > 1, " late:", row.Delay > 1))
	}
	want := []string{"[001-01] 11 sent sim repeated:true late:false", "[001-02] 22 silent sim repeated:false late:false", "[001-03] 33 sent sim repeated:true late:true"}
	if slices.Sort(got); !slices.Equal(got, want) || summaries != 2 {
		t.Errorf("%d summaries, and the report %s", summaries, stdout)
	}
}

func TestAFileThatFailsTakesNoOtherWithIt(t *testing.T) {
	dir, capture := t.TempDir(), filepath.Join(t.TempDir(), "both.pcap")
	settings := writeFile(t, "c.toml", fmt.Sprintf("device = [%q, 'file:gone,for good.iq']", "file:"+sharedSIRecording))
	status, stdout, stderr := command(t, "--config", settings, "--rat", "nr", "--duration", "0.6s", "--json", "--data-dir", dir, "--record-alerts", "--pcap", capture)
	var got []string
	for _, e := range eventsIn(t, stdout) {
		if f, is := e.(event.Finding); is && f.Code == "radio-failed" || e.Type() == "alert" {
			got = append(got, stamp.Of(e).Radio+" "+e.Type())
		}
	}
	if slices.Sort(got); status != statusDone || !slices.Equal(slices.Compact(got), []string{"file-gone-for-good finding", "file-oai-fdd15-shared-si alert"}) {
		t.Errorf("status %d, %q, %s", status, got, stderr)
	}
	clips, _ := filepath.Glob(filepath.Join(dir, "recordings", "file-oai-fdd15-shared-si", "*.sigmf-meta"))
	if info, err := os.Stat(capture); len(clips) == 0 || err != nil || info.Size() < 500 {
		t.Errorf("clips %q, and a capture: %v", clips, err)
	}
}

func TestMistakesWithDevicesAndWatching(t *testing.T) {
	auto, band := writeFile(t, "auto.toml", "watch = 'auto'"), writeFile(t, "band.toml", "band = 'n999'")
	for args, want := range map[string]string{
		"--device sim --device hackrf":                    "does not mix",
		"--device sim --device file:" + sharedSIRecording: "marked replay",
		"--device sim,sim":                                "twice",
		"scan --device sim --device sim:carousel":         "one device",
		"check --device sim,sim:carousel":                 "one device",
		"record -o x --device sim --device sim:carousel":  "one device",
		"check --device sim --watch auto --freq 1G":       "give one",
		"--device sim,sim:carousel --watch 1G":            "can be tuned",
		"--device sim --watch auto,1G":                    "not both",
		"--device sim --watch all":                        "auto or frequencies",
		"--device sim --watch 1G --band n78":              "give one",
		"--device sim --band n999 --config " + auto:       "such as n78",
		"--device sim --watch auto --config " + band:      "such as n78", // the file's band still counts
	} {
		if status, _, stderr := command(t, strings.Fields(args)...); status != statusUsage || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, %s", args, status, stderr)
		}
	}
}

func TestAScanSaysWhichCellsPhonesDoNotUse(t *testing.T) {
	for fault, want := range map[string]string{"reserved": "it is reserved", "no_tracking_area": "no tracking area"} {
		scenario := writeFile(t, "s.toml", "faults = { "+fault+" = true }")
		if _, stdout, stderr := command(t, "scan", "--device", "sim:"+scenario, "--rat", "nr", "--duration", "0.2"); !strings.Contains(stdout, "unlikely: phones do not use it, since it") || !strings.Contains(stdout, want) {
			t.Errorf("%s: %s%s", fault, stdout, stderr)
		}
	}
}
