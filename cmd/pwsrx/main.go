// Command pwsrx receives the public warnings that LTE and 5G NR cells broadcast,
// and shows them on a terminal and a web page. It never transmits.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/cli/config"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/cli/outlet"
)

func newRoot() *cobra.Command {
	root := daemonCommand()
	root.AddCommand(
		decodeCommand(),
		compareCommand(),
		checkCommand(),
		replayCommand(),
		viewCommand(),
		cutCommand(),
		scanCommand(),
		exportCommand(),
		reportCommand(),
		hubCommand(),
		recordCommand(),
		devicesCommand(),
		simCommand(),
		versionCommand(),
		manCommand(),
	)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(suggestFlag)
	return root
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// The exit statuses.
const (
	statusDone   = 0
	statusFailed = 1
	statusUsage  = 2
)

// run carries out one command line, and returns its exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(append([]string{}, args...)) // for nil, cobra would read os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false
	markStart(root, &started)
	cmd, err := root.ExecuteContextC(ctx)
	if log, is := cmd.ErrOrStderr().(*outlet.Outlet); is {
		stderr = log
		defer log.Close(cmd.Context()) //nolint:errcheck // there is nowhere left to report it
	}
	switch {
	case err == nil:
		return statusDone
	case !started || errors.As(err, new(usageError)):
		fmt.Fprintf(stderr, "pwsrx: %s\nSee `%s --help`.\n", console.Safe(err.Error()), cmd.CommandPath())
		return statusUsage
	}
	printError(stderr, err)
	return statusFailed
}

func printError(stderr io.Writer, err error) {
	fmt.Fprintf(stderr, "pwsrx: %s\n", strings.Join(console.Lines(err.Error()), "\n       "))
}

// markStart tells a command's own errors from cobra's, which are all about usage.
func markStart(cmd *cobra.Command, started *bool) {
	if work := cmd.RunE; work != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*started = true
			if cmd.Flags().Lookup("config") == nil { // else applySettings does, once it has them all
				warnOfUnits(cmd)
			}
			return work(cmd, args)
		}
	}
	for _, child := range cmd.Commands() {
		markStart(child, started)
	}
}

// A usageError is a mistake on the command line, or in the settings.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func suggestFlag(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if errors.As(err, &unknown) {
		if near := config.Nearest(unknown.GetSpecifiedName(), flagNames(cmd)); near != "" {
			return fmt.Errorf("%w; did you mean --%s?", err, near)
		}
	}
	return err
}

func flagNames(cmd *cobra.Command) (names []string) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names
}

// oneArgument is cobra.ExactArgs(1), with words that say what is wanted.
func oneArgument(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s needs %s, and was given %d arguments", cmd.Name(), what, len(args))
		}
		return nil
	}
}

// newLogger returns the log, which goes to stderr.
func newLogger(cmd *cobra.Command) zerolog.Logger {
	stderr := cmd.ErrOrStderr()
	writer := zerolog.ConsoleWriter{
		Out:        zerolog.SyncWriter(stderr),
		NoColor:    !console.WantsColour(stderr),
		TimeFormat: time.DateTime,
		FormatPrepare: func(fields map[string]any) error {
			if message, ok := fields[zerolog.MessageFieldName].(string); ok {
				fields[zerolog.MessageFieldName] = console.Safe(strings.TrimSpace(message))
			}
			return nil
		},
	}
	if os.Getenv("JOURNAL_STREAM") != "" { // the journal stamps each line itself
		writer.PartsExclude = []string{zerolog.TimestampFieldName}
	}
	return zerolog.New(writer).Level(zerolog.InfoLevel).With().Timestamp().Logger()
}
