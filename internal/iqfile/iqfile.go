// Package iqfile knows the kinds of file that hold IQ samples. Package
// radio/recording plays them.
package iqfile

import (
	"context"

	"github.com/pwsrx/pwsrx/radio"
)

// A Skipper is a source that can pass over samples for less than it costs to read them.
type Skipper interface {
	// Skip is a Read that gives no bytes. It passes over at most the given number of
	// samples, and stops where Read would: at a gap, a retuning or the end.
	Skip(ctx context.Context, samples int64) (radio.Block, error)
}

// A Describer is a source whose file has notes for people.
type Describer interface {
	// Description returns the notes under their SigMF keys, such as "core:hw".
	Description() map[string]string
}
