package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

type daemonFlags struct {
	source       sourceFlags
	ue           ueFlags
	trace        traceFlags
	station      stationFlags
	discovery    string
	recordAlerts bool
	recordQuota  units.Bytes
}

func daemonCommand() *cobra.Command {
	f := daemonFlags{recordQuota: record.DefaultQuota}
	cmd := &cobra.Command{
		Use:   "pwsrx",
		Short: "Receive the public warnings that 4G and 5G cells broadcast",
		Long: "pwsrx receives the public warnings (ETWS, WEA, EU-Alert, KPAS) that LTE and 5G NR cells broadcast.\n" +
			"With no command it listens, keeps a history and serves a live page. It never transmits.\n\n" +
			"Each flag can also be a PWSRX_* variable, or a key in the configuration file.",
		Example: "  pwsrx --device sim                       a demonstration, with no radio\n" +
			"  pwsrx                                    find a cell with the attached radio\n" +
			"  pwsrx --device hackrf --freq 3619.2M     listen to a known one",
		Args: noCommand,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return unattended(cmd, func(outliveStdout func()) error { return f.run(cmd, outliveStdout) })
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.source.add(flags)
	f.ue.add(flags)
	f.trace.add(flags)
	flags.BoolVar(&f.recordAlerts, "record-alerts", false, "save the signal around each alert, in the data folder's recordings/")
	flags.Var(&f.recordQuota, "record-quota", "the disk space for those recordings")
	f.station.add(flags)
	flags.StringVar(&f.discovery, "mqtt-discovery", "homeassistant", "Home Assistant's discovery `prefix`, or off")
	return cmd
}

func noCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	cmd.SuggestionsMinimumDistance = 2
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("there is no command %.40q; did you mean %s?", args[0], near[0])
	}
	return fmt.Errorf("there is no command %.40q; to decode a recording, run `pwsrx replay FILE`", args[0])
}

func (f *daemonFlags) settle(cmd *cobra.Command) (station.Config, error) {
	if err := applySettings(cmd); err != nil {
		return station.Config{}, err
	}
	config, err := f.station.config(cmd)
	if err != nil {
		return config, err
	}
	if f.discovery != "off" && f.discovery != "" {
		if _, err := broker.NewTopics(f.discovery); err != nil {
			return config, usagef("--mqtt-discovery: %w", err)
		}
		config.Outputs.Discovery = strings.TrimSuffix(f.discovery, "/")
	}
	config.Printer = console.New(cmd.OutOrStdout(), console.Options{JSON: f.station.print.json, Clock: time.Now, HideTrace: !f.trace.trace})
	return config, f.ue.validate()
}

func (f *daemonFlags) run(cmd *cobra.Command, outliveStdout func()) (err error) {
	config, err := f.settle(cmd)
	if err != nil {
		return err
	}
	source, err := f.source.open(cmd, "")
	if err != nil {
		return err
	}
	source, keepSignal := f.recorder(source, config)
	defer func() { err = errors.Join(err, source.Close()) }()
	capture, err := f.trace.openLiveCapture(cmd.Context(), config.Log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, capture.close()) }()
	config.Origin, config.Asleep = string(source.Info().Origin), !f.ue.ue.Monitors()
	config.Demo = source.Info().Origin == radio.Sim && source.Info().Name == "sim:demo"
	s, err := f.station.start(cmd, config, outliveStdout)
	if err != nil {
		return err
	}
	options := f.source.options()
	options.UE, options.Location = f.ue.ue, f.ue.location
	options.Trace, options.Plots = true, s.PlotsWanted // the page's timeline needs the trace
	// JSON has no statuses, and a deaf receiver must still say so.
	stages := console.New(cmd.ErrOrStderr(), console.Options{Clock: time.Now})
	err = receiver.Run(cmd.Context(), source, options, func(e event.Event) {
		s.Handle(e)
		keepSignal(e)
		capture.handle(e)
		if _, isStatus := e.(event.Status); isStatus && f.station.print.json {
			stages.Print(e)
		}
	})
	return errors.Join(err, s.Close())
}

// recorder wraps the source for --record-alerts. Live alerts matter more, so a
// failure leaves the source as it is.
func (f *daemonFlags) recorder(source radio.Source, config station.Config) (radio.Source, func(event.Event)) {
	if !f.recordAlerts {
		return source, func(event.Event) {}
	}
	wrapped, note, err := record.Alerts(source, record.AlertOptions{Dir: filepath.Join(config.DataDir, "recordings"), QuotaBytes: int64(f.recordQuota)})
	if err != nil {
		config.Log.Error().Err(err).Msg("the signal around alerts will not be saved")
		return source, func(event.Event) {}
	}
	return wrapped, func(e event.Event) {
		if path := note(e); path != "" {
			config.Log.Info().Str("file", path).Msg("saving the signal around this alert")
		}
	}
}
