package output

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/internal/station/backoff"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	longestWait = 5 * time.Minute
	// maxUnrecorded bounds the deliveries that are remembered as made while the
	// history cannot be written.
	maxUnrecorded = 4096
)

// A sender makes one delivery, and returns nil once it is confirmed.
type sender func(context.Context, store.Delivery) error

// errRefused marks a failure that may lie with the delivery, not with its endpoint.
var errRefused = errors.New("refused")

// A queue works off one endpoint's deliveries.
type queue struct {
	label, endpoint   string
	histories         []*store.Store
	unrecorded        map[*store.Store][]int64
	send              sender
	log               zerolog.Logger
	woken, closing    chan struct{}
	delivered, failed atomic.Int64
}

func newQueue(label, endpoint string, histories []*store.Store, send sender, log zerolog.Logger) *queue {
	return &queue{
		label: label, endpoint: endpoint, histories: histories, unrecorded: map[*store.Store][]int64{}, send: send,
		log: log.With().Str("output", label).Logger(), woken: make(chan struct{}, 1), closing: make(chan struct{}),
	}
}

func (q *queue) wake() {
	select {
	case q.woken <- struct{}{}:
	default:
	}
}

// run does not make a new alert sit out the wait that older ones have earned.
func (q *queue) run(ctx context.Context) {
	wait, failing := backoff.Backoff{Longest: longestWait}, false
	for {
		var retry <-chan time.Time
		switch err := q.drain(ctx); {
		case ctx.Err() != nil:
			return
		case err != nil:
			if !failing {
				q.log.Warn().Err(err).Msg("cannot deliver; alerts wait, and are tried again")
			}
			failing, retry = true, time.After(wait.Next())
		case failing:
			q.log.Info().Msg("delivering again")
			failing = false
			wait.Reset()
		}
		select {
		case <-q.woken:
		case <-retry:
		case <-q.closing:
			_ = q.drain(ctx) // what fails now waits for the next run
			return
		}
	}
}

// drain delivers until nothing waits or a delivery fails. A history that
// cannot be read does not hold up the others.
func (q *queue) drain(ctx context.Context) error {
	var failures []error
	for _, history := range q.histories {
		failures = append(failures, q.drainHistory(ctx, history))
	}
	return errors.Join(failures...)
}

func (q *queue) drainHistory(ctx context.Context, history *store.Store) error {
	for ctx.Err() == nil {
		made := q.unrecorded[history]
		if len(made) > 0 && history.Delivered(ctx, made...) == nil {
			made = nil
		}
		if q.unrecorded[history] = made; len(made) >= maxUnrecorded {
			return errors.New("the history cannot record which deliveries were made")
		}
		d, err := history.NextDelivery(ctx, q.endpoint, made)
		if errors.Is(err, store.ErrNotFound) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := q.send(ctx, d); err != nil {
			q.failed.Add(1)
			if errors.Is(err, errRefused) {
				_ = history.Refused(ctx, d.Seq) // else it only keeps its place
			}
			return err
		}
		q.delivered.Add(1)
		q.unrecorded[history] = append(made, d.Seq)
	}
	return ctx.Err()
}

func (q *queue) waiting(ctx context.Context) (total int) {
	for _, history := range q.histories {
		n, _ := history.Waiting(ctx, q.endpoint) // the station reports a broken history itself
		total += n
	}
	return total
}
