package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func softbit() {
	add()
	quantize()
	packSigns()
}

func (m isa) floatArgument(name string) reg.VecVirtual {
	address, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return m.emit(VBROADCASTSS, address.Addr)
}

func add() {
	m := avx2
	m.function("add", "func(soft, llr *float32, n int)", func() {
		soft, llr := argument("soft"), argument("llr")
		each("next", argument("n"), 8, func(i reg.Register) {
			to := element(soft, i, 4)
			VMOVUPS(m.emit(VADDPS, to, m.eraseNaN(m.emit(VMOVUPS, element(llr, i, 4)))), to)
		})
	})
}

func quantize() {
	m := avx2
	m.function("quantize", "func(dst *int16, soft *float32, n int, rootGain, limit float32)", func() {
		dst, soft := argument("dst"), argument("soft")
		gain, top := m.floatArgument("rootGain"), m.floatArgument("limit")
		bottom := m.emit(VXORPS, m.constant(1<<31), top)
		convert := func(at Mem) reg.VecVirtual {
			v := m.eraseNaN(m.emit(VMULPS, gain, m.emit(VMULPS, at, gain)))
			return m.emit(VCVTPS2DQ, m.emit(VMAXPS, bottom, m.emit(VMINPS, top, v)))
		}
		cover(argument("n"), 16, func(i reg.Register) {
			at := element(soft, i, 4)
			VMOVUPS(m.joinHalves(m.emit(VPACKSSDW, convert(at.Offset(m.bytes)), convert(at))), element(dst, i, 2))
		})
	})
}

func packSigns() {
	m := avx2
	reverseEights := GLOBL("reverseEights", RODATA|NOPTR)
	for i := range 4 {
		DATA(8*i, U64(0x0001020304050607+0x0808080808080808*(i%2)))
	}
	m.function("packSigns", "func(dst *byte, beliefs *int16, n int)", func() {
		dst, beliefs, order := argument("dst"), argument("beliefs"), m.emit(VMOVUPS, reverseEights)
		cover(argument("n"), 4, func(i reg.Register) {
			twice, signs := GP64(), GP32()
			LEAQ(element(i, i, 1), twice)
			at := element(beliefs, twice, 8)
			narrow := m.joinHalves(m.emit(VPACKSSWB, at.Offset(m.bytes), m.emit(VMOVUPS, at)))
			VPMOVMSKB(m.emit(VPSHUFB, order, narrow), signs)
			MOVL(signs, element(dst, i, 1))
		})
	})
}
