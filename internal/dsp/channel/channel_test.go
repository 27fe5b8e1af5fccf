package channel

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

const testBins, testPilots = 72, 6

// hear gives each bin its pilots, and returns the error of the estimate in dB.
func hear(e *Estimator, truth func(bin int) complex128, noise func(bin int) float64) (h []complex64, q Quality, errorDB float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	var squared float64
	const trials = 50
	for range trials {
		bins := make([]Bin, testBins)
		for i := range bins {
			for range testPilots {
				sigma := math.Sqrt(noise(i) / 2)
				bins[i].Add(complex64(truth(i)+complex(sigma*rng.NormFloat64(), sigma*rng.NormFloat64())), 1)
			}
		}
		h = make([]complex64, testBins)
		q = e.Estimate(h, bins, Groups{Bins: 6})
		for i := range h {
			squared += float64(Power(h[i] - complex64(truth(i))))
		}
	}
	return h, q, 10 * math.Log10(squared/trials/testBins)
}

func TestSmoothingSuitsTheChannel(t *testing.T) {
	for name, c := range map[string]struct {
		truth       func(int) complex128
		noise, most float64
	}{
		// One bin alone has an error of noise/6.
		"flat, at -10 dB": {func(int) complex128 { return 1 }, 10, -14},
		"an echo":         {func(i int) complex128 { return 0.8 + cmplx.Rect(0.6, 0.3*float64(i)) }, 0.1, -21},
		"precoder cycles": {func(i int) complex128 { return cmplx.Rect(1, 2.4*float64(i/6)) }, 0.1, -24},
	} {
		_, q, errorDB := hear(new(Estimator), c.truth, func(int) float64 { return c.noise })
		if errorDB > c.most || math.Abs(float64(q.Noise)/c.noise-1) > 0.2 || math.Abs(float64(q.Signal)-1) > 0.5 {
			t.Errorf("%s: error %.1f dB, want under %.0f; %+v for noise %g", name, errorDB, c.most, q, c.noise)
		}
	}
}

func TestInterferenceIsWeighedDown(t *testing.T) {
	var e Estimator
	h, q, _ := hear(&e, func(int) complex128 { return 1 }, func(bin int) float64 { return 0.05 + float64(bin/60) })
	e.Weigh(h, q.Noise, 6)
	if ratio := math.Sqrt(float64(Power(h[10]) / Power(h[70]))); ratio < 8 {
		t.Errorf("a clean bin counts only %.1f times one with 21 times the noise", ratio)
	}
}

func TestSilenceGivesNoChannel(t *testing.T) {
	h := []complex64{1, 1, 1}
	if q := new(Estimator).Estimate(h, make([]Bin, 3), Groups{}); h[1] != 0 || q.Bits(100, 1) != 0 {
		t.Errorf("got %v, %+v", h, q)
	}
}
