package softbit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/codetest"
)

var nan, inf = float32(math.NaN()), float32(math.Inf(1))

func TestAddAround(t *testing.T) {
	soft := make([]float32, 3)
	if AddAround(soft, []float32{1, 2, 4, 8, nan, 32, 64}, 2); !slices.Equal(soft, []float32{2, 36, 73}) {
		t.Errorf("got %v", soft)
	}
}

func TestQuantize(t *testing.T) {
	got := make([]int16, 6)
	if Quantize(got, []float32{1, -0.4, 30, -inf, nan, 0.1}, 2, 100); !slices.Equal(got, []int16{4, -2, 100, -100, 0, 0}) {
		t.Errorf("got %v", got)
	}
}

func TestRootGainFindsTheUsefulBits(t *testing.T) {
	for _, size := range []float32{1e-37, 1, 3, 1e34} {
		for _, rest := range []float32{0, nan, size / 1000} {
			soft := slices.Repeat([]float32{rest}, 900)
			copy(soft[100:], slices.Repeat([]float32{size, -size}, 150))
			copy(soft[500:], slices.Repeat([]float32{1000 * size, inf}, 30))
			if root, ok := RootGain(soft, 16); !ok || size*root*root < 15.9 || size*root*root > 32 {
				t.Errorf("%v among %v becomes %v", size, rest, size*root*root)
			}
		}
	}
	if _, ok := RootGain([]float32{0, 0, nan, 0, 0, 1}, 16); ok {
		t.Error("one bit in six is enough")
	}
}

// operands are everything a kernel reads or writes.
type operands struct {
	llr, soft []float32
	beliefs   []int16
	packed    []byte
}

func newOperands(n int) operands {
	random := rand.New(rand.NewPCG(uint64(n), 0))
	o := operands{make([]float32, n), codetest.Noise(random, make([]float32, n)), make([]int16, 8*n), make([]byte, n)}
	for i := range o.llr {
		o.llr[i] = float32(math.Round(random.NormFloat64()*2000) / 8) // some fall halfway between two beliefs
	}
	o.llr[random.IntN(n)] = []float32{nan, inf, -inf, 0}[n%4]
	for i := range o.beliefs {
		o.beliefs[i] = int16(random.Uint32()) >> random.IntN(16)
	}
	return o
}

func (o operands) equal(p operands) bool {
	return slices.Equal(o.soft, p.soft) && slices.Equal(o.beliefs, p.beliefs) && slices.Equal(o.packed, p.packed)
}

var kernels = map[string]func(o operands){
	"add":       func(o operands) { add(o.soft, o.llr) },
	"quantize":  func(o operands) { Quantize(o.beliefs[:len(o.llr)], o.llr, 2, 1000) },
	"packSigns": func(o operands) { PackSigns(o.packed, o.beliefs) },
}

func TestKernelsAgree(t *testing.T) {
	for name, kernel := range kernels {
		for n := 1; n < 150; n++ {
			result := func() operands { o := newOperands(n); kernel(o); return o }
			if levels := codetest.Differing(result, operands.equal); levels != nil {
				t.Fatalf("%s on %v differs for %d values", name, levels, n)
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	o := newOperands(1024)
	for name, kernel := range kernels {
		codetest.Benchmark(b, name, func() { kernel(o) })
	}
}
