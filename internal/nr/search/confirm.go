package search

import (
	"math"
	"math/cmplx"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// maxBursts bounds the work for a peak. Adding up so many gains 12 dB.
	maxBursts = 16
	delayBins = 256 // in the length of a symbol: two for each that the PSS resolves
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
	view     ring.View
	scs      phy.SCS
	rateHz   float64
	demod    *ofdm.Demodulator
	delays   *fft.Plan
	row      [ssb.Subcarriers]complex64
	work     [delayBins]complex64
	profiles [maxBursts][delayBins]float32
	groups   [ssb.Groups]complex64
}

func newConfirmer(rateHz float64, scs phy.SCS) *confirmer {
	return &confirmer{scs: scs, rateHz: rateHz, demod: ofdm.New(rateHz, scs, ssb.Subcarriers), delays: fft.New(delayBins)}
}

// A series is a peak's PSS, repeated in the bursts from first to last; the peak's own is 0.
type series struct {
	peak
	first, last int
}

func (c *confirmer) startOf(t series, burst int) float64 {
	return t.start + float64(burst)*BurstSeconds*c.rateHz*(1+t.Drift)
}

// read demodulates a symbol into c.row, and returns the subcarriers of PSS and SSS.
func (c *confirmer) read(t series, burst, symbol int) *ssb.Sync {
	c.demod.Demodulate(c.row[:], &c.view, ofdm.Symbol{
		Start:   c.startOf(t, burst) + float64(symbol)*c.scs.SymbolSeconds()*c.rateHz*(1+t.Drift),
		FirstHz: t.OffsetHz - ssb.Centre*c.scs.Hz(),
	})
	return (*ssb.Sync)(c.row[ssb.SyncFirst:])
}

func (c *confirmer) appendConfirmed(found []Candidate, view ring.View, p Pass, top peak) []Candidate {
	c.view = view
	before := len(found)
	alone := series{peak: top}
	c.profile(alone)
	alone, _ = c.align(alone, 0)
	if found = c.appendCells(found, alone, unknownDrift); len(found) > before {
		return found
	}
	burst := BurstSeconds * c.rateHz
	all := series{peak: top, last: min(int((float64(view.End())-top.start)/burst-0.02), maxBursts-1)}
	all.first = max(-int((top.start-float64(view.Start()))/burst), all.last-maxBursts+1)
	bursts := all.last - all.first + 1
	if bursts < 2 {
		return found
	}
	c.profile(all)
	all, height := c.align(all, p.DriftSpread)
	// The bursts outside the pass are fresh evidence: they must add more than noise would,
	// which is 1 each, by two standard deviations.
	fresh := float64(max(bursts-p.Bursts, 0))
	if fresh > 3 && height < top.height+fresh+2*math.Sqrt(fresh) {
		return found
	}
	binSeconds := 1 / (delayBins * c.scs.Hz())
	return c.appendCells(found, all, min(2*binSeconds/(float64(bursts)*BurstSeconds), unknownDrift))
}

// profile fills c.profiles with each burst's power by delay, over its noise.
func (c *confirmer) profile(t series) {
	for burst := t.first; burst <= t.last; burst++ {
		heard := c.read(t, burst, ssb.PSSSymbol)
		clear(c.work[ssb.SyncLen:])
		vec.Mul(c.work[:ssb.SyncLen], heard[:], ssb.PSS(t.sector)[:])
		c.delays.Inverse(c.work[:], c.work[:])
		profile := c.profiles[burst-t.first][:]
		clear(profile)
		vec.AddPower(profile, c.work[:], 1/max(vec.Energy(heard[:]), 1e-30))
	}
}

// align moves a series to the start and drift at which its profiles add up highest.
func (c *confirmer) align(t series, driftSpread float64) (aligned series, height float64) {
	const reach = 3 // bins; the correlator places a peak to within about one
	binSamples := c.rateHz / (delayBins * c.scs.Hz())
	binsPerDrift := BurstSeconds * c.rateHz / binSamples
	slideStep := 1 / float64(t.last-t.first+1)
	along := func(offset int, slide float64) (sum float64) {
		for burst := t.first; burst <= t.last; burst++ {
			sum += float64(c.profiles[burst-t.first][(offset+int(math.Round(slide*float64(burst))))&(delayBins-1)])
		}
		return sum
	}
	var bestOffset int
	var bestSlide float64
	steps := int(driftSpread * binsPerDrift / slideStep)
	for step := -steps; step <= steps; step++ {
		for offset := -reach; offset <= reach; offset++ {
			if sum := along(offset, float64(step)*slideStep); sum > height {
				height, bestOffset, bestSlide = sum, offset, float64(step)*slideStep
			}
		}
	}
	fraction := channel.Vertex(along(bestOffset-1, bestSlide), height, along(bestOffset+1, bestSlide))
	t.start += (float64(bestOffset) + fraction) * binSamples
	t.Drift += bestSlide / binsPerDrift
	return t, height
}

// offsetError returns how far above the series' frequency its PSS lies.
func (c *confirmer) offsetError(t series) float64 {
	var moment, weight float32
	for burst := t.first; burst <= t.last; burst++ {
		energy := max(vec.Energy(c.read(t, burst, ssb.PSSSymbol)[:]), 1e-30)
		_, slope, level := channel.Leak(c.row[:], ssb.SyncFirst, ssb.PSS(t.sector)[:])
		moment += real(channel.MulConj(slope, level)) / energy
		weight += channel.Power(level) / energy
	}
	const limit = 0.7 // subcarriers; a PSS that is further off hardly correlates
	return float64(min(max(moment/max(weight, 1e-9), -limit), limit)) * c.scs.Hz()
}

// appendCells adds up the series' SSSs, each turned by its own PSS, and appends the cells in that sum.
func (c *confirmer) appendCells(found []Candidate, t series, driftSigma float64) []Candidate {
	t.OffsetHz += c.offsetError(t)
	var sum ssb.Sync
	for burst := t.first; burst <= t.last; burst++ {
		heard := c.read(t, burst, ssb.PSSSymbol)
		pss := channel.Scale(vec.Dot(heard[:], ssb.PSS(t.sector)[:]), 1/max(vec.Energy(heard[:]), 1e-30))
		vec.AddScaled(sum[:], c.read(t, burst, ssb.SSSSymbol)[:], complex(real(pss), -imag(pss)))
	}
	for range cellsPerPeak {
		ssb.CorrelateSSS(&c.groups, &sum, t.sector)
		group, power := vec.MaxPower(c.groups[:])
		height := float64(power / max(vec.Energy(sum[:]), 1e-30))
		if !(height > sssThreshold) {
			break
		}
		pci := phy.PCI(group*ssb.Sectors + t.sector)
		snr := height / max(1-height/ssb.SyncLen, 0.01)
		// Each variance is its estimator's at this SNR; the offset's has a floor of 1% of a subcarrier.
		found = append(found, Candidate{
			PCI: pci, SCS: c.scs, Mirrored: c.view.Mirrored, Start: c.startOf(t, t.first),
			OffsetHz: Estimate{t.OffsetHz, c.scs.Hz() * c.scs.Hz() * (0.4/snr + 1e-4)},
			Drift:    Estimate{t.Drift, driftSigma * driftSigma},
			Turns:    Estimate{cmplx.Phase(complex128(c.groups[group])) / (2 * math.Pi), 1 / (4 * math.Pi * math.Pi * snr)},
		})
		sss := ssb.SSS(pci)
		vec.AddScaled(sum[:], sss[:], channel.Scale(c.groups[group], -1.0/ssb.SyncLen))
	}
	return found
}
