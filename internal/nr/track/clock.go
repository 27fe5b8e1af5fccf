package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/nr/search"
)

const (
	// driftWalk is the variance that a warming crystal adds to its error each second.
	// If one drifts faster, the measurements stay on one side, and correct catches up.
	driftWalk = 0.15e-6 * 0.15e-6
	// startSigma is how well the search places an SSB, in seconds: half a lag of its correlator.
	startSigma = 150e-9
)

// A clock is a Kalman filter for the time of the latest burst and the drift of the sample clock.
type clock struct {
	rateHz float64
	start  float64 // the sample at which the burst's first prefix ends
	drift  float64
	// The covariance of the time in seconds and the drift.
	timeVar, crossVar, driftVar float64
	// wander is the variance that measurements show beyond their noise, as the strongest path changes.
	wander float64
	// left is what the last correction left of its measurement, and bias the average of the measurements.
	left, bias float64
}

func newClock(rateHz float64, c search.Candidate) clock {
	k := clock{rateHz: rateHz, drift: c.Drift.Value, driftVar: c.Drift.Variance, timeVar: startSigma * startSigma, wander: startSigma * startSigma}
	k.start = c.Start - search.BurstSeconds*rateHz*(1+k.drift)
	return k
}

// sample returns the place of a time, counted from the latest burst.
func (k *clock) sample(seconds float64) float64 { return k.start + seconds*k.rateHz*(1+k.drift) }

// advance moves on to the next burst. The first is the one that the search measured.
func (k *clock) advance(seconds float64, first bool) {
	k.start = k.sample(seconds)
	if !first {
		k.timeVar += seconds * (2*k.crossVar + seconds*k.driftVar)
		k.crossVar += seconds * k.driftVar
		k.driftVar += seconds * driftWalk
	}
}

// sigma returns the uncertainty of the burst's time, in seconds.
func (k *clock) sigma() float64 { return math.Sqrt(k.timeVar + k.wander) }

// correct takes in that the burst came late, and returns the seconds by which it moved the clock.
func (k *clock) correct(late search.Estimate) float64 {
	const wanderMemory, biasMemory = 10, 5 // bursts
	// Wander is read from the steps between measurements, since an error of the
	// filter's own must not pass for it.
	k.wander += (max(square(late.Value-k.left)/2-k.timeVar-2*late.Variance, 0) - k.wander) / wanderMemory
	// Measurements that stay on one side show such an error: trust the filter less.
	if k.bias += (late.Value - k.bias) / biasMemory; k.bias*k.bias > k.timeVar+late.Variance+k.wander {
		k.timeVar += k.bias * k.bias
		k.driftVar += square(k.bias / (2 * biasMemory * search.BurstSeconds))
		k.bias = 0
	}
	total := k.timeVar + late.Variance + k.wander
	timeGain, driftGain := k.timeVar/total, k.crossVar/total
	k.left = (1 - timeGain) * late.Value
	k.start += timeGain * late.Value * k.rateHz
	// The limit, far beyond any crystal, only keeps noise from running away with the filter.
	k.drift = min(max(k.drift+driftGain*late.Value, -8*search.MaxDrift), 8*search.MaxDrift)
	k.driftVar -= driftGain * k.crossVar
	k.crossVar *= 1 - timeGain
	k.timeVar *= 1 - timeGain
	return timeGain * late.Value
}

func (k *clock) driftEstimate() search.Estimate {
	return search.Estimate{Value: k.drift, Variance: k.driftVar}
}
