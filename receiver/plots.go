package receiver

import (
	"github.com/mjibson/go-dsp/window"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	spectrumBins = 512
	// spectrumGlances are spread over one SSB period, closely enough to meet every burst.
	spectrumGlances    = 160
	spectrumSteps      = 20
	constellationSteps = 60
)

type plots struct {
	plan   *fft.Plan
	window []complex64
}

func (e *engine) plot() {
	if e.steps%spectrumSteps == 0 {
		e.emit(event.Spectrum{T: e.now(), CentreHz: int64(e.ring.CentreHz), RateHz: e.ring.RateHz, DBFS: e.plots.spectrum(e.ring)})
	}
	if e.steps%constellationSteps == 0 {
		for _, c := range e.tracked {
			e.emit(event.Constellation{T: e.now(), PCI: c.Report.PCI, Points: c.Tracker().Constellation()})
		}
	}
}

// spectrum returns the mean power in each bin over the latest SSB period. A full-scale tone is at 0 dB.
func (p *plots) spectrum(r *ring.Ring) []float32 {
	if p.plan == nil {
		p.plan = fft.New(spectrumBins)
		for _, w := range window.Hann(spectrumBins) {
			p.window = append(p.window, complex(float32(2*w/spectrumBins), 0))
		}
	}
	power, work := make([]float32, spectrumBins), make([]complex64, spectrumBins)
	stride := int64(search.BurstSeconds * r.RateHz / spectrumGlances)
	for glance := range int64(spectrumGlances) {
		ring.View{Ring: r}.Mix(work, r.End()-spectrumBins-glance*stride, 1, 0.5)
		vec.Mul(work, work, p.window)
		p.plan.Forward(work, work)
		vec.AddPower(power, work, 1.0/spectrumGlances)
	}
	for i, v := range power {
		power[i] = float32(rounded(ring.Decibels(float64(v)), 10))
	}
	return power
}
