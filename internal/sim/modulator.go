package sim

import (
	"fmt"
	"math"

	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

const subframeSeconds = 1e-3

// A clock follows the radio's crystal, which drives both its sampler and its
// oscillator, from one subframe of the cell to the next. It holds only fractions,
// so it is as exact after a day as at the start.
type clock struct {
	rateHz, centreHz float64 // the true ones
	lead             float64 // seconds from the subframe's start to its first sample
	cycles           float64 // the oscillator's phase at the subframe's start
}

func newClock(tuning radio.Tuning, ppm float64) clock {
	return clock{rateHz: tuning.RateHz * (1 + ppm*1e-6), centreHz: tuning.CentreHz * (1 + ppm*1e-6)}
}

// sampleAt returns the first sample at or after a time in the subframe.
func (c *clock) sampleAt(seconds float64) int {
	const slack = 1e-4 // of a sample, against rounding at a symbol's edge
	return max(0, int(math.Ceil((seconds-c.lead)*c.rateHz-slack)))
}

func (c *clock) advance(seconds float64) {
	c.lead += float64(c.sampleAt(seconds))/c.rateHz - seconds
	_, c.cycles = math.Modf(c.cycles + c.centreHz*seconds)
}

// A modulator makes the OFDM symbols of one block of subcarriers, as the radio
// samples them (TS 38.211 5.3.1, 5.4; TS 36.211 6.12, 6.13).
type modulator struct {
	scs         phy.SCS
	usefulStart func(symbol int) float64 // seconds into the subframe
	// carrierHz is the frequency whose phase runs on from symbol to symbol: LTE's
	// centre. In NR it is 0, since each symbol starts the carrier's phase anew.
	carrierHz float64
	lowestHz  float64
	plan      *fft.Plan
	stride    int // bins from one subcarrier to the next
	bins      []complex64
	shifted   []complex64
	samples   []complex64
}

func newModulator(scs phy.SCS, lowestHz float64, subcarriers int, rateHz float64) (*modulator, error) {
	const maxSize, maxStride = 8192, 6
	for stride := 1; stride <= maxStride; stride++ {
		size := float64(stride) * rateHz / scs.Hz()
		if size == math.Trunc(size) && size <= maxSize && fft.Supported(int(size)) {
			return &modulator{
				scs: scs, usefulStart: scs.UsefulStart, lowestHz: lowestHz, plan: fft.New(int(size)), stride: stride,
				bins: make([]complex64, int(size)), shifted: make([]complex64, subcarriers), samples: make([]complex64, 2*int(size)),
			}, nil
		}
	}
	return nil, fmt.Errorf("radio.rate_hz is %s, which the simulator cannot make: try 7.68e6, 11.52e6, 20e6 or 23.04e6", units.FormatRate(rateHz))
}

// A port is what one antenna sends in a symbol, and the ways by which that reaches the radio.
type port struct {
	subcarriers []complex64
	paths       []path
}

// inPassband returns the range of the subcarriers that the radio's filter lets through.
func (m *modulator) inPassband(c *clock) (low, high int) {
	centre, half := (c.centreHz-m.lowestHz)/m.scs.Hz(), float64(len(m.bins)/m.stride)/2
	low = min(max(int(math.Ceil(centre-half)), 0), len(m.shifted))
	return low, min(max(int(math.Ceil(centre+half)), low), low+len(m.bins)/m.stride, len(m.shifted))
}

// add adds one symbol of the subframe to out, and returns the samples that it spans.
func (m *modulator) add(out []complex64, c *clock, symbol int, ports ...port) (first, end int) {
	useful := m.usefulStart(symbol)
	if symbol > 0 {
		first = c.sampleAt(m.usefulStart(symbol-1) + 1/m.scs.Hz())
	}
	end = min(len(out), c.sampleAt(useful+1/m.scs.Hz()))
	// Each subcarrier has phase zero where the prefix ends, at its absolute
	// frequency. Starting the transform at the first sample makes the prefix too.
	since := c.lead + float64(first)/c.rateHz - useful
	low, high := m.inPassband(c)
	shifted, middle := m.shifted[:high-low], (high-low)/2
	offsetHz := m.lowestHz + float64(low+middle)*m.scs.Hz() - c.centreHz
	clear(m.bins)
	for _, port := range ports {
		for _, p := range port.paths {
			slope := m.scs.Hz() * (since - p.delay)
			vec.Mix(shifted, port.subcarriers[low:high], 0, p.gain*ofdm.Phasor(1, -slope*float64(middle)-offsetHz*p.delay), slope)
			for k, value := range shifted[:middle] {
				m.bins[len(m.bins)-(middle-k)*m.stride] += value
			}
			for k, value := range shifted[middle:] {
				m.bins[k*m.stride] += value
			}
		}
	}
	m.plan.Inverse(m.samples[:len(m.bins)], m.bins)
	samples := m.samples[:end-first]
	if len(samples) > len(m.bins) {
		copy(samples[len(m.bins):], samples)
	}
	vec.Mix(samples, samples, 0, ofdm.Phasor(1, offsetHz*since-(c.centreHz-m.carrierHz)*useful-c.cycles), offsetHz/c.rateHz)
	vec.AddScaled(out[first:end], samples, 1)
	return first, end
}
