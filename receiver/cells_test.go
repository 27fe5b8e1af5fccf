package receiver_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

// spliced returns one signal up to a time, and another from there on.
func spliced(before, after tape, seconds float64) tape {
	before.raw = slices.Concat(before.raw[:before.offset(seconds)], after.raw[after.offset(seconds):])
	return before
}

func codesOf(events []event.Event) (codes []string) {
	for _, f := range all[event.Finding](events) {
		codes = append(codes, f.Code)
	}
	return codes
}

func TestAChangedMIBDeafensNoPolicy(t *testing.T) {
	cell := func(barred bool) tape {
		return record(t, simulate(t, scenario(t, fmt.Sprintf("duration = 1.6\nradio = { snr_db = 20 }\nfaults = { barred = %v }", barred)+oneWarning+"start = 0.7")), 2)
	}
	signal := spliced(cell(true), cell(false), 0.3)
	for _, policy := range pws.Policies() {
		events := play(t, signal, receiver.Options{UE: pws.UE{Policy: policy}})
		codes := slices.DeleteFunc(codesOf(events), func(code string) bool { return code == "policy-fell-back" })
		if cells := all[event.Cell](events); len(cells) != 2 || cells[1].Barred || summary(events).Alerts != 1 || !slices.Equal(codes, []string{"cell-barred"}) {
			t.Errorf("%s: cells %+v, findings %v, %+v", policy, cells, codes, summary(events))
		}
	}
}

func TestCellsWithOnePCIHaveTheirOwnFindings(t *testing.T) {
	cell := func(gscn int, offsetHz float64) tape {
		return record(t, simulate(t, scenario(t, fmt.Sprintf(
			"duration = 0.2\ncell = { band = 3, gscn = %d }\nfaults = { barred = true }\nradio = { snr_db = 20, rate_hz = 23.04e6, offset_hz = %g }", gscn, offsetHz))), 1)
	}
	low, high := cell(4604, 3.6e6), cell(4604+18, -3.6e6) // 7.2 MHz apart
	events := play(t, low.floats(func(x []complex64) {
		other := make([]complex64, len(x))
		vec.FromCI8(other, high.raw)
		vec.AddScaled(x, other, 1)
	}), receiver.Options{})
	if f := all[event.Finding](events); len(f) != 2 || f[1].Code != "cell-barred" || max(f[0].SSBHz-f[1].SSBHz, f[1].SSBHz-f[0].SSBHz) != 7_200_000 {
		t.Errorf("%+v", f)
	}
}

func TestACellThatTakesOverAPCIAndAFrequencyIsAnother(t *testing.T) {
	cell := func(nci int) tape {
		return record(t, simulate(t, scenario(t, fmt.Sprintf("duration = 0.8\nradio = { snr_db = 20 }\ncell = { nci = %d }", nci)+oneWarning)), 1)
	}
	events := play(t, spliced(cell(1), cell(2), 0.4), receiver.Options{})
	if alerts, heard := all[event.Alert](events), all[event.Heard](events); len(alerts) != 1 || alerts[0].NCI != 1 || len(heard) != 1 || heard[0].NCI != 2 {
		t.Errorf("alerts %+v, heard %+v", alerts, heard)
	}
}

func TestACellThatGoesOffTheAirLeavesOnlyNoise(t *testing.T) {
	source := simulate(t, scenario(t, "duration = 3.1\nradio = { snr_db = 20 }\n[[loss]]\nkind = \"signal\"\nstart = 0.3"))
	statuses := all[event.Status](receive(t, source, receiver.Options{}))
	if got := statuses[len(statuses)-1].Reason; !strings.HasPrefix(got, "cell 42 ") || !strings.HasSuffix(got, "was lost; there is only noise") {
		t.Error(got)
	}
}

// A brokenLink ends as a connection does that the other side has dropped.
type brokenLink struct{ tape }

func (b *brokenLink) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := b.tape.Read(ctx, buf)
	if err != nil {
		err = fmt.Errorf("the link broke: %w", io.EOF)
	}
	return block, err
}

func TestAFailureThatWrapsEOFIsAFailure(t *testing.T) {
	source := &brokenLink{tape{format: radio.CI8, tuning: radio.Tuning{CentreHz: 3.6e9, RateHz: 10e6}, raw: make([]byte, 4000)}}
	var last event.Event
	if err := receiver.Run(t.Context(), source, receiver.Options{}, func(e event.Event) { last = e }); err == nil || last.Type() != "summary" {
		t.Errorf("%v after %+v", err, last)
	}
}

func TestACellThatAppearsIsFoundWithinASecond(t *testing.T) {
	const from = 1.3
	heard := func(cell string, offsetHz float64) tape {
		return record(t, simulate(t, scenario(t, fmt.Sprintf("duration = 2.3\n%s\nradio = { snr_db = 10, rate_hz = 15.36e6, offset_hz = %g }", cell, offsetHz))), 3)
	}
	first := heard("cell = { band = 3, gscn = 4604, coreset0 = 0 }", 3.6e6)
	for name, cell := range map[string]string{"cell": "cell = { band = 3, gscn = 4622, coreset0 = 0, pci = 7 }", "lte_cell": "rat = \"lte\"\ncell = { pci = 7 }\nlte = { prbs = 15 }"} {
		centreHz := simulate(t, scenario(t, cell)).Tuning().CentreHz
		second := heard(cell, -3.6e6)
		if name == "lte_cell" { // on the raster, as the first cell's stream has it
			second = heard(cell, -3.6e6+math.Remainder(first.tuning.CentreHz-centreHz, 100e3))
		}
		events := play(t, first.floats(func(x []complex64) {
			other := make([]complex64, len(x))
			vec.FromCI8(other, second.raw)
			vec.AddScaled(x[first.offset(from)/2:], other, 1)
		}), receiver.Options{})
		i := slices.IndexFunc(events, func(e event.Event) bool { return e.Type() == name && timeOf(e) > from })
		if got := summary(events); i < 0 || len(got.Cells) != 2 || got.Cells[1].PCI != 7 || got.Cells[1].SIB1s == 0 {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestACellThatComesOnAirIsFoundAtOnce(t *testing.T) {
	const silence = 0.3
	for name, cell := range map[string]string{"cell": "", "lte_cell": "rat = \"lte\"\nlte = { prbs = 15 }"} {
		signal := record(t, simulate(t, scenario(t, "duration = 0.2\n"+cell)), 1)
		signal.raw, signal.tuning.CentreHz = append(make([]byte, signal.offset(silence)), signal.raw...), 0
		events := play(t, signal, receiver.Options{})
		if i := slices.IndexFunc(events, func(e event.Event) bool { return e.Type() == name }); i < 0 || timeOf(events[i]) > silence+0.1 {
			t.Errorf("%s: %+v", name, summary(events))
		}
	}
}

// At half the rate, a cell of 30 kHz passes for one of 15 kHz.
func TestACellFarFromAnUnknownCentreKeepsItsRate(t *testing.T) {
	signal := record(t, simulate(t, scenario(t, "duration = 0.3\ncell = { band = 78, coreset0 = 0 }\nradio = { rate_hz = 30.72e6, offset_hz = 9e6 }")), 1)
	signal.tuning.CentreHz = 0
	if cells := all[event.Cell](play(t, signal, receiver.Options{RATs: []string{"nr"}})); len(cells) == 0 || cells[0].SCSkHz != 30 {
		t.Errorf("%+v", cells)
	}
}
