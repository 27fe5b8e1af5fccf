package sim

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

// A waveform mixes a scenario's cells into ci8 samples, a subframe of the first at a time.
type waveform struct {
	tuning       radio.Tuning
	cells        []*transmitter
	converter    *converter
	interference *interference // nil in clean air
	raw          []byte
}

func newWaveform(s *Scenario, tunable bool) (*waveform, error) {
	networks, err := NewNetworks(s)
	if err != nil {
		return nil, err
	}
	w := &waveform{}
	if w.tuning, err = tune(networks, s.Radio); err != nil && !tunable {
		return nil, err
	}
	amplitude, deviation := levels(networks, s.Radio, w.tuning.RateHz)
	rng := rand.New(rand.NewPCG(s.Seed, 2))
	for i, network := range networks {
		if i > 0 {
			network.scenario.Duration = 0 // the first cell ends the signal
		}
		cell, err := newTransmitter(network, s.Radio, w.tuning, amplitude*math.Sqrt(network.power()), rng)
		if err != nil {
			return nil, err
		}
		w.cells = append(w.cells, cell)
	}
	w.interference = newInterference(s, w.tuning.RateHz, networks[0].scheduler.footprint().syncSpacingHz, amplitude)
	w.converter, w.raw = newConverter(deviation, rng), make([]byte, 2*len(w.cells[0].signal))
	return w, nil
}

// power returns cell.power_db as a ratio.
func (n *Network) power() float64 { return math.Pow(10, n.scenario.Cell.PowerDB/10) }

// tune centres the radio on a lone cell, or midway between the edges of several,
// at a rate that holds them all.
func tune(networks []*Network, r Radio) (radio.Tuning, error) {
	all := networks[0].scheduler.footprint()
	for _, neighbour := range networks[1:] {
		f := neighbour.scheduler.footprint()
		all.lowHz, all.highHz = min(all.lowHz, f.lowHz), max(all.highHz, f.highHz)
		all.centreHz = (all.lowHz + all.highHz) / 2
	}
	tuning := radio.Tuning{CentreHz: all.centreHz + r.OffsetHz, RateHz: r.RateHz}
	widthHz := 2 * max(tuning.CentreHz-all.lowHz, all.highHz-tuning.CentreHz)
	if tuning.RateHz == 0 {
		for _, tuning.RateHz = range []float64{1.92e6, 3.84e6, 7.68e6, 11.52e6, 15.36e6, 23.04e6, 30.72e6, 46.08e6, 61.44e6} {
			if widthHz <= 0.85*tuning.RateHz {
				break
			}
		}
	}
	switch {
	case widthHz <= tuning.RateHz:
		return tuning, nil
	case len(networks) > 1:
		return tuning, fmt.Errorf("the cells need %s: raise radio.rate_hz, or bring them closer with cell.gscn and lte.earfcn", units.FormatRate(widthHz))
	}
	return tuning, fmt.Errorf("the cell needs %s: raise radio.rate_hz, or lower radio.offset_hz", units.FormatRate(widthHz))
}

// levels returns, in steps of the converter, the amplitude of a resource element
// and the deviation of the noise in I or Q. The fullest symbol then seldom clips.
func levels(networks []*Network, r Radio, rateHz float64) (amplitude, deviation float64) {
	const fullestRMS = 36
	var signal, noise float64 // their powers in all, over that of a resource element
	for _, network := range networks {
		f := network.scheduler.footprint()
		signal += min(float64(f.subcarriers), rateHz/phy.SCS15.Hz()) * network.power()
	}
	if r.SNRdB != nil {
		noise = rateHz / networks[0].scheduler.footprint().syncSpacingHz / math.Pow(10, *r.SNRdB/10)
	}
	signal += r.interferencePower(networks[0].scheduler.footprint().syncSpacingHz)
	amplitude = fullestRMS / math.Sqrt(signal+noise)
	return amplitude, amplitude * math.Sqrt(noise/2)
}

// subframe returns the next millisecond of samples, valid until the next call,
// and the loss that takes the first cell's part of it, if any.
func (w *waveform) subframe() (raw []byte, outage LossKind, err error) {
	first := w.cells[0]
	samples, outage, err := first.subframe()
	if err != nil {
		return nil, "", err
	}
	for i, neighbour := range w.cells[1:] {
		if err := neighbour.mixInto(first.signal[:samples]); err != nil {
			return nil, "", inCell(i+1, err)
		}
		first.spans = append(first.spans[:0], span{0, len(first.signal)})
	}
	if w.interference != nil {
		w.interference.add(first.signal[:samples])
		first.spans = append(first.spans[:0], span{0, len(first.signal)})
	}
	raw = w.raw[:2*samples]
	w.converter.silence(raw)
	for _, s := range first.spans {
		w.converter.convert(raw, 2*s.first, vec.Floats(first.signal[s.first:min(s.end, samples)]))
	}
	if w.interference != nil {
		raw = w.interference.stutter(raw)
	}
	return raw, outage, nil
}
