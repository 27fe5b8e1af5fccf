package main

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// x86 is the machine for AVX2 or AVX-512. Avo allocates its registers.
type x86 struct {
	avo     *build.Context
	avx512  bool
	vectors []reg.VecVirtual
	scalars []reg.GPVirtual
	labels  int
}

// assembleX86 returns the assembly of the kernels for both levels.
func assembleX86(kernels []kernel) ([]byte, error) {
	avo := build.NewContext()
	avo.ConstraintExpr("!purego")
	for _, k := range kernels {
		for _, m := range []*x86{{avo: avo}, {avo: avo, avx512: true}} {
			if k.fits(m) {
				m.function(k)
			}
		}
	}
	file, err := avo.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	text, err := printer.NewGoAsm(printer.Config{Name: generatorName}).Print(file)
	if err != nil {
		return nil, err
	}
	// Avo would go on to Y16, which exists only with AVX-512.
	for _, function := range regexp.MustCompile(`(?s)TEXT ·\w+AVX2\(.*?RET`).FindAll(text, -1) {
		if regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`).Match(function) {
			return nil, errors.New("an AVX2 kernel needs more than 16 registers")
		}
	}
	return text, nil
}

func pick[T any](m *x86, avx2, avx512 T) T {
	if m.avx512 {
		return avx512
	}
	return avx2
}

func (m *x86) name() string   { return pick(m, "AVX2", "AVX512") }
func (m *x86) lanes() int     { return pick(m, 8, 16) }
func (m *x86) registers() int { return pick(m, 16, 32) }

func (m *x86) newVector() (vector, reg.VecVirtual) {
	r := pick(m, m.avo.YMM, m.avo.ZMM)()
	m.vectors = append(m.vectors, r)
	return vector(len(m.vectors) - 1), r
}

func (m *x86) newScalar() (scalar, reg.GPVirtual) {
	r := m.avo.GP64()
	m.scalars = append(m.scalars, r)
	return scalar(len(m.scalars) - 1), r
}

// define emits an instruction whose last operand is a new vector.
func (m *x86) define(instruction func(...operand.Op), sources ...operand.Op) vector {
	v, r := m.newVector()
	instruction(append(sources, r)...)
	return v
}

func (m *x86) memory(a address) operand.Mem {
	return operand.Mem{Base: m.scalars[a.base], Disp: a.offset}
}

func (m *x86) function(k kernel) {
	m.avo.Function(k.name + m.name())
	m.avo.Attributes(attr.NOSPLIT)
	m.avo.SignatureExpr("func" + k.signature())
	k.body(m)
	m.avo.VZEROUPPER()
	m.avo.RET()
}

func (m *x86) argument(name string) scalar {
	s, r := m.newScalar()
	m.avo.Load(m.avo.Param(name), r)
	return s
}

func (m *x86) result(name string, v vector) {
	_, r := m.newScalar()
	m.avo.VMOVQ(m.vectors[v].AsX(), r)
	m.avo.Store(r, m.avo.Return(name))
}

func (m *x86) immediate(bits uint64) scalar {
	s, r := m.newScalar()
	m.avo.MOVQ(operand.U64(bits), r)
	return s
}

func (m *x86) times(s scalar, n int) scalar {
	product, r := m.newScalar()
	if n == 1 {
		m.avo.MOVQ(m.scalars[s], r)
	} else {
		m.avo.IMUL3Q(operand.I32(n), m.scalars[s], r)
	}
	return product
}

func (m *x86) advance(s scalar, n int) { m.avo.ADDQ(operand.I32(n), m.scalars[s]) }
func (m *x86) advanceBy(s, n scalar)   { m.avo.ADDQ(m.scalars[n], m.scalars[s]) }
func (m *x86) label(name string)       { m.avo.Label(name) }

func (m *x86) newLabel() string {
	m.labels++
	return fmt.Sprint("label", m.labels)
}

func (m *x86) jumpIfBelow(s scalar, n int, label string) {
	m.avo.CMPQ(m.scalars[s], operand.I32(n))
	m.avo.JB(operand.LabelRef(label))
}

func (m *x86) jumpIfAtLeast(s scalar, n int, label string) {
	m.avo.CMPQ(m.scalars[s], operand.I32(n))
	m.avo.JAE(operand.LabelRef(label))
}

func (m *x86) load(a address) vector     { return m.define(m.avo.VMOVUPS, m.memory(a)) }
func (m *x86) store(a address, v vector) { m.avo.VMOVUPS(m.vectors[v], m.memory(a)) }
func (m *x86) clone(v vector) vector     { return m.define(m.avo.VMOVAPS, m.vectors[v]) }

func (m *x86) loadInt8(a address) vector {
	return m.define(m.avo.VCVTDQ2PS, m.vectors[m.define(m.avo.VPMOVSXBD, m.memory(a))])
}

func (m *x86) loadInt16(a address) vector {
	return m.define(m.avo.VCVTDQ2PS, m.vectors[m.define(m.avo.VPMOVSXWD, m.memory(a))])
}

func (m *x86) lowQuadword(s scalar) reg.VecVirtual {
	x := m.avo.XMM()
	m.avo.VMOVQ(m.scalars[s], x)
	return x
}

func (m *x86) broadcast(pair scalar) vector {
	return m.define(m.avo.VPBROADCASTQ, m.lowQuadword(pair))
}

// Selectors of four elements, two bits each.
const (
	swapNeighbours = operand.U8(0b10_11_00_01)
	swapHalves     = operand.U8(0b01_00_11_10)
	evenElements   = operand.U8(0b10_00_10_00)
	oddElements    = operand.U8(0b11_01_11_01)
	swapMiddle     = operand.U8(0b11_01_10_00)
)

func (m *x86) exchange(v vector, distance int) vector {
	r := m.vectors[v]
	switch {
	case distance == 1:
		return m.define(m.avo.VSHUFPS, swapNeighbours, r, r)
	case distance == 2:
		return m.define(m.avo.VSHUFPS, swapHalves, r, r)
	case !m.avx512:
		return m.define(m.avo.VPERMPD, swapHalves, r)
	case distance == 4:
		return m.define(m.avo.VSHUFF64X2, swapNeighbours, r, r)
	default:
		return m.define(m.avo.VSHUFF64X2, swapHalves, r, r)
	}
}

// unzipBlocks returns the even and the odd 128-bit blocks of a, then b.
func (m *x86) unzipBlocks(a, b vector) (even, odd vector) {
	ra, rb := m.vectors[a], m.vectors[b]
	if m.avx512 {
		return m.define(m.avo.VSHUFF64X2, evenElements, rb, ra), m.define(m.avo.VSHUFF64X2, oddElements, rb, ra)
	}
	even, re := m.newVector()
	odd, ro := m.newVector()
	m.avo.VPERM2F128(operand.U8(0x20), rb, ra, re)
	m.avo.VPERM2F128(operand.U8(0x31), rb, ra, ro)
	return even, odd
}

func (m *x86) transpose(rows []vector) []vector {
	v := make([]vector, len(rows))
	for i := 0; i < len(v); i += 2 {
		a, b := m.vectors[rows[i]], m.vectors[rows[i+1]]
		v[i], v[i+1] = m.define(m.avo.VUNPCKLPD, b, a), m.define(m.avo.VUNPCKHPD, b, a)
	}
	for distance := 2; distance < len(v); distance *= 2 {
		for i := range v {
			if i&distance == 0 {
				v[i], v[i+distance] = m.unzipBlocks(v[i], v[i+distance])
			}
		}
	}
	return v
}

func (m *x86) instruction(op operation) func(...operand.Op) {
	return map[operation]func(...operand.Op){
		opAdd: m.avo.VADDPS, opSub: m.avo.VSUBPS, opMul: m.avo.VMULPS, opMax: m.avo.VMAXPS,
		opAnd: m.avo.VANDPS, opXor: m.avo.VXORPS, opAddUint: m.avo.VPADDD, opMinUint: m.avo.VPMINUD,
	}[op]
}

func (m *x86) operands(op operation, a, b vector) []operand.Op {
	if op == opMax {
		// On NaN, VMAXPS gives the operand that Go's syntax puts first.
		a, b = b, a
	}
	return []operand.Op{m.vectors[b], m.vectors[a]}
}

func (m *x86) apply(op operation, a, b vector) vector {
	return m.define(m.instruction(op), m.operands(op, a, b)...)
}

func (m *x86) update(op operation, a, b vector) {
	m.instruction(op)(append(m.operands(op, a, b), m.vectors[a])...)
}

func (m *x86) addProduct(sum, a, b vector) {
	m.avo.VFMADD231PS(m.vectors[b], m.vectors[a], m.vectors[sum])
}

func (m *x86) subProduct(sum, a, b vector) {
	m.avo.VFNMADD231PS(m.vectors[b], m.vectors[a], m.vectors[sum])
}

func (m *x86) replaceIfGreater(v, value, a, b vector) {
	const greaterAndOrdered = operand.U8(0x1e)
	mask := pick[operand.Op](m, m.avo.YMM(), m.avo.K())
	m.avo.VCMPPS(greaterAndOrdered, m.vectors[b], m.vectors[a], mask)
	if m.avx512 {
		m.avo.VBLENDMPS(m.vectors[value], m.vectors[v], mask, m.vectors[v])
	} else {
		m.avo.VBLENDVPS(mask, m.vectors[value], m.vectors[v], m.vectors[v])
	}
}

func (m *x86) powers() func(low, high vector) vector {
	// VSHUFPS stays within 128-bit blocks, so pairs of results come out interleaved.
	var order operand.Op = swapMiddle
	if m.avx512 {
		order = m.vectors[m.define(m.avo.VPMOVZXBQ, m.lowQuadword(m.immediate(0x07050301_06040200)))]
	}
	return func(low, high vector) vector {
		re := m.define(m.avo.VSHUFPS, evenElements, m.vectors[high], m.vectors[low])
		im := m.define(m.avo.VSHUFPS, oddElements, m.vectors[high], m.vectors[low])
		m.update(opMul, re, re)
		m.addProduct(re, im, im)
		if m.avx512 {
			return m.define(m.avo.VPERMPD, m.vectors[re], order)
		}
		return m.define(m.avo.VPERMPD, order, m.vectors[re])
	}
}

func (m *x86) duplicate(source operand.Op) factor {
	return factor{m.define(m.avo.VMOVSLDUP, source), m.define(m.avo.VMOVSHDUP, source)}
}

func (m *x86) factor(v vector) factor      { return m.duplicate(m.vectors[v]) }
func (m *x86) loadFactor(a address) factor { return m.duplicate(m.memory(a)) }

func (m *x86) broadcastFactor(a address) factor {
	re := m.memory(a)
	return factor{m.define(m.avo.VBROADCASTSS, re), m.define(m.avo.VBROADCASTSS, re.Offset(floatBytes))}
}

func (m *x86) multiply(v vector, f factor) {
	cross := m.apply(opMul, m.exchange(v, 1), f.im)
	m.avo.VFMADDSUB213PS(m.vectors[cross], m.vectors[f.re], m.vectors[v])
}
