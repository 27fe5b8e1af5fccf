package main

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

// playFlags are what replay and view share.
type playFlags struct {
	signals signalFlags
	ue      ueFlags
	print   printFlags
	trace   traceFlags

	capture *capture // opened with the first recording
}

func (f *playFlags) add(flags *pflag.FlagSet) {
	flags.SortFlags = false
	f.signals.add(flags)
	f.signals.source.addDecoding(flags)
	f.ue.add(flags)
	f.print.add(flags)
	f.trace.add(flags)
}

func replayCommand() *cobra.Command {
	var (
		f       playFlags
		dataDir string
	)
	cmd := &cobra.Command{
		Use:   "replay FILE|FOLDER|-|sim:SCENARIO...",
		Short: "Print the cells and warnings in recordings",
		Long: "Replay decodes recordings as fast as it can, in the order of their dates, and drops nothing. It reads SigMF,\n" +
			"bare samples and the files of the usual SDR programs. It tells no output, and keeps no history without --data-dir.",
		Example: "  pwsrx replay capture.sigmf-meta\n  pwsrx replay capture.bin --format ci8 --rate 20M --freq 3619.2M\n" +
			"  pwsrx replay test-day/ --data-dir history && pwsrx report --data-dir history",
		Args: someSignals,
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.each(cmd, args, func(r *recorded) error {
				if dataDir == "" {
					return f.play(cmd, r, f.signals.source.options(), func(event.Event) {})
				}
				return f.store(cmd, r, dataDir)
			})
		},
	}
	f.add(cmd.Flags())
	cmd.Flags().StringVar(&dataDir, "data-dir", "", "also store what is heard in the history in this `folder`, at the recording's own times")
	return cmd
}

func (f *playFlags) each(cmd *cobra.Command, args []string, play func(*recorded) error) error {
	if err := f.ue.validate(); err != nil {
		return err
	}
	err := f.signals.each(cmd, args, f.ue.location, play)
	return errors.Join(err, f.capture.close())
}

// play decodes one recording, prints its events, and hands each to tell.
func (f *playFlags) play(cmd *cobra.Command, r *recorded, options receiver.Options, tell func(event.Event)) (err error) {
	if f.capture == nil {
		if f.capture, err = f.trace.openCapture(time.Time{}); err != nil {
			return fatalError{err}
		}
	}
	f.capture.begin(cmd, r)
	options.UE, options.Location, options.Trace = f.ue.ue, f.ue.location, options.Trace || f.trace.trace || f.capture != nil
	bar := newProgress(cmd, r.Info())
	bar.startS = r.StartSeconds()
	style := console.Options{JSON: f.print.json, HideTrace: options.Trace && !f.trace.trace, BeforeWrite: bar.clear, StartS: r.StartSeconds()}
	if r.several {
		style.File = r.path
	}
	printer := console.New(cmd.OutOrStdout(), style)
	printer.PrintHeading()
	err = receiver.Run(cmd.Context(), r.Source, options, func(e event.Event) {
		printer.Print(e)
		f.capture.handle(e)
		tell(e)
		bar.handle(e)
	})
	if bar.clear(); printer.Err() != nil {
		return fatalError{errors.Join(err, printer.Err())}
	}
	if err != nil && r.several && !strings.Contains(err.Error(), r.whole.Name) {
		return fmt.Errorf("%s: %w", r.path, err)
	}
	return err
}

// store plays one recording into the history.
func (f *playFlags) store(cmd *cobra.Command, r *recorded, dataDir string) error {
	settings := stationFlags{dataDir: dataDir}
	settings.web.Listen = station.ListenOff
	// The daemon that keeps this folder may have been given more room than the default.
	settings.quota = math.MaxInt64 >> 8
	config, err := f.studyConfig(cmd, &settings, r)
	if err != nil {
		return fatalError{err}
	}
	s, err := station.Start(cmd.Context(), config)
	if err != nil {
		return fatalError{fmt.Errorf("cannot fill the history in --data-dir: %w", err)}
	}
	options := f.signals.source.options()
	options.Trace = true // for the findings on paging
	err = f.play(cmd, r, options, feed(cmd, s, config.Name, r))
	if closeErr := s.Close(); closeErr != nil {
		return fatalError{errors.Join(err, closeErr)}
	}
	return err
}

// sayIfOver tells the user of a daemon why it ends, if its --device is a file that has been played to the end.
func sayIfOver(cmd *cobra.Command, device string, source radio.Source, limit time.Duration) {
	kind, path, _ := strings.Cut(strings.TrimSpace(device), ":")
	seconds := source.Info().Seconds
	if cutShort := limit > 0 && (seconds == 0 || limit.Seconds() < seconds); strings.EqualFold(kind, "file") && !cutShort && cmd.Context().Err() == nil {
		cmd.PrintErrf("The signal is over. To study it on a page that stays up, run `pwsrx view %s`.\n", console.Safe(forShell(path)))
	}
}

// warnIfUndated tells the user of a daemon that a recording's events will be dated as they are replayed.
func warnIfUndated(cmd *cobra.Command, source radio.Source) {
	if info := source.Info(); info.Origin == radio.Replay && info.Start.IsZero() {
		log := newLogger(cmd)
		log.Warn().Msgf("%s has no date, so its events carry the time of this replay", info.Name)
	}
}
