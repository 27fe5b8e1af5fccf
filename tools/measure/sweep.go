package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/receiver"
)

const (
	trials                      = 9
	trialSeconds                = 10
	lowestDB, highestDB, stepDB = -20, 4, 2
)

// labCell is scheduled like the recording ocudu-fdd15-steady, but sends its warning in every window.
const labCell = `
cell = { band = 28, coreset0 = 6 }
grants = { aggregation_level = 8, mcs = 5 }
schedule = { window_slots = 10, message = [{ sibs = [8], period_frames = 8 }] }
`

const warning = `
[[warning]]
message_id = 4380
serial_number = 0x5550
text = "TEST. Monthly test of the warning system. No action is needed."
`

// A point holds the seconds that each trial took to each stage, sorted; +Inf is never.
type point struct {
	snrDB            float64
	mib, sib1, alert []float64
}

type curve struct {
	fading, combining bool
	points            []point
}

func (c curve) name() string {
	return map[bool]string{false: "still", true: "fading"}[c.fading] + map[bool]string{false: ", alone", true: ", combining"}[c.combining]
}

func share(seconds []float64) float64 {
	n, _ := slices.BinarySearch(seconds, math.Inf(1))
	return float64(n) / float64(len(seconds))
}

func median(seconds []float64) float64 { return seconds[len(seconds)/2] }

// sweep lowers the SNR until not even a MIB is heard.
func sweep(table io.Writer) ([]curve, error) {
	curves := []curve{{combining: true}, {}, {fading: true, combining: true}, {fading: true}}
	fmt.Fprintf(table, "%-18s %6s %5s %5s %5s %s\n", "channel", "SNR dB", "MIB", "SIB1", "alert", "median s to the alert")
	for i := range curves {
		c := &curves[i]
		for snrDB := float64(highestDB); snrDB >= lowestDB; snrDB -= stepDB {
			p, err := c.measure(snrDB)
			if err != nil {
				return nil, err
			}
			c.points = append(c.points, p)
			fmt.Fprintf(table, "%-18s %6.0f %5.2f %5.2f %5.2f %.2f\n", c.name(), snrDB, share(p.mib), share(p.sib1), share(p.alert), median(p.alert))
			if share(p.mib) == 0 {
				break
			}
		}
	}
	return curves, nil
}

func (c curve) measure(snrDB float64) (point, error) {
	p := point{snrDB: snrDB}
	for trial := range uint64(trials) {
		scenario, err := sim.Parse([]byte(labCell + warning))
		if err != nil {
			return p, err
		}
		scenario.Seed, scenario.Duration, scenario.Radio.SNRdB = trial+1, trialSeconds, &snrDB
		if c.fading {
			scenario.Radio.DopplerHz, scenario.Radio.DelaySpreadNs = 30, 300
		}
		first, err := firstEvents(scenario, c.combining)
		if err != nil {
			return p, err
		}
		p.mib, p.sib1, p.alert = append(p.mib, first[0]), append(p.sib1, first[1]), append(p.alert, first[2])
	}
	slices.Sort(p.mib)
	slices.Sort(p.sib1)
	slices.Sort(p.alert)
	return p, nil
}

// firstEvents returns the times of the first MIB, SIB1 and alert.
func firstEvents(scenario *sim.Scenario, combining bool) ([3]float64, error) {
	first := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	source, err := sim.NewSource(scenario, false)
	if err != nil {
		return first, err
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	err = receiver.Run(ctx, source, receiver.Options{NoCombining: !combining}, func(e event.Event) {
		switch e := e.(type) {
		case event.Cell:
			first[0] = min(first[0], e.T)
		case event.SIB1:
			first[1] = min(first[1], e.T)
		case event.Alert:
			first[2] = min(first[2], e.T)
			stop()
		}
	})
	return first, err
}
