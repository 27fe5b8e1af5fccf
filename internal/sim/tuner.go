package sim

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/radio"
)

// longestRetuneSeconds is the most signal that a retuning loses.
const longestRetuneSeconds = 0.12

// A Tuner is a radio.Tuner of one rate and one gain, which may be narrower than the cells. Their
// time runs on while it is retuned, so each retuning loses a number of samples that it does not tell.
type Tuner struct {
	*Source
	ppm    float64
	random *rand.Rand
	// Tunings counts them.
	Tunings int
}

// NewTuner starts a scenario, which must state radio.rate_hz and must not change afterwards.
func NewTuner(scenario *Scenario) (*Tuner, error) {
	if scenario.Radio.RateHz == 0 {
		return nil, errors.New("a tuner needs radio.rate_hz")
	}
	source, err := newSource(scenario, false, true)
	return &Tuner{Source: source, ppm: scenario.Radio.PPM, random: rand.New(rand.NewPCG(scenario.Seed, 3))}, err
}

// Limits returns the radio's.
func (t *Tuner) Limits() radio.Limits {
	rateHz := t.Tuning().RateHz
	return radio.Limits{MinHz: 1e6, MaxHz: 6e9, MinRateHz: rateHz, MaxRateHz: rateHz}
}

// SetGain changes nothing.
func (t *Tuner) SetGain(float64) (float64, error) { return 0, nil }

// Tune moves the centre.
func (t *Tuner) Tune(to radio.Tuning) (radio.Tuning, error) {
	w := t.waveform
	w.tuning.CentreHz, t.pending = to.CentreHz, nil
	for _, cell := range w.cells {
		cell.clock.centreHz = newClock(w.tuning, t.ppm).centreHz
	}
	t.Tunings++
	lost := make([]byte, 2*(1+t.random.IntN(int(longestRetuneSeconds*w.tuning.RateHz))))
	_, _ = t.Read(context.Background(), lost) // an error comes again at the next Read
	return w.tuning, nil
}
