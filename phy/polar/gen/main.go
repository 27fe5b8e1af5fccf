// Gen writes the AVX2 kernels of package polar; kernels.go there says what each
// computes. It is a module of its own so that building pwsrx does not need avo.
package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	lanes       = 8
	vectorBytes = 32
	signBit     = 1 << 31
)

// laneNumbers holds 0 to 31.
var laneNumbers Mem

func main() {
	ConstraintExpr("!purego")
	laneNumbers = GLOBL("laneNumbers", RODATA|NOPTR)
	for i := range 32 {
		DATA(4*i, U32(i))
	}
	peak()
	add()
	minSum()
	addFlipped()
	for _, paths := range []width{8, 16, 32} {
		paths.spread()
		paths.charge()
		paths.fork()
		paths.follow()
		paths.merge()
	}
	Generate()
}

func function(name, signature string, body func()) {
	TEXT(name+"AVX2", NOSPLIT, signature)
	Pragma("noescape")
	body()
	VZEROUPPER()
	RET()
}

func argument(name string) reg.Register { return Load(Param(name), GP64()) }

// emit adds an instruction whose last operand is a new vector.
func emit(instruction func(...Op), sources ...Op) reg.VecVirtual {
	v := YMM()
	instruction(append(sources, v)...)
	return v
}

var constants = map[uint32]Mem{}

func constant(value uint32) reg.VecVirtual {
	if _, ok := constants[value]; !ok {
		constants[value] = ConstData(fmt.Sprintf("x%x", value), U32(value))
	}
	return emit(VPBROADCASTD, constants[value])
}

func zero() reg.VecVirtual {
	v := YMM()
	VXORPS(v, v, v)
	return v
}

// each runs body for every step values of the argument n, at least once. The
// body finds its place in an array through at.
func each(step int, body func(at func(array reg.Register) Mem)) {
	n, i := argument("n"), GP64()
	XORL(i.As32(), i.As32())
	Label("next")
	body(func(array reg.Register) Mem { return Mem{Base: array, Index: i, Scale: 4} })
	ADDQ(U8(step), i)
	CMPQ(i, n)
	JB(LabelRef("next"))
}

func peak() {
	function("peak", "func(soft *float32, n int) float32", func() {
		soft, magnitude, top := argument("soft"), constant(signBit-1), zero()
		each(lanes, func(at func(reg.Register) Mem) {
			VPMAXUD(emit(VANDPS, at(soft), magnitude), top, top)
		})
		for distance := lanes / 2; distance > 0; distance /= 2 {
			VPMAXUD(exchange(top, distance), top, top)
		}
		Store(top.AsX(), ReturnIndex(0))
	})
}

// exchange swaps lane i with lane i^distance.
func exchange(v reg.VecVirtual, distance int) reg.VecVirtual {
	if distance == 4 {
		return emit(VPERMQ, U8(0x4E), v)
	}
	return emit(VPSHUFD, [...]U8{1: 0xB1, 2: 0x4E}[distance], v)
}

func add() {
	function("add", "func(dst, a, b *float32, n int)", func() {
		dst, a, b := argument("dst"), argument("a"), argument("b")
		each(lanes, func(at func(reg.Register) Mem) {
			VMOVUPS(emit(VADDPS, at(b), emit(VMOVUPS, at(a))), at(dst))
		})
	})
}

func minSum() {
	function("minSum", "func(dst, a, b *float32, n int)", func() {
		dst, a, b, sign := argument("dst"), argument("a"), argument("b"), constant(signBit)
		each(lanes, func(at func(reg.Register) Mem) {
			x, y := emit(VMOVUPS, at(a)), emit(VMOVUPS, at(b))
			least := emit(VPMINUD, emit(VANDNPS, x, sign), emit(VANDNPS, y, sign))
			VMOVUPS(emit(VORPS, least, emit(VANDPS, emit(VXORPS, x, y), sign)), at(dst))
		})
	})
}

func addFlipped() {
	function("addFlipped", "func(dst, a, b *float32, n int, flips uint64)", func() {
		dst, a, b, flips := argument("dst"), argument("a"), argument("b"), argument("flips")
		numbers := emit(VMOVUPS, laneNumbers)
		each(lanes, func(at func(reg.Register) Mem) {
			low := XMM()
			VMOVQ(flips, low)
			signs := emit(VPSLLD, U8(31), emit(VPSRLVD, numbers, emit(VPBROADCASTD, low)))
			VMOVUPS(emit(VADDPS, at(b), emit(VXORPS, at(a), signs)), at(dst))
			SHRQ(U8(lanes), flips)
		})
	})
}
