package main

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
	"github.com/pwsrx/pwsrx/receiver"
)

// tuningRivals are the flags that each say where to listen. Only --band and --watch auto go together.
var tuningRivals = []string{"freq", "arfcn", "earfcn", "gscn", "band", "watch"}

func isAuto(text string) bool { return strings.EqualFold(strings.TrimSpace(text), "auto") }

// sourceFlags choose a source of samples, and where and how to listen to it.
// After open, options returns the receiver's share of them.
type sourceFlags struct {
	device   string
	file     fileFlags
	radio    driver.Options
	receive  receiver.Options
	watching []string
	// tap, if set, wraps the source of a lab command.
	tap func(radio.Source) radio.Source
}

// add adds every flag. A command that takes only files, or only scans, takes the parts.
func (f *sourceFlags) add(flags *pflag.FlagSet) {
	flags.Var(driver.One(&f.device), "device", driver.Forms)
	f.addListening(flags)
}

// addListening adds all but --device.
func (f *sourceFlags) addListening(flags *pflag.FlagSet) {
	flags.Var((*units.Hz)(&f.file.options.CentreHz), "freq", "a carrier's centre or its SSB, such as 3619.2M; for a file or a stream, its centre")
	flags.Var(&channelValue{&f.file.options.CentreHz, phy.ARFCNHz, ""}, "arfcn", "the same as --freq, as an NR-ARFCN")
	flags.Var(&channelValue{&f.file.options.CentreHz, band.EARFCNHz, ""}, "earfcn", "the same as --freq, as an LTE EARFCN")
	flags.Var(&channelValue{&f.receive.SSBHz, phy.GSCNHz, ""}, "gscn", "the GSCN of an NR cell's SSB")
	f.addBand(flags)
	flags.StringSliceVar(&f.watching, "watch", nil, "visit these `frequencies` in turn, such as 763M,3619.2M; or auto, for the best cell of each operator")
	f.file.add(flags)
	driver.AddFlags(flags, &f.radio)
	f.addDecoding(flags)
}

func (f *sourceFlags) addBand(flags *pflag.FlagSet) {
	flags.StringSliceVar(&f.receive.Bands, "band", nil, "scan only these `bands`: n78 is NR's, b20 is LTE's, and 3 is both (default: the common ones, likeliest first)")
}

func (f *sourceFlags) addDecoding(flags *pflag.FlagSet) {
	flags.StringSliceVar(&f.receive.RATs, "rat", nil, "receive only these `technologies`: nr, lte (default: both)")
	addCountry(flags, &f.receive.Country)
	flags.Var((*durationValue)(&f.receive.Duration), "duration", "stop after so much signal, such as 10s")
	flags.Var(ppmValue{&f.receive.PPM}, "ppm", "the radio's crystal error, if known; positive is fast (default: measured)")
	flags.BoolVar(&f.receive.NoCombining, "no-combining", false, "decode each grant and block alone; only synchronisation signals and MIBs are still added up")
}

// open opens what a command's argument names, as fast as it can be read: a
// file, "-" or sim:SCENARIO. With no argument it opens --device.
func (f *sourceFlags) open(cmd *cobra.Command, argument string) (radio.Source, error) {
	if err := f.check(cmd); err != nil {
		return nil, err
	}
	name, options := f.device, f.deviceOptions()
	switch {
	case argument != "" && cmd.Flags().Changed("device"):
		return nil, usagef("give a file or --device, not both")
	case argument == "sim" || strings.HasPrefix(argument, "sim:"):
		name, options.Unpaced = argument, true
	case argument != "":
		return recording.Open(argument, f.file.options)
	}
	source, err := driver.Open(name, options)
	if err != nil {
		return nil, asUsage(err)
	}
	if err := f.checkWatchable(source); err != nil {
		return nil, errors.Join(err, source.Close())
	}
	f.receive = f.optionsFor(source)
	return source, nil
}

