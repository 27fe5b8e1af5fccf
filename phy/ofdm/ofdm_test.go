package ofdm

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/vec"
)

type stream []complex64

func (s stream) Mix(dst []complex64, from int64, gain complex64, cyclesPerSample float64) {
	vec.Mix(dst, s[from:], 0, gain, cyclesPerSample)
}

// modulate sums the subcarriers inside the passband one by one.
func modulate(values []complex64, rateHz float64, scs phy.SCS, s Symbol) stream {
	samples := make(stream, int(s.Start+1.1*rateHz/scs.Hz()))
	for k, v := range values {
		if hz := s.FirstHz + float64(k)*scs.Hz(); math.Abs(hz) < (rateHz-scs.Hz())/2 {
			for i := range samples {
				samples[i] += v * complex64(cmplx.Rect(1, 2*math.Pi*(hz*(float64(i)-s.Start)/rateHz-s.Turns)))
			}
		}
	}
	return samples
}

func TestAnyRateGivesTheSubcarriersBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, rateHz := range []float64{7.68e6, 10e6, 12.5e6, 19.5e6, 20e6, 23.04e6, 9_142_857} {
		for _, scs := range []phy.SCS{phy.SCS15, phy.SCS30} {
			sent := make([]complex64, 288)
			for k := range sent {
				sent[k] = Phasor(1, rng.Float64())
			}
			place := Symbol{Start: 150.37, FirstHz: -3.2345e6, Turns: 0.3}
			d, got := New(rateHz, scs, len(sent)), make([]complex64, len(sent))
			d.Demodulate(got, modulate(sent, rateHz, scs, place), place)
			low, high := d.Passband(place.FirstHz, len(sent))
			if outside := vec.Energy(got[:low]) + vec.Energy(got[high:]); outside != 0 || high-low < 230 {
				t.Errorf("%g Hz, %d kHz: subcarriers %d to %d, with %g outside them", rateHz, scs, low, high, outside)
			}
			vec.AddScaled(got, sent, -1)
			if dB := 10 * math.Log10(float64(vec.Energy(got[low:high]))/float64(high-low)); dB > -35 {
				t.Errorf("%g Hz, %d kHz: the error is %.1f dB", rateHz, scs, dB)
			}
		}
	}
}

func TestOnlyTheCentreIsErased(t *testing.T) {
	row := []complex64{1, 1, 1, 1, 1}
	New(7.68e6, phy.SCS15, 5).EraseSpike(row, -37.5e3)
	if got := fmt.Sprint(row); got != "[(1+0i) (1+0i) (0+0i) (0+0i) (1+0i)]" {
		t.Errorf("got %s", got)
	}
}

func BenchmarkDemodulate(b *testing.B) {
	for _, rateHz := range []float64{23.04e6, 20e6} {
		b.Run(fmt.Sprintf("%gMsps", rateHz/1e6), func(b *testing.B) {
			d, row := New(rateHz, phy.SCS30, 576), make([]complex64, 576)
			var in Samples = make(stream, 2000)
			for b.Loop() {
				d.Demodulate(row, in, Symbol{Start: 100.5, FirstHz: -8.64e6})
			}
		})
	}
}
