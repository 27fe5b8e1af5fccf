package ring

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	testRateHz  = 7.68e6
	testSamples = 1 << 17
	// subcarrier is the power that noise of unit power has in 15 kHz.
	subcarrier = 15e3 / testRateHz
)

// band returns noise that is so many dB, in each subcarrier from lowHz to highHz, over noise of unit power.
func band(seed uint64, lowHz, highHz, dB float64) []complex64 {
	rng, x := rand.New(rand.NewPCG(seed, 1)), make([]complex64, testSamples)
	sigma := math.Sqrt(math.Pow(10, dB/10) / 2 / testSamples)
	for bin := int(lowHz / testRateHz * testSamples); bin < int(highHz/testRateHz*testSamples); bin++ {
		x[(bin+testSamples)%testSamples] = complex(float32(sigma*rng.NormFloat64()), float32(sigma*rng.NormFloat64()))
	}
	fft.New(testSamples).Inverse(x, x)
	return x
}

func noise() []complex64 { return band(1, -testRateHz/2, testRateHz/2, 0) }

func tone(hz, dB float64) []complex64 {
	x := fillPhasor(make([]complex64, testSamples), hz/testRateHz)
	vec.Mix(x, x, 0, ofdm.Phasor(math.Sqrt(subcarrier*math.Pow(10, dB/10)), 0), 0)
	return x
}

// gated keeps so many samples of each period.
func gated(x []complex64, on, period int) []complex64 {
	for i := range x {
		if i%period >= on {
			x[i] = 0
		}
	}
	return x
}

func surveyed(parts ...[]complex64) *Ring {
	sum := make([]complex64, testSamples)
	for _, part := range parts {
		vec.AddScaled(sum, part, 1)
	}
	raw, _ := binary.Append(nil, binary.LittleEndian, sum)
	r := New(radio.CF32)
	r.Reset(radio.Tuning{RateHz: testRateHz})
	r.Write(raw)
	new(Surveyor).Survey(r)
	return r
}

// errorDB returns how far what is read, symbol by symbol, is from the noise alone.
func errorDB(r *Ring) float64 {
	got := make([]complex64, testSamples/2)
	for at := 0; at < len(got); at += 512 {
		View{Ring: r}.Mix(got[at:at+512], int64(1000+at), 1, 0)
	}
	vec.AddScaled(got, noise()[1000:], -1)
	return Decibels(float64(vec.Energy(got)) / float64(len(got)))
}

func TestInterferenceIsFoundAndTakenOff(t *testing.T) {
	clicks := func() []complex64 { return gated(band(3, -testRateHz/2, testRateHz/2, 35), 23, 2381) }
	for name, c := range map[string]struct {
		parts    [][]complex64
		want     []Interferer
		clicks   bool
		leavesDB float64 // which is mostly the noise that went with it
	}{
		"a tone":         {[][]complex64{tone(1_234_567, 50)}, []Interferer{{OffsetHz: 1_234_567}}, false, -24},
		"a faint tone":   {[][]complex64{tone(-3e6, 16)}, []Interferer{{OffsetHz: -3e6}}, false, -24},
		"two near tones": {[][]complex64{tone(500e3, 30), tone(570e3, 36)}, []Interferer{{OffsetHz: 570e3}, {OffsetHz: 500e3}}, false, -17},
		"a carrier":      {[][]complex64{band(2, 900e3, 1100e3, 36)}, []Interferer{{OffsetHz: 1e6, WidthHz: 200e3}}, false, -13},
		"a radio's FM":   {[][]complex64{band(2, -2006e3, -1994e3, 36)}, []Interferer{{OffsetHz: -2e6, WidthHz: 12e3}}, false, -18},
		"clicks":         {[][]complex64{clicks()}, nil, true, -16},
		"all at once": {
			[][]complex64{clicks(), tone(-1e6, 36), band(2, 900e3, 1100e3, 25)}, []Interferer{{OffsetHz: -1e6}, {OffsetHz: 1e6, WidthHz: 200e3}}, true, -7,
		},
	} {
		r := surveyed(append(c.parts, noise())...)
		found, blanking := r.Interference()
		if left := errorDB(r); len(found) != len(c.want) || blanking != c.clicks || left > c.leavesDB {
			t.Errorf("%s: found %+v, blanking %v, and %.1f dB are left", name, found, blanking, left)
			continue
		}
		for i, want := range c.want {
			toleranceHz := 60.0
			if want.WidthHz > 0 {
				toleranceHz = 10e3
			}
			if math.Abs(found[i].OffsetHz-want.OffsetHz) > toleranceHz || math.Abs(found[i].WidthHz-want.WidthHz) > 4*toleranceHz {
				t.Errorf("%s: found %+v", name, found[i])
			}
		}
	}
}

func TestCleanSignalsAreLeftAlone(t *testing.T) {
	for name, signal := range map[string][]complex64{
		"noise":                        nil,
		"a 1.4 MHz carrier":            band(2, -540e3, 540e3, 40),
		"single symbols of it":         gated(band(2, -540e3, 540e3, 60), 548, 3840),
		"a busy resource block":        band(2, 1e6, 1.18e6, 16),
		"one that is busy half the ms": gated(band(2, 1e6, 1.18e6, 40), 7680, 15360),
	} {
		parts := [][]complex64{noise()}
		if signal != nil {
			parts = append(parts, signal)
		}
		if found, blanking := surveyed(parts...).Interference(); len(found) > 0 || blanking {
			t.Errorf("%s: found %+v, blanking %v", name, found, blanking)
		}
	}
}

func TestNoiseUnderOneStepOfTheADCIsNoClicks(t *testing.T) {
	for _, steps := range []float32{0.25, 0.28, 0.3, 0.5} {
		x := noise()
		for i, v := range vec.Floats(x) {
			vec.Floats(x)[i] = float32(math.Round(float64(steps * v)))
		}
		b := newBlanker(testRateHz)
		falseClicks := b.find(x)
		vec.AddScaled(x, gated(band(3, -testRateHz/2, testRateHz/2, 25), 23, 2381), 1)
		if clicks := b.find(x); falseClicks > 0 || clicks < 20 {
			t.Errorf("noise of %v steps has %d clicks, and %d with 55 added", steps, falseClicks, clicks)
		}
	}
}

func BenchmarkSurvey(b *testing.B) {
	r, s := surveyed(noise()), new(Surveyor)
	for b.Loop() {
		s.nextSeconds = 0
		s.Survey(r)
	}
}
