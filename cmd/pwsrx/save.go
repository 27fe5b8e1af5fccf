package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
)

// saveFlags are what record and cut share.
type saveFlags struct {
	name    string
	relabel bool
	options record.Options
}

func (f *saveFlags) add(flags *pflag.FlagSet) {
	flags.StringVarP(&f.name, "output", "o", "", "write `NAME`.sigmf-meta and NAME.sigmf-data")
	flags.BoolVar(&f.options.Zstd, "zstd", false, "pack the samples with zstd")
	flags.BoolVar(&f.options.Overwrite, "force", false, "overwrite a recording of the same name")
	flags.StringVar(&f.options.Description, "description", "", "a note to keep in the metadata")
	flags.BoolVar(&f.relabel, "relabel", false, "let --rate and --freq replace what a file wrongly says; its samples stay as they are")
}

// check refuses a name that is taken. For the copy of a file, it also refuses a
// rate or centre other than the file's own, which a user may expect to resample or retune it.
func (f *saveFlags) check(name string, original *iqfile.Description, given recording.Options) error {
	if original == nil {
		return record.CheckName(name, f.options.Overwrite)
	}
	const advice = "leave the flag out, or add --relabel if the file is wrong"
	differs := func(given, stated float64) bool {
		return !f.relabel && given != 0 && stated != 0 && math.Abs(given-stated) >= 1
	}
	switch {
	case differs(given.RateHz, original.RateHz):
		return usagef("the file has a sample rate of %s, and --rate does not resample it; %s", units.FormatRate(original.RateHz), advice)
	case differs(given.CentreHz, original.CentreHz):
		return usagef("the file has its centre at %s, and --freq does not retune it; %s", units.FormatHz(original.CentreHz), advice)
	}
	return cmp.Or(record.CheckApart(name, *original), record.CheckName(name, f.options.Overwrite))
}

// save writes a source of about this length, or 0 if that is not known, and prints what was written.
func save(cmd *cobra.Command, source radio.Source, name string, options record.Options, length time.Duration) error {
	bar := recordBar(cmd.ErrOrStderr(), length)
	options.Notice = logNotices(cmd)
	options.Progress = func(seconds float64) { _ = bar.Set64(int64(1000 * seconds)) }
	result, err := record.Save(cmd.Context(), source, name, options)
	_ = bar.Finish()
	if result.Path != "" {
		fmt.Fprintf(cmd.OutOrStdout(), "%s: %.2f s, %s, gaps: %d\n", console.Safe(result.Path), result.Seconds, units.FormatBytes(result.Bytes), result.Gaps)
	}
	return err
}

func logNotices(cmd *cobra.Command) func(radio.Notice) {
	log := newLogger(cmd)
	return func(notice radio.Notice) { log.Warn().Msg(notice.Message) }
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
