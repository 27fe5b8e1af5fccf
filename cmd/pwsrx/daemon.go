package main

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/units"
)

type daemonFlags struct {
	devices      driver.DeviceList
	source       sourceFlags
	gps          gpsFlags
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
			"  pwsrx --device hackrf --freq 3619.2M     listen to a known one\n" +
			"  pwsrx --watch auto                       listen to every operator in turn",
		Args: noCommand,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return unattended(cmd, func(outliveStdout func()) error { return f.run(cmd, outliveStdout) })
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&f.devices, "device", "the `source`; repeat it for several radios: "+driver.Forms)
	f.source.addListening(flags)
	f.ue.add(flags)
	f.gps.add(flags)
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
	config.Asleep = !f.ue.ue.Monitors()
	config.Printer = console.New(cmd.OutOrStdout(), console.Options{JSON: f.station.print.json, Clock: time.Now, HideTrace: !f.trace.trace})
	return config, f.ue.validate()
}

func (f *daemonFlags) run(cmd *cobra.Command, outliveStdout func()) (err error) {
	config, err := f.settle(cmd)
	if err != nil {
		return err
	}
	devices, err := f.chooseDevices(cmd)
	if err != nil {
		return err
	}
	locate, stopLocating := f.gps.start(cmd.Context(), f.ue.location)
	defer stopLocating()
	radios, err := f.openRadios(cmd.Context(), devices, locate)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, radios.Close()) }()
	capture, err := f.trace.openLiveCapture(cmd.Context(), config.Log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, capture.close()) }()
	describeRadios(&config, devices, radios)
	s, err := f.station.start(cmd, config, outliveStdout)
	if err != nil {
		return err
	}
	// JSON has no statuses, and a deaf receiver must still say so.
	stages := console.New(cmd.ErrOrStderr(), console.Options{Clock: time.Now})
	err = radios.Run(cmd.Context(), f.receiver(cmd, config, s.PlotsWanted), func(e event.Event) {
		s.Handle(e)
		capture.handle(e)
		if _, isStatus := e.(event.Status); isStatus && f.station.print.json {
			stages.Print(e)
		}
	})
	if err = errors.Join(err, s.Close()); err == nil {
		for _, d := range devices {
			if source := radios.Sources()[d.Name]; source != nil {
				sayIfOver(cmd, d.Spec, source, f.source.receive.Duration)
			}
		}
	}
	return err
}
