package live

import (
	"context"
	"fmt"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

const (
	// answerLimit is longer than a change of clock or a calibration, and shorter than a service manager's patience.
	answerLimit = 5 * time.Second
	// openLimit leaves time to load an FPGA.
	openLimit = time.Minute
)

var errHung = fmt.Errorf("%w; unplug it, and plug it in again", ErrGone)

// A guard makes a Driver's calls, and gives up on one that does not return: libhackrf waits
// for ever for a radio that has hung. Until that call returns, every other fails with ErrGone.
type guard struct {
	driver Driver
	busy   chan struct{} // full while a call runs
}

func newGuard(driver Driver) guard { return guard{driver, make(chan struct{}, 1)} }

// guarded returns the results of call or, if it does not return in time, otherwise and errHung.
func guarded[T any](ctx context.Context, g guard, limit time.Duration, otherwise T, call func() (T, error)) (T, error) {
	select {
	case g.busy <- struct{}{}:
	default:
		return otherwise, errHung
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var (
		value T
		err   error
		done  = make(chan struct{})
	)
	go func() {
		value, err = call()
		<-g.busy
		close(done)
	}()
	select {
	case <-done:
		return value, err
	case <-ctx.Done():
		return otherwise, errHung
	}
}

func (g guard) do(ctx context.Context, limit time.Duration, call func() error) error {
	_, err := guarded(ctx, g, limit, false, func() (bool, error) { return true, call() })
	return err
}

// reopen closes first, since the guard may have had to skip that.
func (g guard) reopen(ctx context.Context) error {
	return g.do(ctx, openLimit, func() error {
		_ = g.driver.Close() // it cannot close cleanly, having gone
		return g.driver.Open()
	})
}

func (g guard) tune(wanted radio.Tuning) (radio.Tuning, error) {
	return guarded(context.Background(), g, answerLimit, wanted, func() (radio.Tuning, error) { return g.driver.Tune(wanted) })
}

func (g guard) setGain(dB float64) (float64, error) {
	return guarded(context.Background(), g, answerLimit, dB, func() (float64, error) { return g.driver.SetGain(dB) })
}

func (g guard) start(ring *Ring) error {
	return g.do(context.Background(), answerLimit, func() error { return g.driver.Start(ring) })
}

func (g guard) check() (overruns int, err error) {
	return guarded(context.Background(), g, answerLimit, 0, g.driver.Check)
}

func (g guard) close() error { return g.do(context.Background(), answerLimit, g.driver.Close) }
