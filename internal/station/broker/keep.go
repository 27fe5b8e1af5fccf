package broker

import (
	"context"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/backoff"
)

const (
	// steadyAfter is how long a connection must last for the waits to start small again.
	steadyAfter = 10 * time.Second
	longestWait = 15 * time.Second
)

// Keep connects again and again until ctx ends. It hands each connection to
// use, which returns why it is of no more use; failed is told of that, and of
// each attempt that fails.
func (b *Broker) Keep(ctx context.Context, who Client, use func(*Connection) error, failed func(error)) {
	wait := backoff.Backoff{Longest: longestWait}
	for {
		c, err := b.Connect(ctx, who)
		if err == nil {
			began := time.Now()
			err = use(c)
			c.Close()
			if time.Since(began) > steadyAfter {
				wait.Reset()
			}
		}
		if ctx.Err() != nil {
			return
		}
		failed(err)
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait.Next()):
		}
	}
}
