package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

const ghostRateHz = 7.68e6

// A quietSignal holds no warning.
type quietSignal struct {
	name string
	// scenario makes a cell that lists warnings and sends none. Without one the signal is from next.
	scenario string
	next     func() func() []byte
	rats     []string
}

const quietCell = "radio = { snr_db = %g }\nschedule = { dormant = true }\n"

var quietSignals = []quietSignal{
	{name: "noise", next: noise},
	{name: "noise, spurs and clicks", next: dirtyNoise},
	{name: "NR at -6 dB", scenario: fmt.Sprintf(quietCell, -6.0)},
	{name: "NR at 15 dB, as LTE", scenario: fmt.Sprintf(quietCell, 15.0), rats: []string{"lte"}},
	{name: "LTE at -6 dB", scenario: fmt.Sprintf(quietCell, -6.0) + "rat = 'lte'\nlte = { prbs = 15 }"},
}

// ghosts listens to each quietSignal, and fails if it hears a warning, or a cell that is not there.
func ghosts(table io.Writer, length time.Duration) error {
	fmt.Fprintf(table, "%-24s %8s %11s %8s %6s %6s\n", "signal", "seconds", "false cells", "false SI", "pages", "alerts")
	var failure error
	for _, h := range quietSignals {
		got, cells, blocks, err := h.listen(length)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%-24s %8.0f %11d %8d %6d %6d\n", h.name, got.T, cells, blocks, got.ShortMessages, got.Alerts)
		if cells+blocks+got.Alerts > 0 {
			failure = errors.New("it heard what was not there")
		}
	}
	return failure
}

// listen counts the cells that are not there, and the SI messages other than the one, with its SIB2, that a quiet LTE cell sends.
func (h quietSignal) listen(length time.Duration) (got event.Summary, falseCells, falseBlocks int, err error) {
	var source radio.Source
	var sent cellid.ID
	if h.scenario == "" {
		source, sent.PCI = newGenerator(h.name, h.next()), -1
	} else {
		scenario, err := sim.Parse([]byte(h.scenario))
		if err != nil {
			return got, 0, 0, err
		}
		if source, err = sim.NewSource(scenario, false); err != nil {
			return got, 0, 0, err
		}
		sent = cellid.ID{RAT: cellid.RAT(scenario.RAT), PCI: scenario.Cell.PCI}
		if scenario.RAT == "nr" {
			sent.RAT = cellid.NR
		}
	}
	sib2 := ""
	err = receiver.Run(context.Background(), source, receiver.Options{Duration: length, RATs: h.rats, Trace: true}, func(e event.Event) {
		switch e := e.(type) {
		case event.Cell, event.LTECell:
			if id := cellid.Of(e); id.RAT != sent.RAT || id.PCI != sent.PCI {
				falseCells++
			}
		case event.Block:
			if e.Kind == "si" {
				falseBlocks++
			}
		case event.LTEBlock:
			if e.Kind == "si" {
				if sib2 = cmp.Or(sib2, e.Hex); e.Hex != sib2 {
					falseBlocks++
				}
			}
		case event.Summary:
			got = e
		}
	})
	return got, falseCells, falseBlocks, err
}

// A generator is an endless source of 8-bit samples that never repeat.
type generator struct {
	name    string
	rateHz  float64
	next    func() []byte
	pending []byte
}

func newGenerator(name string, next func() []byte) *generator {
	return &generator{name: name, rateHz: ghostRateHz, next: next}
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
	return radio.Block{Samples: n / 2, Tuning: radio.Tuning{CentreHz: 780.5e6, RateHz: g.rateHz}}, nil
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

// dirtyNoise is noise with three spurs, 27 to 33 dB over it in a subcarrier, and about 900 clicks of 3 µs a second.
func dirtyNoise() func() []byte {
	const clickBytes = 46
	next, rng := noise(), rand.NewPCG(3, 3)
	spurs := make([]byte, len(next()))
	for i := range len(spurs) / 2 {
		turns := float64(2*i) / float64(len(spurs))
		sum := ofdm.Phasor(44, 1237*turns) + ofdm.Phasor(22, -3001*turns) + ofdm.Phasor(22, 5503*turns)
		spurs[2*i], spurs[2*i+1] = byte(int(real(sum))), byte(int(imag(sum)))
	}
	return func() []byte {
		out := next()
		for i, spur := range spurs {
			out[i] = byte((int(int8(out[i])) + int(int8(spur))) / 4)
		}
		for range 2 {
			for i, at := 0, int(rng.Uint64()%uint64(len(out)-clickBytes)); i < clickBytes; i++ {
				out[at+i] = byte(rng.Uint64())
			}
		}
		return out
	}
}
