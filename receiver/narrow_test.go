package receiver_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	clips "github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/radio/recording"
	"github.com/pwsrx/pwsrx/receiver"
)

// A narrowCase is an LTE cell that is wider than its radio.
type narrowCase struct {
	band, pci  int
	radio, lte string
	rateHz     float64 // 0 is a dongle's
	seconds    float64
}

func (c narrowCase) tuner(t testing.TB, rest string) *sim.Tuner {
	t.Helper()
	tuner, err := sim.NewTuner(scenario(t, fmt.Sprintf("rat = 'lte'\ncell = { band = %d, pci = %d }\nradio = { rate_hz = %g, %s }\nlte = { %s }\n%s",
		c.band, c.pci, cmp.Or(c.rateHz, 2.4e6), c.radio, c.lte, rest)))
	if err != nil {
		t.Fatal(err)
	}
	return tuner
}

func onLTE(tuner *sim.Tuner, seconds float64) receiver.Options {
	return receiver.Options{RATs: []string{"lte"}, NearHz: tuner.Tuning().CentreHz, Duration: time.Duration(seconds * float64(time.Second)), Trace: true}
}

func TestANarrowRadioHearsAWarning(t *testing.T) {
	for _, c := range []narrowCase{
		{band: 28, pci: 1, radio: "snr_db = 15, ppm = 30", lte: "prbs = 15"},
		{band: 20, pci: 77, radio: "snr_db = 15, ppm = -120", lte: "prbs = 25, ports = 4, extended_prefix = true"},
		{band: 5, pci: 302, radio: "snr_db = 15, ppm = 120", lte: "prbs = 50, ports = 2, load = 0.8, cfis = [1, 2, 3], first_vrb = 37", seconds: 2},
		{band: 3, pci: 500, radio: "snr_db = 15, ppm = -70", lte: "prbs = 100, ports = 2, load = 0.5"},
		{band: 39, pci: 11, radio: "snr_db = 15, ppm = 10", lte: "prbs = 100, ports = 4, load = 0.5, sib1_first_vrb = 64"},
		{band: 39, pci: 12, radio: "snr_db = 15", lte: "prbs = 75, first_vrb = 33"},
		{band: 3, pci: 40, radio: "snr_db = 15, ppm = 20", lte: "prbs = 100, ports = 2, load = 0.5", rateHz: 5.76e6},
		{band: 3, pci: 41, radio: "snr_db = 1", lte: "prbs = 100, code_rate = 0.25"},
	} {
		tuner := c.tuner(t, oneWarning)
		events := receive(t, tuner, onLTE(tuner, cmp.Or(c.seconds, 0.3)))
		findings := all[event.Finding](events)
		if got := summary(events); got.Alerts != 1 || got.Stage != event.StageListening || len(findings) != 1 || findings[0].Code != "radio-narrow" {
			t.Errorf("%+v: %+v, with %+v", c, got, findings)
		}
	}
}

// apart has its SIB1 in another slice than its other SI.
var apart = narrowCase{band: 20, pci: 9, radio: "snr_db = 15, ppm = 35", lte: "prbs = 25, sib1_first_vrb = 20"}

