package main

import (
	"math"
	"strings"
)

// A vector is a virtual register of float32 lanes. Complex values lie in it as
// they do in memory, real part first.
type vector int

// A scalar is a virtual register holding an integer, a pointer, or the bits of
// two float32.
type scalar int

// An address is a pointer plus a number of bytes.
type address struct {
	base   scalar
	offset int
}

// A factor is a complex vector in the form its machine multiplies by fastest.
type factor struct{ re, im vector }

// An operation works on each lane by itself.
type operation int

const (
	opAdd operation = iota
	opSub
	opMul
	opMax // the first operand if the second is NaN
	opAnd
	opXor
	opAddUint
	opMinUint
)

// A machine emits the instructions of one instruction set. Methods that return
// a register leave their operands alone; the others change their first operand.
type machine interface {
	// name ends the name of each function, and is that of its simd.Level.
	name() string
	// lanes is the number of float32 in a vector.
	lanes() int
	// registers is the number of vector registers.
	registers() int

	// function emits k around the instructions that its body gives.
	function(k kernel)
	argument(name string) scalar
	// result returns the first two lanes of v as a uint64.
	result(name string, v vector)

	immediate(bits uint64) scalar
	times(s scalar, n int) scalar
	advance(s scalar, n int)
	advanceBy(s, n scalar)
	newLabel() string
	label(name string)
	jumpIfBelow(s scalar, n int, label string)
	jumpIfAtLeast(s scalar, n int, label string)

	load(a address) vector
	loadInt8(a address) vector
	loadInt16(a address) vector
	store(a address, v vector)
	// broadcast repeats a pair of lanes.
	broadcast(pair scalar) vector
	clone(v vector) vector
	// exchange swaps lane i with lane i^distance.
	exchange(v vector, distance int) vector
	// transpose turns a square of complex values.
	transpose(rows []vector) []vector

	apply(op operation, a, b vector) vector
	update(op operation, a, b vector)
	addProduct(sum, a, b vector)
	subProduct(sum, a, b vector)
	// replaceIfGreater sets v to value in the lanes where a > b.
	replaceIfGreater(v, value, a, b vector)
	// powers prepares, outside a loop, to take |x|² of two complex vectors.
	powers() func(low, high vector) vector

	factor(v vector) factor
	loadFactor(a address) factor
	broadcastFactor(a address) factor
	multiply(v vector, f factor)
}

// A kernel is a function written once for all machines.
type kernel struct {
	name string
	// parameters and results are Go source. Each is eight bytes wide.
	parameters, results string
	// wide keeps the kernel for machines with 16 lanes.
	wide bool
	body func(m machine)
}

func (k kernel) fits(m machine) bool { return !k.wide || m.lanes() == 16 }

func (k kernel) signature() string {
	if k.results == "" {
		return "(" + k.parameters + ")"
	}
	return "(" + k.parameters + ") (" + k.results + ")"
}

// names lists the names in a Go parameter list.
func names(list string) []string {
	var found []string
	for item := range strings.SplitSeq(list, ",") {
		if words := strings.Fields(item); len(words) > 0 {
			found = append(found, words[0])
		}
	}
	return found
}

const (
	floatBytes   = 4
	complexBytes = 8
	signBit      = 1 << 31
)

func vectorBytes(m machine) int { return m.lanes() * floatBytes }

// constant fills a vector with x.
func constant(m machine, x float64) vector {
	return constantBits(m, math.Float32bits(float32(x)))
}

func constantBits(m machine, bits uint32) vector {
	return m.broadcast(m.immediate(uint64(bits)<<32 | uint64(bits)))
}

// repeat runs body while step can be taken from count.
func repeat(m machine, count scalar, step int, body func()) {
	top, end := m.newLabel(), m.newLabel()
	m.jumpIfBelow(count, step, end)
	m.label(top)
	body()
	m.advance(count, -step)
	m.jumpIfAtLeast(count, step, top)
	m.label(end)
}

// unlessZero runs body unless s is zero or nil.
func unlessZero(m machine, s scalar, body func()) {
	end := m.newLabel()
	m.jumpIfBelow(s, 1, end)
	body()
	m.label(end)
}

// fold combines, in every lane, all lanes that lie a multiple of distance apart.
func fold(m machine, op operation, v vector, distance int) vector {
	for d := m.lanes() / 2; d >= distance; d /= 2 {
		v = m.apply(op, v, m.exchange(v, d))
	}
	return v
}
