package driver

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

// ErrSilent is wrapped by the error with which a source of EndOnSilence gives up.
var ErrSilent = errors.New("no samples came")

// EndOnSilence returns a source whose Read fails once it has waited so long for samples.
// A station waits for its radio for ever, but a test of a gNB has to end.
func EndOnSilence(source radio.Source, limit time.Duration) radio.Source {
	watched := &silenceWatch{Source: source, limit: limit}
	if tuner, ok := source.(radio.Tuner); ok {
		return watchedTuner{tuner, watched}
	}
	return watched
}

type silenceWatch struct {
	radio.Source
	limit, waited time.Duration
	cause         string // the latest notice of this silence
}

func (w *silenceWatch) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	began := time.Now()
	block, err := w.Source.Read(ctx, buf)
	if block.Samples > 0 || err != nil {
		w.waited, w.cause = 0, ""
		return block, err
	}
	for _, notice := range block.Notices {
		w.cause = ": " + notice.Message
	}
	if w.waited += time.Since(began); w.waited >= w.limit {
		err = fmt.Errorf("%w for %v%s", ErrSilent, w.limit, w.cause)
	}
	return block, err
}

type watchedTuner struct {
	radio.Tuner
	watch *silenceWatch
}

func (t watchedTuner) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	return t.watch.Read(ctx, buf)
}
