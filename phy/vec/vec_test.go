package vec

import (
	"encoding/binary"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

func atEveryLevel(t *testing.T, test func(t *testing.T)) {
	for _, level := range simd.Levels() {
		t.Run(level.String(), func(t *testing.T) {
			defer simd.Force(level)()
			test(t)
		})
	}
}

var nan, inf = float32(math.NaN()), float32(math.Inf(1))

// copies is enough of anything to fill blocks and leave a tail.
const copies = 21

func TestConversions(t *testing.T) {
	floats, err := binary.Append(nil, binary.LittleEndian, []float32{0.25, nan, inf, -inf, -1e9, 1.0000001e9})
	if err != nil {
		t.Fatal(err)
	}
	atEveryLevel(t, func(t *testing.T) {
		for _, c := range []struct {
			convert func([]complex64, []byte)
			raw     []byte
			want    []complex64
		}{
			{FromCI8, []byte{0x80, 0x7f, 0x40, 0xff}, []complex64{-1 + 127i/128, 0.5 - 1i/128}},
			{FromCI16, []byte{0, 0x80, 0xff, 0x7f, 1, 0, 0, 0xc0}, []complex64{-1 + 32767i/32768, 1.0/32768 - 0.5i}},
			{FromCF32, floats, []complex64{0.25, 0, -1e9}},
		} {
			got := make([]complex64, copies*len(c.want))
			c.convert(got, slices.Repeat(c.raw, copies))
			if !slices.Equal(got, slices.Repeat(c.want, copies)) {
				t.Errorf("% x became %v, want copies of %v", c.raw, got, c.want)
			}
		}
	})
}

func TestArithmetic(t *testing.T) {
	fill := func(x complex64) []complex64 { return slices.Repeat([]complex64{x}, copies) }
	a, b := fill(1+2i), fill(3-5i)
	atEveryLevel(t, func(t *testing.T) {
		for want, call := range map[complex64]func(dst []complex64){
			13 + 1i:  func(dst []complex64) { Mul(dst, a, b) },
			-7 + 11i: func(dst []complex64) { MulConj(dst, a, b) },
			1 - 2i:   func(dst []complex64) { Conj(dst, a) },
			-3 + 3i:  func(dst []complex64) { AddScaled(dst, a, 2i) },
			11 + 11i: func(dst []complex64) { AddPower(Floats(dst), slices.Concat(a, a), 2) },
			3 - 10i:  func(dst []complex64) { MulReal(Floats(dst), Floats(a), Floats(b)) },
			4 + 7i:   func(dst []complex64) { AddScaledReal(Floats(dst), Floats(a), 3) },
		} {
			dst := fill(1 + 1i)
			if call(dst); !slices.Equal(dst, fill(want)) {
				t.Errorf("got %v, want copies of %v", dst, want)
			}
		}
		got := []complex64{Dot(a, b), Sum(b), complex(Energy(b), DotReal(Floats(a), Floats(b)))}
		if want := []complex64{copies * (-7 + 11i), copies * (3 - 5i), copies * (34 - 7i)}; !slices.Equal(got, want) {
			t.Errorf("sums are %v, want %v", got, want)
		}
	})
}

func TestMixHoldsItsPhase(t *testing.T) {
	const offset, gain = 0.25 - 0.5i, 0.6 - 0.8i
	src := slices.Repeat([]complex64{1 + offset}, 65536+5)
	dst := make([]complex64, len(src))
	atEveryLevel(t, func(t *testing.T) {
		for _, cycles := range []float64{0, 1e-7, 3e-5, -0.0123456, 1.0 / 3, 0.5, -7.4321} {
			Mix(dst, src, offset, gain, cycles)
			var worst float64
			for i, x := range dst {
				worst = max(worst, cmplx.Abs(complex128(x)-gain*cmplx.Rect(1, 2*math.Pi*cycles*float64(i))))
			}
			if dB := 20 * math.Log10(worst); math.IsNaN(dB) || dB > -90 {
				t.Errorf("%g cycles a sample: error up to %.1f dB", cycles, dB)
			}
		}
	})
}

func TestPeakIsTheFirstOfEqualsAndNeverNaN(t *testing.T) {
	const n = 53
	atEveryLevel(t, func(t *testing.T) {
		for want := range n {
			for twin := want; twin < n; twin++ {
				values, samples := slices.Repeat([]float32{-9}, n), slices.Repeat([]complex64{1}, n)
				for _, i := range []int{(want + 16) % n, (want + n - 16) % n} {
					values[i], samples[i] = nan, complex(nan, 0)
				}
				values[twin], samples[twin] = -2, 5
				values[want], samples[want] = -2, 3-4i
				if index, value := Max(values); index != want || value != -2 {
					t.Fatalf("Max with peaks at %d and %d = %d, %v", want, twin, index, value)
				}
				if index, value := MaxPower(samples); index != want || value != 25 {
					t.Fatalf("MaxPower with peaks at %d and %d = %d, %v", want, twin, index, value)
				}
			}
		}
	})
}

func TestPeakOfNothing(t *testing.T) {
	atEveryLevel(t, func(t *testing.T) {
		for _, n := range []int{0, copies} {
			if index, value := Max(slices.Repeat([]float32{nan}, n)); index != 0 || value != -inf {
				t.Errorf("Max of %d NaNs = %d, %v", n, index, value)
			}
			if index, value := MaxPower(make([]complex64, n)); index != 0 || value != 0 {
				t.Errorf("MaxPower of %d zeros = %d, %v", n, index, value)
			}
		}
	})
}
