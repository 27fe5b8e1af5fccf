package main

import (
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station/hub"
	"github.com/pwsrx/pwsrx/radio"
)

func hubCommand() *cobra.Command {
	var f stationFlags
	cmd := &cobra.Command{
		Use:   "hub --mqtt URL",
		Short: "Serve one page for many receivers, gathered through an MQTT broker",
		Long: "Hub gathers every station that publishes to the broker. It shows each alert once, with all who\n" +
			"heard it, and which stations are silent. It needs no radio.",
		Example: "  pwsrx hub --mqtt mqtt://127.0.0.1",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return unattended(cmd, func(outliveStdout func()) error { return runHub(cmd, &f, outliveStdout) })
		},
	}
	cmd.Flags().SortFlags = false
	f.add(cmd.Flags())
	cmd.Flag("data-dir").Usage = "the `folder` of the history (default: pwsrx/hub in the user's data folder)"
	return cmd
}

func runHub(cmd *cobra.Command, f *stationFlags, outliveStdout func()) error {
	if err := applySettings(cmd); err != nil {
		return err
	}
	config, err := f.config(cmd)
	if err != nil {
		return err
	}
	from := config.Outputs.Broker
	if from == nil {
		return usagef("the hub needs the broker to which its stations publish; give --mqtt URL")
	}
	if f.dataDir == "" { // a station on this computer has the usual one
		config.DataDir = filepath.Join(config.DataDir, "hub")
	}
	config.Hub, config.Origin, config.Outputs.Broker = true, string(radio.Air), nil
	config.Printer = console.New(cmd.OutOrStdout(), console.Options{JSON: f.print.json, Clock: time.Now})
	s, err := f.start(cmd, config, outliveStdout)
	if err != nil {
		return err
	}
	hub.Run(cmd.Context(), from, config.Name, s, config.Log)
	return s.Close()
}
