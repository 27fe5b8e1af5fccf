package main

import (
	"cmp"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
)

// defaultRecordRateHz is a HackRF's fastest, and holds the usual CORESET#0 of 17.28 MHz.
const defaultRecordRateHz = 20e6

type recordFlags struct {
	device   string
	radio    driver.Options
	gps      gpsFlags
	ue       ueFlags // only its location
	save     saveFlags
	duration time.Duration
}

func recordCommand() *cobra.Command {
	f := recordFlags{duration: 5 * time.Second}
	cmd := &cobra.Command{
		Use:     "record --freq HZ -o NAME",
		Short:   "Save a radio's samples as SigMF",
		Example: "  pwsrx record --device hackrf --freq 3619.2M --duration 2s -o cell\n  pwsrx replay cell.sigmf-meta",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	flags := cmd.Flags()
	flags.Var(driver.One(&f.device), "device", "where samples come from: "+driver.Forms)
	flags.Var((*units.Hz)(&f.radio.CentreHz), "freq", "the centre of the recording, such as 3619.2M")
	flags.Var(&channelValue{&f.radio.CentreHz, phy.ARFCNHz, ""}, "arfcn", "the centre of the recording, as an NR-ARFCN")
	flags.Var(&channelValue{&f.radio.CentreHz, band.EARFCNHz, ""}, "earfcn", "the centre of the recording, as an LTE EARFCN")
	flags.Var((*units.Hz)(&f.radio.RateHz), "rate", "the sample rate (default for a radio: 20M)")
	flags.StringVar(&f.radio.Format, "format", "", "the samples' format, if file: or zmq: does not say")
	flags.Var((*durationValue)(&f.duration), "duration", "how much signal to record; 0 goes on until Ctrl-C")
	f.save.add(flags)
	f.ue.addLocation(flags)
	f.gps.add(flags)
	driver.AddFlags(flags, &f.radio)
	cmd.MarkFlagsMutuallyExclusive("freq", "arfcn", "earfcn")
	return cmd
}

func (f *recordFlags) run(cmd *cobra.Command) (err error) {
	if f.save.name == "" {
		return usagef("record needs a name for its files, such as -o cell")
	}
	if err := record.CheckName(f.save.name, f.save.options.Overwrite); err != nil {
		return err
	}
	locate, stop := f.gps.start(cmd.Context(), f.ue.location)
	defer stop()
	f.radio.Unpaced = true
	source, err := driver.Open(f.device, f.radio)
	if errors.Is(err, driver.ErrUsage) {
		return usageError{err}
	}
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, source.Close()) }()

	options := f.save.options
	options.Seconds, options.Original = f.duration.Seconds(), descriptionOf(source)
	if err := f.save.check(f.save.name, options.Original, recording.Options{RateHz: f.radio.RateHz, CentreHz: f.radio.CentreHz}); err != nil {
		return err
	}
	located := locate(source)
	if tuner, isTuner := located.(radio.Tuner); isTuner {
		if err := f.tune(cmd, tuner); err != nil {
			return err
		}
	}
	return save(cmd, located, f.save.name, options, f.duration)
}

func (f *recordFlags) tune(cmd *cobra.Command, tuner radio.Tuner) error {
	if f.radio.CentreHz == 0 {
		return usagef("record needs --freq, --arfcn or --earfcn for a radio; `pwsrx scan` finds the cells")
	}
	rateHz := cmp.Or(f.radio.RateHz, min(defaultRecordRateHz, tuner.Limits().MaxRateHz))
	if _, err := tuner.Tune(radio.Tuning{CentreHz: f.radio.CentreHz, RateHz: rateHz, FilterHz: 0.9 * rateHz}); err != nil {
		return err
	}
	if err := record.SettleGain(cmd.Context(), tuner, logNotices(cmd)); cmd.Context().Err() == nil {
		return err
	}
	return nil
}
