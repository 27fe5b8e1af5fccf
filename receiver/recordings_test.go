package receiver_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
	"github.com/pwsrx/pwsrx/receiver"
)

type truth struct {
	PCI      int
	SSBHz    int64 `json:"ssb_hz"`
	Alerts   []event.Alert
	Payloads []string
	Blocks   []struct {
		SFN, Slot, Payload int
	}
	Short []struct{ SFN, Slot int } `json:"short_messages"`
}

func readTruth(t *testing.T, name string) (want truth) {
	text, err := os.ReadFile(recordings + name + ".truth.json")
	if err == nil {
		err = json.Unmarshal(text, &want)
	}
	if err != nil {
		t.Fatal(err)
	}
	return want
}

func describe(alerts []event.Alert) (lines []string) {
	for _, a := range alerts {
		lines = append(lines, fmt.Sprint(a.SIB, a.MessageID, a.SerialNumber, a.WarningType, a.Text))
	}
	slices.Sort(lines)
	return lines
}

func TestRealGNBsGiveAllThatTheySent(t *testing.T) {
	for _, name := range []string{"ocudu-fdd15-cmas", "ocudu-tdd30-etws", "oai-fdd15-shared-si"} {
		t.Run(name, func(t *testing.T) {
			want, events := readTruth(t, name), receive(t, open(t, name), receiver.Options{Trace: true})
			if cells := all[event.Cell](events); len(cells) != 1 || cells[0].PCI != want.PCI || cells[0].SSBHz != want.SSBHz || math.Abs(cells[0].PPM) > 0.1 {
				t.Errorf("cells %+v", cells)
			}
			var got, sent []string
			for _, b := range want.Blocks {
				sent = append(sent, fmt.Sprint(b.SFN, b.Slot, want.Payloads[b.Payload]))
			}
			for _, m := range want.Short {
				sent = append(sent, fmt.Sprint(m.SFN, m.Slot))
			}
			for _, b := range all[event.Block](events) {
				got = append(got, fmt.Sprint(b.SFN, b.Slot, b.Hex))
			}
			for _, m := range all[event.ShortMessage](events) {
				got = append(got, fmt.Sprint(m.SFN, m.Slot))
			}
			if !slices.Equal(got, sent) {
				t.Errorf("%d blocks and Short Messages differ from the %d sent", len(got), len(sent))
			}
			if got := describe(all[event.Alert](events)); !slices.Equal(got, describe(want.Alerts)) {
				t.Errorf("alerts %q, want %q", got, describe(want.Alerts))
			}
		})
	}
}

func TestFlawsOfARadioOrAFileChangeNoAlert(t *testing.T) {
	clean, want := record(t, open(t, "oai-fdd15-shared-si"), 0.45), describe(readTruth(t, "oai-fdd15-shared-si").Alerts)
	retuned := func(signal tape, centreHz float64) tape { signal.tuning.CentreHz = centreHz; return signal }
	for name, c := range map[string]struct {
		signal  func() tape
		finding string
	}{
		"no centre":                        {func() tape { return retuned(clean, 0) }, ""},
		"wrong centre":                     {func() tape { return retuned(clean, 2140e6) }, "off-raster"},
		"swapped":                          {func() tape { return clean.floats(func(x []complex64) { vec.Conj(x, x) }) }, "swapped-iq"},
		"DC spike":                         {func() tape { return clean.floats(func(x []complex64) { vec.Mix(x, x, 0.5-0.3i, 1, 0) }) }, ""},
		"tiny":                             {func() tape { return clean.floats(func(x []complex64) { vec.Mix(x, x, 0, 1e-6, 0) }) }, ""},
		"huge":                             {func() tape { return clean.floats(func(x []complex64) { vec.Mix(x, x, 0, 32768, 0) }) }, ""},
		"tuner off by 20 ppm, sampler not": {func() tape { return retuned(clean, clean.tuning.CentreHz+43e3) }, ""},
	} {
		t.Run(name, func(t *testing.T) {
			events := play(t, c.signal(), receiver.Options{})
			if got := describe(all[event.Alert](events)); !slices.Equal(got, want) {
				t.Errorf("alerts %q, want %q", got, want)
			}
			if c.finding != "" && !slices.ContainsFunc(all[event.Finding](events), func(f event.Finding) bool { return f.Code == c.finding }) {
				t.Errorf("no %s among %+v", c.finding, all[event.Finding](events))
			}
		})
	}
}

func TestEventsDependOnTheSamplesAlone(t *testing.T) {
	signal := record(t, simulate(t, scenario(t, "duration = 0.8\nradio = { snr_db = -4, ppm = 12 }"+oneWarning)), 1)
	path := filepath.Join(t.TempDir(), "tape")
	if err := os.WriteFile(path, signal.raw, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := recording.Open(path, recording.Options{Format: "ci8", RateHz: signal.tuning.RateHz, CentreHz: signal.tuning.CentreHz})
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	transcript := func(source radio.Source, cores int) []byte {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		var text []byte
		for _, e := range receive(t, source, receiver.Options{Trace: true}) {
			line, _ := event.Marshal(e)
			text = append(text, line...)
		}
		return text
	}
	whole, crumbs := signal, signal
	crumbs.chunk = 2 * 777
	want := transcript(&whole, 2)
	if !strings.Contains(string(want), "TEST one") || !strings.Contains(string(want), `"combined"`) {
		t.Fatalf("the signal should need combining, and give its alert: %s", want)
	}
	if !bytes.Equal(transcript(&crumbs, 1), want) {
		t.Error("small blocks on one core give other events")
	}
	if !bytes.Equal(transcript(file, 2), want) {
		t.Error("a file that is read only in part gives other events")
	}
}
