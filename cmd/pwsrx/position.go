package main

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/position"
	"github.com/pwsrx/pwsrx/radio"
)

// gpsFlags name the gpsd that gives a moving receiver's position.
type gpsFlags struct {
	address gpsdAddress
	flags   *pflag.FlagSet
}

func (f *gpsFlags) add(flags *pflag.FlagSet) {
	f.flags = flags
	flags.Var(&f.address, "gps", "take the receiver's position from gpsd://HOST:PORT; gpsd:// is this computer's")
}

// start returns what gives a source its position: gpsd's, or without --gps the fixed location, if any.
// The location never stands in for a lost fix, or a drive would jump home in each tunnel.
func (f *gpsFlags) start(ctx context.Context, location *[2]float64) (locate func(radio.Source) radio.Source, stop func()) {
	if f.address == "" {
		// Visit passes over what the configuration has set. That is the station's home, and not a recording's.
		place := position.Fallback
		f.flags.Visit(func(typed *pflag.Flag) {
			if typed.Name == "location" {
				place = position.Fixed
			}
		})
		return func(source radio.Source) radio.Source { return place(source, location) }, func() {}
	}
	gpsd := position.Follow(ctx, string(f.address))
	return gpsd.Locate, gpsd.Close
}

// A gpsdAddress is HOST:PORT, or "" for none.
type gpsdAddress string

func (*gpsdAddress) Type() string     { return "URL" }
func (a *gpsdAddress) String() string { return string(*a) }

func (a *gpsdAddress) Set(text string) error {
	if text == "" || text == "off" { // so that a command line can overrule the configuration
		*a = ""
		return nil
	}
	address, err := position.ParseAddress(text)
	*a = gpsdAddress(address)
	return err
}
