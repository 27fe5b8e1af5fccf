package soapy

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unsafe"

	"github.com/pwsrx/pwsrx/internal/driver/live"
)

// Attached describes a radio that SoapySDR can see.
type Attached struct {
	Label string
	Args  string // what to give Open
}

// identifyingKeys tell one radio from another, also across a network.
var identifyingKeys = []string{"driver", "remote", "remote:driver", "hostname", "uri", "serial"}

// localRadios find the kinds of radio that plug into this computer, the widest first. None asks the network.
var localRadios = []string{"driver=uhd,type=b200", "driver=bladerf", "driver=lime", "driver=sdrplay", "driver=airspy", "driver=plutosdr", "driver=rtlsdr"}

// List returns the radios that SoapySDR's modules find.
func List() ([]Attached, error) {
	l, err := loadLibrary()
	if err != nil {
		return nil, err
	}
	return l.find(""), nil
}

// FindLocal yields the radios that are plugged into this computer, the widest first, if SoapySDR is installed.
func FindLocal() iter.Seq[Attached] {
	return func(yield func(Attached) bool) {
		if l, err := loadLibrary(); err == nil {
			l.findLocal(yield)
		}
	}
}

func (l *library) findLocal(yield func(Attached) bool) {
	for _, args := range localRadios {
		for _, found := range l.find(args) {
			if !yield(found) {
				return
			}
		}
	}
}

// claim makes the first device that matches args and that no other driver has. SoapySDR
// itself takes the first match, and hands out the same device again if it is open (Factory.cpp).
func (l *library) claim(args string) (device, error) {
	made, err := l.claimFirst(args)
	if !errors.Is(err, live.ErrTaken) {
		return made, err
	}
	for _, other := range l.find(args) {
		if made, otherErr := l.claimFirst(args + "," + other.Args); !errors.Is(otherErr, live.ErrTaken) {
			return made, otherErr
		}
	}
	return 0, err
}

func (l *library) claimFirst(args string) (made device, err error) {
	if message, ok := l.try(func() bool { made = l.make(args); return made != 0 }); !ok {
		return 0, fmt.Errorf("SoapySDR cannot open %.100q (%s); check that the radio is plugged in and free, and its module installed: `pwsrx devices` lists what is found", args, message)
	}
	if _, taken := l.held.LoadOrStore(made, true); taken {
		l.unmake(made) // it only counts down
		return 0, fmt.Errorf("SoapySDR finds a radio for %.100q, but %w; attach another with a serial number of its own, or name each by its serial if one may be missing", args, live.ErrTaken)
	}
	return made, nil
}

func (l *library) find(args string) (all []Attached) {
	var count uintptr
	first := l.enumerate(args, &count)
	if first == nil {
		return nil
	}
	defer l.clearList(first, count)
	for _, found := range unsafe.Slice(first, count) {
		fields := found.fields()
		var pairs []string
		for _, key := range identifyingKeys {
			if fields[key] != "" {
				pairs = append(pairs, key+"="+fields[key])
			}
		}
		attached := Attached{Label: fields["label"], Args: strings.Join(pairs, ",")}
		if fields["driver"] != "audio" && !slices.Contains(all, attached) { // an open HackRF is listed twice
			all = append(all, attached)
		}
	}
	return all
}
