package receiver_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/receiver"
)

func TestAWrongRateIsMeasuredUsedAndNamed(t *testing.T) {
	for _, c := range []struct {
		cell             string
		trueHz, statedHz float64
		named            string
	}{
		{"", 7.68e6, 7.69e6, "7.68 Msps, not"},
		{"", 7.68e6, 15.36e6, "7.68 Msps, not"},
		{"cell = { band = 78 }", 11.52e6, 5.76e6, "11.52 Msps, not"},
		{`rat = "lte"`, 7.68e6, 3.84e6, "7.68 Msps, not"},
		{`rat = "lte"`, 8e6, 7.68e6, "8 Msps, not"},
		{"", 7.68e6, 7.68e6, ""},
	} {
		signal := record(t, simulate(t, scenario(t, fmt.Sprintf("duration = 0.8\n%s\nradio = { snr_db = 12, ppm = 9, rate_hz = %f }", c.cell, c.trueHz)+oneWarning)), 1)
		signal.tuning.RateHz = c.statedHz
		rat := "nr"
		if strings.Contains(c.cell, "lte") {
			rat = "lte"
		}
		events := play(t, signal, receiver.Options{RATs: []string{rat}})
		named := slices.ContainsFunc(all[event.Finding](events), func(f event.Finding) bool { return f.Code == "rate-wrong" && strings.Contains(f.Message, c.named) })
		if got := summary(events); got.Alerts != 1 || len(got.Cells) != 1 || got.Cells[0].PPM < 8 || got.Cells[0].PPM > 10 || got.T < 0.799 || got.T > 0.801 || named != (c.named != "") || got.LostSamples > 0 {
			t.Errorf("%+v: %+v, with %+v", c, got, all[event.Finding](events))
		}
	}
}
