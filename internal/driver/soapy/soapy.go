// Package soapy receives from any radio that has a SoapySDR module, through
// libSoapySDR 0.8, which it loads at run time.
package soapy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pwsrx/pwsrx/internal/driver/live"
	"github.com/pwsrx/pwsrx/radio"
)

// maxRateHz holds any CORESET#0, and is as much as USB 3 carries.
const maxRateHz = 61.44e6

// Open opens channel 0 of the radio that args name, such as "driver=uhd". They
// may also choose an input, as in "antenna=RX2".
func Open(args string) (radio.Tuner, error) {
	l, err := loadLibrary()
	if err != nil {
		return nil, err
	}
	d := &driver{library: l}
	d.args, d.antenna = cutAntenna(args)
	if err := d.Open(); err != nil {
		return nil, err
	}
	d.chooseFormat()
	d.rateSpans, d.filterSpans = l.spans(l.rates, d.device), l.spans(l.bandwidths, d.device)
	frequencies, rates := extent(l.spans(l.frequencies, d.device), span{1e6, 6e9, 0}), extent(d.rateSpans, span{1e6, maxRateHz, 0})
	gains := l.gainRange(d.device, rx, 0)
	if d.isHackRF = l.take(l.driverKey(d.device)) == "HackRF"; d.isHackRF {
		gains.most = hackRFMaxLNA + hackRFMaxVGA
	}
	return live.New(d, live.Description{
		Name:   cmp.Or(l.take(l.hardwareKey(d.device)), "radio") + " (SoapySDR)",
		Format: d.format,
		Limits: radio.Limits{
			MinHz: frequencies.least, MaxHz: frequencies.most,
			MinRateHz: rates.least, MaxRateHz: min(rates.most, maxRateHz),
			MinGainDB: gains.least, MaxGainDB: gains.most,
		},
		GainDB: math.Round(gains.least + (gains.most-gains.least)/3),
		// No module states either. The HackRF's has the most buffers: 15, over libhackrf's 4.
		Latency: live.Latency{InFlightBytes: 20 * live.ChunkBytes, Settle: 10 * time.Millisecond},
	}), nil
}

func cutAntenna(args string) (rest, antenna string) {
	var kept []string
	for pair := range strings.SplitSeq(args, ",") {
		if name, found := strings.CutPrefix(strings.TrimSpace(pair), "antenna="); found {
			antenna = name
		} else {
			kept = append(kept, pair)
		}
	}
	return strings.Join(kept, ","), antenna
}

// extent returns the span that covers all of spans, or unknown if there are none.
func extent(spans []span, unknown span) span {
	if len(spans) == 0 {
		return unknown
	}
	all := spans[0]
	for _, s := range spans {
		all.least, all.most = min(all.least, s.least), max(all.most, s.most)
	}
	return all
}

// atLeast returns the lowest value of spans that is not below wanted, or else their highest.
func atLeast(spans []span, wanted float64) float64 {
	best := extent(spans, span{most: wanted}).most
	for _, s := range spans {
		if wanted <= s.most {
			best = min(best, max(wanted, s.least))
		}
	}
	return best
}

// driver is a live.Driver.
type driver struct {
	*library
	args, antenna          string
	format                 radio.Format
	isHackRF               bool
	formatName             string
	rateSpans, filterSpans []span

	device       device // 0 while closed
	stream       stream
	ring         *live.Ring
	wanted, took radio.Tuning

	reader       sync.WaitGroup
	stop, failed atomic.Bool
}

func (d *driver) Open() error {
	if message, ok := d.try(func() bool { d.device = d.make(d.args); return d.device != 0 }); !ok {
		return fmt.Errorf("SoapySDR cannot open %.100q (%s); check that the radio is plugged in and free, and its module installed: `pwsrx devices` lists what is found", d.args, message)
	}
	d.wanted, d.took = radio.Tuning{}, radio.Tuning{}
	d.failed.Store(false)
	d.setGainMode(d.device, rx, 0, false) // fails harmlessly on a radio with no automatic gain
	if d.antenna == "" {
		return nil
	}
	if err := d.do("choosing the antenna", func() int32 { return d.setAntenna(d.device, rx, 0, d.antenna) }); err != nil {
		return errors.Join(err, d.Close())
	}
	return nil
}

// chooseFormat takes the radio's own integers if they use their whole scale,
// which the automatic gain relies on.
func (d *driver) chooseFormat() {
	var fullScale float64
	switch native := d.take(d.nativeFormat(d.device, rx, 0, &fullScale)); {
	case native == "CS8" && fullScale >= 127:
		d.format, d.formatName = radio.CI8, native
	case native == "CS16" && fullScale >= 32767:
		d.format, d.formatName = radio.CI16, native
	default:
		d.format, d.formatName = radio.CF32, "CF32"
	}
}

// do makes a call. Modules do not say whether a failure is a refusal or a lost
// radio; one that was streaming has passed the limits, and is taken to be lost.
func (d *driver) do(doing string, call func() int32) error {
	message, ok := d.try(func() bool { return call() == 0 })
	switch {
	case ok:
		return nil
	case d.ring != nil:
		return fmt.Errorf("%w (%s)", live.ErrGone, message)
	}
	return fmt.Errorf("SoapySDR failed while %s (%s); `SoapySDRUtil --probe` shows what the radio can do", doing, message)
}

