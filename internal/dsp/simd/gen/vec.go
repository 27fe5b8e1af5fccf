package main

import (
	"math"
	"math/bits"
)

// vecKernels take n, a multiple of 16, as the number of float32 in the first
// slice, or as the number of powers. A uint64 carries a pair of float32.
var vecKernels = []kernel{
	{name: "fromCI8", parameters: "dst *complex64, raw *byte, n int", body: func(m machine) { fromIntegers(m, 1, m.loadInt8) }},
	{name: "fromCI16", parameters: "dst *complex64, raw *byte, n int", body: func(m machine) { fromIntegers(m, 2, m.loadInt16) }},
	{name: "fromCF32", parameters: "dst *complex64, raw *byte, n int", body: fromFloats},
	{name: "mix", parameters: "dst, src, ramp, steps *complex64, n int, offset, start uint64", results: "next uint64", body: mix},
	{name: "mul", parameters: "dst, a, b *complex64, n int, flip uint64", body: mul},
	{name: "conj", parameters: "dst, src *complex64, n int", body: conj},
	{name: "addScaled", parameters: "dst, src *complex64, n int, gain uint64", body: addScaled},
	{name: "dot", parameters: "a, b *complex64, n int", results: "straight, crossed uint64", body: dot},
	{name: "sum", parameters: "a *complex64, n int", results: "total uint64", body: sum},
	{name: "addPower", parameters: "acc *float32, src *complex64, n int, scale uint64", body: addPower},
	{name: "maxPower", parameters: "src *complex64, ramp *uint32, n int", results: "index, peak uint64", body: maxPower},
	{name: "max", parameters: "src *float32, ramp *uint32, n int", results: "index, peak uint64", body: maxReal},
	{name: "dotReal", parameters: "a, b *float32, n int", results: "total uint64", body: dotReal},
	{name: "mulReal", parameters: "dst, a, b *float32, n int", body: mulReal},
	{name: "addScaledReal", parameters: "dst, src *float32, n int, gain uint64", body: addScaledReal},
}

// A stream is a pointer that moves by size bytes for each vector of work.
type stream struct {
	pointer scalar
	size    int
}

func (s stream) at(i int) address { return address{s.pointer, i * s.size} }

func floats(m machine, name string) stream { return stream{m.argument(name), vectorBytes(m)} }

// blocks takes what it can of n in rounds of unroll vectors.
func blocks(m machine, n scalar, unroll int, streams []stream, body func(i int)) {
	repeat(m, n, unroll*m.lanes(), func() {
		for i := range unroll {
			body(i)
		}
		for _, s := range streams {
			m.advance(s.pointer, unroll*s.size)
		}
	})
}

// elementwise covers n, 16 lanes to a round.
func elementwise(m machine, streams []stream, body func(i int)) {
	blocks(m, m.argument("n"), 16/m.lanes(), streams, body)
}

// chains is how many sums or phasors run side by side to hide their latency.
const chains = 4

// accumulate covers n, and returns count sums, each folded into a pair of lanes.
func accumulate(m machine, count int, streams []stream, body func(i int, sums []vector)) []vector {
	zero := constant(m, 0)
	var sums [chains][]vector
	for i := range sums {
		for range count {
			sums[i] = append(sums[i], m.clone(zero))
		}
	}
	n := m.argument("n")
	blocks(m, n, chains, streams, func(i int) { body(i, sums[i]) })
	blocks(m, n, 1, streams, func(i int) { body(i, sums[i]) })
	totals := make([]vector, count)
	for j := range totals {
		low, high := m.apply(opAdd, sums[0][j], sums[1][j]), m.apply(opAdd, sums[2][j], sums[3][j])
		totals[j] = fold(m, opAdd, m.apply(opAdd, low, high), 2)
	}
	return totals
}

func fromIntegers(m machine, bytes int, load func(address) vector) {
	dst, raw := floats(m, "dst"), stream{m.argument("raw"), bytes * m.lanes()}
	scale := constant(m, math.Ldexp(1, 1-8*bytes))
	elementwise(m, []stream{dst, raw}, func(i int) { m.store(dst.at(i), m.apply(opMul, load(raw.at(i)), scale)) })
}

func fromFloats(m machine) {
	dst, raw := floats(m, "dst"), floats(m, "raw")
	zero, magnitude := constant(m, 0), constantBits(m, signBit-1)
	tooLarge := constantBits(m, math.Float32bits(1e9)+1)
	elementwise(m, []stream{dst, raw}, func(i int) {
		x, y := m.load(raw.at(i)), m.clone(zero)
		m.replaceIfGreater(y, x, tooLarge, m.apply(opAnd, x, magnitude))
		m.store(dst.at(i), y)
	})
}

// mix takes ramp[i] = w^i and steps[i] = w^(2^i), and returns the next phasor.
func mix(m machine) {
	dst, src, steps := floats(m, "dst"), floats(m, "src"), m.argument("steps")
	stepOver := func(vectors int) factor {
		return m.broadcastFactor(address{steps, complexBytes * bits.TrailingZeros(uint(vectors*m.lanes()/2))})
	}
	offset := m.broadcast(m.argument("offset"))
	phasors := []vector{m.broadcast(m.argument("start"))}
	m.multiply(phasors[0], m.loadFactor(address{base: m.argument("ramp")}))
	for len(phasors) < chains {
		step := stepOver(len(phasors))
		for _, phasor := range phasors {
			later := m.clone(phasor)
			m.multiply(later, step)
			phasors = append(phasors, later)
		}
	}
	n := m.argument("n")
	for _, unroll := range []int{chains, 1} {
		step := stepOver(unroll)
		blocks(m, n, unroll, []stream{dst, src}, func(i int) {
			x := m.apply(opSub, m.load(src.at(i)), offset)
			m.multiply(x, m.factor(phasors[i]))
			m.store(dst.at(i), x)
			m.multiply(phasors[i], step)
		})
	}
	m.result("next", phasors[0])
}

