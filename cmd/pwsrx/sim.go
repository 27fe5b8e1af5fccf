package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/units"
)

// endlessSimSeconds is how much is written of a scenario that never ends.
const endlessSimSeconds = 5

type simFlags struct {
	output      string
	duration    time.Duration
	list, print bool
	options     record.Options
}

func simCommand() *cobra.Command {
	var f simFlags
	cmd := &cobra.Command{
		Use:   "sim SCENARIO -o NAME",
		Short: "Write the signal of simulated cells as SigMF",
		Long: "Write the signal of simulated NR or LTE cells as SigMF. SCENARIO is a shipped scenario's name, or a TOML file.\n" +
			"With lte: before it, the scenario's first cell is an LTE one.\n" +
			"The cells are on a test network and send only test warnings. Never transmit the file.",
		Example:   "  pwsrx sim --list\n  pwsrx sim carousel -o carousel\n  pwsrx sim lte:carousel -o carousel-lte\n  pwsrx sim demo --print > mine.toml",
		ValidArgs: sim.Names(),
		Args:      cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case f.list || len(args) == 0 && f.output == "" && !f.print:
				return listScenarios(cmd.OutOrStdout())
			case len(args) != 1:
				return usagef("sim needs one scenario; `pwsrx sim --list` shows them")
			case f.print:
				return printScenario(cmd.OutOrStdout(), args[0])
			}
			return f.write(cmd, args[0])
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write `NAME`.sigmf-meta and NAME.sigmf-data, or with - bare ci8 samples to stdout")
	flags.Var((*durationValue)(&f.duration), "duration", "length of the signal (default: the scenario's, or 5s if it never ends)")
	flags.BoolVar(&f.options.Zstd, "zstd", false, "compress the samples")
	flags.BoolVar(&f.options.Overwrite, "force", false, "overwrite a recording of that name")
	flags.BoolVar(&f.list, "list", false, "list the shipped scenarios")
	flags.BoolVar(&f.print, "print", false, "print the scenario's TOML, to start your own from")
	return cmd
}

func listScenarios(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, name := range sim.Names() {
		scenario, err := sim.Load(name)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%s\n", name, scenario.Description)
	}
	return table.Flush()
}

func printScenario(out io.Writer, name string) error {
	text, err := sim.Text(name)
	if err == nil {
		_, err = out.Write(text)
	}
	return err
}

func (f *simFlags) write(cmd *cobra.Command, name string) error {
	if f.output == "" {
		return usagef("sim needs -o NAME; to listen to the scenario, run `pwsrx --device sim:%s`", name)
	}
	scenario, err := sim.Load(name)
	if err != nil {
		return err
	}
	scenario.Duration = cmp.Or(f.duration.Seconds(), scenario.Duration, endlessSimSeconds)
	source, err := sim.NewSource(scenario, false)
	if err != nil {
		return err
	}
	if f.output == "-" {
		return pipeSamples(cmd, source)
	}
	f.options.Description = fmt.Sprintf("Simulated TEST signal from the pwsrx scenario %s. Not for transmission. %s", scenario.Name, scenario.Description)
	result, err := record.Save(cmd.Context(), source, f.output, f.options)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: %.2f s, %s\n", console.Safe(result.Path), result.Seconds, units.FormatBytes(result.Bytes))
	return err
}

func pipeSamples(cmd *cobra.Command, source *sim.Source) error {
	tuning := source.Tuning()
	fmt.Fprintf(cmd.ErrOrStderr(), "read these samples with --format ci8 --rate %.0f --freq %.0f\n", tuning.RateHz, tuning.CentreHz)
	buffer := make([]byte, 1<<18)
	for {
		block, err := source.Read(cmd.Context(), buffer)
		if errors.Is(err, io.EOF) || cmd.Context().Err() != nil {
			return nil
		}
		if err == nil {
			_, err = cmd.OutOrStdout().Write(buffer[:block.Samples*source.Info().Format.Size()])
		}
		if err != nil {
			return err
		}
	}
}
