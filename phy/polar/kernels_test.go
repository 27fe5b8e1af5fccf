package polar

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// operands are everything a kernel reads or writes.
type operands struct {
	soft, dst, costs           []float32
	signs, origin, later, keys []uint32
	flips                      uint64
}

func newOperands(seed uint64, width, rows int) operands {
	random := rand.New(rand.NewPCG(seed, seed))
	floats := func(n int, value func() float64) (s []float32) {
		for range n {
			s = append(s, float32(math.Round(value()*8)/7)) // coarse, so that there are ties and zeros
		}
		return s
	}
	words := func(n, below, shift int) (s []uint32) {
		for range n {
			s = append(s, uint32(random.IntN(below))<<shift)
		}
		return s
	}
	n := width * rows
	return operands{
		soft: floats(2*n, random.NormFloat64), dst: make([]float32, n), costs: floats(width, random.ExpFloat64),
		signs: words(2*n, 2, 31), origin: words(width, width, 0), later: words(width, width, 0),
		keys: make([]uint32, width), flips: random.Uint64(),
	}
}

var kernels = []struct {
	name string
	run  func(o *operands, n int)
}{
	{"peak", func(o *operands, n int) { o.dst[0] = peak(o.soft[:n-3]) }},
	{"add", func(o *operands, n int) { add(o.dst[:n-3], o.soft, o.soft[n:]) }},
	{"minSum", func(o *operands, n int) { minSum(o.dst, o.soft, o.soft[n:]) }},
	{"addFlipped", func(o *operands, n int) { addFlipped(o.dst[:min(n, maxLeaf)], o.soft, o.soft[n:], o.flips) }},
	{"spread", func(o *operands, n int) { spread(o.dst, o.soft[:n/len(o.costs)]) }},
	{"charge", func(o *operands, n int) { charge(o.costs, o.soft[:n]) }},
	{"fork", func(o *operands, n int) { fork(o.keys, o.origin, o.signs[:n], o.costs, o.soft[:n]) }},
	{"follow", func(o *operands, n int) { follow(o.dst, o.soft, o.signs[:n], o.origin) }},
	{"merge", func(o *operands, _ int) { merge(o.signs, o.origin, o.later) }},
}

func TestKernelsAgree(t *testing.T) {
	for _, kernel := range kernels {
		for seed := range 120 {
			width, rows := minPaths<<(seed%3), 1<<(seed%5)
			result := func(level simd.Level) operands {
				defer simd.Force(level)()
				o := newOperands(uint64(seed), width, rows)
				kernel.run(&o, width*rows)
				return o
			}
			want := result(simd.Generic)
			for _, level := range simd.Levels()[1:] {
				got := result(level)
				if !slices.Equal(got.dst, want.dst) || !slices.Equal(got.costs, want.costs) || !slices.Equal(got.keys, want.keys) ||
					!slices.Equal(got.signs, want.signs) || !slices.Equal(got.origin, want.origin) {
					t.Fatalf("%s on %v, %d rows of %d:\n got %v\nwant %v", kernel.name, level, rows, width, got, want)
				}
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, kernel := range kernels {
		for _, level := range simd.Levels() {
			b.Run(fmt.Sprint(kernel.name, "/", level), func(b *testing.B) {
				defer simd.Force(level)()
				o := newOperands(1, minPaths, 16)
				for b.Loop() {
					kernel.run(&o, len(o.dst))
				}
			})
		}
	}
}
