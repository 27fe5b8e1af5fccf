package driver

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// AddFlags adds the flags that belong to radios alone. The caller sets Format,
// RateHz and CentreHz, whose flags have other uses too.
func AddFlags(flags *pflag.FlagSet, options *Options) {
	flags.Var(gain{&options.Gain}, "gain", "fix the radio's total gain (default: automatic)")
	flags.Var(gain{&options.LNA}, "lna", "fix a HackRF's LNA gain: 0 to 40, in steps of 8 (default: automatic)")
	flags.Var(gain{&options.VGA}, "vga", "fix a HackRF's VGA gain: 0 to 62, in steps of 2 (default: automatic)")
	flags.BoolVar(&options.Amp, "amp", false, "turn on a HackRF's RF amplifier (about 11 dB)")
	flags.BoolVar(&options.BiasTee, "bias-tee", false, "put 3.3 V on a HackRF's antenna port, for an active antenna")
	flags.StringVar(&options.ZMQUplink, "zmq-uplink", "", "with zmq:, feed the gNB's uplink with zeros at this `ADDRESS` (its rx_port), so that it runs without a UE")
}

// One returns the value of a --device that takes one device, and sets it to the Default.
func One(device *string) pflag.Value {
	*device = Default
	return &oneDevice{device: device}
}

type oneDevice struct {
	device *string
	given  bool
}

func (*oneDevice) Type() string     { return "string" }
func (v *oneDevice) String() string { return *v.device }

func (v *oneDevice) Set(text string) error {
	if v.given || len(Split(text)) > 1 {
		return errors.New("this command takes one device; only `pwsrx` itself runs several")
	}
	*v.device, v.given = text, true
	return nil
}

// A DeviceList is the value of a --device that may be repeated, and may hold a list. The zero value is the Default.
type DeviceList struct{ specs []string }

// Specs returns the devices.
func (l *DeviceList) Specs() []string {
	if len(l.specs) == 0 {
		return []string{Default}
	}
	return l.specs
}

// Type tells the configuration file that it may give a list.
func (*DeviceList) Type() string { return "stringArray" }

func (l *DeviceList) String() string { return strings.Join(l.Specs(), " ") }

// Set adds devices.
func (l *DeviceList) Set(text string) error {
	l.specs = append(l.specs, Split(text)...)
	return nil
}

// gain is a pflag.Value that stays nil unless it is given.
type gain struct{ dB **int }

func (g gain) Set(text string) error {
	text = strings.TrimSpace(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), "db"))
	if text == "auto" {
		*g.dB = nil
		return nil
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(value) < 1000) {
		return errors.New("give a number of dB, or auto")
	}
	*g.dB = new(int(math.Round(value)))
	return nil
}

func (g gain) String() string {
	if g.dB == nil || *g.dB == nil {
		return ""
	}
	return strconv.Itoa(**g.dB)
}

func (gain) Type() string { return "DB" }
