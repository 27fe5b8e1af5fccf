package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

const ghostRateHz = 7.68e6

// ghosts listens to signals that hold no warning, and fails if it hears one, or a cell that is not there.
func ghosts(table io.Writer, length time.Duration) error {
	scenario, err := sim.Parse([]byte("radio = { snr_db = -6 }" + labCell))
	if err != nil {
		return err
	}
	scenario.Schedule.Dormant = true
	quiet, err := sim.NewSource(scenario, false)
	if err != nil {
		return err
	}
	fmt.Fprintf(table, "%-22s %9s %11s %8s %14s %6s\n", "signal", "seconds", "false cells", "false SI", "Short Messages", "alerts")
	ghosts := 0
	for _, source := range []radio.Source{quiet, newGenerator("noise", noise()), newGenerator("LTE-like OFDM", lte())} {
		var got event.Summary
		cells := 0
		err := receiver.Run(context.Background(), source, receiver.Options{Duration: length}, func(e event.Event) {
			switch e := e.(type) {
			case event.Cell:
				if source != radio.Source(quiet) || e.PCI != scenario.Cell.PCI {
					cells++
				}
			case event.LTECell:
				cells++
			case event.Summary:
				got = e
			}
		})
		if err != nil {
			return err
		}
		name := source.Info().Name
		if source == radio.Source(quiet) {
			name = "a quiet cell at -6 dB"
		}
		fmt.Fprintf(table, "%-22s %9.0f %11d %8d %14d %6d\n", name, got.T, cells, got.SIMessages, got.ShortMessages, got.Alerts)
		ghosts += cells + got.SIMessages + got.Alerts
	}
	if ghosts > 0 {
		return errors.New("it heard what was not there")
	}
	return nil
}

// A generator is an endless source of 8-bit samples that never repeat.
type generator struct {
	name    string
	next    func() []byte
	pending []byte
}

func newGenerator(name string, next func() []byte) *generator {
	return &generator{name: name, next: next}
}

func (g *generator) Info() radio.Info {
	return radio.Info{Name: g.name, Origin: radio.Sim, Format: radio.CI8}
}
func (g *generator) Close() error { return nil }

func (g *generator) Read(_ context.Context, buf []byte) (radio.Block, error) {
	if len(g.pending) == 0 {
		g.pending = g.next()
	}
	n := copy(buf, g.pending)
	g.pending = g.pending[n:]
	return radio.Block{Samples: n / 2, Tuning: radio.Tuning{CentreHz: 780.5e6, RateHz: ghostRateHz}}, nil
}

// noise maps random bits through the quantiles of a Gaussian.
func noise() func() []byte {
	var quantiles [1 << 16]byte
	for i := range quantiles {
		quantiles[i] = byte(int(math.Round(16 * math.Sqrt2 * math.Erfinv((float64(i)+0.5)/(1<<15)-1))))
	}
	rng, out := rand.NewPCG(1, 1), make([]byte, 1<<15)
	return func() []byte {
		for i := 0; i < len(out); i += 4 {
			r := rng.Uint64()
			*(*[4]byte)(out[i:]) = [4]byte{quantiles[uint16(r)], quantiles[uint16(r>>16)], quantiles[uint16(r>>32)], quantiles[r>>48]}
		}
		return out
	}
}

// lte gives symbols of a 5 MHz LTE carrier's form: NR's own spacing and prefixes,
// QPSK on a changing share of 300 subcarriers, and a Zadoff-Chu signal every 5 ms.
func lte() func() []byte {
	const size, used, perSlot, perHalfFrame = 512, 300, 7, 70
	qpsk := [4]complex64{1 + 1i, 1 - 1i, -1 + 1i, -1 - 1i}
	plan, rng, symbol, load := fft.New(size), rand.NewPCG(2, 2), 0, used
	grid, out := make([]complex64, size), make([]byte, 2*(size+40))
	return func() []byte {
		prefix := 36
		if symbol%perSlot == 0 {
			prefix, load = 40, 12*(1+int(rng.Uint64()%(used/12)))
		}
		clear(grid)
		for k, bits := 0, uint64(0); k < load; k, bits = k+1, bits>>2 {
			if k%32 == 0 {
				bits = rng.Uint64()
			}
			grid[(k-used/2)&(size-1)] = qpsk[bits&3]
		}
		for n := 0; n < 63 && symbol%perHalfFrame == perSlot-1; n++ {
			grid[(n-31)&(size-1)] = ofdm.Phasor(math.Sqrt2, -25*float64(n*(n+1))/126)
		}
		symbol++
		plan.Inverse(grid, grid)
		for i, v := range vec.Floats(grid) {
			out[2*prefix+i] = byte(int32(v + 1024.5))
		}
		copy(out[:2*prefix], out[2*size:])
		return out[:2*(prefix+size)]
	}
}
