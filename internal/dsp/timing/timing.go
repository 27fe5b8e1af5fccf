// Package timing follows a periodic signal through a stream whose sample clock drifts.
package timing

import "math"

// An Estimate is a value with its variance.
type Estimate struct{ Value, Variance float64 }

const (
	// driftWalk is the variance that a warming crystal adds to its error each second.
	// If one drifts faster, the measurements stay on one side, and Correct catches up.
	driftWalk = 0.15e-6 * 0.15e-6
	// startSigma is how well a search places a signal, in seconds: about half a lag of its correlator.
	startSigma = 150e-9
	// driftLimit is twice the error of the worst crystals, and keeps noise from running a Clock away.
	driftLimit = 256e-6
)

// A Clock is a Kalman filter for the time of the latest period and the drift of the sample clock.
type Clock struct {
	Start float64 // the sample, with its fraction, at which the latest period starts
	Drift float64 // 1e-6 is 1 ppm fast

	rateHz, periodSeconds float64
	running               bool
	// The covariance of the time in seconds and the drift.
	timeVar, crossVar, driftVar float64
	// wander is the variance that measurements show beyond their noise, as the strongest path changes.
	wander float64
	// left is what the last correction left of its measurement, and bias the average of the measurements.
	left, bias float64

	jumps        int
	shakySeconds float64 // that are left
}

// NewClock returns a Clock whose first Advance brings it to the sample start.
func NewClock(rateHz, periodSeconds, start float64, drift Estimate) Clock {
	return Clock{
		Start: start - periodSeconds*rateHz*(1+drift.Value), Drift: drift.Value, rateHz: rateHz, periodSeconds: periodSeconds,
		driftVar: drift.Variance, timeVar: startSigma * startSigma, wander: startSigma * startSigma,
	}
}

// Sample returns the place of a time, counted from the start of the latest period.
func (k *Clock) Sample(seconds float64) float64 { return k.Start + seconds*k.rateHz*(1+k.Drift) }

// RateHz returns the samples in one second of the signal's own time.
func (k *Clock) RateHz() float64 { return k.rateHz * (1 + k.Drift) }

// Advance moves on to the next period.
func (k *Clock) Advance() {
	seconds := k.periodSeconds
	k.Start = k.Sample(seconds)
	if k.running {
		k.timeVar += seconds * (2*k.crossVar + seconds*k.driftVar)
		k.crossVar += seconds * k.driftVar
		k.driftVar += seconds * driftWalk
	}
	k.running, k.shakySeconds = true, k.shakySeconds-seconds
}

// Shift moves the start to another signal some seconds later, which may come by another path.
func (k *Clock) Shift(seconds float64) {
	k.Start = k.Sample(seconds)
	k.timeVar += startSigma * startSigma
}

// Jump moves the start by some samples at a stroke, as when samples were dropped. That says nothing of the drift.
func (k *Clock) Jump(samples float64) {
	k.Start += samples
	k.timeVar, k.crossVar, k.left, k.bias = 4*startSigma*startSigma, 0, 0, 0
	k.jumps, k.shakySeconds = k.jumps+1, ShakySeconds
}

// ForgetDrift goes back to an estimate that does not rest on the periods so far.
func (k *Clock) ForgetDrift(drift Estimate) { k.Drift, k.driftVar = drift.Value, drift.Variance }

// Renumber counts a jump of whole periods, which leaves the start where it is.
func (k *Clock) Renumber() { k.jumps++ }

// Shaky reports whether the Clock has jumped within ShakySeconds.
func (k *Clock) Shaky() bool { return k.shakySeconds > 0 }

// Mark returns a Mark at the start of the latest period.
func (k *Clock) Mark(cycleSeconds, periodSeconds float64) Mark {
	return Mark{Sample: k.Start, CycleSeconds: cycleSeconds, RateHz: k.RateHz(), PeriodSeconds: periodSeconds, Jumps: k.jumps}
}

// Sigma returns the uncertainty of the start, in seconds.
func (k *Clock) Sigma() float64 { return math.Sqrt(k.timeVar + k.wander) }

// Correct takes in the seconds by which the signal came late, and returns those by which it moved the Clock.
func (k *Clock) Correct(late Estimate) float64 {
	const wanderMemory, biasMemory = 10, 5 // periods
	const jumpSigmas = 4
	// Among larger jumps, a step that the filter cannot explain is a drop of a few samples.
	if k.Shaky() && late.Value*late.Value > jumpSigmas*jumpSigmas*(k.timeVar+late.Variance+k.wander) {
		k.Start, k.jumps = k.Start+late.Value*k.rateHz, k.jumps+1
		return late.Value
	}
	// Wander is read from the steps between measurements, since an error of the
	// filter's own must not pass for it.
	step := late.Value - k.left
	k.wander += (max(step*step/2-k.timeVar-2*late.Variance, 0) - k.wander) / wanderMemory
	// Measurements that stay on one side show such an error: trust the filter less.
	if k.bias += (late.Value - k.bias) / biasMemory; k.bias*k.bias > k.timeVar+late.Variance+k.wander {
		drift := k.bias / (2 * biasMemory * k.periodSeconds)
		k.timeVar += k.bias * k.bias
		k.driftVar += drift * drift
		k.bias = 0
	}
	if k.Shaky() {
		k.crossVar = 0 // drops that are too short to tell would pass for drift
	}
	total := k.timeVar + late.Variance + k.wander
	timeGain, driftGain := k.timeVar/total, k.crossVar/total
	k.left = (1 - timeGain) * late.Value
	k.Start += timeGain * late.Value * k.rateHz
	k.Drift = min(max(k.Drift+driftGain*late.Value, -driftLimit), driftLimit)
	k.driftVar -= driftGain * k.crossVar
	k.crossVar *= 1 - timeGain
	k.timeVar *= 1 - timeGain
	return timeGain * late.Value
}

// DriftEstimate returns the drift with its variance.
func (k *Clock) DriftEstimate() Estimate { return Estimate{k.Drift, k.driftVar} }