// mul flips the given bits of b first, which can conjugate it.
func mul(m machine) {
	dst, a, b := floats(m, "dst"), floats(m, "a"), floats(m, "b")
	flip := m.broadcast(m.argument("flip"))
	elementwise(m, []stream{dst, a, b}, func(i int) {
		x := m.apply(opXor, m.load(b.at(i)), flip)
		m.multiply(x, m.loadFactor(a.at(i)))
		m.store(dst.at(i), x)
	})
}

func conj(m machine) {
	dst, src := floats(m, "dst"), floats(m, "src")
	flip := m.broadcast(m.immediate(signBit << 32))
	elementwise(m, []stream{dst, src}, func(i int) { m.store(dst.at(i), m.apply(opXor, m.load(src.at(i)), flip)) })
}

func addScaled(m machine) {
	dst, src := floats(m, "dst"), floats(m, "src")
	gain := m.factor(m.broadcast(m.argument("gain")))
	elementwise(m, []stream{dst, src}, func(i int) {
		x := m.load(src.at(i))
		m.multiply(x, gain)
		m.store(dst.at(i), m.apply(opAdd, x, m.load(dst.at(i))))
	})
}

// dot returns the sums of (a.re*b.re, a.im*b.im) and of (a.re*b.im, a.im*b.re).
func dot(m machine) {
	a, b := floats(m, "a"), floats(m, "b")
	totals := accumulate(m, 2, []stream{a, b}, func(i int, sums []vector) {
		x, y := m.load(a.at(i)), m.load(b.at(i))
		m.addProduct(sums[0], x, y)
		m.addProduct(sums[1], x, m.exchange(y, 1))
	})
	m.result("straight", totals[0])
	m.result("crossed", totals[1])
}

func sum(m machine) {
	a := floats(m, "a")
	m.result("total", accumulate(m, 1, []stream{a}, func(i int, sums []vector) {
		m.update(opAdd, sums[0], m.load(a.at(i)))
	})[0])
}

func dotReal(m machine) {
	a, b := floats(m, "a"), floats(m, "b")
	m.result("total", accumulate(m, 1, []stream{a, b}, func(i int, sums []vector) {
		m.addProduct(sums[0], m.load(a.at(i)), m.load(b.at(i)))
	})[0])
}

func mulReal(m machine) {
	dst, a, b := floats(m, "dst"), floats(m, "a"), floats(m, "b")
	elementwise(m, []stream{dst, a, b}, func(i int) { m.store(dst.at(i), m.apply(opMul, m.load(a.at(i)), m.load(b.at(i)))) })
}

// addScaledTo adds gain times each vector that next gives to dst.
func addScaledTo(m machine, dst, src stream, gain scalar, next func(i int) vector) {
	scale := m.broadcast(gain)
	elementwise(m, []stream{dst, src}, func(i int) {
		x := m.load(dst.at(i))
		m.addProduct(x, next(i), scale)
		m.store(dst.at(i), x)
	})
}

func addScaledReal(m machine) {
	src := floats(m, "src")
	addScaledTo(m, floats(m, "dst"), src, m.argument("gain"), func(i int) vector { return m.load(src.at(i)) })
}

// powerStream reads two vectors of src for each vector of powers.
func powerStream(m machine) (src stream, next func(i int) vector) {
	src = stream{m.argument("src"), 2 * vectorBytes(m)}
	powers := m.powers()
	return src, func(i int) vector {
		low := src.at(i)
		return powers(m.load(low), m.load(address{low.base, low.offset + vectorBytes(m)}))
	}
}

func addPower(m machine) {
	src, next := powerStream(m)
	addScaledTo(m, floats(m, "acc"), src, m.argument("scale"), next)
}

func maxPower(m machine) {
	src, next := powerStream(m)
	findPeak(m, src, 0, next)
}

func maxReal(m machine) {
	src := floats(m, "src")
	findPeak(m, src, math.Inf(-1), func(i int) vector { return m.load(src.at(i)) })
}

// findPeak returns the first largest value above floor, and its index. It takes
// ramp[i] = i.
func findPeak(m machine, src stream, floor float64, next func(i int) vector) {
	peaks, indices := constant(m, floor), constantBits(m, 0)
	position, step := m.load(address{base: m.argument("ramp")}), constantBits(m, uint32(m.lanes()))
	elementwise(m, []stream{src}, func(i int) {
		x := next(i)
		m.replaceIfGreater(indices, position, x, peaks)
		m.update(opMax, peaks, x)
		m.update(opAddUint, position, step)
	})
	peak := fold(m, opMax, peaks, 1)
	m.replaceIfGreater(indices, constantBits(m, math.MaxUint32), peak, peaks)
	m.result("index", fold(m, opMinUint, indices, 1))
	m.result("peak", peak)
}