func (d *driver) Tune(wanted radio.Tuning) (radio.Tuning, error) {
	if d.device == 0 {
		return wanted, live.ErrGone
	}
	if wanted.RateHz != d.wanted.RateHz || wanted.FilterHz != d.wanted.FilterHz {
		if err := d.setPassband(wanted); err != nil {
			return wanted, err
		}
	}
	if err := d.do("tuning", func() int32 { return d.setFrequency(d.device, rx, 0, wanted.CentreHz, nil) }); err != nil {
		return wanted, err
	}
	d.wanted, d.took.CentreHz = wanted, cmp.Or(d.getFrequency(d.device, rx, 0), wanted.CentreHz)
	return d.took, nil
}

// setPassband pauses the stream, since some radios change their clocks only at rest.
func (d *driver) setPassband(wanted radio.Tuning) error {
	d.pause()
	rate := atLeast(d.rateSpans, wanted.RateHz)
	if err := d.do("setting the rate", func() int32 { return d.setRate(d.device, rx, 0, rate) }); err != nil {
		return err
	}
	d.took.RateHz = cmp.Or(d.getRate(d.device, rx, 0), rate)
	if len(d.filterSpans) > 0 {
		width := atLeast(d.filterSpans, cmp.Or(wanted.FilterHz, 0.8*rate))
		if err := d.do("setting the filter", func() int32 { return d.setBandwidth(d.device, rx, 0, width) }); err != nil {
			return err
		}
		d.took.FilterHz = d.getBandwidth(d.device, rx, 0)
	}
	if d.ring == nil {
		return nil
	}
	return d.resume()
}

func (d *driver) SetGain(dB float64) (float64, error) {
	if d.device == 0 {
		return dB, live.ErrGone
	}
	set := func() int32 { return d.setGain(d.device, rx, 0, dB) }
	if d.isHackRF {
		set = func() int32 { return d.setHackRFGain(dB) }
	}
	if err := d.do("setting the gain", set); err != nil {
		return dB, err
	}
	return d.getGain(d.device, rx, 0), nil
}

const hackRFMaxLNA, hackRFMaxVGA = 40, 62

// setHackRFGain goes round that module's own split, which turns the amplifier on
// above 51 dB, and reports LNA gains that the radio does not have.
func (d *driver) setHackRFGain(dB float64) int32 {
	dB = 2 * math.Round(dB/2)
	lna := min(8*math.Round(dB/16), hackRFMaxLNA)
	return cmp.Or(d.setGainStage(d.device, rx, 0, "LNA", lna), d.setGainStage(d.device, rx, 0, "VGA", dB-lna))
}

func (d *driver) Start(ring *live.Ring) error {
	err := d.do("setting up the stream", func() int32 {
		var channel uintptr
		if d.stream = d.setupStream(d.device, rx, d.formatName, &channel, 1, nil); d.stream == 0 {
			return -1
		}
		return 0
	})
	if err != nil {
		return err
	}
	d.ring = ring
	return d.resume()
}

func (d *driver) resume() error {
	if err := d.do("starting", func() int32 { return d.activateStream(d.device, d.stream, 0, 0, 0) }); err != nil {
		return err
	}
	d.stop.Store(false)
	d.reader.Go(d.read)
	return nil
}

func (d *driver) pause() {
	if d.ring != nil && !d.stop.Swap(true) {
		d.reader.Wait()
		d.deactivateStream(d.device, d.stream, 0, 0)
	}
}

// read gathers the module's packets, which may be small, into chunks for the ring.
func (d *driver) read() {
	const timeoutUs = 100_000
	chunk, filled, size := make([]byte, live.ChunkBytes), 0, d.format.Size()
	var pinner runtime.Pinner
	pinner.Pin(&chunk[0])
	defer pinner.Unpin()
	var (
		buffer *byte
		flags  int32
		timeNs int64
	)
	for !d.stop.Load() {
		buffer, flags = &chunk[filled], 0
		result := d.readStream(d.device, d.stream, &buffer, uintptr((len(chunk)-filled)/size), &flags, &timeNs, timeoutUs)
		switch {
		case result >= 0:
			if filled += int(result) * size; filled >= len(chunk) {
				d.ring.Push(chunk)
				filled = 0
			}
		case result == resultOverflow, result == resultCorruption:
			d.ring.Push(chunk[:filled])
			d.ring.Overrun()
			filled = 0
		case result != resultTimeout:
			d.failed.Store(true)
			return
		}
	}
}

func (d *driver) Check() (int, error) {
	if d.failed.Load() {
		return 0, live.ErrGone
	}
	return 0, nil
}

func (d *driver) Close() error {
	if d.device == 0 {
		return nil
	}
	d.pause()
	if d.stream != 0 {
		d.closeStream(d.device, d.stream)
	}
	err := d.do("closing", func() int32 { return d.unmake(d.device) })
	d.device, d.stream, d.ring = 0, 0, nil
	return err
}
