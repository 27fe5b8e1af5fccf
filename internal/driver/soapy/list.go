package soapy

import (
	"slices"
	"strings"
	"unsafe"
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

// FindLocal returns the widest radio that is plugged into this computer, if SoapySDR is installed and has one.
func FindLocal() (Attached, bool) {
	l, err := loadLibrary()
	if err != nil {
		return Attached{}, false
	}
	return l.findLocal()
}

func (l *library) findLocal() (Attached, bool) {
	for _, args := range localRadios {
		if found := l.find(args); len(found) > 0 {
			return found[0], true
		}
	}
	return Attached{}, false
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
