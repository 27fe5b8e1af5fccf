package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/station/report"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

type reportFlags struct {
	exportFlags
	output    string
	positions bool
}

func reportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Tell who sent each warning, when, and who did not",
		Long: "Report gives, for each warning of the history, the operators and cells that sent it, that stayed silent\n" +
			"while we listened, and that we did not listen to. It works while the daemon runs. HTML is one page\n" +
			"that can be handed on; CSV and JSON have a row for each warning and cell.",
		Example: "  pwsrx report --since 1d -o test-day.html\n  pwsrx report --format json --data-dir study/",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return f.report(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.format, "format", "", "html, csv or json (default: by the extension of -o, else html)")
	flags.StringVarP(&f.output, "output", "o", "", "write to this `file` (default: stdout)")
	flags.StringVar(&f.filter.Since, "since", "", "warnings first heard from this `time` on: 2026-12-01, 2026-12-01T10:15:00Z, or an age such as 7d")
	flags.StringVar(&f.filter.Until, "until", "", "and before this `time`")
	flags.StringVar(&f.filter.Text, "search", "", "only warnings with these `words`")
	flags.StringVar(&f.filter.Origin, "origin", "", "air, replay or sim (default: as for export)")
	flags.BoolVar(&f.positions, "positions", false, "also say where the station was when it heard each cell")
	addDataDirFlag(flags, &f.dataDir)
	addConfigFlag(flags)
	return cmd
}

func (f *reportFlags) report(cmd *cobra.Command) error {
	if err := applySettings(cmd); err != nil {
		return err
	}
	name := strings.TrimPrefix(filepath.Ext(f.output), ".")
	if _, err := report.FormatNamed(name); err != nil {
		name = "html"
	}
	format, err := report.FormatNamed(cmp.Or(f.format, name))
	if err != nil {
		return usageError{err}
	}
	history, q, err := f.choose(cmd)
	if err != nil {
		return err
	}
	defer history.Close()
	// A report holds a few megabytes and passes hundreds through, so the default would collect garbage all the time.
	defer debug.SetGCPercent(debug.SetGCPercent(400))
	warnings, err := f.write(cmd, format, history, q)
	if err == nil && warnings == 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "The report is empty: no warning of origin %s matches. A recording's warnings have its own date.\n", q.Origin)
	}
	return err
}

func (f *reportFlags) write(cmd *cobra.Command, format report.Format, history *store.Store, q store.Query) (warnings int, err error) {
	options := report.Options{Query: q, Positions: f.positions}
	if f.output == "" || f.output == "-" {
		return format.Write(cmd.Context(), cmd.OutOrStdout(), history, options)
	}
	if strings.HasPrefix(filepath.Base(f.output), store.FileName) {
		return 0, usagef("-o %s would overwrite a history", f.output)
	}
	file, err := os.Create(f.output)
	if err != nil {
		return 0, err
	}
	options.File = true
	warnings, err = format.Write(cmd.Context(), file, history, options)
	if err = errors.Join(err, file.Close()); err != nil {
		return 0, fmt.Errorf("%s is incomplete: %w", f.output, err)
	}
	return warnings, nil
}
