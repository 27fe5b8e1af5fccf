package main

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/rig"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

// openDevice opens the daemon's devices. Tests put simulated radios in its place.
var openDevice = driver.Open

// chooseDevices checks --device against the other flags. Several radios share the operators, unless they are told where to listen.
func (f *daemonFlags) chooseDevices(cmd *cobra.Command) ([]driver.Device, error) {
	if err := f.source.check(cmd); err != nil {
		return nil, err
	}
	devices, err := driver.Several(f.devices.Specs(), f.source.deviceOptions())
	if len(devices) > 1 && f.source.file.options.CentreHz == 0 && f.source.receive.SSBHz == 0 {
		f.source.receive.EveryOperator = true
	}
	return devices, asUsage(err)
}

func (f *daemonFlags) openRadios(ctx context.Context, devices []driver.Device, locate func(radio.Source) radio.Source) (*rig.Rig, error) {
	radios, err := rig.Open(ctx, rig.Config{Devices: devices, Timed: f.source.receive.Duration > 0, Open: func(d driver.Device) (radio.Source, error) {
		source, err := openDevice(d.Spec, d.Options)
		if err != nil {
			return nil, err
		}
		return locate(source), nil
	}})
	if err != nil {
		return nil, asUsage(err)
	}
	if err := f.source.checkWatchable(sourcesOf(radios)...); err != nil {
		return nil, errors.Join(err, radios.Close())
	}
	return radios, nil
}

func sourcesOf(radios *rig.Rig) []radio.Source { return slices.Collect(maps.Values(radios.Sources())) }

// describeRadios tells the station what it will hear from.
func describeRadios(config *station.Config, devices []driver.Device, radios *rig.Rig) {
	config.Origin = string(radios.Origin())
	for _, d := range devices {
		if d.Name != "" {
			config.Radios = append(config.Radios, d.Name)
		}
	}
	config.Demo = slices.ContainsFunc(sourcesOf(radios), func(s radio.Source) bool { return s.Info().Origin == radio.Sim && s.Info().Name == "sim:demo" })
}

// receiver returns what runs on each radio.
func (f *daemonFlags) receiver(cmd *cobra.Command, config station.Config, plotsWanted func() bool) rig.Receive {
	return func(ctx context.Context, device driver.Device, source radio.Source, handle func(event.Event)) error {
		options := f.source.optionsFor(source)
		options.UE, options.Location = f.ue.ue, f.ue.location
		options.Trace, options.Plots = true, plotsWanted // the page's timeline needs the trace
		warnIfUndated(cmd, source)
		source, keepSignal := f.recorder(source, device, config)
		err := receiver.Run(ctx, source, options, func(e event.Event) {
			handle(e)
			keepSignal(e)
		})
		return errors.Join(err, source.Close())
	}
}

// recorder wraps a source for --record-alerts. Each of several radios has a folder, and an equal part
// of the quota. Live alerts matter more, so a failure leaves the source as it is.
func (f *daemonFlags) recorder(source radio.Source, device driver.Device, config station.Config) (radio.Source, func(event.Event)) {
	if !f.recordAlerts {
		return source, func(event.Event) {}
	}
	wrapped, note, err := record.Alerts(source, record.AlertOptions{
		Dir: filepath.Join(config.DataDir, "recordings", device.Name), QuotaBytes: int64(f.recordQuota) / int64(len(f.devices.Specs())),
	})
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
