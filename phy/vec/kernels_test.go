package vec

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// operands holds the slices of one call. Scalar results go to out.
type operands struct {
	dst, a, b []complex64
	raw       []byte
	out       complex64
}

// reals views the start of x as len(x) floats.
func reals(x []complex64) []float32 { return Floats(x)[:len(x)] }

func peak(index int, value float32) complex64 { return complex(float32(index), value) }

var calls = []struct {
	name    string
	sources int // how many of a and b must be as long as the first slice
	call    func(o *operands)
}{
	{"FromCI8", 0, func(o *operands) { FromCI8(o.dst, o.raw) }},
	{"FromCI16", 0, func(o *operands) { FromCI16(o.dst, o.raw) }},
	{"FromCF32", 0, func(o *operands) { FromCF32(o.dst, o.raw) }},
	{"Mix", 1, func(o *operands) { Mix(o.dst, o.a, 0.1-0.2i, 0.6+0.8i, -0.1234) }},
	{"Mul", 2, func(o *operands) { Mul(o.dst, o.a, o.b) }},
	{"MulConj", 2, func(o *operands) { MulConj(o.dst, o.a, o.b) }},
	{"Conj", 1, func(o *operands) { Conj(o.dst, o.a) }},
	{"AddScaled", 1, func(o *operands) { AddScaled(o.dst, o.a, 0.3-0.7i) }},
	{"AddPower", 1, func(o *operands) { AddPower(reals(o.dst), o.a, 0.7) }},
	{"MulReal", 2, func(o *operands) { MulReal(reals(o.dst), reals(o.a), reals(o.b)) }},
	{"AddScaledReal", 1, func(o *operands) { AddScaledReal(reals(o.dst), reals(o.a), -0.7) }},
	{"Dot", 1, func(o *operands) { o.out = Dot(o.dst, o.a) }},
	{"DotReal", 1, func(o *operands) { o.out = complex(DotReal(reals(o.dst), reals(o.a)), 0) }},
	{"Sum", 0, func(o *operands) { o.out = Sum(o.a) }},
	{"Energy", 0, func(o *operands) { o.out = complex(Energy(o.a), 0) }},
	{"MaxPower", 0, func(o *operands) { o.out = peak(MaxPower(o.a)) }},
	{"Max", 0, func(o *operands) { o.out = peak(Max(reals(o.a))) }},
}

const guard = 16

// newOperands returns slices that start skew elements into their buffers, and
// the whole buffer of dst.
func newOperands(n, skew int) (o *operands, buffer []complex64) {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	noise := func() []complex64 {
		x := make([]complex64, skew+n+guard)
		for i := range x {
			x[i] = complex(2*random.Float32()-1, 2*random.Float32()-1)
		}
		return x
	}
	raw := make([]byte, skew+8*n)
	for i := range raw {
		raw[i] = byte(random.Uint32())
	}
	buffer = noise()
	return &operands{dst: buffer[skew:][:n], a: noise()[skew:][:n], b: noise()[skew:][:n], raw: raw[skew:]}, buffer
}

func near(a, b complex64) bool {
	// Sums differ by the order of their terms.
	agree := func(x, y float32) bool { return x == y || math.Abs(float64(x-y)) <= 2e-5*(2+math.Abs(float64(y))) }
	return agree(real(a), real(b)) && agree(imag(a), imag(b))
}

func TestAssemblyAgreesWithGo(t *testing.T) {
	lengths := []int{127, 240, 1000, mixRun, mixRun + blockSamples + 3}
	for n := range 100 {
		lengths = append(lengths, n)
	}
	for _, c := range calls {
		for _, n := range lengths {
			for _, inPlace := range []bool{false, c.name != "AddPower"} {
				run := func(level simd.Level) []complex64 {
					defer simd.Force(level)()
					o, buffer := newOperands(n, n%7)
					if inPlace {
						o.a = o.dst
					}
					c.call(o)
					return append(buffer, o.out)
				}
				want := run(simd.Generic)
				for _, level := range simd.Levels()[1:] {
					if !slices.EqualFunc(run(level), want, near) {
						t.Errorf("%s of %d at %v (in place: %v) differs from Go", c.name, n, level, inPlace)
					}
				}
			}
		}
	}
}

func panics(f func()) (panicked bool) {
	defer func() { panicked = recover() != nil }()
	f()
	return false
}

func TestShortSourcePanics(t *testing.T) {
	const n = 64
	for _, c := range calls {
		for i := range c.sources {
			o, _ := newOperands(n, 0)
			source := []*[]complex64{&o.a, &o.b}[i]
			*source = (*source)[:n-1]
			if !panics(func() { c.call(o) }) {
				t.Errorf("%s read past the end of source %d", c.name, i)
			}
		}
	}
	for size, convert := range map[int]func([]complex64, []byte){2: FromCI8, 4: FromCI16, 8: FromCF32} {
		if !panics(func() { convert(make([]complex64, n), make([]byte, size*n-1, size*n)) }) {
			t.Errorf("converting samples of %d bytes read past the end", size)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	for _, c := range calls {
		o, _ := newOperands(100, 0)
		if n := testing.AllocsPerRun(10, func() { c.call(o) }); n != 0 {
			t.Errorf("%s allocates %v times", c.name, n)
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	for _, c := range calls {
		for _, n := range []int{240, 1024} {
			for _, level := range simd.Levels() {
				b.Run(fmt.Sprint(c.name, "/", n, "/", level), func(b *testing.B) {
					defer simd.Force(level)()
					o, _ := newOperands(n, 0)
					for b.Loop() {
						c.call(o)
					}
				})
			}
		}
	}
}
