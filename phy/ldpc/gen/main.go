// Gen writes the amd64 kernels of package ldpc; kernels.go there says what each
// computes. It is a module of its own so that building pwsrx does not need avo.
package main

import (
	"fmt"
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

// isa is an instruction set.
type isa struct {
	name   string
	bytes  int // in a vector
	vector func() reg.VecVirtual
}

var avx2, avx512 = isa{"AVX2", 32, YMM}, isa{"AVX512", 64, ZMM}

func main() {
	ConstraintExpr("!purego")
	peak()
	gatherPairs()
	quantize()
	packSigns()
	holds()
	avx2.update()
	avx512.update()
	Generate()
}

func (m isa) function(name, signature string, body func()) {
	TEXT(name+m.name, NOSPLIT, signature)
	Pragma("noescape")
	body()
	VZEROUPPER()
	RET()
}

func argument(name string) reg.Register { return Load(Param(name), GP64()) }

// emit adds an instruction whose last operand is a new vector.
func (m isa) emit(instruction func(...Op), sources ...Op) reg.VecVirtual {
	v := m.vector()
	instruction(append(sources, v)...)
	return v
}

var constants = map[uint32]Mem{}

func (m isa) constant(value uint32) reg.VecVirtual {
	if _, ok := constants[value]; !ok {
		constants[value] = ConstData(fmt.Sprintf("x%x", value), U32(value))
	}
	return m.emit(VPBROADCASTD, constants[value])
}

func (m isa) constant16(value int16) reg.VecVirtual {
	return m.constant(uint32(uint16(value)) * 0x10001)
}

func zeroed() reg.GPVirtual {
	r := GP64()
	XORL(r.As32(), r.As32())
	return r
}

// each runs body with i = 0, step, ... below n, at least once.
func each(label string, n reg.Register, step int, body func(i reg.Register)) {
	i := zeroed()
	Label(label)
	body(i)
	ADDQ(U8(step), i)
	CMPQ(i, n)
	JB(LabelRef(label))
}

// cover is each for a body that may see a value twice: the last step is moved
// back to end at n, which is step or more.
func cover(n reg.Register, step int, body func(i reg.Register)) {
	last := GP64()
	LEAQ(Mem{Base: n, Disp: -step}, last)
	each("next", n, step, func(i reg.Register) {
		at := GP64()
		MOVQ(i, at)
		CMPQ(at, last)
		CMOVQHI(last, at)
		body(at)
	})
}

func element(array, i reg.Register, size uint8) Mem { return Mem{Base: array, Index: i, Scale: size} }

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

// eraseNaN turns NaN into zero.
func (m isa) eraseNaN(v reg.VecVirtual) reg.VecVirtual {
	const ordered = 7
	return m.emit(VANDPS, m.emit(VCMPPS, U8(ordered), v, v), v)
}

// joinHalves mends the order after an instruction that packs two vectors into
// one in each 128-bit half by itself.
func (m isa) joinHalves(v reg.VecVirtual) reg.VecVirtual { return m.emit(VPERMQ, U8(0xD8), v) }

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

func quantize() {
	m := avx2
	m.function("quantize", "func(dst *int16, soft *float32, n int, rootGain float32)", func() {
		dst, soft := argument("dst"), argument("soft")
		address, err := Param("rootGain").Resolve()
		if err != nil {
			panic(err)
		}
		gain := m.emit(VBROADCASTSS, address.Addr)
		top, bottom := m.constant(math.Float32bits(maxMessage)), m.constant(math.Float32bits(-maxMessage))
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
