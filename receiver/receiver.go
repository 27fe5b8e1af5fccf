// Package receiver turns a radio's samples into events: it finds NR cells,
// follows their system information and reports their public warnings.
//
// Time is the count of samples. A recording gives the same events, in the same
// order, on every run.
package receiver

import (
	"context"
	"errors"
	"io"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/radio"
)

// queuedEvents lets handle fall behind for a moment without holding up the decoder.
const queuedEvents = 1024

// Run receives until the source ends, options.Duration has passed or ctx is
// cancelled, and returns nil in all three cases. If the source is a radio.Tuner,
// Run tunes it and sets its gain. It does not close the source.
//
// handle gets every event in order, on the caller's goroutine. Once reception has
// begun, the last one is an event.Summary, also after an error.
func Run(ctx context.Context, source radio.Source, options Options, handle func(event.Event)) error {
	ctx, cancel := context.WithCancel(ctx)
	events := make(chan event.Event, queuedEvents)
	e, err := newEngine(ctx, source, options, func(e event.Event) { events <- e })
	if err != nil {
		cancel()
		return err
	}
	go func() {
		defer close(events)
		err = e.run()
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

func (e *engine) run() error {
	var err error
	target := steer.Target{NearHz: e.options.NearHz, SSBHz: e.options.SSBHz, Band: e.options.Band}
	switch {
	case e.tuner == nil:
		for err == nil && !(e.options.Survey && e.seconds > surveySeconds) {
			err = e.Step()
		}
	case e.options.Survey:
		err = e.pilot.Survey(target)
	case len(e.options.Watch) > 0:
		err = e.pilot.Watch(e.options.Watch)
	default:
		err = e.pilot.Camp(target)
	}
	e.finish()
	if errors.Is(err, io.EOF) || e.ctx.Err() != nil {
		return nil
	}
	return err
}

// surveySeconds is how long a survey listens to a source that cannot be tuned.
const surveySeconds = 3
