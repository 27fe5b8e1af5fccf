package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/radio/recording"
)

// printFlags choose between words and JSON.
type printFlags struct{ json bool }

func (f *printFlags) add(flags *pflag.FlagSet) {
	flags.BoolVar(&f.json, "json", false, "print one JSON object a line")
}

func (f *printFlags) printer(cmd *cobra.Command) *console.Printer {
	return console.New(cmd.OutOrStdout(), console.Options{JSON: f.json})
}

// ueFlags describe the phone that the receiver plays, and where it stands.
type ueFlags struct {
	ue       pws.UE
	location *[2]float64
}

// add adds them all. A command that chooses the policy itself takes the parts.
func (f *ueFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.ue.Policy, "policy", "monitor", "when to listen: monitor (always), standard (as TS 38.331 has it), or one of the proposals "+
		strings.Join(pws.Policies()[2:], ", "))
	f.addIdentity(flags)
	f.addLocation(flags)
}

func (f *ueFlags) addIdentity(flags *pflag.FlagSet) {
	flags.StringVar(&f.ue.Capability, "capability", "etws,cmas", "the warnings that the phone supports: etws, cmas or both")
	flags.Lookup("capability").Value = commaList{flags.Lookup("capability").Value}
	flags.IntVar(&f.ue.ID, "ue-id", 0, "the phone's 5G-S-TMSI, or that mod 1024, which picks its paging occasion")
	flags.StringVar(&f.ue.State, "rrc-state", "idle", "the phone's RRC state: idle, inactive or connected")
}

func (f *ueFlags) addLocation(flags *pflag.FlagSet) {
	flags.Var(locationValue{&f.location}, "location", "the receiver's place, which events and recordings carry; each alert says whether its area holds it, and none is hidden")
}

func (f *ueFlags) validate() error {
	if err := f.ue.Validate(); err != nil {
		return usageError{err}
	}
	return nil
}

func addCountry(flags *pflag.FlagSet, country *string) {
	flags.StringVar(country, "country", "", "read identifiers as phones of this `country` do, such as DE or 262 (default: each cell's own)")
}

// commaList names its type with a comma, which lets a file give it as a list.
type commaList struct{ pflag.Value }

func (commaList) Type() string { return "NAME,..." }

type locationValue struct{ point **[2]float64 }

func (locationValue) Type() string { return "LAT,LON" }

func (v locationValue) String() string {
	if *v.point == nil {
		return ""
	}
	return fmt.Sprintf("%g,%g", (*v.point)[0], (*v.point)[1])
}

func (v locationValue) Set(text string) error {
	first, second, _ := strings.Cut(strings.ReplaceAll(text, "\u2212", "-"), ",")
	lat, latErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
	lon, lonErr := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if latErr != nil || lonErr != nil || !cbs.OnEarth([2]float64{lat, lon}) {
		return errors.New("give latitude and longitude in degrees, such as 37.43,-122.09")
	}
	*v.point = &[2]float64{lat, lon}
	return nil
}

// fileFlags say what a recording does not. Its centre is the --freq of tuningFlags,
// or of addCentre.
type fileFlags struct{ options recording.Options }

func (f *fileFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.options.Format, "format", "", "the samples' format, if their source does not say: ci8, cu8, ci16_le, cf32_le or another SigMF datatype")
	flags.Var((*units.Hz)(&f.options.RateHz), "rate", "the sample rate, if the source does not say, such as 11.52M")
}

func (f *fileFlags) addCentre(flags *pflag.FlagSet) {
	flags.Var((*units.Hz)(&f.options.CentreHz), "freq", "the recording's centre frequency, if it does not say, such as 1842.5M")
}