func TestALaterWarningIsHeardAwayFromSIB1AndItsClipReplays(t *testing.T) {
	source, note, err := clips.Alerts(apart.tuner(t, oneWarning+"start = 3"), clips.AlertOptions{Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	var clip string
	err = receiver.Run(t.Context(), source, onLTE(apart.tuner(t, ""), 3.6), func(e event.Event) { clip = cmp.Or(note(e), clip) })
	if err = cmp.Or(err, source.Close()); err != nil || clip == "" {
		t.Fatalf("no alert: %v", err)
	}
	played, err := recording.Open(clip, recording.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer played.Close()
	if got := summary(receive(t, played, receiver.Options{RATs: []string{"lte"}})); got.Alerts != 1 {
		t.Errorf("%+v", got)
	}
}

func TestTheFrameNumberIsRegainedAfterARetuning(t *testing.T) {
	c := narrowCase{band: 20, pci: 5, radio: "snr_db = 15", lte: "prbs = 50"}
	tuner := c.tuner(t, "")
	blocks := all[event.LTEBlock](receive(t, tuner, onLTE(tuner, 0.6)))
	blocks = slices.DeleteFunc(blocks, func(b event.LTEBlock) bool { return b.Kind != "si" })
	// The first SI message opens its window, every 16 frames.
	if len(blocks) < 3 || slices.ContainsFunc(blocks, func(b event.LTEBlock) bool { return b.SFN%16 != 0 || b.Subframe != 0 }) {
		t.Errorf("%+v", blocks)
	}
}

func TestTimeWithoutSIIsNotListening(t *testing.T) {
	c := narrowCase{band: 20, pci: 6, radio: "snr_db = 15", lte: "prbs = 25"}
	tuner := c.tuner(t, "[[loss]]\nkind = 'si'\nstart = 0.5")
	listened := false
	for _, status := range all[event.Status](receive(t, tuner, onLTE(tuner, 2.1))) {
		listening := status.Stage == event.StageListening
		if listened = listened || listening; listening && status.T > 1.3 {
			t.Errorf("%+v", status)
		}
	}
	if !listened {
		t.Error("it never listened")
	}
}

func TestANarrowRadioBlamesNoCellAndSaysWhatAPhonePolicyMisses(t *testing.T) {
	c := narrowCase{band: 20, pci: 7, radio: "snr_db = 15", lte: "prbs = 25"}
	for policy, level := range map[string]string{"monitor": "note", "standard": "warning"} {
		tuner := c.tuner(t, "faults = { skip_paging_occasions = true }"+oneWarning+"unpaged = true")
		options := onLTE(tuner, 1)
		options.UE = pws.UE{Policy: policy}
		findings := all[event.Finding](receive(t, tuner, options))
		if len(findings) != 1 || findings[0].Level != level || strings.Contains(findings[0].Message, "--policy monitor") != (policy != "monitor") {
			t.Errorf("%s: %+v", policy, findings)
		}
	}
}

func TestSIThatIsSpreadOverTheCarrierIsNamed(t *testing.T) {
	c := narrowCase{band: 20, pci: 8, radio: "snr_db = 15", lte: "prbs = 50, distributed = true, code_rate = 0.8"}
	tuner := c.tuner(t, oneWarning)
	if got := summary(receive(t, tuner, onLTE(tuner, 1))); got.Stage == event.StageListening || !strings.Contains(got.Reason, "spreads") {
		t.Errorf("%+v", got)
	}
}

// The quick search ends at 28 ppm here, and a strong cell shows in it from a little beyond.
func TestACrystalJustBeyondTheQuickSearchLocksAtOnce(t *testing.T) {
	for _, prefix := range []string{"false", "true"} {
		for ppm := 33; ppm < 46; ppm += 2 {
			tuner := narrowCase{band: 20, pci: 9, radio: fmt.Sprint("snr_db = 15, ppm = ", ppm), lte: "prbs = 6, extended_prefix = " + prefix}.tuner(t, "")
			if got := summary(receive(t, tuner, onLTE(tuner, 0.12))); len(got.Cells) != 1 || got.Cells[0].Stage == event.StageSSB {
				t.Errorf("%d ppm, extended prefix %s: %+v", ppm, prefix, got)
			}
		}
	}
}

func TestACheckThroughANarrowRadioIsInconclusive(t *testing.T) {
	tuner := narrowCase{band: 20, pci: 7, radio: "snr_db = 15", lte: "prbs = 50"}.tuner(t, oneWarning+"start = 0.5\nunpaged = true")
	check, options := lab.NewCheck(lab.Expectations{}, func(event.Event) {}), onLTE(tuner, 1.5)
	options.EverySlot = true
	for _, e := range receive(t, tuner, options) {
		check.Add(e)
	}
	if v := check.Finish(); !v.Inconclusive || v.Alerts != 1 || len(v.Errors) > 0 || v.AllUEs != nil {
		t.Errorf("%+v", v)
	}
}

func TestASecondWarningWithAnotherGrantIsHeardInABusyCell(t *testing.T) {
	const second = "[[warning]]\nmessage_id = 4373\nserial_number = 0x4020\nstart = 1.2\nsegment_bytes = 45\ntext = 'TEST two'"
	c := narrowCase{band: 3, pci: 77, radio: "snr_db = 15", lte: "prbs = 100, load = 0.9"}
	tuner := c.tuner(t, oneWarning+second)
	if got := summary(receive(t, tuner, onLTE(tuner, 1.7))); got.Alerts != 2 {
		t.Errorf("%+v", got)
	}
}
