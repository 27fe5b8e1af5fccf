package main

import (
	"fmt"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// As in package turbo.
const (
	maxExtrinsic = 1023
	damping      = 11 * (1 << 15) / 16 / 2
)

// The state to which a 0 leads from each state, and the parity bit that it
// sends. A 1 leads to that state xor 4, and sends the other parity bit.
var (
	nextState = []int{0, 4, 5, 1, 2, 6, 7, 3}
	parityBit = []int{0, 0, 1, 1, 1, 1, 0, 0}
)

// narrow is AVX2 on 128 bits.
var narrow = isa{"AVX2", 16, XMM}

func turbo() {
	infer()
	extrinsic()
}

// shuffle defines the VPSHUFB control that fills each state's lane from the
// lane that forward names in the low half, and backward in the high half.
func shuffle(name string, forward, backward func(state int) int) Mem {
	return table(name, func(i int) int {
		if i < 8 {
			return 0x0100 + 0x0202*forward(i)
		}
		return 0x0100 + 0x0202*backward(i-8)
	})
}

// trellis runs the forward recursion in the low half of a vector and the
// backward one in the high half, four steps at a time. Until they meet they
// store their metrics; from then on each finds there what the other left.
type trellis struct {
	isa
	neighbours [2]Mem // by input
	branches   [4]Mem // by step
	signs      Mem

	prior, parity reg.Register
	front, back   reg.Register // the lowest of the four bits in hand, for each recursion
	metrics       reg.VecVirtual
	stateZero     reg.VecVirtual // the control that copies state 0 to all
}

func newTrellis() *trellis {
	t := &trellis{isa: avx2, signs: table("signs", func(i int) int { return 1 - 2*(i/4%2) })}
	for input := range t.neighbours {
		t.neighbours[input] = shuffle(fmt.Sprint("neighbours", input),
			func(state int) int { return slices.Index(nextState, state^4*input) },
			func(state int) int { return nextState[state] ^ 4*input })
	}
	for step := range t.branches {
		t.branches[step] = shuffle(fmt.Sprint("branches", step),
			func(state int) int { return step + 4*parityBit[slices.Index(nextState, state)] },
			func(state int) int { return 3 - step + 4*parityBit[state] })
	}
	return t
}

// load returns the four values in hand, twice over in each half.
func (t *trellis) load(array reg.Register) reg.VecVirtual {
	return t.emit(VPBLENDD, U8(0xF0), t.emit(VPBROADCASTQ, element(array, t.back, 2)), t.emit(VPBROADCASTQ, element(array, t.front, 2)))
}

// advance takes four steps. In each it shows visit the metrics of the paths
// that go on with a 0 and with a 1, while t.metrics is still that before the step.
func (t *trellis) advance(visit func(step int, zero, one reg.VecVirtual)) {
	sumsAndDifferences := t.emit(VPADDW, t.load(t.prior), t.emit(VPSIGNW, t.signs, t.load(t.parity)))
	for step, control := range t.branches {
		branch := t.emit(VPSHUFB, control, sumsAndDifferences)
		zero := t.emit(VPADDW, branch, t.emit(VPSHUFB, t.neighbours[0], t.metrics))
		one := t.emit(VPSUBW, branch, t.emit(VPSHUFB, t.neighbours[1], t.metrics))
		visit(step, zero, one)
		VPMAXSW(zero, one, t.metrics)
	}
	VPSUBW(t.emit(VPSHUFB, t.stateZero, t.metrics), t.metrics, t.metrics)
}

// fold halves the lanes of two vectors by taking maxima, and interleaves them.
func (m isa) fold(unpackLow, unpackHigh func(...Op), a, b reg.VecVirtual) reg.VecVirtual {
	return m.emit(VPMAXSW, m.emit(unpackLow, b, a), m.emit(unpackHigh, b, a))
}

func infer() {
	t := newTrellis()
	t.function("infer", "func(posterior, prior, parity, ends, scratch *int16, n int)", func() {
		posterior, scratch := argument("posterior"), Mem{Base: argument("scratch")}
		t.prior, t.parity, t.front, t.back = argument("prior"), argument("parity"), zeroed(), argument("n")
		t.metrics, t.stateZero = t.emit(VMOVDQU, Mem{Base: argument("ends")}), t.constant16(0x0100)
		SUBQ(U8(4), t.back)

		Label("approach")
		t.advance(func(step int, _, _ reg.VecVirtual) {
			VMOVDQU(t.emit(VPERM2I128, U8(1), t.metrics, t.metrics), scratch.Offset(step*t.bytes))
		})
		ADDQ(U32(4*t.bytes), scratch.Base)
		ADDQ(U8(4), t.front)
		SUBQ(U8(4), t.back)
		CMPQ(t.front, t.back)
		JLT(LabelRef("approach"))

		Label("part")
		SUBQ(U32(4*t.bytes), scratch.Base)
		var best [4]reg.VecVirtual
		t.advance(func(step int, zero, one reg.VecVirtual) {
			beyond := t.emit(VMOVDQU, scratch.Offset((3-step)*t.bytes))
			best[step] = t.fold(VPUNPCKLWD, VPUNPCKHWD, t.emit(VPADDW, beyond, zero), t.emit(VPADDW, beyond, one))
		})
		pairs := t.fold(VPUNPCKLQDQ, VPUNPCKHQDQ,
			t.fold(VPUNPCKLDQ, VPUNPCKHDQ, best[0], best[1]), t.fold(VPUNPCKLDQ, VPUNPCKHDQ, best[2], best[3]))
		ratios := t.emit(VPHSUBW, pairs, pairs)
		VMOVQ(ratios.AsX(), element(posterior, t.front, 2))
		VMOVQ(narrow.emit(VPSHUFLW, U8(0x1B), narrow.emit(VEXTRACTI128, U8(1), ratios)), element(posterior, t.back, 2))
		ADDQ(U8(4), t.front)
		SUBQ(U8(4), t.back)
		JGE(LabelRef("part"))
	})
}

func extrinsic() {
	m := narrow
	m.function("extrinsic", "func(said, posterior, prior, systematic *int16, n int) int", func() {
		said, posterior, prior, systematic := argument("said"), argument("posterior"), argument("prior"), argument("systematic")
		factor, top, bottom := m.constant16(damping), m.constant16(maxExtrinsic), m.constant16(-maxExtrinsic)
		ones, sum := m.constant16(1), m.constant(0)
		each("next", argument("n"), 8, func(i reg.Register) {
			known := m.emit(VMOVDQU, element(prior, i, 2))
			learnt := m.emit(VPSUBW, m.emit(VPADDW, known, known), m.emit(VMOVDQU, element(posterior, i, 2)))
			learnt = m.emit(VPMAXSW, bottom, m.emit(VPMINSW, top, m.emit(VPMULHRSW, factor, learnt)))
			VMOVDQU(m.emit(VPADDW, element(systematic, i, 2), learnt), element(said, i, 2))
			VPADDD(m.emit(VPMADDWD, ones, m.emit(VPABSW, learnt)), sum, sum)
		})
		VPHADDD(sum, sum, sum)
		VPHADDD(sum, sum, sum)
		total := GP64()
		VMOVD(sum, total.As32())
		Store(total, ReturnIndex(0))
	})
}
