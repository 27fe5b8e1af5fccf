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
func (h *hanging) Check() (int, error)                       { return 0, h.Open() }
func (h *hanging) Close() error                              { return h.Open() }

func (h *hanging) Start(r *Ring) error {
	r.Push(make([]byte, ChunkBytes))
	return h.Open()
}

// A mute is a Driver that opens, has something to say about it, and never streams.
type mute struct {
	hanging
	notices chan radio.Notice
	fault   error
}

func (m *mute) Check() (int, error) { return 0, m.fault }

func (m *mute) Start(*Ring) error {
	m.notices <- radio.Notice{Code: "radio-slow-link"}
	return nil
}

func TestARadioThatOpensAndGivesNothingIsReportedOnce(t *testing.T) {
	for _, fault := range []error{nil, ErrGone} {
		synctest.Test(t, func(t *testing.T) {
			driver := &mute{hanging{make(chan struct{})}, make(chan radio.Notice, 64), fault}
			close(driver.answers)
			tuner := New(driver, Description{Format: radio.CI8, Limits: radio.Limits{MaxHz: 6e9, MaxRateHz: 20e6}, Notices: driver.notices})
			defer tuner.Close()
			_, err := tuner.Tune(radio.Tuning{CentreHz: 1e9, RateHz: 2e6})
			codes, empty := map[string]int{}, 0 // the engine makes a status "no samples" of each empty block
			for began := time.Now(); err == nil && time.Since(began) < time.Minute; {
				var block radio.Block
				if block, err = tuner.Read(t.Context(), make([]byte, 2)); len(block.Notices) == 0 {
					empty++
				}
				for _, notice := range block.Notices {
					codes[notice.Code]++
				}
			}
			if err != nil || codes["radio-unplugged"] != 1 || codes["radio-back"] != 0 || codes["radio-slow-link"] > 2 || empty < 45 {
				t.Errorf("fault %v: %v, notices %v, %d empty blocks", fault, err, codes, empty)
			}
		})
	}
}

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
