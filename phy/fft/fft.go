// Package fft computes discrete Fourier transforms of complex64 data.
//
// It uses Stockham's algorithm: each pass reads one buffer and writes another,
// so that the result comes out in natural order. Sizes that are a multiple of 64
// use the widest vector instructions there are; NextSize finds one.
package fft

import (
	"fmt"
	"unsafe"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	maxSize      = 1 << 18
	fastMultiple = 64
)

// Supported reports whether New accepts n: 2^a 3^b 5^c, up to 2^18.
func Supported(n int) bool {
	if n < 1 || n > maxSize {
		return false
	}
	for _, prime := range [...]int{2, 3, 5} {
		for n%prime == 0 {
			n /= prime
		}
	}
	return n == 1
}

// NextSize returns the smallest fast size that is at least n, or 0 if n is
// above 2^18.
func NextSize(n int) int {
	if n > maxSize {
		return 0
	}
	size := (max(n, 1) + fastMultiple - 1) / fastMultiple * fastMultiple
	for !Supported(size) {
		size += fastMultiple
	}
	return size
}

// Plan transforms blocks of one size. It is not safe for concurrent use.
//
// Its methods work on the first n elements of each slice, and panic if there are
// fewer. The destination may be the same slice as a source, but must not overlap
// it otherwise. They do not allocate.
type Plan struct {
	*schedule
	scratch []complex64
}

// New returns a plan for n points. It panics unless Supported(n).
func New(n int) *Plan {
	if !Supported(n) {
		panic(fmt.Sprintf("fft: %d points is not 2^a 3^b 5^c up to %d", n, maxSize))
	}
	return &Plan{sharedSchedule(n), aligned(n)}
}

// Forward sets dst[k] to the sum of src[i]*exp(-2πj*i*k/n).
func (p *Plan) Forward(dst, src []complex64) { p.transform(dst, src, nil, forward) }

// Inverse sets dst[i] to the sum of src[k]*exp(2πj*i*k/n), without dividing by n.
func (p *Plan) Inverse(dst, src []complex64) { p.transform(dst, src, nil, inverse) }

// Correlate sets dst to the Inverse of spectrum*template. For a correlation,
// template is the conjugate of the spectrum of what is sought.
func (p *Plan) Correlate(dst, spectrum, template []complex64) {
	p.transform(dst, spectrum, p.block(template), inverse)
}

func (p *Plan) block(s []complex64) []complex64 { return s[:len(p.scratch):len(s)] }

func (p *Plan) transform(dst, src, template []complex64, d direction) {
	dst, src = p.block(dst), p.block(src)
	if template != nil && p.level == simd.Generic {
		vec.Mul(dst, src, template)
		src = dst
	}
	if len(p.passes) == 0 {
		copy(dst, src)
	}
	for i := range p.passes {
		// The first pass leaves dst alone, since it may be src. The last one
		// writes where it reads, so it can work in place.
		out := dst
		if i%2 == 0 && i < len(p.passes)-1 {
			out = p.scratch
		}
		switch pass := &p.passes[i]; {
		case p.level == simd.Generic:
			pass.runGeneric(out, src, d)
		case i == 0:
			pass.runFirst(p.level, out, src, template, d)
		default:
			pass.runLater(p.level, out, src, d)
		}
		src = out
	}
}

// aligned returns n elements that start on a cache line.
func aligned(n int) []complex64 {
	const lineBytes, elementBytes = 64, 8
	buffer := make([]complex64, n+lineBytes/elementBytes)
	skip := -uintptr(unsafe.Pointer(&buffer[0])) % lineBytes / elementBytes
	return buffer[skip:][:n]
}
