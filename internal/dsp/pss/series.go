package pss

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// delayBins divide the length of a symbol: at least two for each delay that a PSS resolves.
const delayBins = 256

// A Series is a Peak's PSS in the bursts from First to Last. The peak's own is 0.
type Series struct {
	Peak
	First, Last int
}

// Bursts returns how many the series has.
func (t Series) Bursts() int { return t.Last - t.First + 1 }

// An Aligner finds the time and the drift of a Series more finely than a Correlator does.
type Aligner struct {
	signal   Signal
	rateHz   float64
	delays   *fft.Plan
	work     [delayBins]complex64
	profiles [][delayBins]float32 // each burst's power by delay, over its noise
}

// NewAligner returns an Aligner for a stream's rate.
func NewAligner(rateHz float64, s Signal) *Aligner {
	return &Aligner{signal: s, rateHz: rateHz, delays: fft.New(delayBins)}
}

// Start returns the sample at which a burst's cyclic prefix ends.
func (a *Aligner) Start(t Series, burst int) float64 {
	return t.Start + float64(burst)*a.signal.PeriodSeconds*a.rateHz*(1+t.Drift)
}

// DriftSigma returns how well Align can tell a series' drift.
func (a *Aligner) DriftSigma(t Series) float64 {
	binSeconds := 1 / (delayBins * a.signal.SCS.Hz())
	return 2 * binSeconds / (float64(t.Bursts()) * a.signal.PeriodSeconds)
}

// Align moves a series to the start, and the drift within a spread, at which its
// bursts add up highest, and sets its Height. read returns the subcarriers of a burst's PSS.
func (a *Aligner) Align(t Series, driftSpread float64, read func(burst int) []complex64) Series {
	const reach = 3 // bins; a Correlator places a peak to within about one
	return a.alignWithin(t, reach, driftSpread, read)
}

// InStep is Align for a PSS that may lie a little over a prefix to either side of the series,
// and has its drift. It reports whether one stands out, as noise does once in a thousand.
func (a *Aligner) InStep(t Series, read func(burst int) []complex64) (Series, bool) {
	const reach = 22
	t = a.alignWithin(t, reach, 0, read)
	return t, t.Height > NoiseHeight(t.Bursts(), 0.001/reach)
}

func (a *Aligner) alignWithin(t Series, reach int, driftSpread float64, read func(burst int) []complex64) Series {
	a.profile(t, read)
	binSamples := a.rateHz / (delayBins * a.signal.SCS.Hz())
	binsPerDrift := a.signal.PeriodSeconds * a.rateHz / binSamples
	slideStep := 1 / float64(t.Bursts())
	along := func(offset int, slide float64) (sum float64) {
		for burst := t.First; burst <= t.Last; burst++ {
			sum += float64(a.profiles[burst-t.First][(offset+int(math.Round(slide*float64(burst))))&(delayBins-1)])
		}
		return sum
	}
	var bestOffset int
	var bestSlide, height float64
	steps := int(driftSpread * binsPerDrift / slideStep)
	for step := -steps; step <= steps; step++ {
		for offset := -reach; offset <= reach; offset++ {
			if sum := along(offset, float64(step)*slideStep); sum > height {
				height, bestOffset, bestSlide = sum, offset, float64(step)*slideStep
			}
		}
	}
	fraction := channel.Vertex(along(bestOffset-1, bestSlide), height, along(bestOffset+1, bestSlide))
	t.Start += (float64(bestOffset) + fraction) * binSamples
	t.Drift += bestSlide / binsPerDrift
	t.Height = height
	return t
}

func (a *Aligner) profile(t Series, read func(burst int) []complex64) {
	sent := a.signal.Tones[t.Sector]
	a.profiles = vec.Resized(a.profiles, t.Bursts())
	for burst := t.First; burst <= t.Last; burst++ {
		heard := read(burst)
		clear(a.work[len(sent):])
		vec.MulConj(a.work[:len(sent)], heard, sent)
		a.delays.Inverse(a.work[:], a.work[:])
		profile := a.profiles[burst-t.First][:]
		clear(profile)
		vec.AddPower(profile, a.work[:], 1/max(vec.Energy(heard), 1e-30))
	}
}

// Grew reports whether a series of more bursts than a peak was found in is higher
// than that peak. The further bursts are fresh evidence: they must add more than noise
// would, which is 1 each, by two standard deviations.
func (t Series) Grew(from Peak, bursts int) bool {
	fresh := float64(max(t.Bursts()-bursts, 0))
	return fresh <= 3 || t.Height >= from.Height+fresh+2*math.Sqrt(fresh)
}
