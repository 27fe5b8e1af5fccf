// Package driver opens the source of samples that --device names.
package driver

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"

	"github.com/pwsrx/pwsrx/internal/driver/live"
	"github.com/pwsrx/pwsrx/internal/driver/soapy"
	"github.com/pwsrx/pwsrx/internal/driver/zmq"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/hackrf"
	"github.com/pwsrx/pwsrx/radio/recording"
)

const (
	// Default is the device used when none is named: whichever radio is attached, a HackRF first.
	Default = "auto"
	// Forms lists the ways to name a device, for help texts.
	Forms = "auto, hackrf[:SERIAL], rtlsdr[:SERIAL], soapy:ARGS, zmq:tcp://HOST:PORT, file:PATH or sim[:SCENARIO]"
)

// ErrUsage matches the errors of Open that come from a wrong name or a wrong mix of flags.
var ErrUsage = errors.New("bad usage")

// ErrTaken matches the error of Open for a radio that this process has open already.
var ErrTaken = live.ErrTaken

type usageError struct{ error }

// Usage makes an error match ErrUsage.
func Usage(err error) error { return usageError{err} }

func (usageError) Is(target error) bool { return target == ErrUsage }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Options hold the user's settings. A nil gain is automatic.
type Options struct {
	// These describe the samples of file: and zmq:. A radio is steered by Tune instead.
	Format   string
	RateHz   float64
	CentreHz float64

	Unpaced bool // file: and sim run as fast as they are read

	Gain, LNA, VGA *int
	Amp, BiasTee   bool
	ZMQUplink      string
}

// Open opens a device in one of the Forms. A radio comes as a radio.Tuner.
func Open(spec string, options Options) (radio.Source, error) {
	kind, argument := parseSpec(spec)
	if err := options.check(kind); err != nil {
		return nil, err
	}
	switch kind {
	case "auto":
		return options.readied(options.openAttached())
	case "hackrf":
		return options.readied(options.openHackRF(argument))
	case "rtlsdr":
		if argument != "" && !strings.Contains(argument, "=") {
			argument = "serial=" + argument
		}
		return options.readied(soapy.Open("driver=rtlsdr," + argument))
	case "soapy":
		return options.readied(soapy.Open(argument))
	case "zmq":
		config, err := zmq.ParseConfig(argument, options.ZMQUplink, options.Format, radio.Tuning{CentreHz: options.CentreHz, RateHz: options.RateHz})
		if err != nil {
			return nil, usageError{err}
		}
		return zmq.Open(config)
	case "file":
		return openFile(argument, options)
	case "sim":
		return sim.Open(argument, !options.Unpaced)
	}
	return nil, noSuchDevice(spec)
}

func noSuchDevice(spec string) error {
	return usagef("there is no device %.60q; give --device %s", spec, Forms)
}

// check refuses the settings that another kind of radio would silently ignore.
// Files and the simulator take them all, so that they can be tried under a station's config.
func (o Options) check(kind string) error {
	switch {
	case o.Gain != nil && (o.LNA != nil || o.VGA != nil):
		return usagef("--gain fixes the total gain; give either it, or --lna and --vga")
	case (kind == "soapy" || kind == "rtlsdr") && o.needHackRF():
		return usagef("--lna, --vga, --amp and --bias-tee are for --device hackrf; with another radio, give --gain and the driver's own arguments")
	case kind != "zmq" && o.ZMQUplink != "":
		return usagef("--zmq-uplink needs --device zmq:tcp://HOST:PORT")
	}
	return nil
}

func (o Options) needHackRF() bool { return o.LNA != nil || o.VGA != nil || o.Amp || o.BiasTee }

func (o Options) openHackRF(serial string) (radio.Tuner, error) {
	return hackrf.Open(hackrf.Options{Serial: serial, LNA: o.LNA, VGA: o.VGA, Amp: o.Amp, BiasTee: o.BiasTee})
}

// openAttached takes another radio only if there is no HackRF. One that is busy or forbidden is explained, not passed over.
func (o Options) openAttached() (radio.Tuner, error) {
	tuner, err := o.openHackRF("")
	if err == nil || o.needHackRF() {
		return tuner, err
	}
	if hackRFs, _ := hackrf.List(); len(hackRFs) > 0 && !errors.Is(err, ErrTaken) { // Open has given any error
		return nil, err
	}
	for other := range soapy.FindLocal() {
		if tuner, err = soapy.Open(other.Args); !errors.Is(err, ErrTaken) {
			return tuner, err
		}
	}
	if errors.Is(err, ErrTaken) {
		return nil, err
	}
	return nil, fmt.Errorf("%w; nor is another radio found, which needs its SoapySDR module (such as soapysdr0.8-module-rtlsdr)", err)
}

func openFile(path string, options Options) (radio.Source, error) {
	if path == "" {
		return nil, usagef("file: needs a path, as in --device file:cell.sigmf-meta")
	}
	source, err := recording.Open(path, recording.Options{Format: options.Format, RateHz: options.RateHz, CentreHz: options.CentreHz})
	if err != nil || options.Unpaced {
		return source, err
	}
	return &paced{Source: source}, nil
}

var processorsLock sync.Mutex

// addProcessors keeps Go processors free for a radio's thread. With all of them
// decoding, it would wait for a preemption, and a HackRF has only 26 ms of buffers.
func addProcessors() {
	const forEachRadio, mostRadios = 2, 8
	processorsLock.Lock()
	defer processorsLock.Unlock()
	if now := runtime.GOMAXPROCS(0); now < runtime.NumCPU()+forEachRadio*mostRadios {
		runtime.GOMAXPROCS(now + forEachRadio)
	}
}

func (o Options) readied(tuner radio.Tuner, err error) (radio.Source, error) {
	if err != nil {
		return nil, err
	}
	addProcessors()
	if o.Gain == nil {
		return tuner, nil
	}
	if limits, dB := tuner.Limits(), float64(*o.Gain); dB < limits.MinGainDB || dB > limits.MaxGainDB {
		err := usagef("%s has no gain of %g dB; give a --gain from %g to %g", tuner.Info().Name, dB, limits.MinGainDB, limits.MaxGainDB)
		return nil, errors.Join(err, tuner.Close())
	}
	dB, err := tuner.SetGain(float64(*o.Gain))
	if err != nil {
		return nil, errors.Join(err, tuner.Close())
	}
	return fixedGain{tuner, dB}, nil
}

// fixedGain is a Tuner whose gain the user has set.
type fixedGain struct {
	radio.Tuner
	dB float64
}

func (f fixedGain) Limits() radio.Limits {
	limits := f.Tuner.Limits()
	limits.MinGainDB, limits.MaxGainDB = f.dB, f.dB
	return limits
}

func (f fixedGain) SetGain(float64) (float64, error) { return f.dB, nil }
