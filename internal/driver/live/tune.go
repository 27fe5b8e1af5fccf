package live

import (
	"errors"
	"fmt"
	"os"

	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

// A refusal is a radio.ErrRefused in words of its own.
type refusal struct{ error }

func (refusal) Is(target error) bool { return target == radio.ErrRefused }

func (t *tuner) Tune(wanted radio.Tuning) (radio.Tuning, error) {
	if err := t.checkTuning(wanted); err != nil {
		return t.took, err
	}
	if wanted == t.wanted {
		return t.took, nil
	}
	took, err := t.driver.tune(wanted)
	if err != nil && !errors.Is(err, ErrGone) {
		// Drivers fail alike for a refusal and for a lost radio. One that still takes its last tuning is not lost.
		if !t.streaming || t.tuneTo(t.wanted) == nil {
			return t.took, t.refused(wanted, err)
		}
		took, err = wanted, ErrGone
	}
	t.adopt(wanted, took)
	if err == nil {
		t.proven = wanted
	}
	if err == nil && !t.streaming {
		err = t.start()
	}
	return took, t.survive(err)
}

func (t *tuner) tuneTo(wanted radio.Tuning) error {
	took, err := t.driver.tune(wanted)
	if err == nil {
		t.proven = wanted
		t.adopt(wanted, took)
	}
	return err
}

func (t *tuner) adopt(wanted, took radio.Tuning) {
	t.wanted, t.took = wanted, took
	t.ring.retune(took, t.Latency, t.streaming && !t.Latency.TuningFlushes)
}

// restore tunes a radio that has come back. It may refuse what was asked for while it was away.
func (t *tuner) restore() error {
	if t.wanted == (radio.Tuning{}) {
		return nil
	}
	err := t.tuneTo(t.wanted)
	if err != nil && !errors.Is(err, ErrGone) && t.proven != (radio.Tuning{}) {
		err = t.tuneTo(t.proven)
	}
	if err != nil {
		return err
	}
	return t.start()
}

// refused explains a refusal. The first is also a notice, since a scan steps over it.
func (t *tuner) refused(wanted radio.Tuning, cause error) error {
	err := fmt.Errorf("%s refuses to tune to %s at %s: %w", t.Name, units.FormatHz(wanted.CentreHz), units.FormatRate(wanted.RateHz), cause)
	if !t.toldRefusal {
		t.toldRefusal = true
		t.notice("tuning-refused", "%v; cells that need a tuning which it refuses are not heard", err)
	}
	return refusal{err}
}

func (t *tuner) checkTuning(wanted radio.Tuning) error {
	switch limits := t.Limits(); {
	case t.closed:
		return os.ErrClosed
	case !(wanted.CentreHz >= limits.MinHz && wanted.CentreHz <= limits.MaxHz):
		return refusal{fmt.Errorf("%s cannot tune to %s; give a --freq from %s to %s", t.Name,
			units.FormatHz(wanted.CentreHz), units.FormatHz(limits.MinHz), units.FormatHz(limits.MaxHz))}
	case !(wanted.RateHz >= limits.MinRateHz && wanted.RateHz <= limits.MaxRateHz && wanted.RateHz > 0):
		return refusal{fmt.Errorf("%s cannot sample at %s; give a --rate from %s to %s", t.Name,
			units.FormatRate(wanted.RateHz), units.FormatRate(limits.MinRateHz), units.FormatRate(limits.MaxRateHz))}
	}
	return nil
}
