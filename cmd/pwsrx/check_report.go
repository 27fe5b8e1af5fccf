package main

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/internal/lab/evidence"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
	"github.com/pwsrx/pwsrx/receiver"
)

// A checkReport is the folder of check's --report. A nil one does nothing.
type checkReport struct {
	dir    string
	folder *evidence.Folder
	report *lab.Report
	replay evidence.Replay
}

func (f *checkFlags) openReport(cmd *cobra.Command, signal string, check *lab.Check) (*checkReport, error) {
	if f.report == "" {
		return nil, nil
	}
	folder, err := evidence.Open(f.report)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(signal); signal == "-" || err != nil || !info.Mode().IsRegular() {
		f.source.tap = folder.Tap
	}
	name := filepath.Base(cmp.Or(signal, f.source.device))
	if signal == "-" {
		name = "standard input"
	}
	return &checkReport{f.report, folder, check.Report(name), evidence.Replay{
		Reopen:  func() (radio.Source, error) { return recording.Open(signal, f.source.file.options) },
		Command: "pwsrx check " + evidence.ClipName + judgingFlags(cmd.Flags()),
		Judge: func(ctx context.Context, clip radio.Source) (event.Verdict, error) {
			again, was := check.Again(), f.source.options()
			again.Country = was.Country
			options := receiver.Options{RATs: was.RATs, Country: was.Country, PPM: was.PPM, NoCombining: was.NoCombining, Trace: true, EverySlot: true}
			if err := receiver.Run(ctx, clip, options, again.Add); err != nil {
				return event.Verdict{}, err
			}
			return again.Finish(), nil
		},
	}}, nil
}

// judgingFlags returns, for a shell, those of the given flags that bear on the verdict of a clip.
func judgingFlags(flags *pflag.FlagSet) (line string) {
	flags.Visit(func(flag *pflag.Flag) {
		if !strings.HasPrefix(flag.Name, "expect") && !slices.Contains([]string{"within", "fail-on", "pci", "country", "rat", "ppm", "no-combining"}, flag.Name) {
			return
		}
		value := flag.Value.String()
		if list, is := flag.Value.(pflag.SliceValue); is {
			value = strings.Join(list.GetSlice(), ",")
		}
		line += " --" + flag.Name + "=" + quoted(value)
	})
	return line
}

func quoted(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// forShell quotes a path only if it needs it.
func forShell(path string) string {
	if strings.ContainsAny(path, " \t\n'\"`$&|;<>()*?[]{}#~!\\") {
		return quoted(path)
	}
	return path
}

func (r *checkReport) handle(e event.Event) {
	if r != nil {
		r.folder.Handle(e)
	}
}

// write goes on after Ctrl-C, with which a check of a radio may be ended.
func (r *checkReport) write(cmd *cobra.Command, verdict event.Verdict) error {
	if r == nil {
		return nil
	}
	r.report.Verdict = verdict
	if err := r.folder.Write(context.WithoutCancel(cmd.Context()), r.report, r.replay); err != nil {
		return err
	}
	clip := r.report.Clip
	cmd.PrintErrf("The report is in %s.\n%s\n", console.Safe(filepath.Join(r.dir, evidence.PageName)),
		console.Safe(strings.TrimSpace(clip.Name+" "+clip.Remark+" "+clip.Command)))
	return nil
}

func (r *checkReport) close() {
	if r != nil {
		r.folder.Close()
	}
}
