package fft

import (
	"math"
	"slices"
	"sync"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

type direction int

const (
	forward direction = iota
	inverse
)

// A pass splits each of stride interleaved transforms into radix smaller ones.
// For every group g and every q below stride it sets
//
//	dst[(g*radix+k)*stride+q] = twiddle(g, k) * DFT_j(src[j*span+g*stride+q])[k]
//
// where span = groups*stride and twiddle(g, k) = exp(∓2πj*g*k/(groups*radix)).
type pass struct {
	radix, groups, stride int
	// twiddles holds, by direction, those of k ≥ 1 in the order they are used.
	twiddles [2][]complex64
}

// A schedule is the part of a plan that never changes, and is shared.
type schedule struct {
	level  simd.Level
	passes []pass
}

// kernels says what each level has, fastest first.
var kernels = [...]struct {
	width        int   // complex values in a vector
	first, later []int // radices
}{
	simd.Generic: {1, []int{4, 5, 3, 2}, []int{4, 5, 3, 2}},
	simd.NEON:    {2, []int{8}, []int{8, 4, 6, 5, 3, 2}},
	simd.AVX2:    {4, []int{8}, []int{8, 4, 6, 5, 3, 2}},
	simd.AVX512:  {8, []int{16, 8}, []int{8, 16, 12, 10, 4, 6, 5, 3, 2}},
}

var schedules sync.Map // scheduleKey → *schedule

type scheduleKey struct {
	size  int
	level simd.Level
}

func sharedSchedule(n int) *schedule {
	key := scheduleKey{n, simd.Current()}
	s, ok := schedules.Load(key)
	if !ok {
		s, _ = schedules.LoadOrStore(key, newSchedule(n, key.level))
	}
	return s.(*schedule)
}

func newSchedule(n int, highest simd.Level) *schedule {
	s := &schedule{}
	var radices []int
	for _, level := range simd.Levels() {
		if found := chooseRadices(n, level); found != nil && level <= highest {
			s.level, radices = level, found
		}
	}
	roots := newRoots(n)
	stride := 1
	for _, radix := range radices {
		p := pass{radix: radix, groups: n / stride / radix, stride: stride}
		if stride == 1 {
			p.setTwiddles(roots, kernels[s.level].width)
		} else {
			p.setTwiddles(roots, 1)
		}
		s.passes = append(s.passes, p)
		stride *= radix
	}
	return s
}

// chooseRadices returns the fewest passes that make n points at a level, or nil
// if its first pass cannot fill whole vectors.
func chooseRadices(n int, level simd.Level) (best []int) {
	k := kernels[level]
	for _, first := range k.first {
		if n%(first*k.width) == 0 {
			later := factorise(n/first, k.later)
			slices.Reverse(later) // ending on radix 8 measures up to a fifth faster
			best = shorter(best, first, later)
		}
	}
	return best
}

// factorise returns the fewest radices whose product is n, preferring those
// listed earlier, or nil if there are none.
func factorise(n int, radices []int) (best []int) {
	if n == 1 {
		return []int{}
	}
	for i, radix := range radices {
		if n%radix == 0 {
			best = shorter(best, radix, factorise(n/radix, radices[i:]))
		}
	}
	return best
}

// shorter returns head and tail if they improve on best.
func shorter(best []int, head int, tail []int) []int {
	if tail == nil || best != nil && len(best) <= 1+len(tail) {
		return best
	}
	return append([]int{head}, tail...)
}

// setTwiddles lays the twiddles out for a kernel that takes width groups at once.
func (p *pass) setTwiddles(roots roots, width int) {
	count := p.groups * (p.radix - 1)
	forwards, inverses := aligned(count)[:0], aligned(count)[:0]
	for start := 0; start < p.groups; start += width {
		for k := 1; k < p.radix; k++ {
			for g := start; g < start+width; g++ {
				w := roots.power(g * k * p.stride)
				forwards, inverses = append(forwards, complex(real(w), -imag(w))), append(inverses, w)
			}
		}
	}
	p.twiddles = [2][]complex64{forward: forwards, inverse: inverses}
}

// roots gives the powers of exp(2πj/n) from two short tables, since a Sincos for
// each would cost more than a hundred transforms.
type roots struct{ coarse, fine []complex128 }

const fineRoots = 64

func newRoots(n int) roots {
	table := func(count, step int) []complex128 {
		values := make([]complex128, count)
		for i := range values {
			sin, cos := math.Sincos(2 * math.Pi * float64(i*step) / float64(n))
			values[i] = complex(cos, sin)
		}
		return values
	}
	return roots{table(n/fineRoots+1, fineRoots), table(fineRoots, 1)}
}

func (r roots) power(i int) complex64 { return complex64(r.coarse[i/fineRoots] * r.fine[i%fineRoots]) }
