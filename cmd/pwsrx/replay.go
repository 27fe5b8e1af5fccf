package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/receiver"
)

type replayFlags struct {
	source sourceFlags
	ue     ueFlags
	print  printFlags
	trace  traceFlags
}

func replayCommand() *cobra.Command {
	var f replayFlags
	cmd := &cobra.Command{
		Use:   "replay FILE|-|sim:SCENARIO",
		Short: "Print the cells and warnings in a recording",
		Long: "Replay decodes a recording as fast as it can, and drops nothing. It reads SigMF, WAV and bare\n" +
			"samples, plain or packed. It keeps no history, and tells no output.",
		Example: "  pwsrx replay capture.sigmf-meta\n  pwsrx replay capture.bin --format ci8 --rate 20M --freq 3619.2M",
		Args:    oneArgument("one recording, or - for standard input"),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.replay(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.source.file.add(flags)
	f.source.file.addCentre(flags)
	f.source.addDecoding(flags)
	f.ue.add(flags)
	f.print.add(flags)
	f.trace.add(flags)
	return cmd
}

func (f *replayFlags) replay(cmd *cobra.Command, path string) error {
	if path == "" {
		return usagef("the recording's name is empty")
	}
	if err := f.ue.validate(); err != nil {
		return err
	}
	source, err := f.source.open(cmd, path)
	if err != nil {
		return err
	}
	defer source.Close()
	capture, err := f.trace.openCapture(time.Time{})
	if err != nil {
		return err
	}
	options := f.source.options()
	options.UE, options.Location, options.Trace = f.ue.ue, f.ue.location, f.trace.trace || capture != nil
	bar := newProgress(cmd, source.Info())
	printer := console.New(cmd.OutOrStdout(), console.Options{
		JSON: f.print.json, HideTrace: options.Trace && !f.trace.trace, BeforeWrite: bar.clear,
	})
	err = receiver.Run(cmd.Context(), source, options, func(e event.Event) {
		printer.Print(e)
		capture.handle(e)
		bar.handle(e)
	})
	bar.clear()
	return errors.Join(err, printer.Err(), capture.close())
}
