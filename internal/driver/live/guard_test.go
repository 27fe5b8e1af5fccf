package live

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

// A hanging is a Driver whose every call waits until answers is closed.
type hanging struct{ answers chan struct{} }

func (h *hanging) Open() error                               { <-h.answers; return nil }
func (h *hanging) Tune(t radio.Tuning) (radio.Tuning, error) { return t, h.Open() }
func (h *hanging) SetGain(dB float64) (float64, error)       { return dB, h.Open() }
func (h *hanging) Start(*Ring) error                         { return h.Open() }
func (h *hanging) Check() (int, error)                       { return 0, h.Open() }
func (h *hanging) Close() error                              { return h.Open() }

func TestAHungRadioIsReportedAndHoldsNothingUp(t *testing.T) {
	for _, recovers := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			driver := &hanging{make(chan struct{})}
			close(driver.answers)
			tuner := New(driver, Description{Format: radio.CI8, Limits: radio.Limits{MaxHz: 6e9, MaxRateHz: 20e6}})
			_, err := tuner.Tune(radio.Tuning{CentreHz: 1e9, RateHz: 2e6})
			driver.answers = make(chan struct{})
			await := func(code string) {
				ctx, cancel := context.WithTimeout(t.Context(), 2*answerLimit)
				defer cancel()
				for block := (radio.Block{}); err == nil && (len(block.Notices) == 0 || block.Notices[0].Code != code); {
					block, err = tuner.Read(ctx, make([]byte, 2))
				}
			}
			if await("radio-unplugged"); recovers {
				close(driver.answers)
				await("radio-back")
			} else {
				defer close(driver.answers)
			}
			began := time.Now()
			if err := errors.Join(err, tuner.Close()); err != nil || time.Since(began) > 0 {
				t.Errorf("recovers %v: %v, and closing took %v", recovers, err, time.Since(began))
			}
		})
	}
}
