package main

import (
	"context"
	"fmt"
	"io"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/receiver"
)

const crowdTrials, crowdStepDB, crowdDeepestDB = 5, 5, 40

// pair is a cell with a weaker one on its frequency, which alone sends a warning.
const pair = `
duration = 2
seed = %d
rat = %q
radio = { snr_db = 30, doppler_hz = %d, delay_spread_ns = %d }
[[neighbour]]
rat = %q
cell = { pci = %d, power_db = %d, delay_ms = %g }
` + warning + `cells = [1]`

// A pairing says how the two cells meet.
type pairing struct {
	weak, strong string
	delayMs      float64
	fading       bool
}

// crowd prints, for each pairing, how many trials give the weaker cell's alert as that gets weaker.
func crowd(table io.Writer) error {
	for _, rats := range [][2]string{{"nr", "nr"}, {"lte", "lte"}, {"nr", "lte"}, {"lte", "nr"}} {
		for _, p := range []pairing{{delayMs: 0.002}, {delayMs: 0.002, fading: true}, {delayMs: 0.03}} {
			p.weak, p.strong = rats[0], rats[1]
			fmt.Fprintf(table, "%-3s under %-3s %2.0f µs late, fading %-5v", p.weak, p.strong, p.delayMs*1e3, p.fading)
			for underDB, heard := 3*crowdStepDB, crowdTrials; underDB <= crowdDeepestDB && heard == crowdTrials; underDB += crowdStepDB {
				var err error
				if heard, err = p.heard(underDB); err != nil {
					return err
				}
				fmt.Fprintf(table, "  %d dB: %d/%d", underDB, heard, crowdTrials)
			}
			fmt.Fprintln(table)
		}
	}
	return nil
}

// heard counts the trials that give the alert. Each has another PCI, and two share the stronger cell's PSS.
func (p pairing) heard(underDB int) (trials int, err error) {
	var dopplerHz, spreadNs int
	if p.fading {
		dopplerHz, spreadNs = 30, 300
	}
	for trial := range crowdTrials {
		scenario, err := sim.Parse(fmt.Appendf(nil, pair, trial+1, p.strong, dopplerHz, spreadNs, p.weak, 99+37*trial, -underDB, p.delayMs))
		if err != nil {
			return 0, err
		}
		source, err := sim.NewSource(scenario, false)
		if err != nil {
			return 0, err
		}
		ctx, stop := context.WithCancel(context.Background())
		err = receiver.Run(ctx, source, receiver.Options{}, func(e event.Event) {
			if _, ok := e.(event.Alert); ok {
				trials++
				stop()
			}
		})
		if stop(); err != nil {
			return 0, err
		}
	}
	return trials, nil
}
