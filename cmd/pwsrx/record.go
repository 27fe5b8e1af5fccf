package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/radio"
)

// defaultRecordRateHz is a HackRF's fastest, and holds the usual CORESET#0 of 17.28 MHz.
const defaultRecordRateHz = 20e6

type recordFlags struct {
	device   string
	radio    driver.Options
	name     string
	duration time.Duration
	options  record.Options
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
	flags.StringVar(&f.device, "device", driver.Default, "where samples come from: "+driver.Forms)
	flags.Var((*units.Hz)(&f.radio.CentreHz), "freq", "the centre of the recording, such as 3619.2M")
	flags.Var(&channelValue{&f.radio.CentreHz, phy.ARFCNHz, ""}, "arfcn", "the centre of the recording, as an NR-ARFCN")
	flags.Var(&channelValue{&f.radio.CentreHz, band.EARFCNHz, ""}, "earfcn", "the centre of the recording, as an LTE EARFCN")
	flags.Var((*units.Hz)(&f.radio.RateHz), "rate", "the sample rate (default for a radio: 20M)")
	flags.StringVar(&f.radio.Format, "format", "", "the samples' format, if file: or zmq: does not say")
	flags.Var((*durationValue)(&f.duration), "duration", "how much signal to record; 0 goes on until Ctrl-C")
	flags.StringVarP(&f.name, "output", "o", "", "write `NAME`.sigmf-meta and NAME.sigmf-data")
	flags.BoolVar(&f.options.Zstd, "zstd", false, "pack the samples with zstd")
	flags.BoolVar(&f.options.Overwrite, "force", false, "overwrite a recording of the same name")
	flags.StringVar(&f.options.Description, "description", "", "a note to keep in the metadata")
	driver.AddFlags(flags, &f.radio)
	cmd.MarkFlagsMutuallyExclusive("freq", "arfcn", "earfcn")
	return cmd
}

func (f *recordFlags) run(cmd *cobra.Command) (err error) {
	if f.name == "" {
		return usagef("record needs a name for its files, such as -o cell")
	}
	if err := record.CheckName(f.name, f.options.Overwrite); err != nil {
		return err
	}
	f.radio.Unpaced = true
	source, err := driver.Open(f.device, f.radio)
	if errors.Is(err, driver.ErrUsage) {
		return usageError{err}
	}
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, source.Close()) }()

	log := newLogger(cmd)
	f.options.Notice = func(notice radio.Notice) { log.Warn().Msg(notice.Message) }
	if tuner, isTuner := source.(radio.Tuner); isTuner {
		if err := f.tune(cmd.Context(), tuner); err != nil {
			return err
		}
	}
	f.options.Seconds = f.duration.Seconds()
	bar := recordBar(cmd.ErrOrStderr(), f.duration)
	f.options.Progress = func(seconds float64) { _ = bar.Set64(int64(1000 * seconds)) }
	result, err := record.Save(cmd.Context(), source, f.name, f.options)
	_ = bar.Finish()
	if result.Path != "" {
		fmt.Fprintf(cmd.OutOrStdout(), "%s: %.2f s, %s, gaps: %d\n", console.Safe(result.Path), result.Seconds, units.FormatBytes(result.Bytes), result.Gaps)
	}
	return err
}

func (f *recordFlags) tune(ctx context.Context, tuner radio.Tuner) error {
	if f.radio.CentreHz == 0 {
		return usagef("record needs --freq, --arfcn or --earfcn for a radio; `pwsrx scan` finds the cells")
	}
	rateHz := cmp.Or(f.radio.RateHz, min(defaultRecordRateHz, tuner.Limits().MaxRateHz))
	if _, err := tuner.Tune(radio.Tuning{CentreHz: f.radio.CentreHz, RateHz: rateHz, FilterHz: 0.9 * rateHz}); err != nil {
		return err
	}
	if err := record.SettleGain(ctx, tuner, f.options.Notice); ctx.Err() == nil {
		return err
	}
	return nil
}

// recordBar counts milliseconds of signal. It is drawn only on a terminal.
func recordBar(stderr io.Writer, duration time.Duration) *progressbar.ProgressBar {
	return progressbar.NewOptions64(cmp.Or(duration.Milliseconds(), -1),
		progressbar.OptionSetWriter(stderr),
		progressbar.OptionSetVisibility(console.IsTerminal(stderr)),
		progressbar.OptionSetDescription("recording"),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish())
}
