package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// As in package ldpc.
const (
	maxMessage = 1023
	knee       = 255
	linkBytes  = 8
)

func ldpc() {
	peak()
	gatherPairs()
	holds()
	avx2.update()
	avx512.update()
}

func peak() {
	m := avx2
	m.function("peak", "func(soft *float32, n int) float32", func() {
		soft, magnitude, top := argument("soft"), m.constant(math.MaxInt32), m.constant(0)
		cover(argument("n"), 16, func(i reg.Register) {
			at := element(soft, i, 4)
			VPMAXUD(m.emit(VPMAXUD, m.emit(VANDPS, at, magnitude), m.emit(VANDPS, at.Offset(m.bytes), magnitude)), top, top)
		})
		VPMAXUD(m.emit(VPERMQ, U8(0x4E), top), top, top)
		VPMAXUD(m.emit(VPSHUFD, U8(0x4E), top), top, top)
		VPMAXUD(m.emit(VPSHUFD, U8(0xB1), top), top, top)
		Store(top.AsX(), ReturnIndex(0))
	})
}

func gatherPairs() {
	m := avx2
	m.function("gatherPairs", "func(soft, llr *float32, n int)", func() {
		soft, llr := argument("soft"), argument("llr")
		each("next", argument("n"), 8, func(i reg.Register) {
			from, to := element(llr, i, 8), element(soft, i, 4)
			even := m.joinHalves(m.emit(VSHUFPS, U8(0x88), from.Offset(m.bytes), m.emit(VMOVUPS, from)))
			VMOVUPS(m.emit(VADDPS, to, m.eraseNaN(even)), to)
		})
	})
}
