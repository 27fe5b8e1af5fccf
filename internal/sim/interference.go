package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A Tone is a steady carrier. Its level, like the others here, is over one SSS resource element of the first cell.
type Tone struct {
	OffsetHz float64 `toml:"offset_hz"` // from the radio's centre
	DB       float64 `toml:"db"`
}

// Traffic is noise in a band: somebody's data, or a narrow carrier.
type Traffic struct {
	OffsetHz float64  `toml:"offset_hz"`
	WidthHz  float64  `toml:"width_hz"`
	DB       float64  `toml:"db"`    // in each subcarrier
	Share    *float64 `toml:"share"` // of the milliseconds, at random; nil is all
}

// Clicks are brief bursts of noise over the whole stream, at random times.
type Clicks struct {
	PerSecond    float64 `toml:"per_second"`
	Microseconds float64 `toml:"microseconds"`
	DB           float64 `toml:"db"` // in each subcarrier, while one lasts
}

// Stutter is a radio that drops samples at random times, and says nothing.
type Stutter struct {
	PerSecond           float64 `toml:"per_second"`
	LongestMicroseconds float64 `toml:"longest_microseconds"`
}

func (r Radio) validateInterference(c *checker) {
	const most, loudestDB, widestHz = 16, 60, 100e6
	within(c, "the number of radio.tone and radio.traffic", len(r.Tones)+len(r.Traffic), 0, most)
	for _, tone := range r.Tones {
		within(c, "radio.tone.offset_hz", tone.OffsetHz, -widestHz, widestHz)
		within(c, "radio.tone.db", tone.DB, -loudestDB, loudestDB)
	}
	for _, traffic := range r.Traffic {
		within(c, "radio.traffic.offset_hz", traffic.OffsetHz, -widestHz, widestHz)
		within(c, "radio.traffic.width_hz", traffic.WidthHz, 1e3, widestHz)
		within(c, "radio.traffic.db", traffic.DB, -loudestDB, loudestDB)
		if traffic.Share != nil {
			within(c, "radio.traffic.share", *traffic.Share, 0, 1)
		}
	}
	within(c, "radio.clicks.per_second", r.Clicks.PerSecond, 0, 20e3)
	within(c, "radio.clicks.microseconds", r.Clicks.Microseconds, 0, 100)
	within(c, "radio.clicks.db", r.Clicks.DB, -loudestDB, loudestDB)
	within(c, "radio.stutter.per_second", r.Stutter.PerSecond, 0, 1000)
	within(c, "radio.stutter.longest_microseconds", r.Stutter.LongestMicroseconds, 0, 900)
}

func ratioOf(dB float64) float64 { return math.Pow(10, dB/10) }

// interferencePower returns that of the tones and the traffic, in resource elements. Clicks are left to clip.
func (r Radio) interferencePower(spacingHz float64) (power float64) {
	for _, tone := range r.Tones {
		power += ratioOf(tone.DB)
	}
	for _, traffic := range r.Traffic {
		power += ratioOf(traffic.DB) * traffic.WidthHz / spacingHz
	}
	return power
}

// loopSamples of traffic repeat. That is no whole number of a cell's periods at any usual rate.
const loopSamples = 1 << 18

// interference spoils a waveform, a millisecond at a time.
type interference struct {
	Radio
	rateHz, amplitude, spacingHz float64
	rng                          *rand.Rand
	loops                        [][]complex64 // for each Traffic
	work                         []complex64
	sample                       int64
}

// newInterference returns nil if a scenario has none. amplitude is that of a resource element.
func newInterference(s *Scenario, rateHz, spacingHz, amplitude float64) *interference {
	r := s.Radio
	if len(r.Tones)+len(r.Traffic) == 0 && r.Clicks.PerSecond == 0 && r.Stutter.PerSecond == 0 {
		return nil
	}
	n := &interference{Radio: r, rateHz: rateHz, amplitude: amplitude, spacingHz: spacingHz, rng: rand.New(rand.NewPCG(s.Seed, 7))}
	for _, traffic := range r.Traffic {
		loop, binHz := make([]complex64, loopSamples), rateHz/loopSamples
		for bin := -loopSamples / 2; bin < loopSamples/2; bin++ {
			if math.Abs(float64(bin)*binHz-traffic.OffsetHz) < traffic.WidthHz/2 {
				loop[bin&(loopSamples-1)] = n.noise(traffic.DB, binHz)
			}
		}
		fft.New(loopSamples).Inverse(loop, loop)
		n.loops = append(n.loops, loop)
	}
	return n
}

// noise returns a value whose power is that of a width at so many dB in each subcarrier.
func (n *interference) noise(dB, widthHz float64) complex64 {
	sigma := n.amplitude * math.Sqrt(ratioOf(dB)*widthHz/n.spacingHz/2)
	return complex(float32(sigma*n.rng.NormFloat64()), float32(sigma*n.rng.NormFloat64()))
}

// eventsIn returns how many of something that comes at a rate fall in a millisecond.
func (n *interference) eventsIn(perSecond float64) int { return int(perSecond/1000 + n.rng.Float64()) }

func (n *interference) add(signal []complex64) {
	n.work = vec.Resized(n.work, len(signal))
	for _, tone := range n.Tones {
		if cycles := tone.OffsetHz / n.rateHz; math.Abs(cycles) < 0.5 {
			clear(n.work)
			vec.Mix(n.work, n.work, -1, ofdm.Phasor(n.amplitude*math.Sqrt(ratioOf(tone.DB)), cycles*float64(n.sample)), cycles)
			vec.AddScaled(signal, n.work, 1)
		}
	}
	for i, traffic := range n.Traffic {
		if traffic.Share == nil || n.rng.Float64() < *traffic.Share {
			from := int(n.sample % loopSamples)
			head := min(len(signal), loopSamples-from)
			vec.AddScaled(signal[:head], n.loops[i][from:], 1)
			vec.AddScaled(signal[head:], n.loops[i], 1)
		}
	}
	for range n.eventsIn(n.Clicks.PerSecond) {
		click := signal[n.rng.IntN(len(signal)):]
		for i := range min(int(math.Ceil(n.Clicks.Microseconds*1e-6*n.rateHz)), len(click)) {
			click[i] += n.noise(n.Clicks.DB, n.rateHz)
		}
	}
	n.sample += int64(len(signal))
}

// stutter cuts samples out of a millisecond of ci8.
func (n *interference) stutter(raw []byte) []byte {
	for range n.eventsIn(n.Stutter.PerSecond) {
		lost := min(int(n.rng.Float64()*n.Stutter.LongestMicroseconds*1e-6*n.rateHz), len(raw)/2-1)
		from := n.rng.IntN(len(raw)/2 - lost)
		raw = slices.Delete(raw, 2*from, 2*(from+lost))
	}
	return raw
}
