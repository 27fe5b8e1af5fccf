package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A search adds up at most findFrames, and the next one waits restFrames, which keeps its cost down.
const findFrames, restFrames = 4, 8

// fastestFindHz is the rate at which a frame of lags fills the longest FFT.
const fastestFindHz = 16e6

// retuneErrorsHz are the errors that a retuning may add, since a synthesiser has steps. A subframe's CRS add up within 350 Hz of one.
var retuneErrorsHz = [...]float64{0, -700, 700, -1400, 1400}

// A frameFinder correlates the samples with the CRS of subframes 0 and 5, at every lag in a frame.
type frameFinder struct {
	plan      *fft.Plan
	templates [][]complex64 // the spectra, for each port and subframe
	spectrum  []complex64
	work      []complex64
	powers    [len(retuneErrorsHz)][]float32 // by lag

	period float64 // the samples in a frame
	next   float64 // the first sample of the next frame to add
	frames int     // that are added
}

func newFrameFinder(a *Aside) *frameFinder {
	f := &frameFinder{period: phy.FrameSeconds * a.view.RateHz * (1 + a.Drift)}
	size := fft.NextSize(f.span())
	f.plan, f.spectrum, f.work = fft.New(size), make([]complex64, size), make([]complex64, size)
	f.next = float64(max(a.view.End()-int64(f.span()), 0))
	for i := range f.powers {
		f.powers[i] = make([]float32, int(math.Ceil(f.period)))
	}
	for port := range min(a.Ports, trackedPorts) {
		f.templates = append(f.templates, f.template(a, port, 0), f.template(a, port, 1))
	}
	return f
}

// span returns the samples that a frame of lags needs.
func (f *frameFinder) span() int {
	return int(f.period*(frame.SubframesPerFrame+reach+1)/frame.SubframesPerFrame) + 1
}

// template returns the spectrum of a port's CRS in subframe 0 or 5, as they would come in a frame that starts at sample 0.
func (f *frameFinder) template(a *Aside, port, half int) []complex64 {
	rateHz := f.period / phy.FrameSeconds
	wave, tone := make([]complex64, len(f.work)), make([]complex64, int(rateHz*(1/frame.SpacingHz+a.PrefixSeconds(1))))
	for symbol := range a.Symbols() {
		start := (float64(half)*halfFrameSeconds + a.UsefulStart(symbol)) * rateHz
		for k, sent := range a.pilots(port, half, symbol) {
			carrier, subcarrier := a.carrier.offsetHz/a.view.RateHz, a.OffsetHz(k)/rateHz // in cycles a sample
			first := math.Ceil(start - a.PrefixSeconds(1)*rateHz)
			clear(tone)
			vec.Mix(tone, tone, -1, sent*ofdm.Phasor(1, carrier*first+subcarrier*(first-start)), carrier+subcarrier)
			vec.AddScaled(wave[int(first):][:len(tone)], tone, 1)
		}
	}
	f.plan.Forward(wave, wave)
	return wave
}

// find adds the frames that the ring has gained, and returns where one starts once a lag stands out.
func (f *frameFinder) find(a *Aside) (start, errorHz float64, found bool) {
	for int64(f.next)+int64(f.span()) <= a.view.End() {
		from := math.Round(f.next)
		f.add(a, int64(from))
		lag, hypothesis, found := f.peak()
		if found {
			return from + lag, retuneErrorsHz[hypothesis], true
		}
		if f.next += f.period; f.frames == findFrames {
			f.next, f.frames = f.next+restFrames*f.period, 0
		}
	}
	return 0, 0, false
}

func (f *frameFinder) add(a *Aside, from int64) {
	for i, hz := range retuneErrorsHz {
		if f.frames == 0 {
			clear(f.powers[i])
		}
		a.view.Mix(f.spectrum[:f.span()], from, 1, -hz/a.view.RateHz)
		clear(f.spectrum[f.span():])
		f.plan.Forward(f.spectrum, f.spectrum)
		for _, template := range f.templates {
			vec.MulConj(f.work, f.spectrum, template)
			f.plan.Inverse(f.work, f.work)
			vec.AddPower(f.powers[i], f.work, 1)
		}
	}
	f.frames++
}

// unalias returns the true peak near a lag. The CRS also match a third of a symbol off, 3 dB lower, and
// a peak that falls between two samples loses more than that. So the energy around each decides.
func (f *frameFinder) unalias(powers []float32, lag int) (best int) {
	rateHz := f.period / phy.FrameSeconds
	spread, most := int(prefixBins*binSeconds*rateHz), float32(0)
	for third := -1.0; third <= 1; third++ {
		middle := lag + len(powers) + int(math.Round(third*rateHz/(combSpacing*frame.SpacingHz)))
		var energy float32
		peak := middle % len(powers)
		for i := middle - spread; i <= middle+spread; i++ {
			at := i % len(powers)
			if energy += powers[at]; powers[at] > powers[peak] {
				peak = at
			}
		}
		if energy > most {
			best, most = peak, energy
		}
	}
	return best
}

func (f *frameFinder) peak() (lag float64, hypothesis int, found bool) {
	var at int
	var highest float32
	for i := range f.powers {
		if index, power := vec.Max(f.powers[i]); power > highest {
			hypothesis, at, highest = i, index, power
		}
	}
	powers, sum := f.powers[hypothesis], 0.0
	for _, power := range powers {
		sum += float64(power)
	}
	// A sum of n terms of noise passes this at about one lag in 10¹⁰.
	n := float64(f.frames * len(f.templates))
	if !(float64(highest)*n*float64(len(powers)) > (n+5*math.Sqrt(n)+20)*sum) {
		return 0, 0, false
	}
	at = f.unalias(powers, at)
	if lag = float64(at); at > 0 && at < len(powers)-1 {
		lag += channel.Vertex(float64(powers[at-1]), float64(powers[at]), float64(powers[at+1]))
	}
	return lag, hypothesis, true
}
