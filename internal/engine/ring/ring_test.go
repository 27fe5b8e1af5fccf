package ring

import (
	"bytes"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/radio"
)

var slow = radio.Tuning{RateHz: 1000} // holds 360 samples

func TestFileAndMemoryReadAlike(t *testing.T) {
	raw := make([]byte, 2*1000)
	for i := range raw {
		raw[i] = byte(i%251 + 1)
	}
	memory, file := New(radio.CI8), New(radio.CI8)
	file.Attach(bytes.NewReader(raw))
	memory.Reset(slow)
	file.Reset(slow)
	memory.Write(raw)
	file.Commit(1000)
	for _, from := range []int64{math.MinInt64, -5, 600, 640, 700, 950, 1000, math.MaxInt64} {
		a, b := make([]complex64, 100), make([]complex64, 100)
		memory.Read(a, from)
		file.Read(b, from)
		for i, got := range a {
			var want complex64
			if n := from + int64(i); from > 0 && n >= 640 && n < 1000 {
				want = complex(float32(int8(raw[2*n]))/128, float32(int8(raw[2*n+1]))/128)
			}
			if got != want {
				t.Fatalf("sample %d+%d is %v, want %v", from, i, got, want)
			}
		}
		if !slices.Equal(a, b) || file.Err() != nil {
			t.Fatalf("from %d the file reads otherwise (%v)", from, file.Err())
		}
	}
	file.Commit(50)
	if file.Read(make([]complex64, 10), 1020); file.Err() == nil {
		t.Error("a file that is too short gives no error")
	}
}

func TestMeterSeesABurstBesideTheSpike(t *testing.T) {
	r := New(radio.CI8)
	r.Reset(radio.Tuning{RateHz: 10e6})
	raw := make([]byte, 2*200_000)
	for i := 0; i < len(raw); i += 2 {
		raw[i] = 16
		if i > 100_000 && i < 100_000+2*1430 { // as long as an SSB at 30 kHz
			raw[i+1] = byte(64 - 128*(i/2%2))
		}
	}
	r.Write(raw)
	level := new(Meter).Measure(r, false)
	if peak := Decibels(level.Peak); math.Abs(peak+6) > 0.5 || cmplx.Abs(complex128(r.DC)-0.125) > 1e-3 || !r.Spike {
		t.Errorf("peak %.1f dB, DC %v, spike %v; want -6 dB, 0.125 and true", peak, r.DC, r.Spike)
	}
}
