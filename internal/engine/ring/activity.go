package ring

import (
	"slices"

	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// Each snapshot is one FFT. A band of 32 bins is narrower than an SSB at 20 Msps.
	activityBins = 256
	// ActivityBands divide the stream evenly, from its lowest frequency up.
	ActivityBands = 8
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

// A Profile holds each band's power over a span: its mean, and that of its loudest snapshot.
type Profile struct{ Mean, Top [ActivityBands]float32 }

// Profile measures a span.
func (a *ActivityDetector) Profile(r *Ring, from, to int64) (p Profile) {
	if a.plan == nil {
		a.plan = fft.New(activityBins)
	}
	const width = activityBins / ActivityBands
	var snapshots float32
	for at := from; at+activityBins <= to; at += max(int64(snapshotSeconds*r.RateHz), activityBins) {
		View{Ring: r, AllCells: true}.Mix(a.work[:], at, 1, 0.5)
		a.plan.Forward(a.work[:], a.work[:])
		for band := range ActivityBands {
			power := vec.Energy(a.work[band*width:][:width])
			p.Mean[band], p.Top[band] = p.Mean[band]+power, max(p.Top[band], power)
		}
		snapshots++
	}
	for band := range p.Mean {
		p.Mean[band] /= max(snapshots, 1)
	}
	return p
}

// Active reports whether the power in a span varies over time or over frequency.
func (a *ActivityDetector) Active(r *Ring, from, to int64) bool {
	p := a.Profile(r, from, to)
	for band, top := range p.Top {
		if top > burstRise*p.Mean[band] {
			return true
		}
	}
	inner := p.Mean[1 : ActivityBands-1]
	return slices.Max(inner) > bandContrast*slices.Min(inner)
}
