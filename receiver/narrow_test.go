package receiver_test

import (
	"cmp"
	"fmt"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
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
