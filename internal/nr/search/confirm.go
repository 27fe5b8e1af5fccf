package search

import (
	"math"
	"math/cmplx"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// maxBursts bounds the work for a peak. Adding up so many gains 12 dB.
	maxBursts = 16
	// sssThreshold lets noise pass for one of 336 sequences once in 10,000 peaks:
	// 336·exp(-15). TestNoiseHasNoSSS holds it.
	sssThreshold = 15
	// cellsPerPeak is the number of cells that may share a PSS and its timing.
	cellsPerPeak = 3
	// unknownDrift is the spread of crystals, which one burst cannot narrow.
	unknownDrift = 25e-6
)

// A confirmer checks a peak against the SSS, in one burst or else in many.
type confirmer struct {
	symbols int // counts those that were demodulated
	view    ring.View
	scs     phy.SCS
	rateHz  float64
	demod   *ofdm.Demodulator
	aligner *pss.Aligner
	row     [ssb.Subcarriers]complex64
	groups  [ssb.Groups]complex64
}

func newConfirmer(rateHz float64, scs phy.SCS) *confirmer {
	return &confirmer{scs: scs, rateHz: rateHz, demod: ofdm.New(rateHz, scs, ssb.Subcarriers), aligner: pss.NewAligner(rateHz, signal(scs))}
}

// read demodulates a symbol into c.row, and returns the subcarriers of PSS and SSS.
func (c *confirmer) read(t pss.Series, burst, symbol int) *ssb.Sync {
	c.symbols++
	c.demod.Demodulate(c.row[:], &c.view, ofdm.Symbol{
		Start:   c.aligner.Start(t, burst) + float64(symbol)*c.scs.SymbolSeconds()*c.rateHz*(1+t.Drift),
		FirstHz: t.OffsetHz - ssb.Centre*c.scs.Hz(),
	})
	return (*ssb.Sync)(c.row[ssb.SyncFirst:])
}

func (c *confirmer) appendConfirmed(found []Candidate, view ring.View, p Pass, top pss.Peak) []Candidate {
	c.view = view
	before := len(found)
	if found = c.appendCells(found, c.align(pss.Series{Peak: top}, 0), unknownDrift); len(found) > before {
		return found
	}
	burst := BurstSeconds * c.rateHz
	all := pss.Series{Peak: top, Last: min(int((float64(view.End())-top.Start)/burst-0.02), maxBursts-1)}
	all.First = max(-int((top.Start-float64(view.Start()))/burst), all.Last-maxBursts+1)
	if all.Bursts() < 2 {
		return found
	}
	if all = c.align(all, p.DriftSpread); !all.Grew(top, p.Bursts) {
		return found
	}
	return c.appendCells(found, all, min(c.aligner.DriftSigma(all), unknownDrift))
}

func (c *confirmer) align(t pss.Series, driftSpread float64) pss.Series {
	return c.aligner.Align(t, driftSpread, func(burst int) []complex64 { return c.read(t, burst, ssb.PSSSymbol)[:] })
}

// offsetError returns how far above the series' frequency its PSS lies.
func (c *confirmer) offsetError(t pss.Series) float64 {
	var moment, weight float32
	for burst := t.First; burst <= t.Last; burst++ {
		energy := max(vec.Energy(c.read(t, burst, ssb.PSSSymbol)[:]), 1e-30)
		_, slope, level := channel.Leak(c.row[:], ssb.SyncFirst, ssb.PSS(t.Sector)[:])
		moment += real(channel.MulConj(slope, level)) / energy
		weight += channel.Power(level) / energy
	}
	const limit = 0.7 // subcarriers; a PSS that is further off hardly correlates
	return float64(min(max(moment/max(weight, 1e-9), -limit), limit)) * c.scs.Hz()
}

// appendCells adds up the series' SSSs, each turned by its own PSS, and appends the cells in that sum.
func (c *confirmer) appendCells(found []Candidate, t pss.Series, driftSigma float64) []Candidate {
	t.OffsetHz += c.offsetError(t)
	var sum ssb.Sync
	for burst := t.First; burst <= t.Last; burst++ {
		heard := c.read(t, burst, ssb.PSSSymbol)
		gain := channel.Scale(vec.Dot(heard[:], ssb.PSS(t.Sector)[:]), 1/max(vec.Energy(heard[:]), 1e-30))
		vec.AddScaled(sum[:], c.read(t, burst, ssb.SSSSymbol)[:], complex(real(gain), -imag(gain)))
	}
	for range cellsPerPeak {
		ssb.CorrelateSSS(&c.groups, &sum, t.Sector)
		group, power := vec.MaxPower(c.groups[:])
		height := float64(power / max(vec.Energy(sum[:]), 1e-30))
		if !(height > sssThreshold) {
			break
		}
		pci := phy.PCI(group*ssb.Sectors + t.Sector)
		snr := height / max(1-height/ssb.SyncLen, 0.01)
		// Each variance is its estimator's at this SNR; the offset's has a floor of 1% of a subcarrier.
		found = append(found, Candidate{
			PCI: pci, SCS: c.scs, Mirrored: c.view.Mirrored, Start: c.aligner.Start(t, t.First),
			OffsetHz: timing.Estimate{Value: t.OffsetHz, Variance: c.scs.Hz() * c.scs.Hz() * (0.4/snr + 1e-4)},
			Drift:    timing.Estimate{Value: t.Drift, Variance: driftSigma * driftSigma},
			Turns:    timing.Estimate{Value: cmplx.Phase(complex128(c.groups[group])) / (2 * math.Pi), Variance: 1 / (4 * math.Pi * math.Pi * snr)},
		})
		sss := ssb.SSS(pci)
		vec.AddScaled(sum[:], sss[:], channel.Scale(c.groups[group], -1.0/ssb.SyncLen))
	}
	return found
}
