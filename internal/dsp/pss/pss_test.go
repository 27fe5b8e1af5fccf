package pss

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

func TestNoiseHeight(t *testing.T) {
	// Half the chi-squared quantiles for 2, 8, 60 and 100 degrees of freedom.
	for bursts, want := range map[int]float64{1: 6.908, 4: 13.062, 30: 49.804, 50: 74.725} {
		if got := NoiseHeight(bursts, 0.001); math.Abs(got-want) > 0.01 {
			t.Errorf("%d bursts: %.3f, want %.3f", bursts, got, want)
		}
	}
}

func TestStrongestDropsShoulders(t *testing.T) {
	got := Strongest([]float64{3, 20, 9, 19, 10, 1}, 3, func(p float64) float64 { return p }, func(p, higher float64) bool { return higher-p < 2 })
	if want := []float64{20, 10, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

type stream []complex64

func (s stream) Mix(dst []complex64, from int64, gain complex64, cyclesPerSample float64) {
	vec.Mix(dst, s[from:], 0, gain, cyclesPerSample)
}

// A PSS that is far too weak for one burst is found in sixteen, and placed with its drift.
func TestBurstsAddUpAlongTheirDrift(t *testing.T) {
	const rateHz, offsetHz, drift, start, bursts, tones = 1.92e6, 210e3, 60e-6, 700.3, 16, 64
	rng := rand.New(rand.NewPCG(1, 0))
	signal := Signal{SCS: phy.SCS15, PeriodSeconds: 0.005, FirstTone: -tones / 2}
	for sector := range Sectors {
		for range tones {
			signal.Tones[sector] = append(signal.Tones[sector], ofdm.Phasor(1, rng.Float64()))
		}
	}
	samples := make(stream, int(bursts*signal.PeriodSeconds*rateHz))
	for i := range samples {
		samples[i] = complex(float32(14*rng.NormFloat64()), float32(14*rng.NormFloat64())) // -5 dB
	}
	for burst := range bursts {
		at := start + float64(burst)*signal.PeriodSeconds*rateHz*(1+drift)
		for i := int(at) - 8; i < int(at)+128; i++ {
			for k, tone := range signal.Tones[1] {
				samples[i] += tone * ofdm.Phasor(1, (offsetHz+float64(k-tones/2)*15e3)*(float64(i)-at)/rateHz)
			}
		}
	}
	c, threshold := NewCorrelator(rateHz, signal, 1024), NoiseHeight(bursts, 1e-7)
	c.Load(samples, 0, bursts)
	if _, ok := c.Peak(0, offsetHz, drift, threshold); ok {
		t.Error("another sector has a peak")
	}
	peak, ok := c.Peak(1, offsetHz, drift-5e-6, threshold)
	if !ok {
		t.Fatalf("no peak: %+v", peak)
	}
	a, demod, row := NewAligner(rateHz, signal), ofdm.New(rateHz, phy.SCS15, tones), make([]complex64, tones)
	rough := Series{Peak: peak, Last: bursts - 1}
	got := a.Align(rough, 20e-6, func(burst int) []complex64 {
		demod.Demodulate(row, samples, ofdm.Symbol{Start: a.Start(rough, burst), FirstHz: offsetHz - tones/2*15e3})
		return row
	})
	if math.Abs(got.Start-start) > 0.3 || math.Abs(got.Drift-drift) > 3.5e-6 {
		t.Errorf("got %+v", got)
	}
}
