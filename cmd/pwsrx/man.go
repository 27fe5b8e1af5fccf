package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/cli/manpage"
)

func manCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man",
		Short:   "Print the manual page, in roff",
		Example: "  pwsrx man | man -l -",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			release, _ := build()
			_, err := io.WriteString(cmd.OutOrStdout(), manpage.Render(cmd.Root(), release, manSections()...))
			return err
		},
	}
}

func manSections() []manpage.Section {
	return []manpage.Section{
		{Title: "EXIT STATUS", Terms: [][2]string{
			{"0", "Done, with or without a cell."},
			{"1", "Failed, or refused its input. For check, also a failed verdict."},
			{"2", "A mistake on the command line or in the settings."},
		}},
		{Title: "ENVIRONMENT", Terms: [][2]string{
			{"PWSRX_*", "A flag of the daemon, hub or export: PWSRX_DATA_DIR is --data-dir. A flag comes first, then a variable, then the file."},
			{"PWSRX_TOKEN, PWSRX_MQTT_PASSWORD, PWSRX_WEBHOOK_TOKEN", "Secrets, which no flag takes."},
			{"PWSRX_SIMD", "Use these vector kernels, and not the CPU's best: generic, neon, avx2 or avx512."},
			{"NO_COLOR", "Print no colours."},
		}},
		{Title: "FILES", Terms: [][2]string{
			{"~/.config/pwsrx/pwsrx.toml, /etc/pwsrx/pwsrx.toml", "The settings on Linux. The first that exists is read."},
			{"~/.local/share/pwsrx, /var/lib/pwsrx", "The history and recordings of a user, and of the service."},
			{"/usr/share/doc/pwsrx/docs", "The rest of the manual, where the package is installed."},
		}},
	}
}
