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

// A Describer is a source that can say more of its files than radio.Info does.
type Describer interface {
	Description() Description
}

// A Description is what a recording's files say of it, whatever the user has overridden.
type Description struct {
	Files            []string          // the paths that it is read from; none for standard input
	RateHz, CentreHz float64           // 0 if not stated
	SigMF            []byte            // its metadata as strict JSON, if it is one SigMF recording
	Text             map[string]string // notes for people, under their SigMF keys, such as "core:hw"
}
