// Package seq makes the pseudo-random sequence of TS 38.211 5.2.1, which
// scrambles every channel and gives every DM-RS.
package seq

import (
	"math"
	"math/bits"
	"sync"
	"unsafe"
)

const (
	warmUp      = 1600 // N_c
	bitsPerStep = 28   // all that one step of the 31-bit registers can give
	stepMask    = 1<<bitsPerStep - 1
)

// Gold gives c(n) from n = 0 on.
type Gold struct {
	x1, x2 uint32
}

// warmed holds the registers after the warm-up. x2 is linear in c_init, so one
// state for each bit of c_init gives all the others.
var warmed = sync.OnceValue(func() *[31]Gold {
	var states [31]Gold
	for bit := range states {
		states[bit] = Gold{x1: 1, x2: 1 << bit}
		states[bit].Skip(warmUp)
	}
	return &states
})

// NewGold starts the sequence for c_init.
func NewGold(init uint32) Gold {
	states := warmed()
	g := Gold{x1: states[0].x1}
	for init &= 1<<31 - 1; init != 0; init &= init - 1 {
		g.x2 ^= states[bits.TrailingZeros32(init)].x2
	}
	return g
}

// Next returns the next n bits, at most 28, with the first one lowest.
func (g *Gold) Next(n int) uint32 {
	mask := uint32(stepMask) >> (bitsPerStep - n)
	out := (g.x1 ^ g.x2) & mask
	g.x1 = g.x1>>n | (g.x1^g.x1>>3)&mask<<(31-n)
	g.x2 = g.x2>>n | (g.x2^g.x2>>1^g.x2>>2^g.x2>>3)&mask<<(31-n)
	return out
}

// Skip passes over n bits.
func (g *Gold) Skip(n int) {
	for ; n > 0; n -= bitsPerStep {
		g.Next(min(n, bitsPerStep))
	}
}

// Scramble adds the next bits to data, which holds one bit in each byte.
func (g *Gold) Scramble(data []byte) {
	for len(data) > 0 {
		n := min(len(data), bitsPerStep)
		word := g.Next(n)
		for i := range data[:n] {
			data[i] ^= byte(word>>i) & 1
		}
		data = data[n:]
	}
}

// signs holds the sign bits of four floats for each four bits.
var signs = func() (table [16][4]uint32) {
	for word := range table {
		for i := range table[word] {
			table[word][i] = uint32(word>>i) << 31
		}
	}
	return table
}()

// Descramble negates each soft bit for which the next bit is 1.
func (g *Gold) Descramble(llr []float32) {
	words := unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(llr))), len(llr))
	for ; len(words) >= bitsPerStep; words = words[bitsPerStep:] {
		word := g.Next(bitsPerStep)
		for i := 0; i < bitsPerStep; i, word = i+4, word>>4 {
			w, flip := (*[4]uint32)(words[i:]), &signs[word&15]
			w[0], w[1], w[2], w[3] = w[0]^flip[0], w[1]^flip[1], w[2]^flip[2], w[3]^flip[3]
		}
	}
	word := g.Next(len(words))
	for i := range words {
		words[i] ^= word >> i << 31
	}
}

const half = math.Sqrt2 / 2

var constellation = [4]complex64{complex(half, half), complex(-half, half), complex(half, -half), complex(-half, -half)}

// QPSK fills dst with symbols of unit power, each from the next two bits.
func (g *Gold) QPSK(dst []complex64) {
	for len(dst) > 0 {
		n := min(len(dst), bitsPerStep/2)
		word := g.Next(2 * n)
		for i := range dst[:n] {
			dst[i] = constellation[word&3]
			word >>= 2
		}
		dst = dst[n:]
	}
}

// Modulate maps pairs of bits, one in each byte, to QPSK (TS 38.211 5.1.3).
func Modulate(dst []complex64, data []byte) {
	for i := range dst {
		dst[i] = constellation[data[2*i]&1|data[2*i+1]&1<<1]
	}
}
