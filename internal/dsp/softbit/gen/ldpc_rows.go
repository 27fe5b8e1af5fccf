package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of a link.
const readField, writeField = 0, 4

func field(link reg.Register, offset int) reg.Register {
	r := GP64()
	MOVL(Mem{Base: link, Disp: offset}, r.As32())
	return r
}

func address(of Mem) reg.Register {
	r := GP64()
	LEAQ(of, r)
	return r
}

// linkRange returns the addresses of the first and the last link.
func linkRange() (first, last reg.Register) {
	first = argument("links")
	return first, address(element(first, argument("degree"), linkBytes).Offset(-linkBytes))
}

func holds() {
	m := avx2
	m.function("holds", "func(beliefs *int16, links *uint32, degree, z int) bool", func() {
		beliefs, broken := argument("beliefs"), m.constant(0)
		first, last := linkRange()
		each("chunk", argument("z"), m.bytes/2, func(i reg.Register) {
			chunk, link, sum := address(element(beliefs, i, 2)), address(Mem{Base: first}), m.constant(0)
			Label("edge")
			VXORPS(element(chunk, field(link, readField), 2), sum, sum)
			ADDQ(U8(linkBytes), link)
			CMPQ(link, last)
			JBE(LabelRef("edge"))
			VORPS(sum, broken, broken)
		})
		result := GP8()
		VPTEST(m.constant16(-1<<15), broken)
		SETEQ(result)
		Store(result, ReturnIndex(0))
	})
}

// update keeps, for each chunk of checks, one vector an edge in messages and in
// scratch. All beliefs are read before any is written, as each column comes back
// in another rotation. Lanes past z repeat the first ones, so their stores may
// overlap the second copy of the column.
func (m isa) update() {
	m.function("update", "func(beliefs, messages, scratch *int16, links *uint32, degree, z int)", func() {
		beliefs, messages, scratch, z := argument("beliefs"), argument("messages"), argument("scratch"), argument("z")
		first, last := linkRange()
		top, bottom, kneeVector := m.constant16(maxMessage), m.constant16(-maxMessage), m.constant16(knee)
		limit := func(v reg.VecVirtual) reg.VecVirtual { return m.emit(VPMAXSW, bottom, m.emit(VPMINSW, top, v)) }
		curve := func(x reg.VecVirtual) reg.VecVirtual {
			size := m.emit(VPABSW, x)
			rest := m.emit(VPSUBUSW, size, kneeVector)
			return m.emit(VPADDW, size, m.emit(VPSRLW, U8(9), m.emit(VPMULLW, rest, rest)))
		}
		combine := func(a, b, dst reg.VecVirtual) reg.VecVirtual {
			together, apart := curve(m.emit(VPADDW, b, a)), curve(m.emit(VPSUBW, b, a))
			VPSRAW(U8(1), m.emit(VPSUBW, apart, together), dst)
			return dst
		}
		place := zeroed()
		message, before := element(messages, place, 1), element(scratch, place, 1)

		each("forward", z, m.bytes/2, func(i reg.Register) {
			chunk, link := address(element(beliefs, i, 2)), address(Mem{Base: first})
			hear := func() reg.VecVirtual {
				heard := m.emit(VPSUBW, message, m.emit(VMOVUPS, element(chunk, field(link, readField), 2)))
				VMOVUPS(heard, message)
				ADDQ(U8(linkBytes), link)
				ADDQ(U8(m.bytes), place)
				return heard
			}
			upTo := limit(hear())
			Label("hear")
			VMOVUPS(upTo, before)
			combine(upTo, limit(hear()), upTo)
			CMPQ(link, last)
			JB(LabelRef("hear"))
			VMOVUPS(upTo, before)
			hear()
		})

		chunkBytes := argument("degree")
		IMUL3Q(U32(m.bytes), chunkBytes, chunkBytes)
		XORL(place.As32(), place.As32())
		each("backward", z, m.bytes/2, func(i reg.Register) {
			chunk, link := address(element(beliefs, i, 2)), address(Mem{Base: last})
			again := address(element(chunk, z, 2))
			say := func(said reg.VecVirtual) reg.VecVirtual {
				heard := m.emit(VMOVUPS, message)
				belief, write := m.emit(VPADDW, heard, said), field(link, writeField)
				VMOVUPS(said, message)
				VMOVUPS(belief, element(chunk, write, 2))
				VMOVUPS(belief, element(again, write, 2))
				return heard
			}
			back := func() {
				SUBQ(U8(m.bytes), place)
				SUBQ(U8(linkBytes), link)
			}
			LEAQ(element(place, chunkBytes, 1).Offset(-m.bytes), place)
			after := limit(say(m.emit(VMOVUPS, before)))
			back()
			Label("say")
			combine(after, limit(say(combine(m.emit(VMOVUPS, before), after, m.vector()))), after)
			back()
			CMPQ(link, first)
			JA(LabelRef("say"))
			say(after)
			ADDQ(chunkBytes, place)
		})
	})
}
