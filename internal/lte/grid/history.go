package grid

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// spans are the times, in seconds, over which earlier subframes may fade from an
// average. The shortest suits a car, and the longest a radio and a mast that stand still.
var spans = [...]float64{0.7e-3, 2.5e-3, 10e-3, 40e-3}

const (
	// historySNR is the SNR, as a ratio, above which one subframe's CRS are enough.
	historySNR = 2
	// scoreMemory is what is left of an average's score after each subframe.
	scoreMemory = 0.99
)

// An average is a fading sum of one port's taps.
type average struct {
	taps []complex64
	// symbols is the weight of the signal in it, and noise that of the noise's power, both in CRS symbols.
	symbols, noise float32
}

// A history smooths a weak cell's channel over time. It keeps an average for each
// of the spans, and uses the one that has lately foretold each new subframe best.
type history struct {
	scores  [len(spans)]float32
	seconds float64 // of the latest subframe
}

// smooth adds a subframe's taps to the averages, and replaces them by the best of those.
func (h *history) smooth(ports []port, seconds float64) {
	elapsed, best := math.Abs(seconds-h.seconds), 0
	h.seconds = seconds
	for k := range spans {
		var match, energy float32
		for i := range ports {
			m, e := ports[i].foretell(k)
			match, energy = match+m, energy+e
		}
		h.scores[k] *= scoreMemory
		if energy > tiny {
			h.scores[k] += match / float32(math.Sqrt(float64(energy)*float64(ports[0].tapNoise)))
		}
		if h.scores[k] > h.scores[best] {
			best = k
		}
	}
	for i := range ports {
		p := &ports[i]
		for k, span := range spans {
			p.averages[k].add(p.taps, p.symbols, float32(math.Exp(-elapsed/span)))
		}
		// The taps are scaled as if they were a plain sum over more symbols.
		a := &p.averages[best]
		clear(p.taps)
		vec.AddScaled(p.taps, a.taps, complex(a.symbols/a.noise, 0))
		p.depth = a.symbols * a.symbols / a.noise / p.symbols
	}
}

// foretell returns how the port's taps match one of its averages, filtered as the latest estimate was, and that one's energy.
func (p *port) foretell(k int) (match, energy float32) {
	past := p.averages[k].taps
	for i, snr := range p.snrs {
		if snr > 0 {
			expected := channel.Scale(past[i], snr/(snr+1))
			match, energy = match+real(channel.MulConj(p.taps[i], expected)), energy+channel.Power(expected)
		}
	}
	return match, energy
}

func (a *average) add(taps []complex64, symbols, kept float32) {
	vec.AddScaled(a.taps, a.taps, complex(kept-1, 0))
	vec.AddScaled(a.taps, taps, 1)
	a.symbols, a.noise = kept*a.symbols+symbols, kept*kept*a.noise+symbols
}

func forget(ports []port) {
	for i := range ports {
		for k := range ports[i].averages {
			a := &ports[i].averages[k]
			clear(a.taps)
			a.symbols, a.noise = 0, 0
		}
	}
}
