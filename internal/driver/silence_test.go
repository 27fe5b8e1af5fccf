package driver

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

// A stalling gives a block each second, with samples only in the fifth.
type stalling struct {
	radio.Tuner
	reads int
}

func (s *stalling) Read(context.Context, []byte) (radio.Block, error) {
	time.Sleep(time.Second)
	switch s.reads++; s.reads {
	case 5:
		return radio.Block{Samples: 1}, nil
	case 7:
		return radio.Block{Notices: []radio.Notice{{Message: "it has stalled"}}}, nil
	}
	return radio.Block{}, nil
}

func TestASilenceEndsTheSourceWithItsCause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		inner := new(stalling)
		source := EndOnSilence(inner, 10*time.Second)
		var err error
		for err == nil {
			_, err = source.Read(t.Context(), nil)
		}
		if _, tunes := source.(radio.Tuner); !tunes || inner.reads != 15 || !errors.Is(err, ErrSilent) || !strings.Contains(err.Error(), "it has stalled") {
			t.Errorf("after %d reads: %v", inner.reads, err)
		}
	})
}
