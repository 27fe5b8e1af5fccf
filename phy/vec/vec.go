// Package vec holds the vector kernels of the signal path.
//
// Slices may have any length and alignment. The length of the first one rules,
// and a shorter source panics. A destination may be the same slice as a source,
// but must not overlap it otherwise. Nothing allocates.
//
// Each function gives whole blocks to the widest vector instructions that the
// CPU has, and does the rest in plain Go.
package vec

import (
	"math"
	"unsafe"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// Floats views x as alternating real and imaginary parts.
func Floats(x []complex64) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(x))), 2*len(x))
}

// A block is what every kernel can take at once.
const (
	blockFloats  = 16
	blockSamples = blockFloats / 2
)

// whole returns how many of n elements the assembly is to take.
func whole(n, block int) int {
	if simd.Current() == simd.Generic {
		return 0
	}
	return n &^ (block - 1)
}

// first returns n elements of s. Unlike s[:n], it does not reach past len(s).
func first[T any](s []T, n int) []T { return s[:n:len(s)] }

// pack and unpack carry a pair of float32 to and from the assembly.
func pack(x complex64) uint64 {
	return uint64(math.Float32bits(real(x))) | uint64(math.Float32bits(imag(x)))<<32
}

func unpack(bits uint64) complex64 {
	return complex(math.Float32frombits(uint32(bits)), math.Float32frombits(uint32(bits>>32)))
}

// mul stays in float32, where Go's own operator goes through float64.
func mul(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}

func conj(x complex64) complex64 { return complex(real(x), -imag(x)) }

func power(x complex64) float32 { return real(x)*real(x) + imag(x)*imag(x) }
