package turbo

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/codetest"
)

// TestKernelsAgree includes inputs that are all at their limits, which would
// show a metric that overflows.
func TestKernelsAgree(t *testing.T) {
	c := newChannel(6)
	for trial := range 300 {
		n := int(qppTable[trial%len(qppTable)].size)
		draw := func(n, limit int) []int16 {
			values := make([]int16, n)
			for i := range values {
				switch trial % 3 {
				case 0:
					values[i] = int16(c.random.IntN(2*limit+1) - limit)
				case 1:
					values[i] = int16(limit * (1 - 2*c.random.IntN(2)))
				default:
					values[i] = int16(limit * (1 - 2*(c.random.IntN(20)/19)))
				}
			}
			return values
		}
		prior, parity, systematic := draw(n, maxReceived+maxExtrinsic), draw(n, maxReceived), draw(n, maxReceived)
		e := ends{last: [states]int16(draw(states, 2*tailSteps*maxReceived))}
		copy(e.first[1:], slices.Repeat([]int16{impossible}, states))
		if levels := codetest.Differing(func() []int16 {
			out := make([]int16, 2*n+2)
			infer(out[:n], prior, parity, &e, &c.codec.decoder.scratch)
			confidence := extrinsic(out[n:2*n], out, prior, systematic)
			return append(out, int16(confidence), int16(confidence>>16))
		}, slices.Equal); levels != nil {
			t.Fatalf("%v differs for %d bits in trial %d", levels, n, trial)
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	c := newChannel(7)
	payload, soft := c.receive(b, 1000, 3000, -1, 0)
	c.decodes(soft, payload)
	d := &c.codec.decoder
	codetest.Benchmark(b, "infer", func() { d.run(&d.constituents[0]) })
	codetest.Benchmark(b, "extrinsic", func() { extrinsic(d.said[:d.size], d.posterior[:], d.prior[:], d.constituents[0].systematic[:]) })
}

// BenchmarkReceive goes from the soft bits of one transmission, at a rate just below 1/3, to the payload.
func BenchmarkReceive(b *testing.B) {
	for _, bits := range []int{144, 904, 2216} {
		for _, snrDB := range []float64{20, 7, 0, -30} {
			c := newChannel(8)
			payload, llr := c.receive(b, bits, SoftLen(bits), snrDB, 0)
			start := layoutOf(bits).starts[0]
			llr = append(llr[start:], llr[:start]...)
			soft := make([]float32, len(llr))
			codetest.Benchmark(b, fmt.Sprintf("%dbits/%vdB", bits, snrDB), func() {
				clear(soft)
				if Accumulate(soft, llr, bits, 0); c.decodes(soft, payload) != (snrDB >= 0) {
					b.Fatal("the outcome is not the expected one")
				}
			})
		}
	}
}
