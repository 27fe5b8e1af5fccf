package main

import (
	"fmt"
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// conv keeps the 64 metrics in four vectors, in the order of their states.
func conv() {
	m := avx2
	var signs [3]Mem // of each stream, for a 0 in states 0 to 15
	for stream, taps := range [...]uint{0b1101101, 0b1001111, 0b1010111} {
		signs[stream] = table(fmt.Sprint("signs", stream), func(state int) int {
			return 1 - 2*(bits.OnesCount(uint(2*state)&taps)%2)
		})
	}
	m.function("advance", "func(metrics *int16, decisions *uint64, received *int16, n int)", func() {
		stored, decisions, received := Mem{Base: argument("metrics")}, argument("decisions"), argument("received")
		var metrics [4]reg.VecVirtual
		for i := range metrics {
			metrics[i] = m.emit(VMOVDQU, stored.Offset(i*m.bytes))
		}
		oddBytes := m.constant(0xFF00FF00)

		each("step", argument("n"), 1, func(i reg.Register) {
			signed := func(stream int) reg.VecVirtual {
				return m.emit(VPSIGNW, signs[stream], m.emit(VPBROADCASTW, element(received, i, 8).Offset(2*stream)))
			}
			// States 16 to 31 differ from 0 to 15 only in stream 0.
			first, others := signed(0), m.emit(VPADDW, signed(1), signed(2))
			var lower, upper [2]reg.VecVirtual
			for half, join := range [...]func(...Op){VPADDW, VPSUBW} {
				branch, low, high := m.emit(join, first, others), metrics[half], metrics[half+2]
				even, evenDecided := m.choose(m.emit(VPADDW, branch, low), m.emit(VPSUBW, branch, high))
				odd, oddDecided := m.choose(m.emit(VPSUBW, branch, low), m.emit(VPADDW, branch, high))
				decided := GP32()
				VPMOVMSKB(m.emit(VPBLENDVB, oddBytes, oddDecided, evenDecided), decided)
				MOVL(decided, element(decisions, i, 8).Offset(4*half))
				lower[half], upper[half] = m.emit(VPUNPCKLWD, odd, even), m.emit(VPUNPCKHWD, odd, even)
			}
			for half := range 2 {
				VINSERTI128(U8(1), upper[half].AsX(), lower[half], metrics[2*half])
				VPERM2I128(U8(0x31), upper[half], lower[half], metrics[2*half+1])
			}
		})

		for i, v := range metrics {
			VMOVDQU(v, stored.Offset(i*m.bytes))
		}
	})
}

// choose returns the better of two paths, and ones where that is the second.
func (m isa) choose(first, second reg.VecVirtual) (better, decided reg.VecVirtual) {
	return m.emit(VPMAXSW, second, first), m.emit(VPCMPGTW, first, second)
}
