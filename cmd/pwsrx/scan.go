package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/receiver"
)

type scanFlags struct {
	source sourceFlags
	print  printFlags
}

func scanCommand() *cobra.Command {
	var f scanFlags
	cmd := &cobra.Command{
		Use:     "scan",
		Short:   "List the cells of a band, and which of them can carry warnings",
		Example: "  pwsrx scan --device hackrf --band n78",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return f.scan(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	f.source.add(flags)
	f.print.add(flags)
	return cmd
}

func (f *scanFlags) scan(cmd *cobra.Command) error {
	if cmd.Flags().Changed("watch") {
		return usagef("scan takes no --watch; give a --band, or one --freq")
	}
	source, err := f.source.open(cmd, "")
	if err != nil {
		return err
	}
	defer source.Close()
	options := f.source.options()
	options.Survey = true
	bar := newProgress(cmd, source.Info())
	printer := console.New(cmd.OutOrStdout(), console.Options{JSON: f.print.json, BeforeWrite: bar.clear})
	var survey console.Survey
	err = receiver.Run(cmd.Context(), source, options, func(e event.Event) {
		survey.Add(e)
		switch e.(type) {
		case event.Alert, event.Finding: // a scan hides no warning either
			printer.Print(e)
		default:
			if f.print.json {
				printer.Print(e)
			}
		}
		bar.handle(e)
	})
	bar.clear()
	if err != nil || f.print.json {
		return errors.Join(err, printer.Err())
	}
	return errors.Join(printer.Err(), survey.Write(cmd.OutOrStdout()))
}
