package ldpc

import (
	"math"
	"sync"
)

//go:generate go -C ../../internal/dsp/softbit/gen run . -out ../../../../phy/ldpc/avx_amd64.s -stubs ../../../../phy/ldpc/avx_amd64.go -pkg ldpc

// The plain Go kernels. Their vector twins give the same results bit for bit.

const (
	// maxMessage bounds what a check hears and says, and the channel too. No
	// column has over 30 edges, so a belief fits 16 bits without saturating.
	maxMessage = 1023
	filler     = 2 * maxMessage

	knee = 255
)

// peakGo returns the largest magnitude, or NaN if there is one.
func peakGo(soft []float32) float32 {
	var top uint32
	for _, v := range soft {
		top = max(top, math.Float32bits(v)<<1)
	}
	return math.Float32frombits(top >> 1)
}

// gatherGo adds every stride-th value of llr to soft, but for NaN.
func gatherGo(soft, llr []float32, stride int) {
	for i := range soft {
		if v := llr[i*stride]; !math.IsNaN(float64(v)) {
			soft[i] += v
		}
	}
}

// curve holds 2 ln(2 cosh(x/2)) for x from -2048 to 2047, at x mod 4096, as |x|
// plus a parabola that ends at knee.
type curve [4096]int16

var sharedCurve = sync.OnceValue(func() *curve {
	var c curve
	for i := range c {
		size := min(i, len(c)-i)
		rest := max(0, knee-size)
		c[i] = int16(size + rest*rest>>9)
	}
	return &c
})

// combine gives the belief in the exclusive or of two bits. With |x| for the
// curve it would be min-sum: sign(a) sign(b) min(|a|, |b|). The parabola takes
// off what min-sum overrates, and so follows sum-product at every code rate.
func (c *curve) combine(a, b int16) int16 {
	return (c[(a+b)&4095] - c[(a-b)&4095]) >> 1
}

func limit(v int16) int16 { return max(-maxMessage, min(maxMessage, v)) }

// updateGo runs the z checks of one row, which has three edges or more. Each
// edge gets the combination of those before it and those after it. The layout
// of messages and scratch is each kernel's own.
func updateGo(beliefs, messages, scratch []int16, links []link, z int) {
	c, last := sharedCurve(), len(links)-1
	part := func(s []int16, i int) []int16 { return s[i*z:][:z] }
	for e, at := range links {
		heard, belief := part(messages, e), beliefs[at.read:][:z]
		for i := range heard {
			heard[i] = belief[i] - heard[i]
		}
	}
	for i, v := range part(messages, 0) {
		scratch[i] = limit(v)
	}
	for e := 1; e < last; e++ {
		heard, before, upTo := part(messages, e), part(scratch, e-1), part(scratch, e)
		for i, v := range heard {
			upTo[i] = c.combine(before[i], limit(v))
		}
	}
	after := part(scratch, last)
	for e := last; e >= 0; e-- {
		heard, belief := part(messages, e), beliefs[links[e].write:][:z]
		before := part(scratch, max(e-1, 0))
		switch e {
		case last:
			for i, v := range heard {
				heard[i], belief[i], after[i] = before[i], v+before[i], limit(v)
			}
		case 0:
			for i, v := range heard {
				heard[i], belief[i] = after[i], v+after[i]
			}
		default:
			for i, v := range heard {
				said := c.combine(before[i], after[i])
				heard[i], belief[i], after[i] = said, v+said, c.combine(after[i], limit(v))
			}
		}
		copy(beliefs[int(links[e].write)+z:], belief)
	}
}

// holdsGo reports whether the signs of the beliefs satisfy all z checks of a row.
func holdsGo(beliefs []int16, links []link, z int) bool {
	for i := range z {
		var sum int16
		for _, at := range links {
			sum ^= beliefs[int(at.read)+i]
		}
		if sum < 0 {
			return false
		}
	}
	return true
}
