package engine

import (
	"math"

	"github.com/mjibson/go-dsp/window"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	spectrumBins = 512
	// spectrumGlances are spread over one SSB period, closely enough to meet every burst.
	spectrumGlances = 160
	// The page gets ten spectra a second, and about three constellations.
	spectrumSteps      = 20
	constellationSteps = 60
)

type plots struct {
	plan   *fft.Plan
	window []complex64
}

// plot sends the plots that are due.
func (p *plots) plot(in *input, cells *roster, emit func(event.Event)) {
	if in.steps%spectrumSteps == 0 {
		interferers, clicks := in.ring.Interference()
		spectrum := event.Spectrum{T: in.now(), CentreHz: int64(in.ring.CentreHz), RateHz: in.ring.RateHz, DBFS: p.spectrum(in.ring), Clicks: clicks}
		for _, i := range interferers {
			spectrum.Removed = append(spectrum.Removed, event.Removed{Hz: int64(math.Round(frequencyOf(i, in.ring, false))), WidthHz: int64(i.WidthHz)})
		}
		emit(spectrum)
	}
	if in.steps%constellationSteps == 0 {
		for _, c := range cells.tracked {
			id := c.state.ID
			if points := c.tracker.Constellation(); points != nil {
				emit(event.Constellation{T: in.now(), RAT: string(id.RAT), PCI: id.PCI, SSBHz: id.Hz, Points: points})
			}
		}
	}
}

// spectrum returns the mean power in each bin over the latest SSB period, before cleaning. A full-scale tone is at 0 dB.
func (p *plots) spectrum(r *ring.Ring) []float32 {
	if p.plan == nil {
		p.plan = fft.New(spectrumBins)
		for _, w := range window.Hann(spectrumBins) {
			p.window = append(p.window, complex(float32(2*w/spectrumBins), 0))
		}
	}
	power, work := make([]float32, spectrumBins), make([]complex64, spectrumBins)
	stride := int64(SyncSeconds * r.RateHz / spectrumGlances)
	for glance := range int64(spectrumGlances) {
		r.Read(work, r.End()-spectrumBins-glance*stride)
		vec.Mix(work, work, r.DC, 1, 0.5)
		vec.Mul(work, work, p.window)
		p.plan.Forward(work, work)
		vec.AddPower(power, work, 1.0/spectrumGlances)
	}
	for i, v := range power {
		power[i] = float32(rounded(ring.Decibels(float64(v)), 10))
	}
	return power
}
