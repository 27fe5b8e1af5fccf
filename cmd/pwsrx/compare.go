package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/receiver"
)

// labDuration is how long compare and check listen to a source that has no end.
const labDuration = 30 * time.Second

// labPatience is how long a lab command waits for a device's samples. It leaves a gNB time to start.
var labPatience = 10 * time.Second

type compareFlags struct {
	source sourceFlags
	ue     ueFlags
	print  printFlags
	report string
}

func compareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare FILE|-|sim:SCENARIO",
		Short: "Run every reception policy on one signal",
		Long: "Compare decodes a signal once, and gives for each policy the warnings caught and missed, the longest\n" +
			"latency, the slots awake and the bits added to SIB1. Only \"standard\" is in TS 38.331; \"monitor\" never\n" +
			"sleeps, and the others are proposals.",
		Example: "  pwsrx compare sim:all-proposals --report policies.html\n  pwsrx compare capture.sigmf-meta --ue-id 17 --json",
		Args:    oneArgument("one recording or sim:SCENARIO"),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.compare(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.report, "report", "", "also write a self-contained HTML `page` with a timeline")
	f.print.add(flags)
	f.ue.addIdentity(flags)
	f.source.file.add(flags)
	f.source.file.addCentre(flags)
	f.source.addDecoding(flags)
	return cmd
}

func (f *compareFlags) compare(cmd *cobra.Command, signal string) error {
	if signal == "" {
		return usagef("the recording's name is empty")
	}
	if err := f.ue.validate(); err != nil {
		return err
	}
	if extension := strings.ToLower(filepath.Ext(f.report)); f.report != "" && extension != ".html" && extension != ".htm" {
		return usagef("--report %s would overwrite that file with a web page: give a name that ends in .html", f.report)
	}
	var log lab.Log
	printer := f.print.printer(cmd)
	err := f.source.fillLog(cmd, signal, &log, func(e event.Event) {
		log.Add(e)
		if _, isAlert := e.(event.Alert); isAlert && f.print.json {
			printer.Print(e)
		}
	})
	if err != nil {
		return err
	}
	comparison, err := lab.Compare(&log, f.ue.ue)
	if err != nil {
		return err
	}
	for _, policy := range comparison.Policies {
		printer.Print(policy)
	}
	if f.print.json || log.Summary().Stage != event.StageListening {
		printer.Print(log.Summary())
	} else {
		_, err = io.WriteString(cmd.OutOrStdout(), comparison.Table())
	}
	return errors.Join(err, printer.Err(), f.writeReport(cmd, comparison, signal))
}

func (f *compareFlags) writeReport(cmd *cobra.Command, comparison *lab.Comparison, signal string) error {
	if f.report == "" {
		return nil
	}
	var page bytes.Buffer
	if err := comparison.WriteReport(&page, filepath.Base(signal)); err != nil {
		return err
	}
	if err := os.WriteFile(f.report, page.Bytes(), 0o644); err != nil {
		return fmt.Errorf("cannot write the report: %w; give --report a file in a folder that you may write to", err)
	}
	cmd.PrintErrf("The report is in %s.\n", console.Safe(f.report))
	return nil
}

// fillLog runs a monitor that decodes every slot, for as long as log has room.
// handle must add each event to log.
func (f *sourceFlags) fillLog(cmd *cobra.Command, signal string, log *lab.Log, handle func(event.Event)) error {
	source, err := f.open(cmd, signal)
	if err != nil {
		return err
	}
	defer source.Close()
	if signal == "" {
		source = driver.EndOnSilence(source, labPatience)
	}
	if f.tap != nil {
		source = f.tap(source)
	}
	options := f.options()
	options.Trace, options.EverySlot, log.Country = true, true, options.Country
	if mayNotEnd := signal == "" || isScenario(signal); mayNotEnd && source.Info().Seconds == 0 && options.Duration == 0 {
		options.Duration = labDuration
		cmd.PrintErrf("Listening to %v of signal; --duration sets another time.\n", labDuration)
	}
	ctx, stop := context.WithCancel(cmd.Context())
	defer stop()
	bar := newProgress(cmd, source.Info())
	err = receiver.Run(ctx, source, options, func(e event.Event) {
		switch e.(type) {
		case event.Block, event.ShortMessage, event.LTEBlock, event.LTEPaging, event.Gap, event.Status:
		default:
			bar.clear() // it may be printed
		}
		handle(e)
		bar.handle(e)
		if log.Err() != nil {
			stop()
		}
	})
	bar.clear()
	if signal != "" && cmd.Context().Err() != nil {
		return errors.New("interrupted before the end of the signal, so there is no result")
	}
	return errors.Join(err, log.Err())
}
