package main

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/cli/config"
	"github.com/pwsrx/pwsrx/internal/station/export"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/radio"
)

type exportFlags struct {
	dataDir, format, split string
	filter                 export.Filter
}

func exportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export",
		Short: "Write the history's alerts as JSON, CSV, CAP 1.2 or GeoJSON",
		Long: "Export writes alerts to stdout, newest first, also while the daemon runs. One export holds one\n" +
			"origin. CAP alerts come in an Atom feed, or with --split as a document each.",
		Example: "  pwsrx export --format csv --since 7d > week.csv\n  pwsrx export --format cap --split alerts/",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return f.export(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.format, "format", "json", "json, csv, cap or geojson")
	flags.StringVar(&f.filter.Since, "since", "", "from this `time` on: 2026-12-01, 2026-12-01T10:15:00Z, or an age such as 7d")
	flags.StringVar(&f.filter.Until, "until", "", "before this `time`")
	flags.StringVar(&f.filter.Text, "search", "", "only alerts with these `words`")
	flags.StringVar(&f.filter.Origin, "origin", "", "air, replay or sim (default: air, unless this history has never been on air)")
	flags.StringVar(&f.split, "split", "", "with --format cap, write each alert to a file in this `folder`")
	addDataDirFlag(flags, &f.dataDir)
	addConfigFlag(flags)
	return cmd
}

func (f *exportFlags) export(cmd *cobra.Command) error {
	if err := applySettings(cmd); err != nil {
		return err
	}
	format, err := export.FormatNamed(f.format)
	if err != nil {
		return usageError{err}
	}
	if f.split != "" && !strings.EqualFold(f.format, "cap") {
		return usagef("--split is for --format cap")
	}
	history, q, err := f.choose(cmd)
	if err != nil {
		return err
	}
	defer history.Close()
	if f.split == "" {
		return format.Write(cmd.Context(), cmd.OutOrStdout(), history, q)
	}
	written, err := export.WriteCAPFiles(cmd.Context(), f.split, history, q)
	fmt.Fprintf(cmd.ErrOrStderr(), "CAP documents written to %s: %d\n", f.split, written)
	return err
}

// choose opens the history, and returns the query for the alerts that the flags ask for.
func (f *exportFlags) choose(cmd *cobra.Command) (*store.Store, store.Query, error) {
	q, err := f.filter.Query(time.Now())
	if err != nil {
		return nil, q, usageError{err}
	}
	history, err := f.openHistory(cmd)
	if err != nil || q.Origin != "" {
		return history, q, err
	}
	if q.Origin, err = defaultOrigin(cmd, history); err != nil {
		return nil, q, errors.Join(err, history.Close())
	}
	return history, q, nil
}

func (f *exportFlags) openHistory(cmd *cobra.Command) (*store.Store, error) {
	dir, err := config.DataDir(f.dataDir)
	if err != nil {
		return nil, err
	}
	history, err := store.OpenReadOnly(cmd.Context(), dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no history in %s; name the daemon's folder with --data-dir", dir)
	}
	if err == nil && history.Stale != nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "Note: %v.\n", history.Stale)
	}
	return history, err
}

// defaultOrigin is air for any station that has been on air, even with no alert
// yet. Someone who has only tried the demonstration gets its alerts.
func defaultOrigin(cmd *cobra.Command, history *store.Store) (string, error) {
	counts, err := history.Counts(cmd.Context())
	if err != nil {
		return "", err
	}
	chosen := string(radio.Air)
	onAir, err := history.Stations(cmd.Context(), chosen, time.Time{})
	for _, origin := range []string{string(radio.Replay), string(radio.Sim)} {
		switch {
		case counts[origin] == 0:
		case counts[chosen] == 0 && len(onAir) == 0:
			chosen = origin
			fmt.Fprintf(cmd.ErrOrStderr(), "This history has never been on air; these alerts are of origin %s.\n", origin)
		default:
			fmt.Fprintf(cmd.ErrOrStderr(), "Alerts of origin %s are left out (%d); --origin %[1]s gives them.\n", origin, counts[origin])
		}
	}
	return chosen, err
}
