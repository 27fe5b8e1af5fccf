package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// As in package polar.
const (
	keyParent = 31
	keyShift  = 5 // of the chosen bit
	keyTag    = 63
)

// width is a number of paths, and row holds one value for each.
type (
	width int
	row   []reg.VecVirtual
)

func (w width) function(name, signature string, body func()) {
	function(fmt.Sprint(name, w), signature, body)
}

func (w width) load(from Mem) row {
	r := make(row, w/lanes)
	for i := range r {
		r[i] = emit(VMOVUPS, from.Offset(i*vectorBytes))
	}
	return r
}

func (r row) store(to Mem) {
	for i, v := range r {
		VMOVUPS(v, to.Offset(i*vectorBytes))
	}
}

// pick reads the row at from in the order of eight lane numbers.
func (w width) pick(from Mem, numbers reg.VecVirtual) reg.VecVirtual {
	if w == lanes {
		return emit(VPERMPS, from, numbers)
	}
	half, v := w/2, YMM()
	low, high := half.pick(from, numbers), half.pick(from.Offset(4*int(half)), numbers)
	isHigh := emit(VPSLLD, map[width]U8{8: 28, 16: 27}[half], numbers)
	VBLENDVPS(isHigh, high, low, v)
	return v
}

func (w width) spread() {
	w.function("spread", "func(rows, channel *float32, n int)", func() {
		rows, channel := argument("rows"), argument("channel")
		each(1, func(at func(reg.Register) Mem) {
			v := emit(VBROADCASTSS, at(channel))
			for i := range int(w / lanes) {
				VMOVUPS(v, Mem{Base: rows, Disp: i * vectorBytes})
			}
			ADDQ(U32(4*w), rows)
		})
	})
}

func (w width) charge() {
	w.function("charge", "func(costs, soft *float32, n int)", func() {
		costs, soft, nothing := Mem{Base: argument("costs")}, argument("soft"), zero()
		sums := w.load(costs)
		each(int(w), func(at func(reg.Register) Mem) {
			for i, sum := range sums {
				VSUBPS(emit(VMINPS, at(soft).Offset(i*vectorBytes), nothing), sum, sum)
			}
		})
		sums.store(costs)
	})
}

func (w width) fork() {
	w.function("fork", "func(keys, origin, signs *uint32, costs, soft *float32, n int)", func() {
		costs, soft, nothing := Mem{Base: argument("costs")}, argument("soft"), zero()
		zeros, ones := w.load(costs), w.load(costs)
		each(int(w), func(at func(reg.Register) Mem) {
			for i, v := range w.load(at(soft)) {
				VSUBPS(emit(VMINPS, v, nothing), zeros[i], zeros[i])
				VADDPS(emit(VMAXPS, v, nothing), ones[i], ones[i])
			}
		})
		tag := constant(keyTag)
		for i := range zeros {
			numbers := emit(VMOVUPS, laneNumbers.Offset(i*vectorBytes))
			zeros[i] = emit(VORPS, numbers, emit(VANDNPS, zeros[i], tag))
			ones[i] = emit(VORPS, emit(VORPS, numbers, constant(1<<keyShift)), emit(VANDNPS, ones[i], tag))
		}

		// A bitonic sort of both rows, without the steps that only order the losers.
		for size := 2; size <= int(w); size *= 2 {
			zeros.mergeRuns(size, 0)
			ones.mergeRuns(size, int(w))
		}
		best := make(row, len(zeros))
		for i := range best {
			best[i] = emit(VPMINUD, zeros[i], ones[i])
		}
		best.mergeRuns(int(w), 0)

		best.store(Mem{Base: argument("keys")})
		origin := Mem{Base: argument("origin")}
		for i, key := range best {
			VMOVUPS(emit(VANDPS, key, constant(keyParent)), origin.Offset(i*vectorBytes))
			VMOVUPS(emit(VANDNPS, key, tag), costs.Offset(i*vectorBytes))
			best[i] = emit(VPSLLD, U8(31), emit(VPSRLD, U8(keyShift), key))
		}
		signs, n := argument("signs"), argument("n")
		Label("fill")
		best.store(Mem{Base: signs})
		ADDQ(U32(4*w), signs)
		SUBQ(U8(w), n)
		JA(LabelRef("fill"))
	})
}

// mergeRuns sorts each bitonic run of size values, rising and falling in turn.
// The row's first value counts as number first.
func (r row) mergeRuns(size, first int) {
	falls := func(vector, lane int) bool { return (first+vector*lanes+lane)&size != 0 }
	for distance := size / 2; distance > 0; distance /= 2 {
		for i, v := range r {
			if distance < lanes {
				takesLarger := 0
				for lane := range lanes {
					if (lane&distance != 0) != falls(i, lane) {
						takesLarger |= 1 << lane
					}
				}
				other := exchange(v, distance)
				r[i] = YMM()
				VPBLENDD(U8(takesLarger), emit(VPMAXUD, v, other), emit(VPMINUD, v, other), r[i])
			} else if j := i ^ distance/lanes; j > i {
				r[i], r[j] = emit(VPMINUD, v, r[j]), emit(VPMAXUD, v, r[j])
				if falls(i, 0) {
					r[i], r[j] = r[j], r[i]
				}
			}
		}
	}
}

func (w width) follow() {
	w.function("follow", "func(dst, a, b *float32, signs, origin *uint32, n int)", func() {
		dst, a, b, signs := argument("dst"), argument("a"), argument("b"), argument("signs")
		origin := w.load(Mem{Base: argument("origin")})
		each(int(w), func(at func(reg.Register) Mem) {
			for i, numbers := range origin {
				flipped := emit(VXORPS, at(signs).Offset(i*vectorBytes), w.pick(at(a), numbers))
				VMOVUPS(emit(VADDPS, flipped, w.pick(at(b), numbers)), at(dst).Offset(i*vectorBytes))
			}
		})
	})
}

func (w width) merge() {
	w.function("merge", "func(left, right, origin, later *uint32, n int)", func() {
		left, right, origin := argument("left"), argument("right"), Mem{Base: argument("origin")}
		later := w.load(Mem{Base: argument("later")})
		moved := make(row, len(later))
		for i, numbers := range later {
			moved[i] = w.pick(origin, numbers)
		}
		moved.store(origin)
		each(int(w), func(at func(reg.Register) Mem) {
			for i, numbers := range later {
				moved[i] = emit(VXORPS, at(right).Offset(i*vectorBytes), w.pick(at(left), numbers))
			}
			moved.store(at(left))
		})
	})
}
