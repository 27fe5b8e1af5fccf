package sim

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/internal/nr/mapper"
	"github.com/pwsrx/pwsrx/internal/sim/rrcenc"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

// A waveform turns slots into ci8 samples, a subframe at a time. It works only
// on the symbols that hold something.
type waveform struct {
	cell   *cell
	next   func() (*Slot, error)
	tuning radio.Tuning

	mapper     *mapper.Mapper
	common     *modulator
	sync       *modulator
	clock      clock
	fading     *fading
	converter  *converter
	restarting bool

	signal []complex64 // zero outside spans
	spans  []span
	raw    []byte
}

type span struct{ first, end int }

func newWaveform(s *Scenario) (*waveform, error) {
	network, err := NewNetwork(s)
	if err != nil {
		return nil, err
	}
	c := network.cell
	w := &waveform{cell: c, next: network.Next, mapper: mapper.New(phy.PCI(c.PCI), c.zero.Size(), c.zero.Size())}
	if w.tuning, err = tune(c, s.Radio); err != nil {
		return nil, err
	}
	ssbSCS := c.raster.Pattern.SCS()
	if w.common, err = newModulator(c.zero.SCS, c.raster.Hz+c.zero.OffsetHz, c.zero.Size()*phy.SubcarriersPerRB, w.tuning.RateHz); err != nil {
		return nil, err
	}
	if w.sync, err = newModulator(ssbSCS, c.raster.Hz-ssb.Centre*ssbSCS.Hz(), ssb.Subcarriers, w.tuning.RateHz); err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(s.Seed, 2))
	if s.Grants.PrecoderCycling {
		w.mapper.Cycling = rng
	}
	amplitude, deviation := levels(c, s.Radio, w.tuning.RateHz)
	w.clock, w.fading, w.converter = newClock(w.tuning, s.Radio.PPM), newFading(s.Radio, amplitude, rng), newConverter(deviation, rng)
	longest := int(1.01*subframeSeconds*w.tuning.RateHz) + 1
	w.signal, w.raw = make([]complex64, longest), make([]byte, 2*longest)
	return w, nil
}

// tune centres the radio on CORESET#0, at a rate that holds it and the SSB.
func tune(c *cell, r Radio) (radio.Tuning, error) {
	rbHz := phy.SubcarriersPerRB * c.zero.SCS.Hz()
	lowestHz := c.raster.Hz + c.zero.OffsetHz
	tuning := radio.Tuning{CentreHz: lowestHz + float64(c.zero.Size())*rbHz/2 + r.OffsetHz, RateHz: r.RateHz}
	widthHz := 2 * max(tuning.CentreHz-lowestHz, lowestHz+float64(c.rbs())*rbHz-tuning.CentreHz)
	if tuning.RateHz == 0 {
		for _, tuning.RateHz = range []float64{7.68e6, 11.52e6, 15.36e6, 23.04e6, 30.72e6, 46.08e6, 61.44e6} {
			if widthHz <= 0.85*tuning.RateHz {
				break
			}
		}
	}
	if widthHz > tuning.RateHz {
		return tuning, fmt.Errorf("the cell needs %s: raise radio.rate_hz, or lower radio.offset_hz", units.FormatRate(widthHz))
	}
	return tuning, nil
}

// levels returns, in steps of the converter, the amplitude of a resource element
// and the deviation of the noise in I or Q. The fullest symbol then seldom clips.
func levels(c *cell, r Radio, rateHz float64) (amplitude, deviation float64) {
	const fullestRMS = 36
	noise := 0.0 // its power in all, over that of a resource element
	if r.SNRdB != nil {
		noise = rateHz / c.raster.Pattern.SCS().Hz() / math.Pow(10, *r.SNRdB/10)
	}
	amplitude = fullestRMS / math.Sqrt(float64(c.rbs()*phy.SubcarriersPerRB)+noise)
	return amplitude, amplitude * math.Sqrt(noise/2)
}

// subframe returns the next millisecond of samples, valid until the next call,
// and the loss that takes it, if any.
func (w *waveform) subframe() (raw []byte, outage LossKind, err error) {
	w.spans = w.spans[:0]
	for half := range 1 << w.cell.zero.SCS.Mu() {
		slot, err := w.next()
		if err != nil {
			return nil, "", err
		}
		if outage = slot.Outage; outage == "" {
			if err := w.addSlot(slot, half); err != nil {
				return nil, "", err
			}
		}
	}
	seconds := subframeSeconds
	if outage == LossRestart && !w.restarting {
		seconds *= 0.371 // so that the cell comes back between its old symbols
	}
	w.restarting = outage == LossRestart
	raw = w.raw[:2*w.clock.sampleAt(seconds)]
	w.clock.advance(seconds)
	w.converter.silence(raw)
	for _, s := range w.spans {
		w.converter.convert(raw, 2*s.first, vec.Floats(w.signal[s.first:min(s.end, len(raw)/2)]))
	}
	for _, s := range w.spans {
		clear(w.signal[s.first:s.end])
	}
	return raw, outage, nil
}

// addSlot adds the first or second slot of a subframe, and with the first its SSBs.
func (w *waveform) addSlot(slot *Slot, half int) error {
	if err := w.mapSlot(slot); err != nil {
		return err
	}
	start := slot.T - float64(half)*w.cell.zero.SCS.SlotSeconds()
	for symbol, elements := range w.mapper.Elements {
		if w.mapper.Filled.Has(symbol) {
			w.addSymbol(w.common, start, half*phy.SymbolsPerSlot+symbol, elements)
		}
	}
	if half > 0 {
		return nil
	}
	subframe := slot.Number >> w.cell.zero.SCS.Mu()
	for index, first := range w.cell.ssbs(10*slot.SFN + subframe) {
		mib, err := rrcenc.MIB(w.cell.mib)
		if err != nil {
			return err
		}
		payload := ssb.Payload{Message: [3]byte(mib), SecondHalf: subframe >= 5, KSSBHigh: w.cell.KSSB >= 16}
		block := ssb.Block(phy.PCI(w.cell.PCI), index, w.cell.raster.MaxSSBs, payload.WithSFN(slot.SFN))
		for symbol := range block {
			w.addSymbol(w.sync, start, first+symbol, block[symbol][:])
		}
	}
	return nil
}

func (w *waveform) addSymbol(m *modulator, subframeStart float64, symbol int, elements []complex64) {
	paths := w.fading.at(subframeStart + m.scs.UsefulStart(symbol) + 0.5/m.scs.Hz())
	first, end := m.add(w.signal, &w.clock, symbol, elements, paths)
	w.spans = append(w.spans, span{first, end})
}

// mapSlot leaves a slot's PDCCHs and PDSCHs in the mapper.
func (w *waveform) mapSlot(slot *Slot) error {
	w.mapper.Clear()
	for _, c := range slot.controls {
		if err := w.mapper.Control(c.coreset, c.candidate, c.dci, slot.Number, c.symbol); err != nil {
			return err
		}
	}
	for i := range slot.Blocks {
		if err := w.mapper.Block(&slot.Blocks[i].allocation, slot.Blocks[i].Payload, slot.Number); err != nil {
			return err
		}
	}
	return nil
}
