package receiver_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

// A dial is a radio among simulated cells. It hears the one whose CORESET#0 is in its passband, from that cell's start.
type dial struct {
	t         *testing.T
	cells     []*sim.Scenario
	centres   []float64
	unityDB   float64 // the gain at which it passes the samples unchanged
	gainDB    float64
	maxRateHz float64
	tuning    radio.Tuning
	tunings   int
	source    *sim.Source // nil in silence
}

func newDial(t *testing.T, unityDB float64, cells ...string) *dial {
	d := &dial{t: t, unityDB: unityDB, gainDB: 32, maxRateHz: 15.36e6}
	for _, text := range cells {
		s := scenario(t, "radio = { snr_db = 20, ppm = 17 }\n"+text)
		d.cells, d.centres = append(d.cells, s), append(d.centres, simulate(t, s).Tuning().CentreHz)
	}
	return d
}

func (d *dial) Info() radio.Info {
	return radio.Info{Name: "dial", Origin: radio.Sim, Format: radio.CI8}
}
func (d *dial) Close() error { return nil }

func (d *dial) Limits() radio.Limits {
	return radio.Limits{MinHz: 1e6, MaxHz: 6e9, MinRateHz: 2e6, MaxRateHz: d.maxRateHz, MaxGainDB: 102}
}

func (d *dial) SetGain(dB float64) (float64, error) {
	d.gainDB = 2 * math.Round(dB/2)
	return d.gainDB, nil
}

func (d *dial) Tune(t radio.Tuning) (radio.Tuning, error) {
	d.tuning, d.source, d.tunings = t, nil, d.tunings+1
	halfWidthHz := map[bool]float64{false: 2.2e6, true: 0.54e6}
	for i, cell := range d.cells {
		s := *cell
		if s.Radio.RateHz, s.Radio.OffsetHz = t.RateHz, t.CentreHz-d.centres[i]; math.Abs(s.Radio.OffsetHz) < t.RateHz/2-halfWidthHz[s.RAT == "lte"] {
			d.source = simulate(d.t, &s)
		}
	}
	return t, nil
}

func (d *dial) Read(ctx context.Context, buf []byte) (block radio.Block, err error) {
	if block.Samples = len(buf) / 2; d.source == nil {
		clear(buf)
	} else if block, err = d.source.Read(ctx, buf); d.gainDB != d.unityDB {
		var table [256]byte
		for i := range table {
			table[i] = byte(int(min(max(math.Round(float64(int8(i))*math.Pow(10, (d.gainDB-d.unityDB)/20)), -128), 127)))
		}
		for i, v := range buf {
			buf[i] = table[v]
		}
	}
	block.Tuning, block.GainDB = d.tuning, d.gainDB
	return block, err
}

func cellAt(gscn, pci int) string {
	return fmt.Sprintf("cell = { band = 3, gscn = %d, pci = %d }", gscn, pci) + strings.Replace(oneWarning, "0x4010", fmt.Sprint(0x4000+pci<<4), 1)
}

func TestGainIsFoundFromEitherSide(t *testing.T) {
	for _, unityDB := range []float64{2, 72} {
		d := newDial(t, unityDB, cellAt(4604, 1))
		events := receive(t, d, receiver.Options{NearHz: d.centres[0], Duration: 700 * time.Millisecond})
		if summary(events).Alerts != 1 || d.gainDB < unityDB-20 || d.gainDB > unityDB+4 {
			t.Errorf("gain %g dB for about %g: %+v", d.gainDB, unityDB, summary(events))
		}
	}
}

func TestASurveyReportsEveryCellOfTheBand(t *testing.T) {
	d := newDial(t, 32, cellAt(4532, 1), cellAt(4676, 2))
	events := receive(t, d, receiver.Options{Band: 3, Survey: true})
	var pcis []int
	for _, s := range all[event.SIB1](events) {
		pcis = append(pcis, s.PCI)
	}
	if slices.Sort(pcis); !slices.Equal(pcis, []int{1, 2}) || summary(events).T > 2 {
		t.Errorf("SIB1s of %v in %g s", pcis, summary(events).T)
	}
}

func TestAWatchListIsVisitedInTurn(t *testing.T) {
	d := newDial(t, 32, cellAt(4532, 1), cellAt(4676, 2))
	got := summary(receive(t, d, receiver.Options{Watch: []float64{d.centres[0], d.centres[1]}, Duration: 3300 * time.Millisecond}))
	if got.Alerts != 2 || len(got.Watched) != 2 || got.Watched[0].Share < 0.35 || got.Watched[1].Share < 0.35 || got.Watched[0].Share+got.Watched[1].Share > 1 {
		t.Errorf("%+v", got)
	}
}

func TestALostCellStartsANewScan(t *testing.T) {
	d := newDial(t, 32, cellAt(4604, 1)+"[[loss]]\nkind = \"signal\"\nstart = 0.5")
	events := receive(t, d, receiver.Options{NearHz: d.centres[0], Duration: 4500 * time.Millisecond})
	if cells := all[event.Cell](events); len(all[event.CellLost](events)) != 1 || cells[len(cells)-1].T < 3 || summary(events).Alerts != 1 {
		t.Errorf("cells %+v, lost %+v, %+v", cells, all[event.CellLost](events), summary(events))
	}
}

func TestAFrequencyOutsideEveryBandIsRefused(t *testing.T) {
	err := receiver.Run(t.Context(), newDial(t, 32), receiver.Options{NearHz: 100e6}, func(event.Event) {})
	if err == nil || !strings.Contains(err.Error(), "--band") {
		t.Error(err)
	}
}
