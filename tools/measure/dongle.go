package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

const dongleRateHz = 2.4e6

// busyCell lists a warning that it never sends, and fills its PRBs with other users. So a narrow radio never stops guessing.
const busyCell = `rat = "lte"
cell = { band = 20 }
lte = { prbs = 100, ports = 2, load = 0.9, code_rate = 0.25 }
schedule = { dormant = true }
`

// dongleGhosts is ghosts for a radio of 2.4 Msps. It stops early once ctx is cancelled.
func dongleGhosts(ctx context.Context, table io.Writer, length time.Duration) error {
	scenario, err := sim.Parse([]byte(busyCell))
	if err != nil {
		return err
	}
	wide, err := sim.NewSource(scenario, false)
	if err != nil {
		return err
	}
	sent := map[string]int{}
	if _, err := countBlocks(ctx, wide, receiver.Options{Duration: 200 * time.Millisecond}, sent); err != nil {
		return err
	}
	scenario.Radio.RateHz = dongleRateHz
	tuner, err := sim.NewTuner(scenario)
	if err != nil {
		return err
	}
	hiss := newGenerator("noise", noise())
	hiss.rateHz = dongleRateHz
	cell := &looped{Tuner: tuner, loops: map[radio.Tuning][]byte{}, noise: newGenerator("", noise())}

	fmt.Fprintf(table, "%-22s %9s %11s %12s %6s\n", "signal", "seconds", "true blocks", "false blocks", "alerts")
	ghosts := 0
	for _, source := range []radio.Source{hiss, cell} {
		heard, right, wrong := map[string]int{}, 0, 0
		got, err := countBlocks(ctx, source, receiver.Options{Duration: length, NearHz: wide.Tuning().CentreHz}, heard)
		if err != nil {
			return err
		}
		for payload, n := range heard {
			if source != radio.Source(hiss) && sent[payload] > 0 {
				right += n
			} else {
				wrong += n
			}
		}
		fmt.Fprintf(table, "%-22s %9.0f %11d %12d %6d\n", source.Info().Name, got.T, right, wrong, got.Alerts)
		ghosts += wrong + got.Alerts
	}
	if ghosts > 0 {
		return errors.New("it heard what was not there")
	}
	return nil
}

func countBlocks(ctx context.Context, source radio.Source, options receiver.Options, counts map[string]int) (got event.Summary, err error) {
	options.RATs, options.Trace = []string{"lte"}, true
	err = receiver.Run(ctx, source, options, func(e event.Event) {
		switch e := e.(type) {
		case event.LTEBlock:
			counts[e.Hex]++
		case event.Summary:
			got = e
		}
	})
	return got, err
}

// looped is a tuner that simulates each tuning once, and repeats that under noise that never repeats.
// The noise leaves an SNR of about 2 dB.
type looped struct {
	*sim.Tuner
	loops   map[radio.Tuning][]byte
	tuning  radio.Tuning
	at      int
	noise   *generator
	samples []byte
}

func (l *looped) Info() radio.Info {
	return radio.Info{Name: "a busy cell", Origin: radio.Sim, Format: radio.CI8}
}

func (l *looped) Tune(to radio.Tuning) (_ radio.Tuning, err error) {
	const loopSeconds = 0.32 // two periods of its SI
	if l.tuning = (radio.Tuning{CentreHz: to.CentreHz, RateHz: dongleRateHz}); l.loops[l.tuning] == nil {
		if _, err = l.Tuner.Tune(to); err == nil {
			l.loops[l.tuning] = make([]byte, 2*int(loopSeconds*dongleRateHz))
			_, err = l.Tuner.Read(context.Background(), l.loops[l.tuning])
		}
	}
	l.samples = l.loops[l.tuning]
	return l.tuning, err
}

func (l *looped) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := l.noise.Read(ctx, buf[:min(len(buf), len(l.samples)-l.at)])
	for i, v := range l.samples[l.at:][:2*block.Samples] {
		buf[i] = byte((int(int8(v)) + int(int8(buf[i]))) / 2)
	}
	l.at, block.Tuning = (l.at+2*block.Samples)%len(l.samples), l.tuning
	return block, err
}
