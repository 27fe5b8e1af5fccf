package sim

import (
	"math"
	"math/rand/v2"
	"sync"

	"github.com/pwsrx/pwsrx/phy/ofdm"
)

// A path is one way from the cell to the radio.
type path struct {
	delay float64
	gain  complex64
}

// fading makes paths of Rayleigh gain, each a sum of waves from random directions.
type fading struct {
	paths []path
	waves [][]wave
}

type wave struct{ amplitude, dopplerHz, cycles float64 }

func newFading(r Radio, amplitude float64, rng *rand.Rand) *fading {
	if r.DopplerHz == 0 && r.DelaySpreadNs == 0 {
		return &fading{paths: []path{{gain: complex(float32(amplitude), 0)}}}
	}
	const wavesPerPath = 12
	f := &fading{}
	// Delays and powers with a root-mean-square delay spread of 1.
	for _, tap := range [][2]float64{{0, 0.6}, {1.49, 0.3}, {2.98, 0.1}} {
		waves := make([]wave, wavesPerPath)
		for i := range waves {
			waves[i] = wave{amplitude * math.Sqrt(tap[1]/wavesPerPath), r.DopplerHz * math.Cos(2*math.Pi*rng.Float64()), rng.Float64()}
		}
		f.paths = append(f.paths, path{delay: tap[0] * r.DelaySpreadNs * 1e-9})
		f.waves = append(f.waves, waves)
	}
	return f
}

// at returns the paths at a time. They are valid until the next call.
func (f *fading) at(seconds float64) []path {
	for i, waves := range f.waves {
		f.paths[i].gain = 0
		for _, w := range waves {
			f.paths[i].gain += complex(float32(w.amplitude), 0) * ofdm.Phasor(1, w.cycles+w.dopplerHz*seconds)
		}
	}
	return f.paths
}

// gaussian is a store of noise of unit variance. Each subframe takes a stretch of
// it from a random place, so that noise costs no more than a copy.
var gaussian = sync.OnceValue(func() []float32 {
	rng := rand.New(rand.NewPCG(0, 0))
	values := make([]float32, 1<<20)
	for i := range values {
		values[i] = float32(rng.NormFloat64())
	}
	return values
})

// A converter adds noise, and rounds to eight bits.
type converter struct {
	deviation float32 // of I and of Q, in steps
	noise     []byte  // gaussian, rounded; nil for no noise
	offset    int     // of this subframe's noise
	rng       *rand.Rand
}

func newConverter(deviation float64, rng *rand.Rand) *converter {
	c := &converter{deviation: float32(deviation), rng: rng}
	if deviation > 0 {
		c.noise = make([]byte, len(gaussian()))
		for i, value := range gaussian() {
			c.noise[i] = quantise(c.deviation * value)
		}
	}
	return c
}

// silence starts a subframe with noise alone.
func (c *converter) silence(raw []byte) {
	if c.noise == nil {
		clear(raw)
		return
	}
	c.offset = c.rng.IntN(len(c.noise) - len(raw))
	copy(raw, c.noise[c.offset:])
}

// convert writes the values of the subframe from first on: I, then Q.
func (c *converter) convert(raw []byte, first int, signal []float32) {
	raw = raw[first : first+len(signal)]
	if c.noise == nil {
		for i, value := range signal {
			raw[i] = quantise(value)
		}
		return
	}
	noise := gaussian()[c.offset+first:][:len(signal)]
	for i, value := range signal {
		raw[i] = quantise(value + c.deviation*noise[i])
	}
}

func quantise(value float32) byte {
	const bias = 1 << 12 // makes truncation round to the nearest
	return byte(min(max(int32(value+bias+0.5)-bias, -127), 127))
}
