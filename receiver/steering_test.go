package receiver_test

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

// besidePhone is a dial that also hears a phone 45 dB above the cell, for a part of each 5 ms.
type besidePhone struct {
	*dial
	fromMs, toMs float64
	samples      int // since the tuning, which starts the cell's first frame
	noise        *rand.Rand
}

func (b *besidePhone) Tune(t radio.Tuning) (radio.Tuning, error) {
	b.samples = 0
	return b.dial.Tune(t)
}

func (b *besidePhone) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := b.dial.Read(ctx, buf)
	amplitude := 16 * math.Pow(10, (45+b.gainDB-b.unityDB)/20)
	for i := range 2 * block.Samples {
		if ms := math.Mod(1e3*float64(b.samples+i/2)/block.Tuning.RateHz, 5); ms > b.fromMs && ms < b.toMs {
			buf[i] = byte(int(min(max(amplitude*b.noise.NormFloat64(), -128), 127)))
		}
	}
	b.samples += block.Samples
	return block, err
}

func TestAPhoneInTheUplinkDoesNotCostTheCell(t *testing.T) {
	for cell, uplinkMs := range map[string][2]float64{
		"cell = { band = 78, tdd = { period_ms = 5, downlink_slots = 7, uplink_slots = 2 } }": {4.1, 4.9},
		"rat = 'lte'\ncell = { band = 41 }\nlte = { prbs = 25 }":                              {2.1, 2.9},
	} {
		d := &besidePhone{dial: newDial(t, 48, cell+oneWarning), fromMs: uplinkMs[0], toMs: uplinkMs[1], noise: rand.New(rand.NewPCG(1, 2))}
		got := summary(receive(t, d, receiver.Options{RATs: []string{cmp.Or(d.cells[0].RAT, "nr")}, NearHz: d.centres[0], Duration: 600 * time.Millisecond}))
		if got.Alerts != 1 || d.gainDB < d.unityDB-16 {
			t.Errorf("%s: a gain of %g dB, and %+v", cell, d.gainDB, got)
		}
	}
}

func TestANonStandaloneCellSendsTheRadioToLTE(t *testing.T) {
	d := newDial(t, 32, "cell = { band = 28, k_ssb = 31 }", "rat = 'lte'\ncell = { band = 3 }\nlte = { prbs = 6 }"+oneWarning)
	events := receive(t, d, receiver.Options{Band: 28, Duration: 1500 * time.Millisecond})
	if alerts := all[event.Alert](events); len(alerts) != 1 || alerts[0].RAT != "lte" {
		t.Errorf("%+v", summary(events))
	}
}

func hasFinding(events []event.Event, code string) bool {
	return slices.ContainsFunc(all[event.Finding](events), func(f event.Finding) bool { return f.Code == code })
}

func TestListeningToABarredCellSaysSo(t *testing.T) {
	for _, rat := range []string{"nr", "lte"} {
		d := newDial(t, 32, "rat = '"+rat+"'\ncell = { band = 3 }\nfaults = { barred = true }")
		events := receive(t, d, receiver.Options{RATs: []string{rat}, NearHz: d.centres[0], Duration: 300 * time.Millisecond})
		for _, status := range all[event.Status](events) {
			if status.Stage == event.StageListening && !strings.Contains(status.Reason, "barred") {
				t.Errorf("%s: %+v", rat, status)
			}
		}
		if got := summary(events); got.Stage != event.StageListening || !strings.Contains(got.Reason, "barred") || !hasFinding(events, "no-usable-cell") {
			t.Errorf("%s: %+v, with %+v", rat, got, all[event.Finding](events))
		}
	}
}

// A phone's policy reads SIB1 once, and must neither leave a sound cell for that nor stay on one that has stopped.
func TestOnlyACellWhoseSIB1HasStoppedIsLeft(t *testing.T) {
	const cell, stops = "rat = 'lte'\ncell = { band = 3 }\nlte = { prbs = 6 }\n", "[[loss]]\nkind = 'sib1'\nstart = 0.3"
	for _, text := range []string{cell, cell + stops} {
		d := newDial(t, 32, text)
		d.maxRateHz = 2.4e6
		events := receive(t, d, receiver.Options{NearHz: d.centres[0], UE: pws.UE{Policy: "standard"}, Duration: 6800 * time.Millisecond})
		if left := d.tunings > 2; left != (text != cell) || !left && summary(events).SIB1s > 2 {
			t.Errorf("%q: %d tunings, %+v", text, d.tunings, summary(events))
		}
	}
}

func TestAFrequencyOutsideTheCellsBandIsAFinding(t *testing.T) {
	for _, rat := range []string{"nr", "lte"} {
		signal := record(t, simulate(t, scenario(t, "rat = '"+rat+"'\ncell = { band = 3 }")), 0.15)
		for _, wrong := range []bool{false, true} {
			played := signal
			if wrong {
				played.tuning.CentreHz += 837.6e6 // onto band 7's rasters
			}
			if events := receive(t, &played, receiver.Options{RATs: []string{rat}}); summary(events).SIB1s == 0 || hasFinding(events, "wrong-band") != wrong {
				t.Errorf("%s at %g Hz: %+v", rat, played.tuning.CentreHz, all[event.Finding](events))
			}
		}
	}
}
