package fft

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	oracle "github.com/mjibson/go-dsp/fft"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// toleranceDB is some 15 dB above the rounding of one float32.
const toleranceDB = -130

func noise(n int, seed uint64) []complex64 {
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	x := make([]complex64, n)
	for i := range x {
		x[i] = complex(random.Float32()-0.5, random.Float32()-0.5)
	}
	return x
}

func widen(x []complex64, gain complex128) []complex128 {
	wide := make([]complex128, len(x))
	for i := range x {
		wide[i] = gain * complex128(x[i])
	}
	return wide
}

func checkClose(t *testing.T, what string, got []complex64, want []complex128) {
	t.Helper()
	var signal, residue float64
	for i, w := range want {
		e := complex128(got[i]) - w
		signal += real(w * cmplx.Conj(w))
		residue += real(e * cmplx.Conj(e))
	}
	if dB := 10 * math.Log10(residue/signal); math.IsNaN(dB) || dB > toleranceDB {
		t.Errorf("%s of %d points: error %.1f dB", what, len(want), dB)
	}
}

func planAt(level simd.Level, n int) *Plan {
	defer simd.Force(level)()
	return New(n)
}

// guarded returns an unaligned copy of x, and a check that its surroundings are intact.
func guarded(t *testing.T, x []complex64) (inner []complex64, check func()) {
	guard := slices.Repeat([]complex64{7}, 9)
	buffer := slices.Concat(guard, x, guard)
	return buffer[len(guard):], func() {
		if !slices.Equal(buffer[:len(guard)], guard) || !slices.Equal(buffer[len(guard)+len(x):], guard) {
			t.Errorf("%d points: wrote outside the block", len(x))
		}
	}
}

func TestEveryLevelAgreesWithOracle(t *testing.T) {
	sizes := []int{4608, 5120, 6144, 8192, 15360, 16384, 32768}
	for n := range 4097 {
		if Supported(n) {
			sizes = append(sizes, n)
		}
	}
	for _, n := range sizes {
		x, template := noise(n, 1), noise(n, 2)
		product := widen(x, complex(float64(n), 0))
		wantInverse := oracle.IFFT(product)
		for i := range product {
			product[i] *= complex128(template[i])
		}
		wantForward, wantCorrelation := oracle.FFT(widen(x, 1)), oracle.IFFT(product)

		for _, level := range simd.Levels() {
			plan := planAt(level, n)
			check := func(name string, want []complex128, transform func(dst, src []complex64)) {
				dst, src := make([]complex64, n), slices.Clone(x)
				transform(dst, src)
				checkClose(t, level.String()+" "+name, dst, want)
				if !slices.Equal(src, x) {
					t.Errorf("%v %s of %d points changed its source", level, name, n)
				}
				block, checkGuards := guarded(t, x)
				transform(block, block)
				checkClose(t, level.String()+" "+name+" in place", block, want)
				checkGuards()
			}
			check("Forward", wantForward, plan.Forward)
			check("Inverse", wantInverse, plan.Inverse)
			check("Correlate", wantCorrelation, func(dst, src []complex64) { plan.Correlate(dst, src, template) })
			check("Correlate into its template", wantCorrelation, func(dst, src []complex64) { plan.Correlate(dst, template, src) })
		}
	}
}

func TestToneAtLargestSize(t *testing.T) {
	const bin = 77777
	tone, want := make([]complex64, maxSize), make([]complex128, maxSize)
	for i := range tone {
		tone[i] = complex64(cmplx.Rect(1, 2*math.Pi*math.Mod(float64(i)*bin/maxSize, 1)))
	}
	want[bin] = maxSize
	spectrum := make([]complex64, maxSize)
	for _, level := range simd.Levels() {
		planAt(level, maxSize).Forward(spectrum, tone)
		checkClose(t, level.String(), spectrum, want)
	}
}

func TestFastSizesUseTheirLevel(t *testing.T) {
	for n := NextSize(0); n != 0; n = NextSize(n + 1) {
		for _, level := range simd.Levels() {
			product := 1
			for _, radix := range chooseRadices(n, level) {
				product *= radix
			}
			if product != n {
				t.Errorf("%v has no passes for %d points", level, n)
			}
		}
	}
	for _, level := range simd.Levels() {
		if got := planAt(level, 768).level; got != level {
			t.Errorf("a plan made at %v runs at %v", level, got)
		}
	}
}

func TestSizes(t *testing.T) {
	for n, want := range map[int]bool{-4: false, 0: false, 1: true, 7: false, 1000: true, 1344: false, maxSize: true, 2 * maxSize: false} {
		if Supported(n) != want {
			t.Errorf("Supported(%d) = %v", n, !want)
		}
	}
	for n, want := range map[int]int{-1: 64, 64: 64, 65: 128, 385: 512, 1333: 1536, maxSize - 1: maxSize, math.MaxInt: 0} {
		if got := NextSize(n); got != want {
			t.Errorf("NextSize(%d) = %d, want %d", n, got, want)
		}
	}
}

func TestMisusePanics(t *testing.T) {
	plan, full := New(64), make([]complex64, 64)
	for name, misuse := range map[string]func(){
		"unsupported size":  func() { New(7) },
		"short destination": func() { plan.Forward(full[:63], full) },
		"short source":      func() { plan.Inverse(full, full[:63]) },
		"no template":       func() { plan.Correlate(full, full, nil) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			misuse()
		})
	}
}

func TestPlansOfOneSizeRunSideBySide(t *testing.T) {
	const n = 7680
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			plan, x := New(n), noise(n, seed)
			want := widen(x, n)
			plan.Forward(x, x)
			plan.Inverse(x, x)
			checkClose(t, "round trip", x, want)
		})
	}
	group.Wait()
}

func TestNoAllocation(t *testing.T) {
	plan := New(256)
	if n := testing.AllocsPerRun(10, func() {
		var x [256]complex64
		plan.Forward(x[:], x[:])
		plan.Correlate(x[:], x[:], x[:])
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkForward(b *testing.B) {
	for _, n := range []int{128, 256, 512, 768, 1024, 1280, 1536, 2048, 2560, 3072, 4096, 8192, 16384, 32768} {
		dst, src := make([]complex64, n), noise(n, 1)
		b.Run(fmt.Sprint(n, "/go-dsp"), func(b *testing.B) {
			wide := widen(src, 1)
			for b.Loop() {
				oracle.FFT(wide)
			}
		})
		for _, level := range simd.Levels() {
			b.Run(fmt.Sprint(n, "/", level), func(b *testing.B) {
				plan := planAt(level, n)
				for b.Loop() {
					plan.Forward(dst, src)
				}
			})
		}
	}
}

func BenchmarkCorrelate(b *testing.B) {
	for _, n := range []int{512, 1024, 2048, 4096} {
		dst, spectrum, template := make([]complex64, n), noise(n, 1), noise(n, 2)
		for _, level := range simd.Levels() {
			b.Run(fmt.Sprint(n, "/", level), func(b *testing.B) {
				plan := planAt(level, n)
				for b.Loop() {
					plan.Correlate(dst, spectrum, template)
				}
			})
		}
	}
}

func BenchmarkFirstPlan(b *testing.B) {
	for _, n := range []int{1024, 32768} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				newSchedule(n, simd.Current())
			}
		})
	}
}
