package sim

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/radio"
)

// The oracle is TS 38.211 5.3.1 and 5.4 summed term by term, then mixed down.
func TestModulatorAgreesWithTheFormula(t *testing.T) {
	for _, c := range []struct {
		scs       phy.SCS
		rate, ppm float64
		wantDB    float64
	}{{phy.SCS15, 7.68e6, 0, -80}, {phy.SCS30, 20e6, 0, -80}, {phy.SCS30, 11.52e6, 25, -45}} {
		const centreHz, lowestHz, subframes = 3619.2137e6, 3617.04e6, 1234
		rng := rand.New(rand.NewPCG(1, 1))
		elements := make([]complex64, 96)
		for k := range elements {
			elements[k] = ofdm.Phasor(1, rng.Float64())
		}
		m := must(newModulator(c.scs, lowestHz, len(elements), c.rate))(t)
		clock, before := newClock(radio.Tuning{CentreHz: centreHz, RateHz: c.rate}, c.ppm), 0
		for range subframes {
			before += clock.sampleAt(subframeSeconds)
			clock.advance(subframeSeconds)
		}
		out, next := make([]complex64, clock.sampleAt(subframeSeconds)), 0
		var signal, mistake float64
		for symbol := range phy.SymbolsPerSlot << c.scs.Mu() {
			first, end := m.add(out, &clock, symbol, port{elements, []path{{gain: 1}}})
			if first != next {
				t.Fatalf("%+v: symbol %d starts at %d, not %d", c, symbol, first, next)
			}
			next = end
			for n := first; n < end; n += 37 {
				now := float64(before+n) / (c.rate * (1 + c.ppm*1e-6))
				var want complex128
				for k, a := range elements {
					cycles := (lowestHz+float64(k)*c.scs.Hz())*(now-subframes*subframeSeconds-c.scs.UsefulStart(symbol)) - centreHz*(1+c.ppm*1e-6)*now
					want += complex128(a) * cmplx.Rect(1, 2*math.Pi*math.Mod(cycles, 1))
				}
				signal += math.Pow(cmplx.Abs(want), 2)
				mistake += math.Pow(cmplx.Abs(want-complex128(out[n])), 2)
			}
		}
		if dB := 10 * math.Log10(mistake/signal); dB > c.wantDB || next != len(out) {
			t.Errorf("%+v: error %.1f dB; %d of %d samples", c, dB, next, len(out))
		}
	}
}

func readAll(t *testing.T, text string, bufferBytes int) (raw []byte, lost int64) {
	t.Helper()
	source := must(NewSource(must(Parse([]byte(text)))(t), false))(t)
	buffer := make([]byte, bufferBytes)
	for {
		block, err := source.Read(t.Context(), buffer)
		if errors.Is(err, io.EOF) {
			return raw, lost
		}
		raw, lost = append(raw, buffer[:2*must(block, err)(t).Samples]...), lost+block.Lost
	}
}

func power(raw []byte) (sum float64) {
	for _, b := range raw {
		sum += float64(int8(b)) * float64(int8(b))
	}
	return 2 * sum / float64(len(raw))
}

func TestSNRIsThatOfAResourceElement(t *testing.T) {
	raw, _ := readAll(t, "duration = 1\ncell.k_ssb = 31\nradio.snr_db = 6", 1<<16)
	const period, size, pbch = 2 * 153600, 512, 2 * (552 + 2*548 + 36) // the SSB's second symbol is full
	var loud, quiet float64
	for at := 0; at < len(raw); at += period {
		loud += power(raw[at+pbch:][:2*size])
		quiet += power(raw[at+period/2:][:2*size])
	}
	if dB := 10 * math.Log10((loud-quiet)/240/(quiet/size)); math.Abs(dB-6) > 0.2 {
		t.Errorf("measured %.2f dB, want 6", dB)
	}
}

func TestSamplesDoNotDependOnTheReads(t *testing.T) {
	const text = `duration = 0.1
radio = { snr_db = 10, ppm = 50, doppler_hz = 30 }
loss = [{ kind = "samples", start = 0.02, end = 0.03 }, { kind = "samples-unannounced", start = 0.05, end = 0.07 }]`
	small, lost := readAll(t, text, 1001)
	large, _ := readAll(t, text, 1<<20)
	if !bytes.Equal(small, large) {
		t.Error("the samples differ")
	}
	if want := 0.07 * 7.68e6 * (1 + 50e-6); math.Abs(float64(len(small)/2)-want) > 2 || math.Abs(float64(lost)-want/7) > 2 {
		t.Errorf("got %d samples and lost %d, want %.0f and a seventh of that", len(small)/2, lost, want)
	}
}

func TestPacedSourceKeepsToTheClockAndStops(t *testing.T) {
	source := must(Open("", true))(t)
	began, seconds, buffer := time.Now(), 0.0, make([]byte, 1<<20)
	for seconds < 0.05 {
		block := must(source.Read(t.Context(), buffer))(t)
		seconds += float64(block.Samples) / block.Tuning.RateHz
	}
	if took := time.Since(began); took < 49*time.Millisecond || source.Info().Origin != radio.Sim {
		t.Errorf("50 ms of signal took %v, from %+v", took, source.Info())
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := source.Read(ctx, buffer); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

// BenchmarkSecond makes one second of signal.
func BenchmarkSecond(b *testing.B) {
	for _, name := range []string{"demo", "soak"} {
		b.Run(name, func(b *testing.B) {
			source := must(NewSource(must(Load(name))(b), false))(b)
			buffer := make([]byte, 2*int(source.Tuning().RateHz)/100)
			for b.Loop() {
				for range 100 {
					must(source.Read(b.Context(), buffer))(b)
				}
			}
		})
	}
}
