package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/driver/span"
	"github.com/pwsrx/pwsrx/internal/lab/excerpt"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/radio/recording"
	"github.com/pwsrx/pwsrx/receiver"
)

type cutFlags struct {
	signals  signalFlags
	save     saveFlags
	duration time.Duration
	alerts   bool
}

func cutCommand() *cobra.Command {
	var f cutFlags
	cmd := &cobra.Command{
		Use:   "cut FILE|-|sim:SCENARIO -o NAME",
		Short: "Save a part of a recording as SigMF",
		Long: "Cut copies a span of a recording, exact to the sample, with its date, position and other metadata. With --alerts\n" +
			"it saves the signal around each alert: as NAME, or as NAME-1, NAME-2 and so on if they are far apart.",
		Example: "  pwsrx cut long.sigmf-meta --from 1m30s --duration 5s -o part\n  pwsrx cut long.wav --alerts -o alert",
		Args:    oneArgument("one recording, or - for standard input"),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.cut(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.signals.add(flags)
	flags.Var((*durationValue)(&f.duration), "duration", "how much signal to take (default: all the rest)")
	flags.BoolVar(&f.alerts, "alerts", false, "save only the spans around the alerts, each enough to decode them again")
	f.save.add(flags)
	return cmd
}

func (f *cutFlags) cut(cmd *cobra.Command, path string) error {
	if f.save.name == "" {
		return usagef("cut needs a name for its files, such as -o part")
	}
	r, err := f.signals.open(cmd, path, span.Options{From: f.signals.from, Length: f.duration}, nil)
	if err != nil {
		return err
	}
	defer r.Close()
	if isScenario(path) && r.Info().Seconds == 0 {
		return usagef("%s never ends; give a --duration", path)
	}
	if err := f.save.check(f.save.name, r.description, f.signals.source.file.options); err != nil {
		return err
	}
	f.signals.warnIfLate(cmd, r)
	switch {
	case !f.alerts:
		return f.write(cmd, r, f.save.name, f.save.options)
	case readsOnce(path):
		return f.cutAlertsOfPipe(cmd, r)
	}
	return f.cutAlerts(cmd, r, 0)
}

func (f *cutFlags) write(cmd *cobra.Command, r *recorded, name string, options record.Options) error {
	options.Original, options.FirstSample = r.description, r.FirstSample()
	err := save(cmd, r.Source, name, options, stamp.Duration(r.Info().Seconds))
	if err == nil && cmd.Context().Err() != nil {
		return errors.New("interrupted before the end of the span")
	}
	return err
}

// cutAlerts reads all several times. Its time 0 is originS of what the user gave.
func (f *cutFlags) cutAlerts(cmd *cobra.Command, all *recorded, originS float64) error {
	reopen := func(fromS, toS float64) (*recorded, error) {
		return f.signals.open(cmd, all.path, span.Options{From: span.Point{After: stamp.Duration(fromS)}, Length: stamp.Duration(toS - fromS)}, nil)
	}
	bar := newProgress(cmd, all.Info())
	bar.startS = all.StartSeconds()
	excerpts, err := excerpt.Find(cmd.Context(), all.Source, receiver.Options{}, bar.handle, func(fromS, toS float64) (*span.Source, error) {
		r, err := reopen(fromS, toS)
		if err != nil {
			return nil, err
		}
		return r.Source, nil
	})
	if bar.clear(); err != nil {
		return err
	}
	names := []string{f.save.name}
	if len(excerpts) > 1 {
		names = nil
		for i := range excerpts {
			names = append(names, record.Numbered(f.save.name, i+1))
			if err := f.save.check(names[i], all.description, f.signals.source.file.options); err != nil {
				return err
			}
		}
	}
	for i, e := range excerpts {
		r, err := reopen(e.FromS, e.ToS)
		if err != nil {
			return err
		}
		options := f.save.options
		for _, alert := range e.Alerts {
			alert.T -= r.StartSeconds()
			options.Alerts = append(options.Alerts, alert)
		}
		if err := errors.Join(f.write(cmd, r, names[i], options), r.Close()); err != nil {
			return err
		}
		for _, alert := range e.Alerts {
			fmt.Fprintf(cmd.OutOrStdout(), "  alert %s, identifier %d, of cell %d at %.3f s of the original\n", alert.ID, alert.MessageID, alert.PCI, originS+alert.T)
		}
	}
	return nil
}

// cutAlertsOfPipe goes through a copy beside the output, since the signal is read more than once.
func (f *cutFlags) cutAlertsOfPipe(cmd *cobra.Command, pipe *recorded) error {
	dir, err := os.MkdirTemp(filepath.Dir(f.save.name), ".pwsrx-cut-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	saved, err := record.Save(cmd.Context(), pipe.Source, filepath.Join(dir, "pipe"), record.Options{Original: pipe.description, FirstSample: pipe.FirstSample()})
	if err != nil {
		return err
	}
	f.signals.source.file.options = recording.Options{}
	copied, err := f.signals.open(cmd, saved.Path, span.Options{}, nil)
	if err != nil {
		return err
	}
	defer copied.Close()
	return f.cutAlerts(cmd, copied, pipe.StartSeconds())
}
