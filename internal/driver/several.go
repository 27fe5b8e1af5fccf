package driver

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A Device is one of the sources that a daemon is given.
type Device struct {
	Spec string // as Open takes it
	// Name is short, and the same in each run. It is empty if there is no other device.
	Name    string
	Options Options
	// OnAir is set for a real radio.
	OnAir bool
	// Any is set if Spec names a kind of radio, and so takes the first one that is free.
	Any bool
}

// parseSpec returns a device's kind, and what follows its colon.
func parseSpec(spec string) (kind, argument string) {
	kind, argument, _ = strings.Cut(strings.TrimSpace(spec), ":")
	if spec == "" {
		return Default, ""
	}
	return strings.ToLower(kind), argument
}

// Split cuts a list of devices. Since a device may hold commas and spaces itself, they
// separate only before the name of a kind, and never within the path of a file that exists.
func Split(list string) (specs []string) {
	if !strings.ContainsAny(list, ",; \t\n") {
		return []string{list}
	}
	next := regexp.MustCompile(`(?i)[,;\s]+((auto|hackrf|rtlsdr|sim)($|[:,;\s])|(soapy|zmq|file):)`)
	for {
		_, path := parseSpec(list)
		_, missing := os.Stat(path)
		list = strings.TrimSpace(list)
		at := next.FindStringSubmatchIndex(list)
		if at == nil || missing == nil {
			return append(specs, list)
		}
		if at[0] > 0 {
			specs = append(specs, list[:at[0]])
		}
		list = list[at[2]:]
	}
}

// Several checks that devices can run side by side, and gives each its name and the options that are meant for it.
func Several(specs []string, options Options) (devices []Device, err error) {
	if len(specs) == 1 {
		return []Device{describe(specs[0], options)}, nil
	}
	isKind := func(kinds ...string) func(string) bool {
		return func(spec string) bool { kind, _ := parseSpec(spec); return slices.Contains(kinds, kind) }
	}
	for i, spec := range specs {
		d := describe(spec, options)
		if !d.OnAir && !isKind("file", "sim", "zmq")(spec) {
			return nil, noSuchDevice(spec)
		}
		if slices.ContainsFunc(specs, isKind("hackrf", "auto")) && !isKind("hackrf", "auto")(spec) {
			d.Options.LNA, d.Options.VGA, d.Options.Amp, d.Options.BiasTee = nil, nil, false, false
		}
		if first := slices.IndexFunc(specs, isKind("zmq")); first >= 0 && first != i {
			d.Options.ZMQUplink = ""
		}
		base := nameOf(spec)
		d.Name = base
		for n := 2; slices.ContainsFunc(devices, func(other Device) bool { return other.Name == d.Name }); n++ {
			d.Name = fmt.Sprint(base, "-", n)
		}
		for _, other := range devices {
			if err := d.fitsBeside(other); err != nil {
				return nil, err
			}
		}
		devices = append(devices, d)
	}
	return devices, nil
}

func describe(spec string, options Options) Device {
	kind, argument := parseSpec(spec)
	onAir := slices.Contains([]string{"auto", "hackrf", "rtlsdr", "soapy"}, kind)
	return Device{Spec: spec, Options: options, OnAir: onAir, Any: onAir && serialOf(kind, argument) == ""}
}

func (d Device) fitsBeside(other Device) error {
	kind, argument := parseSpec(d.Spec)
	otherKind, otherArgument := parseSpec(other.Spec)
	switch {
	case d.OnAir != other.OnAir:
		return usagef("only one of %.60q and %.60q is a real radio, and one pwsrx does not mix alerts off the air with replayed or simulated ones; run another for the second",
			other.Spec, d.Spec)
	case kind == otherKind && !d.Any && filepath.Clean(argument) == filepath.Clean(otherArgument):
		return usagef("--device %.60q is given twice; give each device once", d.Spec)
	}
	return nil
}

// valueOf returns the value of a key among SoapySDR's arguments.
func valueOf(key, arguments string) string {
	for pair := range strings.SplitSeq(arguments, ",") {
		if value, found := strings.CutPrefix(strings.TrimSpace(pair), key+"="); found {
			return value
		}
	}
	return ""
}

func serialOf(kind, argument string) string {
	if kind == "soapy" || strings.Contains(argument, "=") {
		return valueOf("serial", argument)
	}
	return argument
}

// nameOf returns a device's kind, and what tells it from others of that kind. It is fit for a folder's name.
func nameOf(spec string) string {
	const serialDigits, longestName = 6, 24
	kind, argument := parseSpec(spec)
	which := serialOf(kind, argument)
	which = which[max(len(which)-serialDigits, 0):]
	switch kind {
	case "soapy":
		kind = cmp.Or(valueOf("driver", argument), kind)
	case "file", "sim":
		which, _, _ = strings.Cut(filepath.Base(argument), ".")
	case "zmq":
		address, _, _ := strings.Cut(argument, ",")
		which = address[strings.LastIndex(address, ":")+1:]
	}
	words := strings.FieldsFunc(strings.ToLower(kind+" "+which), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	name := strings.Join(words, "-")
	return cmp.Or(strings.TrimSuffix(name[:min(len(name), longestName)], "-"), "radio")
}
