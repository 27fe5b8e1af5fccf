package main

import "github.com/spf13/cobra"

func daemonCommand() *cobra.Command {
	return &cobra.Command{Use: "pwsrx", Short: "Receive the public warnings that 5G cells broadcast"}
}
