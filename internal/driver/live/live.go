// Package live makes a radio.Tuner of a radio's driver. It holds what all radios
// share: the ring, dropping the samples of an old tuning, telling a refusal from a
// lost radio, and coming back after being unplugged or hanging.
package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

// ErrGone is wrapped by a Driver's errors that mean the radio no longer answers.
var ErrGone = errors.New("the radio does not answer")

// ErrTaken is wrapped by a Driver's error for a radio that another Driver of this process has open.
var ErrTaken = errors.New("another --device has it already")

// A Driver works one radio. Tune and SetGain return what the radio takes even
// with ErrGone, which they also give while it is closed.
type Driver interface {
	// Open opens the radio again after Close.
	Open() error
	// Tune may leave the radio in any state if it fails, until the next Tune.
	Tune(radio.Tuning) (radio.Tuning, error)
	SetGain(dB float64) (float64, error)
	// Start begins pushing samples.
	Start(*Ring) error
	// Check returns the overruns since the last Check that Ring was not told of,
	// or an error if samples have stopped for good.
	Check() (overruns int, err error)
	// Close returns once nothing more will be pushed. It may be called twice.
	Close() error
}

// Latency says how long an old setting lingers in a radio's samples.
type Latency struct {
	InFlightBytes int           // the most that can lie between the radio and Push
	Settle        time.Duration // of the oscillator and the filters
	// TuningFlushes is set if the Driver's Tune itself discards all that is in flight.
	TuningFlushes bool
}

// A Description holds the facts about an open radio.
type Description struct {
	Name    string
	Format  radio.Format
	Limits  radio.Limits
	GainDB  float64 // to start with
	Latency Latency
	// Notices, if set, has what the Driver wants the user to know.
	Notices <-chan radio.Notice
}

const (
	checkInterval  = 200 * time.Millisecond
	emptyInterval  = time.Second
	stallLimit     = 5 * time.Second
	noticeInterval = time.Minute
)

type tuner struct {
	Description
	driver guard
	ring   Ring
	ticker *time.Ticker

	wanted, took radio.Tuning // zero before the first Tune
	proven       radio.Tuning // the last that was wanted of the radio while it answered
	toldRefusal  bool
	streaming    bool
	away         bool
	missed       bool // it has been reported as unplugged, and has given no samples since
	closed       bool
	awayReason   string

	overruns         int // those that the ring does not know of
	reportedOverruns int
	reportedAt       time.Time
	notices          []radio.Notice
	toldWhileMissed  map[string]bool // the codes of the driver's notices
}

// New takes over a driver whose radio is open.
func New(driver Driver, description Description) radio.Tuner {
	t := &tuner{Description: description, driver: newGuard(driver), ticker: time.NewTicker(checkInterval), toldWhileMissed: map[string]bool{}}
	t.ring.ready = make(chan struct{}, 1)
	t.ring.sampleSize = description.Format.Size()
	return t
}

func (t *tuner) Info() radio.Info {
	return radio.Info{Name: t.Name, Origin: radio.Air, Format: t.Format, Live: true}
}

func (t *tuner) Limits() radio.Limits { return t.Description.Limits }

func (t *tuner) start() (err error) {
	if t.GainDB, err = t.driver.setGain(t.GainDB); err != nil {
		return err
	}
	t.ring.setGain(t.GainDB, Latency{})
	err = t.driver.start(&t.ring)
	t.streaming = err == nil
	return err
}

func (t *tuner) SetGain(dB float64) (float64, error) {
	if t.closed {
		return t.GainDB, os.ErrClosed
	}
	if math.IsNaN(dB) {
		return t.GainDB, nil
	}
	took, err := t.driver.setGain(min(max(dB, t.Limits().MinGainDB), t.Limits().MaxGainDB))
	if took != t.GainDB && (err == nil || errors.Is(err, ErrGone)) {
		t.GainDB = took
		t.ring.setGain(took, t.Latency)
	}
	return t.GainDB, t.survive(err)
}

// survive turns ErrGone into waiting for the radio.
func (t *tuner) survive(err error) error {
	if !errors.Is(err, ErrGone) {
		return err
	}
	if !t.away {
		_ = t.driver.close() // it cannot close cleanly, being gone
		t.away, t.streaming, t.awayReason = true, false, ""
	}
	if !t.missed {
		t.missed = true
		clear(t.toldWhileMissed)
		t.notice("radio-unplugged", "%s stopped sending samples, so no warning can be heard; check its USB cable and power, and reception resumes by itself", t.Name)
	}
	return nil
}

func (t *tuner) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	if t.closed {
		return radio.Block{}, os.ErrClosed
	}
	if len(buf) < t.Format.Size() {
		return radio.Block{}, io.ErrShortBuffer
	}
	for began := time.Now(); ctx.Err() == nil; {
		block := t.ring.pop(buf)
		// A radio can open and still give nothing, so only samples show that it is back.
		if block.Samples > 0 && t.missed && !t.away {
			t.missed = false
			t.notice("radio-back", "%s is back, with its settings restored", t.Name)
		}
		if block.Samples > 0 || len(t.notices) > 0 || time.Since(began) >= emptyInterval {
			select {
			case <-t.ticker.C:
				t.check()
			default:
			}
			return t.annotated(block), nil
		}
		select {
		case <-t.ring.ready:
		case <-ctx.Done():
		case <-t.ticker.C:
			if t.away {
				t.reopen(ctx) // only with an empty ring, which it would clear
			} else {
				t.check()
			}
		}
	}
	return radio.Block{}, ctx.Err()
}

func (t *tuner) check() {
	if !t.streaming {
		return
	}
	overruns, err := t.driver.check()
	t.overruns += overruns
	if err != nil || t.ring.silence() > stallLimit {
		_ = t.survive(ErrGone)
	}
}

func (t *tuner) reopen(ctx context.Context) {
	err := t.driver.reopen(ctx)
	if err == nil {
		err = t.restore()
	}
	if err == nil {
		t.away = false
		return
	}
	_ = t.driver.close()
	// The first reason is that it is absent. A later one, such as permission, is news.
	if t.awayReason != "" && err.Error() != t.awayReason && time.Since(t.reportedAt) >= noticeInterval {
		t.reportedAt = time.Now()
		t.notice("radio-unplugged", "still waiting: %v", err)
	}
	t.awayReason = err.Error()
}

func (t *tuner) annotated(block radio.Block) radio.Block {
	block.Overruns += t.overruns
	if block.Overruns > t.reportedOverruns && time.Since(t.reportedAt) >= noticeInterval {
		t.reportedOverruns, t.reportedAt = block.Overruns, time.Now()
		t.notice("radio-overrun", "samples were dropped (overruns so far: %d) because the computer or its USB did not keep up; stop other heavy programs, and give the radio a USB port of its own", block.Overruns)
	}
	for len(t.Notices) > 0 {
		// Each reopening of a radio that gives nothing would say the same again.
		if notice := <-t.Notices; !t.missed || !t.toldWhileMissed[notice.Code] {
			t.notices, t.toldWhileMissed[notice.Code] = append(t.notices, notice), true
		}
	}
	block.Notices, t.notices = t.notices, nil
	return block
}

func (t *tuner) notice(code, format string, args ...any) {
	t.notices = append(t.notices, radio.Notice{Code: code, Message: fmt.Sprintf(format, args...)})
}

func (t *tuner) Close() error {
	t.closed = true
	t.ticker.Stop()
	if err := t.driver.close(); !errors.Is(err, ErrGone) {
		return err
	}
	return nil
}
