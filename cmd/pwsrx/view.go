package main

import (
	"errors"
	"net"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station"
)

type viewFlags struct {
	playFlags
	page stationFlags

	// These start with the first recording that opens, whose origin the page then shows.
	station *station.Station
	config  station.Config
}

func viewCommand() *cobra.Command {
	var f viewFlags
	cmd := &cobra.Command{
		Use:   "view FILE|FOLDER|-|sim:SCENARIO...",
		Short: "Study recordings on the web page",
		Long: "View decodes recordings as fast as it can, and keeps the page up until Ctrl-C, with their alerts, findings,\n" +
			"plots, report and whole timeline. It leaves your history alone, and tells no output.",
		Example: "  pwsrx view capture.sigmf-meta\n  pwsrx view test-day/ --listen 127.0.0.1:8081",
		Args:    someSignals,
		RunE:    f.view,
	}
	f.add(cmd.Flags())
	var stations pflag.FlagSet
	f.page.add(&stations)
	for _, name := range []string{"listen", "token-file", "insecure", "allow-host", "tiles"} {
		cmd.Flags().AddFlag(stations.Lookup(name))
	}
	cmd.Flag("listen").Usage = "serve the page at this `address`; without the flag, at a free port if this one is taken"
	return cmd
}

func (f *viewFlags) view(cmd *cobra.Command, args []string) error {
	if f.page.web.Listen == station.ListenOff {
		return usagef("view needs its page; for the events alone, run `pwsrx replay`")
	}
	if err := checkListen(f.page.web.Listen); err != nil {
		return err
	}
	err := f.each(cmd, args, func(r *recorded) error { return f.show(cmd, r) })
	if f.station == nil {
		return err
	}
	if f.station.End(); cmd.Context().Err() == nil && !errors.As(err, new(fatalError)) && !errors.As(err, new(usageError)) {
		if err != nil { // the page is still worth seeing, and the status tells of it later
			printError(cmd.ErrOrStderr(), err)
			err = errors.New("not all of the signal could be read")
		}
		cmd.PrintErrf("\nThe signal is over. The page stays at %s until Ctrl-C.\n", f.station.URL())
		<-cmd.Context().Done()
	}
	return errors.Join(err, f.station.Close())
}

func (f *viewFlags) show(cmd *cobra.Command, r *recorded) error {
	if f.station == nil {
		if err := f.start(cmd, r); err != nil {
			return fatalError{err}
		}
	}
	if origin := string(r.whole.Origin); origin != f.config.Origin {
		log := newLogger(cmd)
		log.Warn().Msgf("the page opens on the origin %s; for the alerts of %s choose %s in its history, or view it by itself", f.config.Origin, r.path, origin)
	}
	options := f.signals.source.options()
	options.Trace, options.Plots = true, func() bool { return true }
	if isScenario(r.path) && r.Info().Seconds == 0 && options.Duration == 0 {
		options.Duration = labDuration + stamp.Duration(r.StartSeconds())
		cmd.PrintErrf("Decoding %v of signal; --duration sets another time.\n", labDuration)
	}
	f.config.Lab.Begin(r.whole.Name, r.StartSeconds(), r.Info().Start)
	return f.play(cmd, r, options, feed(cmd, f.station, f.config.Name, r))
}

func (f *viewFlags) start(cmd *cobra.Command, first *recorded) (err error) {
	if !cmd.Flags().Changed("listen") && isTaken(f.page.web.Listen) { // as by the user's own station
		f.page.web.Listen = "127.0.0.1:0"
	}
	f.page.print, f.page.dataDir = f.print, "." // so that the user's is not looked for
	if f.config, err = f.studyConfig(cmd, &f.page, first); err != nil {
		return err
	}
	f.config.DataDir, f.config.Lab = "", lab.NewWholeWatch(f.config.Asleep)
	f.station, err = f.page.start(cmd, f.config, func() {})
	return err
}

func isTaken(address string) bool {
	listener, err := net.Listen("tcp", address)
	return err != nil || listener.Close() != nil
}
