package timing

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
)

const (
	testRateHz, testSymbol    = 15.36e6, 1024
	testSubcarriers, testComb = 288, 4
)

// comb models one symbol of pilots in noise: a window holds the share of it that it overlaps.
type comb struct {
	rng              *rand.Rand
	shift, amplitude float64
}

func (c comb) Match(sum []complex64, shift float64) (energy float32) {
	late := (c.shift - shift) / testSymbol
	for k := 1; k < testSubcarriers; k += testComb {
		x := ofdm.Phasor(c.amplitude*max(1-math.Abs(late), 0), -late*float64(k)) + complex64(complex(c.rng.NormFloat64(), c.rng.NormFloat64())/math.Sqrt2)
		sum[k], energy = sum[k]+x, energy+real(x)*real(x)+imag(x)*imag(x)
	}
	return energy
}

func TestPilotsAreFoundAndNotTheirAlias(t *testing.T) {
	f, rng := NewFinder(testRateHz, phy.SCS15, testSubcarriers, testComb), rand.New(rand.NewPCG(1, 0))
	for range 200 {
		shift := 8000 * rng.Float64()
		if found := f.Find(comb{rng, shift, 2}, 0, 8000); math.Abs(found.Shift-shift) > 1 || found.Height < SureHeight {
			t.Errorf("%+v, want %.1f", found, shift)
		}
	}
}

func TestNoiseIsNotFound(t *testing.T) {
	f, noise := NewFinder(testRateHz, phy.SCS15, testSubcarriers, testComb), comb{rng: rand.New(rand.NewPCG(2, 0))}
	likely := 0
	for range 10_000 {
		if f.Find(noise, 0, 0).Height > LikelyHeight {
			likely++
		}
	}
	clock := NewClock(testRateHz, 0.02, 0, Estimate{})
	for range 500 {
		if f.Regain(noise, &clock, testRateHz/1000) {
			t.Fatal("noise has moved the clock")
		}
	}
	if likely > 20 {
		t.Errorf("noise is likely in %d places of 10,000", likely)
	}
}
