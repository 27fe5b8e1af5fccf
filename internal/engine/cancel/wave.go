package cancel

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A wave is one symbol with its prefix, as it arrived.
type wave struct {
	ofdm.Symbol
	// It has the samples from from up to to, and of the first and the last only a share.
	from, to              int64
	firstShare, lastShare float32
	// bins is nil if nothing is known of the symbol. samples are modulated once they are needed.
	bins, samples []complex64
	modulated     bool
}

// place empties a wave, and puts its edges where a path has them, whose delay is a share of a symbol.
func (w *wave) place(s symbol, delay float64, m *modulator) {
	// Sample n stands for the time from n-0.5 to n+0.5.
	start := s.Start + delay*m.period + 0.5
	low, high := start-min(s.prefixSeconds*m.rateHz, longestPrefix*m.period), start+m.period
	*w = wave{
		Symbol: s.Symbol, from: int64(math.Floor(low)), to: int64(math.Floor(high)) + 1,
		firstShare: float32(1 - low + math.Floor(low)), lastShare: float32(high - math.Floor(high)),
	}
}

// longestPrefix is LTE's extended one, as a share of a symbol.
const longestPrefix = 0.25

// A modulator undoes an ofdm.Demodulator, at any sample rate.
type modulator struct {
	rateHz, period float64 // period is a symbol without its prefix, in samples
	plan           *fft.Plan
	work           []complex64
	// If the period is no FFT size, the transform is a convolution (Bluestein), since
	// ik = (i² + k² − (i−k)²)/2. chirp holds exp(2πj·i²/2·period), and kernel the spectrum of its conjugate.
	chirp, kernel []complex64
}

func newModulator(rateHz float64, scs phy.SCS, bins int) *modulator {
	m := &modulator{rateHz: rateHz, period: rateHz / scs.Hz()}
	size := int(math.Round(m.period))
	if math.Abs(m.period-float64(size)) <= 1e-3 && fft.Supported(size) && bins <= size {
		m.plan, m.work = fft.New(size), make([]complex64, size)
		return m
	}
	outputs := int((1+longestPrefix)*m.period) + 3
	size = fft.NextSize(outputs + bins - 1)
	m.plan, m.work = fft.New(size), make([]complex64, size)
	m.chirp, m.kernel = make([]complex64, max(outputs, bins)), make([]complex64, size)
	for i := range m.chirp {
		m.chirp[i] = ofdm.Phasor(1, float64(i*i)/(2*m.period))
	}
	for i := 1 - bins; i < outputs; i++ {
		m.kernel[(i+size)%size] = ofdm.Phasor(1/float64(size), -float64(i*i)/(2*m.period))
	}
	m.plan.Forward(m.kernel, m.kernel)
	return m
}

// modulate makes a wave's samples from its bins.
func (m *modulator) modulate(w *wave) {
	w.modulated = true
	lead, head := float64(w.from)-w.Start, m.work[:len(w.bins)]
	vec.Mix(head, w.bins, 0, 1, lead/m.period)
	clear(m.work[len(head):])
	if m.chirp == nil {
		m.plan.Inverse(m.work, m.work)
		for rest := w.samples; len(rest) > 0; {
			rest = rest[copy(rest, m.work):]
		}
	} else {
		vec.Mul(head, head, m.chirp)
		m.plan.Forward(m.work, m.work)
		m.plan.Correlate(m.work, m.work, m.kernel)
		vec.Mul(w.samples, m.work, m.chirp)
	}
	cycles, last := w.FirstHz/m.rateHz, len(w.samples)-1
	vec.Mix(w.samples, w.samples, 0, ofdm.Phasor(1, cycles*lead-w.Turns), cycles)
	w.samples[0], w.samples[last] = channel.Scale(w.samples[0], w.firstShare), channel.Scale(w.samples[last], w.lastShare)
}
