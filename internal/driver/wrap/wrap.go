// Package wrap lets a wrapper of a source be steered as the source can.
package wrap

import (
	"context"

	"github.com/pwsrx/pwsrx/radio"
)

// Keep returns a wrapper of source, as a radio.Tuner if source is one.
func Keep(source, wrapper radio.Source) radio.Source {
	if tuner, isTuner := source.(radio.Tuner); isTuner {
		return steered{tuner, wrapper}
	}
	return wrapper
}

type steered struct {
	radio.Tuner
	wrapper radio.Source
}

func (s steered) Info() radio.Info { return s.wrapper.Info() }
func (s steered) Close() error     { return s.wrapper.Close() }

func (s steered) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	return s.wrapper.Read(ctx, buf)
}
