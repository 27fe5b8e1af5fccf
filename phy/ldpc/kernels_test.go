package ldpc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// operands are everything a kernel on flat arrays reads or writes.
type operands struct{ llr, soft []float32 }

func newOperands(n int) operands {
	random := rand.New(rand.NewPCG(uint64(n), 0))
	o := operands{make([]float32, 2*n), make([]float32, n)}
	for i := range o.llr {
		o.llr[i] = float32(random.NormFloat64())
		o.soft[i/2] = random.Float32()
	}
	o.llr[random.IntN(2*n)] = float32([]float64{math.NaN(), math.Inf(1), math.Inf(-1), 0}[n%4])
	return o
}

var kernels = []struct {
	name string
	run  func(o operands, n int)
}{
	{"peak", func(o operands, n int) { o.soft[0] = peak(o.llr[:n]) }},
	{"gather even", func(o operands, _ int) { gather(o.soft, o.llr, 2) }},
	{"gather odd", func(o operands, _ int) { gather(o.soft, o.llr[1:], 2) }},
}

func TestKernelsAgree(t *testing.T) {
	same := func(a, b float32) bool { return a == b || math.IsNaN(float64(a)) && math.IsNaN(float64(b)) }
	for _, kernel := range kernels {
		for n := 1; n < 150; n++ {
			result := func(level simd.Level) operands {
				defer simd.Force(level)()
				o := newOperands(n)
				kernel.run(o, n)
				return o
			}
			want := result(simd.Generic)
			for _, level := range simd.Levels()[1:] {
				got := result(level)
				if !slices.EqualFunc(got.soft, want.soft, same) {
					t.Fatalf("%s on %v differs for %d values", kernel.name, level, n)
				}
			}
		}
	}
}

// TestRowKernelsAgree compares the beliefs that update leaves, and the verdict
// of holds, for every lifting size.
func TestRowKernelsAgree(t *testing.T) {
	c, seen := newChannel(7), map[shape]bool{}
	for bits := 8; bits <= maxBits; bits += 8 {
		for _, b := range []Block{{bits, 0.3}, {bits, 0.8}} {
			shape, _ := b.shape()
			if shape.dataBits = 0; seen[shape] {
				continue
			}
			seen[shape] = true
			_, soft := c.receive(t, b, 2*SoftLen(b), float64(c.random.IntN(8)-10), 0)
			result := func(level simd.Level) (beliefs []int16, holds bool) {
				defer simd.Force(level)()
				d := &c.codec.decoder
				c.codec.Decode(soft, b, 3)
				for column := range d.columns() {
					beliefs = append(beliefs, d.beliefs[column*d.stride:][:2*d.z]...)
				}
				return beliefs, d.coreHolds()
			}
			want, wantHolds := result(simd.Generic)
			for _, level := range simd.Levels()[1:] {
				if got, holds := result(level); !slices.Equal(got, want) || holds != wantHolds {
					t.Fatalf("%v differs for %+v", level, b)
				}
			}
		}
	}
}

func TestHoldsSeesEveryCheck(t *testing.T) {
	const z = 44
	links := []link{{read: 0}, {read: 128}, {read: 256}}
	for _, level := range simd.Levels() {
		restore := simd.Force(level)
		for i := range z {
			beliefs := make([]int16, 384)
			beliefs[links[i%3].read+uint32(i)] = -1
			oneWrong := holds(beliefs, links, z)
			beliefs[links[(i+1)%3].read+uint32(i)] = -300
			if oneWrong || !holds(beliefs, links, z) {
				t.Errorf("%v misjudges check %d", level, i)
			}
		}
		restore()
	}
}

func BenchmarkKernels(b *testing.B) {
	c := newChannel(8)
	_, soft := c.receive(b, typical, typicalBits, 15, 0)
	d, o := &c.codec.decoder, newOperands(80)
	run := func(name string, kernel func()) {
		for _, level := range simd.Levels() {
			b.Run(fmt.Sprint(name, "/", level), func(b *testing.B) {
				defer simd.Force(level)()
				c.codec.Decode(soft, typical, 1)
				for b.Loop() {
					kernel()
				}
			})
		}
	}
	for _, kernel := range kernels {
		run(kernel.name, func() { kernel.run(o, len(o.soft)) })
	}
	run("update", func() { d.updateRow(1, false) })
	run("holds", func() { d.coreHolds() })
}
