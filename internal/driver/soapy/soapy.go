// Package soapy receives from any radio that has a SoapySDR module, through
// libSoapySDR 0.8, which it loads at run time. quirks.go has what is special to each.
package soapy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pwsrx/pwsrx/internal/driver/live"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// fastestRateHz holds any CORESET#0, and is as much as USB 3 carries.
	fastestRateHz = 61.44e6
	// trialRateHz tells USB 3 from USB 2. A scan runs at it.
	trialRateHz = 23.04e6
)

// anyRate stands in for a list of rates that is missing or too modest.
var anyRate = []span{{least: 1e6, most: fastestRateHz}}

// Open opens channel 0 of the radio that args name, such as "driver=uhd". They may also
// choose an input, as in "antenna=RX2", and say what the link carries, as in "max_rate=20M".
func Open(args string) (radio.Tuner, error) {
	l, err := loadLibrary()
	if err != nil {
		return nil, err
	}
	return l.open(args)
}

// driver is a live.Driver.
type driver struct {
	*library
	quirks
	args                   arguments
	name                   string
	format                 radio.Format
	formatName             string
	rateSpans, filterSpans []span
	gains                  gainControl
	notices                chan radio.Notice
	toldInputs             map[string]bool

	device       device // 0 while closed
	stream       stream
	ring         *live.Ring
	input        string       // that pwsrx chose
	wanted, took radio.Tuning // wanted is zero while the passband is in doubt

	running      bool
	reader       sync.WaitGroup
	stop, failed atomic.Bool
}

func (l *library) open(text string) (radio.Tuner, error) {
	args, err := parseArguments(text)
	if err != nil {
		return nil, err
	}
	d := &driver{library: l, args: args, notices: make(chan radio.Notice, 4), toldInputs: map[string]bool{}}
	if err := d.Open(); err != nil {
		return nil, err
	}
	if err := d.identify(); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	frequencies, rates := extent(l.spans(l.frequencies, d.device), span{1e6, 6e9, 0}), extent(d.rateSpans, span{})
	return live.New(d, live.Description{
		Name:   d.name,
		Format: d.format,
		Limits: radio.Limits{
			MinHz: frequencies.least, MaxHz: frequencies.most, MinRateHz: rates.least, MaxRateHz: rates.most,
			MaxFilterHz: extent(d.filterSpans, span{}).most, MinGainDB: d.gains.least, MaxGainDB: d.gains.most,
		},
		GainDB: math.Round(d.gains.least + (d.gains.most-d.gains.least)/3),
		// No module states its latency. The HackRF's has the most buffers: 15, over libhackrf's 4.
		Latency: live.Latency{InFlightBytes: 20 * live.ChunkBytes, Settle: 10 * time.Millisecond, TuningFlushes: d.keepsStale},
		Notices: d.notices,
	}), nil
}

// identify learns what the radio is, and what it can really do.
func (d *driver) identify() error {
	hardware := d.take(d.hardwareKey(d.device))
	d.name, d.quirks = cmp.Or(hardware, "radio")+" (SoapySDR)", quirksOf(d.take(d.driverKey(d.device)), hardware)
	if d.args.complete(d.openArgs) {
		if err := cmp.Or(d.Close(), d.Open()); err != nil {
			return err
		}
	}
	d.chooseFormat()
	if d.gains = overallGain(d); d.gain != nil {
		d.gains = d.gain(d)
	}
	if d.filterSpans = d.spans(d.bandwidths, d.device); d.anyFilter {
		d.filterSpans = anyRate
	}
	return d.findRates()
}

func (d *driver) findRates() error {
	listed := d.spans(d.rates, d.device)
	if len(listed) == 0 || d.clockArg != "" && !d.args.has(d.clockArg) {
		listed = anyRate
	}
	most := min(cmp.Or(d.args.maxRateHz, d.maxRateHz, fastestRateHz), fastestRateHz)
	if d.rateSpans = upTo(listed, most); len(d.rateSpans) == 0 {
		return fmt.Errorf("%s has no rate up to %s; give a higher max_rate", d.name, units.FormatRate(most))
	}
	slow := upTo(listed, d.usb2RateHz)
	if len(slow) == 0 || d.args.maxRateHz > 0 {
		return nil
	}
	carries, err := d.linkCarries(trialRateHz)
	if err == nil && !carries {
		d.rateSpans = slow
		d.notice("radio-slow-link", "%s loses samples at full speed, so it is run at %s at most, which cuts wide cells; plug it into a USB 3 port",
			d.name, units.FormatRate(extent(slow, span{}).most))
	}
	return err
}

