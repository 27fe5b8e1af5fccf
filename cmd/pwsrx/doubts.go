package main

import (
	"net"
	"net/netip"
	"regexp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/units"
)

// warnOfUnits logs each frequency or size that seems to have lost its unit. It
// stays as it was given, since a script may rely on that.
func warnOfUnits(cmd *cobra.Command) {
	log := newLogger(cmd)
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		values := []pflag.Value{flag.Value}
		if list, is := flag.Value.(pflag.SliceValue); is && flag.Name == "watch" {
			for _, text := range list.GetSlice() {
				hz, _ := units.ParseHz(text) // the command reports an error
				values = append(values, (*units.Hz)(&hz))
			}
		}
		for _, value := range values {
			if quantity, is := value.(interface{ Doubt() string }); is && quantity.Doubt() != "" {
				log.Warn().Msgf("--%s %s", flag.Name, quantity.Doubt())
			}
		}
	})
}

// checkListen refuses an address that no computer could listen on. One that only
// this computer cannot, or not now, is no mistake of usage.
func checkListen(address string) error {
	host, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = net.LookupPort("tcp", port)
	}
	if err == nil && !regexp.MustCompile(`^([\w.-]*[A-Za-z][\w.-]*)?$`).MatchString(host) {
		_, err = netip.ParseAddr(host)
	}
	if err != nil && address != station.ListenOff {
		return usagef("cannot listen on %.60q; give --listen a host and a port, such as 127.0.0.1:8080, or off", address)
	}
	return nil
}
