package ofdm

import (
	"math"

	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// taperSamples is the length of the window's two slopes. They overlap to 1
// across a period, which keeps subcarriers apart when that is no whole number.
const taperSamples = 4

// A chirp takes the DFT of a period that is no FFT size, as a convolution
// (Bluestein): ik = (i² + k² − (k−i)²)/2.
type chirp struct {
	before, after []complex64
	kernel        []complex64 // the spectrum of the convolution's chirp
}

func newChirp(period float64, outputs int) *chirp {
	inputs := int(math.Ceil(period)) + taperSamples
	size := fft.NextSize(inputs + outputs - 1)
	c := &chirp{before: make([]complex64, inputs), after: make([]complex64, outputs), kernel: make([]complex64, size)}
	turns := func(i int) float64 { return float64(i*i) / (2 * period) }
	slope := func(x float64) float64 { return (1 - math.Cos(math.Pi*min(max(x/taperSamples, 0), 1))) / 2 }
	for i := range c.before {
		x := float64(i) + 0.5
		c.before[i] = Phasor(slope(x)-slope(x-period), -turns(i))
	}
	for k := range c.after {
		c.after[k] = Phasor(1/float64(size), -turns(k))
	}
	for m := 1 - inputs; m < outputs; m++ {
		c.kernel[(m+size)%size] = Phasor(1, turns(m))
	}
	fft.New(size).Forward(c.kernel, c.kernel)
	return c
}

// transform replaces the samples at the head of work by the first outputs bins.
func (c *chirp) transform(plan *fft.Plan, work []complex64, outputs int) {
	head := work[:len(c.before)]
	vec.Mul(head, head, c.before)
	clear(work[len(head):])
	plan.Forward(work, work)
	plan.Correlate(work, work, c.kernel)
	vec.Mul(work[:outputs], work[:outputs], c.after[:outputs])
}
