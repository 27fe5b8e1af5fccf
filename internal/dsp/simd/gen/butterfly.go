package main

import "math"

// A transform emits a small DFT across vectors. It may change its inputs.
type transform func(x []vector) []vector

// butterflies builds transforms, loading their constants once, outside the loop.
type butterflies struct {
	m machine
	// turn gives the direction: turn*exchange(x, 1) is -jx forward, jx inverse.
	turn      vector
	constants map[constantKey]vector
}

type constantKey struct {
	value   float32
	turning bool
}

func newButterflies(m machine) *butterflies {
	turn := m.broadcast(m.argument("turn"))
	return &butterflies{m, turn, map[constantKey]vector{{1, true}: turn}}
}

func (b *butterflies) constant(key constantKey) vector {
	v, ok := b.constants[key]
	if !ok {
		v = constant(b.m, float64(key.value))
		if key.turning {
			b.m.update(opMul, v, b.turn)
		}
		b.constants[key] = v
	}
	return v
}

func (b *butterflies) plain(x float64) vector   { return b.constant(constantKey{float32(x), false}) }
func (b *butterflies) turning(x float64) vector { return b.constant(constantKey{float32(x), true}) }

func (b *butterflies) sumAndDifference(x, y vector) (sum, difference vector) {
	return b.m.apply(opAdd, x, y), b.m.apply(opSub, x, y)
}

// plusMinus returns x ± scale*y, and changes x.
func (b *butterflies) plusMinus(x, y, scale vector) (plus, minus vector) {
	plus = b.m.clone(x)
	b.m.addProduct(plus, y, scale)
	b.m.subProduct(x, y, scale)
	return plus, x
}

// transform handles 3 and 5 directly, and halves even sizes by decimation in time.
func (b *butterflies) transform(size int) transform {
	switch size {
	case 1:
		return func(x []vector) []vector { return x }
	case 3:
		return b.transform3()
	case 5:
		return b.transform5()
	}
	half := size / 2
	inner := b.transform(half)
	joins := make([]func(even, odd vector) (vector, vector), half)
	for k := range joins {
		joins[k] = b.join(k, size)
	}
	return func(x []vector) []vector {
		var even, odd []vector
		for i := range half {
			even, odd = append(even, x[2*i]), append(odd, x[2*i+1])
		}
		even, odd = inner(even), inner(odd)
		y := make([]vector, size)
		for k, join := range joins {
			y[k], y[k+half] = join(even[k], odd[k])
		}
		return y
	}
}

// join gives even ± w*odd, for w the kth power of the root of unity.
func (b *butterflies) join(k, size int) func(even, odd vector) (plus, minus vector) {
	m := b.m
	if k == 0 {
		return b.sumAndDifference
	}
	if 4*k == size {
		return func(even, odd vector) (vector, vector) { return b.plusMinus(even, m.exchange(odd, 1), b.turn) }
	}
	// Writing w as cos*(1 ∓ j tan) leaves nothing but fused multiply-adds.
	angle := 2 * math.Pi * float64(min(k, size/2-k)) / float64(size)
	cos, tan := b.plain(math.Cos(angle)), b.turning(math.Tan(angle))
	return func(even, odd vector) (plus, minus vector) {
		if 4*k < size {
			m.addProduct(odd, m.exchange(odd, 1), tan)
			return b.plusMinus(even, odd, cos)
		}
		// Past a quarter turn, both cos and tan are negative.
		m.subProduct(odd, m.exchange(odd, 1), tan)
		minus, plus = b.plusMinus(even, odd, cos)
		return plus, minus
	}
}

func (b *butterflies) transform3() transform {
	m := b.m
	half, sin := b.plain(0.5), b.turning(math.Sin(2*math.Pi/3))
	return func(x []vector) []vector {
		sum, difference := b.sumAndDifference(x[1], x[2])
		y0 := m.apply(opAdd, x[0], sum)
		m.subProduct(x[0], sum, half)
		y1, y2 := b.plusMinus(x[0], m.exchange(difference, 1), sin)
		return []vector{y0, y1, y2}
	}
}

func (b *butterflies) transform5() transform {
	m := b.m
	const angle = 2 * math.Pi / 5
	cos1, minusCos2 := b.plain(math.Cos(angle)), b.plain(-math.Cos(2*angle))
	sin1, ratio := b.turning(math.Sin(angle)), b.plain(math.Sin(2*angle)/math.Sin(angle))
	return func(x []vector) []vector {
		sum1, difference1 := b.sumAndDifference(x[1], x[4])
		sum2, difference2 := b.sumAndDifference(x[2], x[3])
		y0 := m.apply(opAdd, x[0], m.apply(opAdd, sum1, sum2))

		even1, even2 := m.clone(x[0]), x[0]
		m.addProduct(even1, sum1, cos1)
		m.subProduct(even1, sum2, minusCos2)
		m.subProduct(even2, sum1, minusCos2)
		m.addProduct(even2, sum2, cos1)

		odd1, minusOdd2 := m.clone(difference1), difference2
		m.addProduct(odd1, difference2, ratio)
		m.subProduct(minusOdd2, difference1, ratio)

		y1, y4 := b.plusMinus(even1, m.exchange(odd1, 1), sin1)
		y3, y2 := b.plusMinus(even2, m.exchange(minusOdd2, 1), sin1)
		return []vector{y0, y1, y2, y3, y4}
	}
}
