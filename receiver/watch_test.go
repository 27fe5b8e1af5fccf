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
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

// Two operators at 731 and 738 MHz. The first one's cell goes after some seconds.
const twoOperators = `
rat = "lte"
cell = { band = 12, plmns = ["001-01"], pci = 11 }
lte = { prbs = 6, earfcn = 5030 }
radio = { rate_hz = 1.92e6, snr_db = 20, ppm = 4 }
loss = [{ kind = "signal", start = 5.5 }]

[[neighbour]]
rat = "lte"
cell = { band = 12, plmns = ["001-02", "001-03"], pci = 22 }
lte = { prbs = 6, earfcn = 5100 }
`

func TestRetuningLosesNoCell(t *testing.T) {
	for _, options := range []receiver.Options{{Watch: []float64{731e6, 738e6}}, {EveryOperator: true, Bands: []string{"b12"}}} {
		tuner, err := sim.NewTuner(scenario(t, twoOperators))
		if err != nil {
			t.Fatal(err)
		}
		options.RATs, options.Duration = []string{"lte"}, 12*time.Second
		events := receive(t, tuner, options)
		lost := all[event.CellLost](events)
		if len(lost) != 1 || lost[0].PCI != 11 || lost[0].T < 5 || len(all[event.LTECell](events)) != 2 || len(all[event.LTESIB1](events)) != 2 {
			t.Errorf("lost %+v, of %+v, with %d SIB1s", lost, all[event.LTECell](events), len(all[event.LTESIB1](events)))
		}
		checkHops(t, all[event.Status](events))
		watched := summary(events).Watched
		if last := watched[len(watched)-1]; last.Cell == nil || fmt.Sprint(last.Cell.PCI, last.Cell.PLMNs) != "22 [001-02 001-03]" || last.Share < 0.4 || last.Share > 0.7 {
			t.Errorf("watched %+v", watched)
		}
	}
}

// checkHops holds that the statuses show each arrival and each leaving, and that the stage outlasts the hops between steady cells.
func checkHops(t *testing.T, statuses []event.Status) {
	t.Helper()
	listening, arrivals, began := map[int]int64{}, 0, false
	for _, status := range statuses {
		now := map[int]int64{}
		for _, c := range status.Cells {
			if c.Stage == event.StageListening {
				now[c.PCI] = status.CentreHz
			}
			if c.Stage == event.StageListening && (c.Away || math.Abs(float64(c.SSBHz-status.CentreHz)) > status.RateHz/2) {
				t.Errorf("a cell is listened to from elsewhere: %+v", status)
			}
		}
		for pci, centreHz := range listening {
			if status.CentreHz != centreHz {
				t.Errorf("no status said that cell %d was left, before %+v", pci, status)
			}
		}
		if len(now) > len(listening) {
			arrivals++
		}
		if began && status.T < 4.5 && status.Stage != event.StageListening {
			t.Errorf("a hop changed the stage: %+v", status)
		}
		listening, began = now, began || status.Stage == event.StageListening
	}
	if arrivals < 4 {
		t.Errorf("only %d arrivals", arrivals)
	}
}

// A leakyFilter lets a carrier through from just beyond the sample rate's edge, where it wraps around.
type leakyFilter struct {
	*sim.Tuner
	carrierHz float64
	tuning    radio.Tuning
}

func (l *leakyFilter) Tune(t radio.Tuning) (radio.Tuning, error) {
	l.tuning = t
	if offsetHz := l.carrierHz - t.CentreHz; offsetHz > t.RateHz/2 && offsetHz < 0.85*t.RateHz {
		t.CentreHz += t.RateHz
	}
	_, err := l.Tuner.Tune(t)
	return l.tuning, err
}

func (l *leakyFilter) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := l.Tuner.Read(ctx, buf)
	block.Tuning = l.tuning
	return block, err
}

func TestAScanDoesNotListAnAlias(t *testing.T) {
	tuner, err := sim.NewTuner(scenario(t, "rat = 'lte'\ncell = { band = 12 }\nlte = { prbs = 6, earfcn = 5077 }\nradio = { rate_hz = 6e6, snr_db = 20 }"))
	if err != nil {
		t.Fatal(err)
	}
	events := receive(t, &leakyFilter{Tuner: tuner, carrierHz: 735.7e6}, receiver.Options{RATs: []string{"lte"}, Bands: []string{"b12"}, Survey: true})
	var survey console.Survey
	var table strings.Builder
	for _, e := range events {
		survey.Add(e)
	}
	if err := survey.Write(&table); err != nil || len(summary(events).Cells) != 2 || strings.Count(table.String(), "\n") != 2 || !strings.Contains(table.String(), "735.7 MHz") {
		t.Errorf("%s of %+v", &table, summary(events).Cells)
	}
}

// An unplugged radio gives one empty block after so many samples, and has lost some when it is back.
type unplugged struct {
	*sim.Tuner
	after int
}

func (u *unplugged) Info() radio.Info {
	info := u.Tuner.Info()
	info.Live = true
	return info
}

func (u *unplugged) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	if u.after <= 0 {
		u.after = math.MaxInt
		_, err := u.Tuner.Read(ctx, make([]byte, 7778))
		return radio.Block{}, err
	}
	block, err := u.Tuner.Read(ctx, buf)
	u.after -= block.Samples
	return block, err
}

func TestARadioThatComesBackFindsItsCellAnew(t *testing.T) {
	tuner, err := sim.NewTuner(scenario(t, twoOperators))
	if err != nil {
		t.Fatal(err)
	}
	events := receive(t, &unplugged{tuner, 1e6}, receiver.Options{RATs: []string{"lte"}, Watch: []float64{731e6}, Duration: 2 * time.Second})
	statuses := all[event.Status](events)
	i := slices.IndexFunc(statuses, func(s event.Status) bool { return s.Stage == event.StageNoSamples })
	if i < 0 || len(statuses[i].Watched) > 0 || statuses[i].Cells[0].Stage == event.StageListening || statuses[len(statuses)-1].Cells[0].Stage != event.StageListening {
		t.Errorf("%+v", statuses)
	}
	if len(all[event.Finding](events))+len(all[event.CellLost](events)) > 0 {
		t.Errorf("findings %+v, lost %+v", all[event.Finding](events), all[event.CellLost](events))
	}
}
