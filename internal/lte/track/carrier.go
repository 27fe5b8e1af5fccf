package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/search"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	slotSeconds = frame.SubframeSeconds / 2
	// dopplerBins divide the slot rate into steps of 16 Hz.
	dopplerBins = 128
)

// A carrier is an oscillator that follows the cell's centre, with no jump in its phase.
type carrier struct {
	radio.Tuning
	statedDrift float64

	offsetHz     float64
	stepHz       float64 // by which it moves in a step, as the crystal warms
	sample, turn float64 // the phase at a sample

	// lags is the channel's recent correlation with itself so many slots earlier.
	// Its transform is the Doppler spectrum, whose peak is the oscillator's error.
	lags    [slots]complex64
	doppler *fft.Plan
	work    [dopplerBins]complex64

	nominalHz float64
	onRaster  bool
}

func newCarrier(t radio.Tuning, c search.Candidate, statedDrift float64) carrier {
	k := carrier{Tuning: t, statedDrift: statedDrift, offsetHz: c.OffsetHz, sample: c.Start, nominalHz: math.Inf(1), doppler: fft.New(dopplerBins)}
	// The search's frequency counts as a cell that was just heard, so that one noisy step cannot overturn it.
	for lag := range k.lags {
		k.lags[lag] = complex(heardHeight*float32(slots-lag)/(slots*slots), 0)
	}
	return k
}

func (k *carrier) turnsAt(sample float64) float64 {
	return k.turn + k.offsetHz*(sample-k.sample)/k.RateHz
}

// correct takes in a step's channel, slot after slot, whose squares times scale are
// heights over noise. The new frequency holds from a sample on.
func (k *carrier) correct(bySlot []complex64, scale float32, usualHeight, sample float64) {
	// A step counts for more the stronger the cell is, so that a warming crystal is followed closely.
	weight := float32(min(max(usualHeight/(2*wantedHeight), 0.1), 0.5))
	perSlot := len(bySlot) / slots
	clear(k.work[:])
	for lag := 1; lag < slots; lag++ {
		fresh := channel.Scale(vec.Dot(bySlot[lag*perSlot:], bySlot), scale)
		if fresh == 0 {
			k.lags[lag] = 0 // no two slots were read so far apart
		}
		k.lags[lag] += channel.Scale(fresh-k.lags[lag], weight)
		k.work[lag] = k.lags[lag]
	}
	k.doppler.Forward(k.work[:], k.work[:])
	at := func(bin int) float64 { return float64(real(k.work[bin&(dopplerBins-1)])) }
	best := 0
	for bin := -dopplerBins / 2; bin < dopplerBins/2; bin++ {
		if at(bin) > at(best) {
			best = bin
		}
	}
	turnsPerSlot := float64(best) / dopplerBins
	if curve := 2*at(best) - at(best-1) - at(best+1); curve > 0 {
		turnsPerSlot += (at(best+1) - at(best-1)) / (2 * curve) / dopplerBins
	}
	vec.Mix(k.lags[:], k.lags[:], 0, 1, -turnsPerSlot)
	k.turn, k.sample = math.Remainder(k.turnsAt(sample), 1), sample
	errorHz := turnsPerSlot / slotSeconds
	k.stepHz += errorHz * float64(weight) / 8 // under a quarter, so that the loop does not ring
	k.offsetHz += errorHz + k.stepHz
}

// resolve chooses the nominal centre. Raster points lie so close that a poor
// crystal can put any of several at the carrier's frequency. But the crystal that
// tunes the radio also times its samples, so the drift of the frames tells which.
// resolve reports whether the choice is clear.
func (k *carrier) resolve(drift timing.Estimate) (certain bool) {
	const (
		usualDrift = 20e-6
		// A crystal's tuner and sampler agree to within this.
		agreement = 2e-6
		// Misfits are squares of standard deviations. A crystal that is far off
		// is only a little unlikely; timing that is far off rules a point out.
		oddCrystal, ruledOut, clearLead = 4, 20, 9
	)
	measuredHz := k.CentreHz + k.offsetHz
	// Off the raster, the centre stays while it is nearly the nearest, so that the cell keeps its name.
	byTiming := band.Nearest(measuredHz*(1+drift.Value)) + 0 // not -0
	if k.onRaster = false; math.Abs(measuredHz*(1+drift.Value)-k.nominalHz) > 0.9*band.RasterHz {
		k.nominalHz = byTiming
	}
	if k.CentreHz == 0 {
		return true
	}
	best, second := math.Inf(1), math.Inf(1)
	for step := -3; step <= 3; step++ {
		hz := byTiming + float64(step)*band.RasterHz
		implied := hz/measuredHz - 1
		byClock := square(implied-drift.Value) / (drift.Variance + agreement*agreement)
		misfit := byClock + min(square((implied-k.statedDrift)/usualDrift), oddCrystal)
		if second = min(second, max(misfit, best)); misfit < best {
			best = misfit
			if byClock < ruledOut {
				k.nominalHz, k.onRaster = hz, true
			}
		}
	}
	return second-best > clearLead
}

// drift returns the crystal's error by the frequency of a cell on the raster.
func (k *carrier) drift() float64 { return k.nominalHz/(k.CentreHz+k.offsetHz) - 1 }

func square(x float64) float64 { return x * x }
