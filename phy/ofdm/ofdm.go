// Package ofdm turns single OFDM symbols into subcarriers at any sample rate,
// with no resampling.
package ofdm

import (
	"math"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// earlyShare is how much of the cyclic prefix the window starts early, so that
// paths before and after the tracked one stay inside it.
const earlyShare = 0.4

// Samples is a stream that can be read from any place.
type Samples interface {
	// Mix fills dst from a sample on, times gain·exp(2πj·cyclesPerSample·i).
	Mix(dst []complex64, from int64, gain complex64, cyclesPerSample float64)
}

// Symbol places a run of subcarriers in a stream.
type Symbol struct {
	Start   float64 // the sample, with its fraction, at which the cyclic prefix ends
	FirstHz float64 // of the lowest subcarrier, from the stream's centre
	Turns   float64 // the phase to add, in cycles (TS 38.211 5.4)
}

// A Demodulator works at one rate and one subcarrier spacing.
type Demodulator struct {
	rateHz, spacingHz float64
	early             float64 // samples
	plan              *fft.Plan
	chirp             *chirp // nil if a symbol is a whole FFT
	work              []complex64
}

// New returns a Demodulator for runs of at most the given subcarriers.
func New(rateHz float64, scs phy.SCS, subcarriers int) *Demodulator {
	d := &Demodulator{rateHz: rateHz, spacingHz: scs.Hz(), early: earlyShare * scs.PrefixSeconds() * rateHz}
	period := rateHz / scs.Hz()
	size := int(math.Round(period))
	if math.Abs(period-float64(size)) > 1e-3 || !fft.Supported(size) {
		d.chirp = newChirp(period, subcarriers)
		size = len(d.chirp.kernel)
	}
	d.plan, d.work = fft.New(size), make([]complex64, size)
	return d
}

// Passband returns which of n subcarriers from firstHz lie inside the stream.
func (d *Demodulator) Passband(firstHz float64, n int) (low, high int) {
	edge := (d.rateHz - d.spacingHz) / 2
	low = min(max(int(math.Ceil((-edge-firstHz)/d.spacingHz)), 0), n)
	high = min(max(int(math.Floor((edge-firstHz)/d.spacingHz))+1, low), n)
	return low, high
}

// Demodulate fills dst with subcarriers; those outside the passband are zero.
func (d *Demodulator) Demodulate(dst []complex64, in Samples, s Symbol) {
	low, high := d.Passband(s.FirstHz, len(dst))
	clear(dst[:low])
	clear(dst[high:])
	if dst = dst[low:high]; len(dst) == 0 {
		return
	}
	from := math.Round(s.Start - d.early)
	lead := s.Start - from
	cycles := (s.FirstHz + float64(low)*d.spacingHz) / d.rateHz
	scale := d.spacingHz / d.rateHz
	if d.chirp == nil {
		in.Mix(d.work, int64(from), 1, -cycles)
		d.plan.Forward(d.work, d.work)
	} else {
		in.Mix(d.work[:len(d.chirp.before)], int64(from), 1, -cycles)
		d.chirp.transform(d.plan, d.work, len(dst))
	}
	vec.Mix(dst, d.work[:len(dst)], 0, Phasor(scale, s.Turns+cycles*lead), lead*scale)
}

// EraseSpike zeroes the subcarriers, from firstHz, that lie on the stream's centre.
func (d *Demodulator) EraseSpike(row []complex64, firstHz float64) {
	const reach = 0.6 // subcarriers
	centre := -firstHz / d.spacingHz
	for k := max(int(math.Ceil(centre-reach)), 0); k < len(row) && float64(k) < centre+reach; k++ {
		row[k] = 0
	}
}

// Phasor returns amplitude·exp(2πj·turns).
func Phasor(amplitude, turns float64) complex64 {
	sin, cos := math.Sincos(2 * math.Pi * (turns - math.Floor(turns)))
	return complex(float32(amplitude*cos), float32(amplitude*sin))
}
