package ring

import (
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// Each snapshot is one FFT. A band of 32 bins is narrower than an SSB at 20 Msps.
	activityBins  = 256
	activityBands = 8
	// snapshotSeconds is the time between snapshots. It is shorter than an SSB.
	snapshotSeconds = 110e-6
	// Noise lifts a band this far over its mean in one snapshot in three million.
	burstRise = 2.3
	// bandContrast, 2 dB between two bands, shows a steady signal; a radio's ripple is taken to
	// be less. The bands at the edges are left out of this, since a filter shapes them.
	bandContrast = 1.6
)

// An ActivityDetector tells plain noise from anything else, at almost no cost.
// It sees an SSB from about 2 dB.
type ActivityDetector struct {
	plan *fft.Plan
	work [activityBins]complex64
}

// Active reports whether the power in a span varies over time or over frequency.
func (a *ActivityDetector) Active(r *Ring, from, to int64) bool {
	if a.plan == nil {
		a.plan = fft.New(activityBins)
	}
	const width = activityBins / activityBands
	var sum, top [activityBands]float32
	var snapshots float32
	for at := from; at+activityBins <= to; at += max(int64(snapshotSeconds*r.RateHz), activityBins) {
		View{Ring: r}.Mix(a.work[:], at, 1, 0.5)
		a.plan.Forward(a.work[:], a.work[:])
		for band := range activityBands {
			power := vec.Energy(a.work[band*width:][:width])
			sum[band], top[band] = sum[band]+power, max(top[band], power)
		}
		snapshots++
	}
	quietest, loudest := sum[1], sum[1]
	for band := range activityBands {
		if top[band]*snapshots > burstRise*sum[band] {
			return true
		}
		if band > 0 && band < activityBands-1 {
			quietest, loudest = min(quietest, sum[band]), max(loudest, sum[band])
		}
	}
	return loudest > bandContrast*quietest
}
