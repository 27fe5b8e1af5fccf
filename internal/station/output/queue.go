package output

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/internal/station/backoff"
	"github.com/pwsrx/pwsrx/internal/station/output/post"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	longestWait = 5 * time.Minute
	// retriesInARow may fail before the endpoint is taken to be down until the next round.
	retriesInARow = 8
	// maxRemembered bounds the deliveries that are remembered as made, or as failed,
	// while the history cannot be written.
	maxRemembered = 4096
)

// A sender makes one delivery, and returns nil once it is confirmed.
type sender func(context.Context, store.Delivery) error

// A backlog holds deliveries until they are made. Its methods are those of a history.
type backlog interface {
	NextDelivery(ctx context.Context, endpoint string, skip []int64) (store.Delivery, error)
	Delivered(ctx context.Context, seqs ...int64) error
	Refused(ctx context.Context, seq int64) error
	Waiting(ctx context.Context, endpoint string) (int, error)
}

// A queue works off one endpoint's deliveries, in rounds. No answer says for sure
// whether a failure lies with the endpoint or with the alert, so each new delivery
// is tried at once, and those that have failed take turns.
type queue struct {
	label, endpoint        string
	lanes                  []*lane
	send                   sender
	log                    zerolog.Logger
	stored, woken, closing chan struct{}
	delivered, failed      atomic.Int64

	retries   int       // that may still fail in this round
	failure   error     // the latest
	busyUntil time.Time // as the endpoint asked
}

// A lane is a queue's place in one backlog.
type lane struct {
	history backlog
	made    []int64 // and not yet recorded there
	passed  []int64 // have failed, and wait until the others have had their turn
}

func newQueue[B backlog](label, endpoint string, histories []B, send sender, log zerolog.Logger) *queue {
	q := &queue{
		label: label, endpoint: endpoint, send: send, log: log.With().Str("output", label).Logger(),
		stored: make(chan struct{}, 1), woken: make(chan struct{}, 1), closing: make(chan struct{}),
	}
	for _, history := range histories {
		q.lanes = append(q.lanes, &lane{history: history})
	}
	return q
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// wake says that the endpoint is back, and has all that waits tried again.
func (q *queue) wake() { signal(q.woken) }

func (q *queue) run(ctx context.Context) {
	var (
		wait    = backoff.Backoff{Longest: longestWait}
		retry   <-chan time.Time // nil unless a round is due
		failing bool
	)
	for retries := retriesInARow; ; {
		before := q.delivered.Load()
		done := q.round(ctx, retries)
		if done || q.delivered.Load() > before {
			retry = nil
			wait.Reset()
		}
		switch {
		case ctx.Err() != nil:
			return
		case done:
			if failing {
				q.log.Info().Msg("delivering again")
			}
			failing, q.failure = false, nil
		case !failing && q.failure != nil:
			q.log.Warn().Err(q.failure).Msg("cannot deliver; alerts wait, and are tried again")
			failing = true
			fallthrough
		default:
			if busy := time.Until(q.busyUntil); busy > 0 {
				retry = time.After(busy)
			} else if retry == nil {
				retry = time.After(wait.Next())
			}
		}
		select {
		case <-q.stored:
			retries = 0
		case <-q.woken:
			retries = retriesInARow
		case <-retry:
			retries, retry = retriesInARow, nil
		case <-ctx.Done():
			return
		case <-q.closing:
			q.round(ctx, retriesInARow) // what fails now waits for the next run
			return
		}
	}
}

// round delivers what it can, and reports whether nothing is left to do. A history
// that cannot be read does not hold up the others.
func (q *queue) round(ctx context.Context, retries int) bool {
	done := true
	for _, l := range q.lanes {
		q.retries = retries
		done = q.drain(ctx, l) && done
	}
	return done
}

func (q *queue) drain(ctx context.Context, l *lane) (done bool) {
	writable := true // a locked history makes each write wait, so one failure is enough
	for ctx.Err() == nil {
		if len(l.made) > 0 && writable {
			if writable = l.history.Delivered(ctx, l.made...) == nil; writable {
				l.made = nil
			}
		}
		if len(l.made)+len(l.passed) >= maxRemembered {
			l.passed, q.failure = nil, errors.New("the history cannot record which deliveries were made")
			return false
		}
		d, err := l.history.NextDelivery(ctx, q.endpoint, slices.Concat(l.made, l.passed))
		switch {
		case errors.Is(err, store.ErrNotFound):
			done = len(l.passed) == 0 && len(l.made) == 0
			if q.retries > 0 {
				l.passed = nil
			}
			return done
		case err != nil:
			q.failure = err
			return false
		case d.Failed && q.retries == 0 || time.Now().Before(q.busyUntil):
			return false
		case q.attempt(ctx, d):
			l.made = append(l.made, d.Seq)
			continue
		}
		if !d.Failed && writable {
			writable = l.history.Refused(ctx, d.Seq) == nil
		}
		if d.Failed || !writable {
			l.passed = append(l.passed, d.Seq)
		} else {
			q.retries = 0 // or it would come up again at once
		}
	}
	return false
}

// attempt reports whether the endpoint has confirmed a delivery.
func (q *queue) attempt(ctx context.Context, d store.Delivery) bool {
	if q.failure = q.send(ctx, d); q.failure == nil {
		q.delivered.Add(1)
		q.retries = retriesInARow
		return true
	}
	q.failed.Add(1)
	if refusal, is := errors.AsType[*post.StatusError](q.failure); is {
		q.busyUntil = time.Now().Add(refusal.Pause)
	}
	if d.Failed {
		q.retries--
	}
	return false
}

func (q *queue) waiting(ctx context.Context) (total int) {
	for _, l := range q.lanes {
		n, _ := l.history.Waiting(ctx, q.endpoint) // the station reports a broken history itself
		total += n
	}
	return total
}
