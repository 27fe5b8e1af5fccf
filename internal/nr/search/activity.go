package search

import (
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	activityBins  = 256
	activityBands = 8
	// glanceSeconds is shorter than an SSB.
	glanceSeconds = 110e-6
	// Noise lifts a band this far over its mean in one glance in three million.
	burstRise = 2.3
	// The bands at the edges are left out of this, since a filter shapes them.
	bandContrast = 1.6
)

// An activityDetector tells plain noise from anything else, at almost no cost.
// It sees an SSB from about 2 dB.
type activityDetector struct {
	plan *fft.Plan
	work [activityBins]complex64
}

// active reports whether the power in a span varies over time or over frequency.
func (a *activityDetector) active(r *ring.Ring, from, to int64) bool {
	if a.plan == nil {
		a.plan = fft.New(activityBins)
	}
	const width = activityBins / activityBands
	var sum, top [activityBands]float32
	var glances float32
	for at := from; at+activityBins <= to; at += max(int64(glanceSeconds*r.RateHz), activityBins) {
		ring.View{Ring: r}.Mix(a.work[:], at, 1, 0.5)
		a.plan.Forward(a.work[:], a.work[:])
		for band := range activityBands {
			power := vec.Energy(a.work[band*width:][:width])
			sum[band], top[band] = sum[band]+power, max(top[band], power)
		}
		glances++
	}
	quietest, loudest := sum[1], sum[1]
	for band := range activityBands {
		if top[band]*glances > burstRise*sum[band] {
			return true
		}
		if band > 0 && band < activityBands-1 {
			quietest, loudest = min(quietest, sum[band]), max(loudest, sum[band])
		}
	}
	return loudest > bandContrast*quietest
}
