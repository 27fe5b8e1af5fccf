// Package backoff spaces out the attempts at something that keeps failing.
package backoff

import (
	"math/rand/v2"
	"time"
)

const shortest = 250 * time.Millisecond

// A Backoff gives waits that double up to Longest.
type Backoff struct {
	Longest time.Duration
	last    time.Duration
}

// Next returns the next wait, less a random part of up to half, so that many
// stations do not return to one server at once.
func (b *Backoff) Next() time.Duration {
	b.last = max(shortest, min(2*b.last, b.Longest))
	return b.last - rand.N(b.last/2)
}

// Reset starts again from the shortest wait.
func (b *Backoff) Reset() { b.last = 0 }
