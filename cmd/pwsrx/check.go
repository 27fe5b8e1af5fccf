package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/internal/lab/expect"
)

const highestPCI = 1007

type checkFlags struct {
	source     sourceFlags
	print      printFlags
	expect     lab.Expectations
	pci        int
	expectFile string
	report     string
}

func checkCommand() *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check FILE|-|sim:SCENARIO|--device DEVICE",
		Short: "Say whether a phone would have shown a base station's warnings",
		Long: "Check lists what is wrong with a cell's warning broadcast, each with its clause and what to change, and\n" +
			"plays a standard UE in every paging occasion. Its status is 1 if one would miss a warning, if no warning\n" +
			"is heard, or if an expectation is not met. It listens to a radio for 30 s, or for --duration.\n" +
			"Where a weak, short or broken signal leaves the answer open, it is inconclusive, also with status 1.",
		Example: "  pwsrx check capture.sigmf-meta --expect-id 4371 --expect-text 'Flash flood' --within 2s\n" +
			"  pwsrx check capture.sigmf-meta --expect alert.xml --fail-on paging-incomplete\n" +
			"  pwsrx check --device hackrf --freq 3619.2M --duration 20s",
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 1 || strings.Join(args, "") == "" && !cmd.Flags().Changed("device") {
				return errors.New("check needs one recording, or sim:SCENARIO, or --device")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.check(cmd, strings.Join(args, "")) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.expectFile, "expect", "", "fail unless the warnings are those in this `file`, and no others: a CAP alert, or TOML")
	flags.IntSliceVar(&f.expect.IDs, "expect-id", nil, "fail unless a warning has each of these message `identifiers`, such as 4370")
	flags.StringVar(&f.expect.Text, "expect-text", "", "fail unless a warning contains this `text`")
	flags.Var((*durationValue)(&f.expect.Within), "within", "fail unless every standard UE has the warning this soon after its first sign on the air")
	flags.StringSliceVar(&f.expect.FailOn, "fail-on", nil, "fail on findings with these `codes` too; \"warning\" means all of that level")
	flags.IntVar(&f.pci, "pci", 0, "judge only the cell with this `PCI` (default: all that are heard)")
	flags.StringVar(&f.report, "report", "", "also write the evidence to this `folder`: a page, JUnit XML, a pcap and a clip of the signal")
	f.print.add(flags)
	f.source.add(flags)
	return cmd
}

// readExpectations completes f.expect, and refuses what no cell could meet.
func (f *checkFlags) readExpectations(cmd *cobra.Command) (err error) {
	for i, word := range f.expect.FailOn {
		if f.expect.FailOn[i] = strings.ToLower(strings.TrimSpace(word)); !lab.CanFailOn(f.expect.FailOn[i]) {
			return usagef("--fail-on %q is no finding: give \"warning\", or a code of docs/lab.md such as paging-incomplete", word)
		}
	}
	for _, id := range f.expect.IDs {
		if id < 0 || id > 0xFFFF {
			return usagef("--expect-id %d is not a message identifier: give 0 to 65535, such as 4370", id)
		}
	}
	if cmd.Flags().Changed("pci") {
		if f.expect.PCI = &f.pci; f.pci < 0 || f.pci > highestPCI {
			return usagef("--pci %d is not a physical cell identity: give 0 to %d", f.pci, highestPCI)
		}
	}
	if cmd.Flags().Changed("expect") {
		if f.expect.Asked, err = expect.Load(f.expectFile); err != nil {
			return fmt.Errorf("--expect: %w", err)
		}
	}
	return nil
}

func (f *checkFlags) check(cmd *cobra.Command, signal string) error {
	if err := f.readExpectations(cmd); err != nil {
		return err
	}
	printer := f.print.printer(cmd)
	check := lab.NewCheck(f.expect, printer.Print)
	report, err := f.openReport(cmd, signal, check)
	if err != nil {
		return err
	}
	defer report.close()
	err = f.source.fillLog(cmd, signal, &check.Log, func(e event.Event) { check.Add(e); report.handle(e) })
	var verdict event.Verdict
	switch {
	case errors.Is(err, driver.ErrSilent):
		verdict, err = check.Abandon(err.Error()), nil
	case err != nil:
		return err
	case check.Summary().Stage == event.StageNoSamples:
		verdict = check.Abandon(check.Summary().Reason)
	default:
		verdict = check.Finish()
	}
	if f.print.json {
		printer.Print(verdict)
		printer.Print(check.Summary())
	} else {
		_, err = io.WriteString(cmd.OutOrStdout(), "\n"+lab.VerdictInWords(verdict))
	}
	if verdict.Inconclusive {
		err = errors.Join(err, errors.New("the check is inconclusive: "+verdict.Reason))
	} else if !verdict.Pass {
		err = errors.Join(err, fmt.Errorf("the check failed (%s): each finding says what to change", strings.Join(verdict.Errors, ", ")))
	}
	return errors.Join(err, printer.Err(), report.write(cmd, verdict))
}
