package main

import (
	"fmt"
	"slices"
)

// neon is the machine for arm64. Avo does not know arm64, so it writes a listing.
type neon struct {
	listing
	frame  []string // parameters and results, in order
	labels int
	// realSign flips the sign of real parts. It is loaded if a kernel multiplies.
	realSign vector
}

// assembleNEON returns the assembly of the kernels.
func assembleNEON(kernels []kernel) ([]byte, error) {
	text := fmt.Appendf(nil, "%s\n\n//go:build !purego\n\n#include \"textflag.h\"\n", generatedHeader)
	for _, k := range kernels {
		m := &neon{}
		if !k.fits(m) {
			continue
		}
		m.function(k)
		body, err := m.print()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", k.name, err)
		}
		name := k.name + m.name()
		text = fmt.Appendf(text, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n%s", name, k.signature(), 8*len(m.frame), body)
	}
	return text, nil
}

func (m *neon) name() string   { return "NEON" }
func (m *neon) lanes() int     { return 4 }
func (m *neon) registers() int { return 32 }

func (m *neon) function(k kernel) {
	m.frame = append(names(k.parameters), names(k.results)...)
	m.realSign = m.broadcast(m.immediate(signBit))
	prologue := len(m.lines)
	k.body(m)
	m.emit("RET")
	if !slices.ContainsFunc(m.lines[prologue:], func(l line) bool { return slices.Contains(l.operands, any(m.realSign)) }) {
		m.lines = m.lines[prologue:]
	}
}

// define emits an instruction whose last operand is a new vector.
func (m *neon) define(format string, sources ...any) vector {
	v := vector(m.newRegister())
	m.emit(format, append(sources, v)...)
	return v
}

func (m *neon) defineScalar(format string, sources ...any) scalar {
	s := scalar(m.newRegister())
	m.emit(format, append(sources, s)...)
	return s
}

func (m *neon) slot(name string) string {
	return fmt.Sprintf("%s+%d(FP)", name, 8*slices.Index(m.frame, name))
}

func (m *neon) argument(name string) scalar  { return m.defineScalar("MOVD %s, R%d", m.slot(name)) }
func (m *neon) result(name string, v vector) { m.emit("FMOVD F%d, %s", v, m.slot(name)) }
func (m *neon) immediate(bits uint64) scalar { return m.defineScalar("MOVD $%#x, R%d", bits) }
func (m *neon) advance(s scalar, n int)      { m.emit("ADD $%d, R%d", n, s) }
func (m *neon) advanceBy(s, n scalar)        { m.emit("ADD R%d, R%d", n, s) }
func (m *neon) label(name string)            { m.lines = append(m.lines, line{label: name}) }

func (m *neon) times(s scalar, n int) scalar {
	if n == 1 {
		return m.defineScalar("MOVD R%d, R%d", s)
	}
	return m.defineScalar("MUL R%d, R%d, R%d", m.immediate(uint64(n)), s)
}

func (m *neon) newLabel() string {
	m.labels++
	return fmt.Sprint("label", m.labels)
}

func (m *neon) jump(branch string, s scalar, n int, label string) {
	m.emit("CMP $%d, R%d", n, s)
	m.lines = append(m.lines, line{format: branch + " " + label, target: label})
}

func (m *neon) jumpIfBelow(s scalar, n int, label string)   { m.jump("BLO", s, n, label) }
func (m *neon) jumpIfAtLeast(s scalar, n int, label string) { m.jump("BHS", s, n, label) }

func (m *neon) load(a address) vector     { return m.define("FMOVQ %d(R%d), F%d", a.offset, a.base) }
func (m *neon) store(a address, v vector) { m.emit("FMOVQ F%d, %d(R%d)", v, a.offset, a.base) }
func (m *neon) broadcast(s scalar) vector { return m.define("VDUP R%d, V%d.D2", s) }
func (m *neon) clone(v vector) vector     { return m.define("VMOV V%d.B16, V%d.B16", v) }

func (m *neon) loadInt8(a address) vector {
	bytes := m.define("FMOVS %d(R%d), F%d", a.offset, a.base)
	return m.define(toFloat, m.define(widenInt16, m.define(widenInt8, bytes)))
}

func (m *neon) loadInt16(a address) vector {
	return m.define(toFloat, m.define(widenInt16, m.define("FMOVD %d(R%d), F%d", a.offset, a.base)))
}

func (m *neon) exchange(v vector, distance int) vector {
	if distance == 1 {
		return m.define("VREV64 V%d.S4, V%d.S4", v)
	}
	return m.define("VEXT $8, V%d.B16, V%d.B16, V%d.B16", v, v)
}

func (m *neon) transpose(rows []vector) []vector {
	return []vector{
		m.define("VZIP1 V%d.D2, V%d.D2, V%d.D2", rows[1], rows[0]),
		m.define("VZIP2 V%d.D2, V%d.D2, V%d.D2", rows[1], rows[0]),
	}
}

var neonOperations = map[operation]string{
	opAdd: floatAdd, opSub: floatSub, opMul: floatMul, opMax: floatMax,
	opAnd:     "VAND V%d.B16, V%d.B16, V%d.B16",
	opXor:     "VEOR V%d.B16, V%d.B16, V%d.B16",
	opAddUint: "VADD V%d.S4, V%d.S4, V%d.S4",
	opMinUint: "VUMIN V%d.S4, V%d.S4, V%d.S4",
}

func (m *neon) apply(op operation, a, b vector) vector { return m.define(neonOperations[op], b, a) }
func (m *neon) update(op operation, a, b vector)       { m.emit(neonOperations[op], b, a, a) }
func (m *neon) addProduct(sum, a, b vector)            { m.emit("VFMLA V%d.S4, V%d.S4, V%d.S4", b, a, sum) }
func (m *neon) subProduct(sum, a, b vector)            { m.emit("VFMLS V%d.S4, V%d.S4, V%d.S4", b, a, sum) }

func (m *neon) replaceIfGreater(v, value, a, b vector) {
	m.emit("VBIT V%d.B16, V%d.B16, V%d.B16", m.define(floatGreater, b, a), value, v)
}

func (m *neon) powers() func(low, high vector) vector {
	return func(low, high vector) vector {
		return m.define(floatAddPairs, m.apply(opMul, high, high), m.apply(opMul, low, low))
	}
}

// signed makes a factor whose imaginary part is (-im, im), since NEON has no
// instruction that subtracts in one lane and adds in the next.
func (m *neon) signed(re, im vector) factor {
	m.update(opXor, im, m.realSign)
	return factor{re, im}
}

func (m *neon) factor(v vector) factor {
	return m.signed(m.define("VTRN1 V%d.S4, V%d.S4, V%d.S4", v, v), m.define("VTRN2 V%d.S4, V%d.S4, V%d.S4", v, v))
}

func (m *neon) loadFactor(a address) factor { return m.factor(m.load(a)) }

func (m *neon) broadcastFactor(a address) factor {
	pair := m.define("FMOVD %d(R%d), F%d", a.offset, a.base)
	return m.signed(m.define("VDUP V%d.S[0], V%d.S4", pair), m.define("VDUP V%d.S[1], V%d.S4", pair))
}

func (m *neon) multiply(v vector, f factor) {
	swapped := m.exchange(v, 1)
	m.update(opMul, v, f.re)
	m.addProduct(v, swapped, f.im)
}