func (d *driver) notice(code, format string, args ...any) {
	select {
	case d.notices <- radio.Notice{Code: code, Message: fmt.Sprintf(format, args...)}:
	default:
	}
}

func (d *driver) Open() (err error) {
	if d.device, err = d.claim(d.args.String()); err != nil {
		return err
	}
	d.wanted, d.took, d.input = radio.Tuning{}, radio.Tuning{}, ""
	d.failed.Store(false)
	d.setGainMode(d.device, rx, 0, false) // fails harmlessly on a radio with no automatic gain
	if d.args.antenna == "" {
		return nil
	}
	if err := d.setInput(d.args.antenna); err != nil {
		return errors.Join(err, d.Close())
	}
	return nil
}

// do makes a call. Modules do not say whether a failure is a refusal or a lost radio.
func (d *driver) do(doing string, call func() int32) error {
	if message, ok := d.try(func() bool { return call() == 0 }); !ok {
		return fmt.Errorf("SoapySDR failed while %s (%s); `SoapySDRUtil --probe` shows what the radio can do", doing, message)
	}
	return nil
}

// goneIfStarted takes the failure of a call that the radio took before for its loss.
func (d *driver) goneIfStarted(err error) error {
	if err != nil && d.ring != nil {
		return fmt.Errorf("%w (%w)", live.ErrGone, err)
	}
	return err
}

func (d *driver) Tune(wanted radio.Tuning) (radio.Tuning, error) {
	if d.device == 0 {
		return wanted, live.ErrGone
	}
	// Some radios change their clocks only at rest.
	newPassband := wanted.RateHz != d.wanted.RateHz || wanted.FilterHz != d.wanted.FilterHz
	if newPassband || d.keepsStale {
		d.pause()
	}
	if newPassband {
		if err := d.setPassband(wanted); err != nil {
			return wanted, err
		}
	}
	d.wanted = wanted
	if err := d.do("tuning", func() int32 { return d.setFrequency(d.device, rx, 0, wanted.CentreHz, nil) }); err != nil {
		return wanted, err
	}
	if err := d.chooseInput(wanted.CentreHz); err != nil {
		return wanted, err
	}
	d.took.CentreHz = readBack(d.getFrequency(d.device, rx, 0), wanted.CentreHz)
	return d.took, d.resume()
}

func (d *driver) setPassband(wanted radio.Tuning) error {
	d.wanted = radio.Tuning{}
	rate := atLeast(d.rateSpans, wanted.RateHz)
	if err := d.do("setting the rate", func() int32 { return d.setRate(d.device, rx, 0, rate) }); err != nil {
		return err
	}
	d.took.RateHz = readBack(d.getRate(d.device, rx, 0), rate)
	if len(d.filterSpans) == 0 {
		return nil
	}
	width := atLeast(d.filterSpans, cmp.Or(wanted.FilterHz, 0.8*rate))
	if err := d.do("setting the filter", func() int32 { return d.setBandwidth(d.device, rx, 0, width) }); err != nil {
		return err
	}
	d.took.FilterHz = readBack(d.getBandwidth(d.device, rx, 0), width)
	return nil
}

func (d *driver) setInput(name string) error {
	return d.do("choosing the antenna", func() int32 { return d.setAntenna(d.device, rx, 0, name) })
}

// chooseInput takes the socket that serves a frequency, unless the user chose one.
func (d *driver) chooseInput(hz float64) error {
	name := d.inputFor(hz)
	if d.args.antenna != "" || name == d.input {
		return nil
	}
	if err := d.setInput(name); err != nil {
		return err
	}
	if d.input = name; !d.toldInputs[name] {
		d.toldInputs[name] = true
		d.notice("radio-input", "at %s, %s listens on its input %s: connect the antenna there, or name its input with antenna=", units.FormatHz(hz), d.name, name)
	}
	return nil
}

func (d *driver) SetGain(dB float64) (took float64, err error) {
	if d.device == 0 {
		return dB, live.ErrGone
	}
	err = d.do("setting the gain", func() (result int32) { took, result = d.gains.set(dB); return result })
	return took, d.goneIfStarted(err)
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
	d.dropStream()
	d.held.Delete(d.device) // first, since the next device may get its address
	err := d.goneIfStarted(d.do("closing", func() int32 { return d.unmake(d.device) }))
	d.device, d.ring = 0, nil
	return err
}
