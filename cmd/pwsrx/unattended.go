package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/internal/cli/outlet"
)

// errStdoutClosed ends a run whose alerts had nobody else to go to, as in `pwsrx --json | head`.
var errStdoutClosed = errors.New("stdout was closed, and there is no --webhook or --mqtt to go on for")

// unattended runs a station or a hub, which no reader of stdout or stderr may hold
// up, and which must not end without a word. Work calls outliveStdout if its
// alerts have somewhere else to go.
func unattended(cmd *cobra.Command, work func(outliveStdout func()) error) error {
	ctx, stop := context.WithCancelCause(cmd.Context())
	defer stop(nil)
	cmd.SetContext(ctx)
	cmd.SetErr(outlet.New(cmd.ErrOrStderr(), func(error) {})) // closed by run, which has the last word
	log := newLogger(cmd)

	// A SIGPIPE that is asked for makes the write fail, and no longer kills.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	hangups := make(chan os.Signal, 1)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(hangups, syscall.SIGHUP) // for good: a terminal that closes may send two
	}
	go func() {
		select {
		case <-hangups:
			log.Warn().Msg("stopping on SIGHUP; to outlast a terminal, run pwsrx under nohup or as a service")
			stop(nil)
		case <-ctx.Done():
		}
	}()

	var outlive atomic.Bool
	stdout := outlet.New(cmd.OutOrStdout(), func(err error) {
		if errors.Is(err, syscall.EPIPE) && !outlive.Load() {
			stop(errStdoutClosed)
			return
		}
		log.Warn().Err(err).Msg("cannot write to stdout; alerts are still stored and delivered")
	})
	cmd.SetOut(stdout)
	err := work(func() { outlive.Store(true) })
	switch unwritten := stdout.Close(ctx); {
	case errors.Is(context.Cause(ctx), errStdoutClosed):
		return errors.Join(err, errStdoutClosed)
	case errors.Is(unwritten, outlet.ErrUnread):
		log.Warn().Msg("stopping with lines that stdout's reader has not taken")
	case unwritten != nil && !errors.Is(unwritten, syscall.EPIPE):
		return errors.Join(err, fmt.Errorf("cannot write the results: %w", unwritten))
	}
	return err
}
