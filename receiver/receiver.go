// Package receiver turns a radio's samples into events: it finds NR and LTE
// cells, follows their system information and reports their public warnings.
//
// Time is the count of samples. A recording gives the same events, in the same
// order, on every run.
package receiver

import (
	"context"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/radio"
)

// queuedEvents lets handle fall behind for a moment without holding up the decoder.
const queuedEvents = 1024

// Run receives until the source ends, options.Duration has passed or ctx is
// cancelled, and returns nil in all three cases. A source ends by returning io.EOF
// itself; an error that wraps it is a failure. If the source is a radio.Tuner,
// Run tunes it and sets its gain. It does not close the source.
//
// handle gets every event in order, on the caller's goroutine. Once reception has
// begun, the last one is an event.Summary, also after an error.
func Run(ctx context.Context, source radio.Source, options Options, handle func(event.Event)) error {
	config, err := options.config()
	if err != nil {
		return err
	}
	events := make(chan event.Event, queuedEvents)
	e, err := engine.New(source, config, func(e event.Event) { events <- e })
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		defer close(events)
		err = e.Run(ctx)
	}()
	// If handle panics, the decoder must not be left waiting.
	defer func() {
		cancel()
		for range events {
		}
	}()
	for e := range events {
		handle(e)
	}
	return err
}
