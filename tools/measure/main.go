// Command measure makes the figures of docs/performance.md.
//
//	go run ./tools/measure sweep docs/sensitivity.svg
//	go run ./tools/measure ghosts 1h
//	go run ./tools/measure dongle 1h
//	go run ./tools/measure crowd
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "measure:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	switch {
	case len(args) == 2 && args[0] == "sweep":
		curves, err := sweep(os.Stdout)
		if err != nil {
			return err
		}
		return os.WriteFile(args[1], plot(curves), 0o644)
	case len(args) == 2 && (args[0] == "ghosts" || args[0] == "dongle"):
		length, err := time.ParseDuration(args[1])
		if err != nil {
			return err
		}
		if args[0] == "dongle" {
			ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			return dongleGhosts(ctx, os.Stdout, length)
		}
		return ghosts(os.Stdout, length)
	case len(args) == 1 && args[0] == "crowd":
		return crowd(os.Stdout)
	}
	return errors.New("usage: measure sweep PLOT.svg | measure ghosts DURATION | measure dongle DURATION | measure crowd")
}
