package main

import (
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/driver"
)

func devicesCommand() *cobra.Command {
	var printing printFlags
	cmd := &cobra.Command{
		Use:   "devices",
		Short: "List the attached radios",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			radios, notes := driver.List()
			for _, note := range notes {
				fmt.Fprintln(cmd.ErrOrStderr(), console.Safe(note))
			}
			if !printing.json {
				return printRadios(cmd.OutOrStdout(), radios)
			}
			for _, radio := range radios {
				if err := json.NewEncoder(cmd.OutOrStdout()).Encode(radio); err != nil {
					return err
				}
			}
			return nil
		},
	}
	printing.add(cmd.Flags())
	return cmd
}

func printRadios(w io.Writer, radios []driver.Attached) error {
	if len(radios) == 0 {
		_, err := fmt.Fprintln(w, "No radio is found. Plug one in with a USB data cable, or try `pwsrx --device sim`.")
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "--device\tRadio\tState")
	for _, radio := range radios {
		fmt.Fprintf(table, "%s\t%s\t%s\n", console.Safe(radio.Device), console.Safe(radio.Name), console.Safe(radio.State))
	}
	return table.Flush()
}