// asUsage gives the mistakes that package driver finds their exit status.
func asUsage(err error) error {
	if errors.Is(err, driver.ErrUsage) {
		return usageError{err}
	}
	return err
}

func (f *sourceFlags) deviceOptions() driver.Options {
	options := f.radio
	options.Format, options.RateHz, options.CentreHz = f.file.options.Format, f.file.options.RateHz, f.file.options.CentreHz
	return options
}

func tunes(source radio.Source) bool {
	_, is := source.(radio.Tuner)
	return is
}

// checkWatchable refuses a watch list that none of the sources could follow.
func (f *sourceFlags) checkWatchable(sources ...radio.Source) error {
	if len(f.receive.Watch) > 0 && len(sources) > 0 && !slices.ContainsFunc(sources, tunes) {
		return usagef("--watch needs a radio that can be tuned, and %s cannot", sources[0].Info().Name)
	}
	return nil
}

// optionsFor returns the receiver's options for a device. To a radio, --freq says where to look.
func (f *sourceFlags) optionsFor(source radio.Source) receiver.Options {
	options := f.receive
	if tunes(source) {
		options.NearHz = f.file.options.CentreHz
	}
	return options
}

func (f *sourceFlags) options() receiver.Options { return f.receive }

func (f *sourceFlags) check(cmd *cobra.Command) error {
	f.receive.Watch, f.receive.EveryOperator = nil, slices.ContainsFunc(f.watching, isAuto)
	var given []string
	for _, name := range tuningRivals {
		if cmd.Flags().Changed(name) && (name != "band" || !f.receive.EveryOperator) {
			given = append(given, name)
		}
	}
	if len(given) > 1 {
		return usagef("--%s and --%s each say where to listen; give one", given[0], given[1])
	}
	if err := f.receive.Validate(); err != nil {
		return usageError{err}
	}
	if f.receive.EveryOperator {
		if len(f.watching) > 1 {
			return usagef("--watch takes auto or frequencies, not both; --band says where auto looks")
		}
		return nil
	}
	for _, text := range f.watching {
		hz, err := units.ParseHz(text)
		if err != nil {
			return usagef("--watch takes auto or frequencies: %w", err)
		}
		if !slices.Contains(f.receive.Watch, hz) {
			f.receive.Watch = append(f.receive.Watch, hz)
		}
	}
	return nil
}

// A channelValue is a frequency that is given by its number on a raster.
type channelValue struct {
	hz    *float64
	toHz  func(int) (float64, error)
	given string
}

func (*channelValue) Type() string     { return "N" }
func (v *channelValue) String() string { return v.given }

func (v *channelValue) Set(text string) error {
	number, err := strconv.Atoi(text)
	if err != nil {
		return errors.New("give a whole number, or a frequency with --freq")
	}
	v.given = text
	*v.hz, err = v.toHz(number)
	return err
}

// A durationValue takes a bare number for seconds.
type durationValue time.Duration

func (*durationValue) Type() string { return "TIME" }

func (v *durationValue) String() string {
	if *v == 0 {
		return ""
	}
	return time.Duration(*v).String()
}

func (v *durationValue) Set(text string) error {
	text = strings.ReplaceAll(text, " ", "")
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return errors.New("give a time such as 10s, 5m or 1h30m")
	}
	*v = durationValue(duration)
	return nil
}

type ppmValue struct{ ppm **float64 }

func (ppmValue) Type() string { return "PPM" }

func (v ppmValue) String() string {
	if *v.ppm == nil {
		return ""
	}
	return strconv.FormatFloat(**v.ppm, 'g', -1, 64)
}

func (v ppmValue) Set(text string) error {
	const worst = 200
	ppm, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(ppm) || math.Abs(ppm) > worst {
		return errors.New("give a number from -200 to 200, such as -12.5")
	}
	*v.ppm = &ppm
	return nil
}
