package main

import (
	"context"
	"encoding/json"
	"errors"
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
			radios, notes, err := listRadios(cmd.Context())
			if err != nil {
				return err
			}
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

// listRadios heeds a signal even while a radio that has hung holds its library up.
func listRadios(ctx context.Context) ([]driver.Attached, []string, error) {
	var radios []driver.Attached
	var notes []string
	done := make(chan struct{})
	go func() {
		defer close(done)
		radios, notes = driver.List()
	}()
	select {
	case <-done:
		return radios, notes, nil
	case <-ctx.Done():
		return nil, nil, errors.New("interrupted; if a radio does not answer, unplug it and plug it in again")
	}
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
