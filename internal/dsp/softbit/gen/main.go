// Gen writes the amd64 kernels of the package that -pkg names; kernels.go there
// says what each computes. It is a module of its own so that building pwsrx does
// not need avo.
package main

import (
	"flag"
	"fmt"
	"reflect"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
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
	flag.Parse()
	packages := map[string]func(){"softbit": softbit, "ldpc": ldpc, "turbo": turbo, "conv": conv}
	packages[flag.Lookup("pkg").Value.String()]()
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

// emit adds an instruction whose last operand is a new vector. Avo's
// instructions differ in their count of parameters, hence the reflection.
func (m isa) emit(instruction any, sources ...Op) reg.VecVirtual {
	v := m.vector()
	var operands []reflect.Value
	for _, operand := range append(sources, v) {
		operands = append(operands, reflect.ValueOf(operand))
	}
	reflect.ValueOf(instruction).Call(operands)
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

// table defines 16 lanes of 16 bits in memory.
func table(name string, lane func(i int) int) Mem {
	at := GLOBL(name, RODATA|NOPTR)
	for i := range 16 {
		DATA(2*i, U16(lane(i)))
	}
	return at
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

// eraseNaN turns NaN into zero.
func (m isa) eraseNaN(v reg.VecVirtual) reg.VecVirtual {
	const ordered = 7
	return m.emit(VANDPS, m.emit(VCMPPS, U8(ordered), v, v), v)
}

// joinHalves mends the order after an instruction that packs two vectors into
// one in each 128-bit half by itself.
func (m isa) joinHalves(v reg.VecVirtual) reg.VecVirtual { return m.emit(VPERMQ, U8(0xD8), v) }
