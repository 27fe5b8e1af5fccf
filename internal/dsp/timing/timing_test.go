package timing

import (
	"math"
	"math/rand/v2"
	"testing"
)

// A fading channel hands the filter now one path, now another. It must not take
// that for drift and then walk off the cell.
func TestClockHoldsWhileTheStrongestPathChanges(t *testing.T) {
	const rateHz, periodSeconds, drift = 20e6, 0.02, 17e-6
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		k := NewClock(rateHz, periodSeconds, 0, Estimate{Value: 14e-6, Variance: 25e-6 * 25e-6})
		for burst := range 300 {
			k.Advance()
			late := float64(burst)*periodSeconds*(1+drift) - k.Start/rateHz
			if burst > 20 && math.Abs(late) > 1e-6 {
				t.Fatalf("seed %d: %.2f µs off at burst %d", seed, late*1e6, burst)
			}
			path := [...]float64{0, 0, 65e-9, 200e-9, 520e-9}[rng.IntN(5)]
			k.Correct(Estimate{Value: late + path, Variance: 5e-9 * 5e-9})
		}
		if math.Abs(k.Drift-drift) > 1e-6 {
			t.Fatalf("seed %d: drift %.2f ppm, want 17", seed, k.Drift*1e6)
		}
	}
}
