package recording

import (
	"bytes"
	"math"
)

// This file tells when samples are plainly not in the format stated. Each rule
// asks for a pattern that no radio makes, so that silence, overload, DC and
// files full of NaN all pass.

const (
	probeBytes   = 32 << 10
	maxProbeSkip = 4 << 20
	minEvidence  = 200 // values
)

// probe returns a stretch of the stream's first bytes, from where they stop
// being constant: a noise-free recording may open with silence.
func probe(data *stream, skip int) []byte {
	const align = 48 // a whole number of samples of any encoding
	for n := 2 * probeBytes; ; n *= 4 {
		head := data.peek(skip + n)
		head = head[min(skip, len(head)):]
		start := 0
		for start+2*align <= len(head) && bytes.Equal(head[start:start+align], head[start+align:start+2*align]) {
			start += align
		}
		if len(head)-start >= probeBytes || len(head) < n || n >= maxProbeSkip {
			return head[start:min(len(head), start+probeBytes)]
		}
	}
}

// guessEncoding returns the one usual encoding that fits raw, if only one does.
func guessEncoding(raw []byte) (encoding, bool) {
	if e, found := floatEncoding(raw); found {
		return e, true
	}
	var fitting []encoding
	for _, e := range []encoding{ci8, cu8, ci16, {kind: 'i', width: 2, bigEndian: true}} {
		if e.fits(raw) {
			fitting = append(fitting, e)
		}
	}
	if len(fitting) != 1 {
		return encoding{}, false
	}
	return fitting[0], true
}

// fits reports whether raw could be samples in this encoding.
func (e encoding) fits(raw []byte) bool {
	if len(raw) < 4*minEvidence*e.width {
		return true
	}
	if actual, found := floatEncoding(raw); found {
		return e == actual
	}
	if e.kind == 'f' {
		return !e.hasWildExponents(raw)
	}
	return !e.isHollow(raw) && !e.isLopsided(raw) && !e.isTwoBytes(raw) && !e.isByteSwapped(raw)
}

// floatEncoding recognises floats: I and Q take both signs, and nearly all have a modest exponent.
func floatEncoding(raw []byte) (encoding, bool) {
	for _, e := range []encoding{cf32, {'f', 4, true}, {'f', 8, false}, {'f', 8, true}} {
		var modest [4]int // by I or Q, and by sign
		wild := 0
		for i := 0; (i+1)*e.width <= len(raw); i++ {
			v := e.value(raw[i*e.width:])
			if size := math.Abs(v); size > 1e-12 && size < 1e7 {
				modest[2*(i%2)+int(math.Float64bits(v)>>63)]++
			} else if v != 0 {
				wild++
			}
		}
		if least := min(modest[0], modest[1], modest[2], modest[3]); least > minEvidence/2 && wild < least/25 {
			return e, true
		}
	}
	return encoding{}, false
}

// hasWildExponents catches integers read as floats: many are tiny, and many huge or NaN.
func (e encoding) hasWildExponents(raw []byte) bool {
	var tiny, huge, nonZero int
	for ; len(raw) >= e.width; raw = raw[e.width:] {
		size := math.Abs(e.value(raw))
		if size == 0 {
			continue
		}
		nonZero++
		if size < 1e-20 {
			tiny++
		} else if size > 1e15 || math.IsNaN(size) {
			huge++
		}
	}
	return nonZero > minEvidence && min(tiny, huge) > nonZero/10
}

// isHollow catches signed integers read as unsigned, and the reverse: values
// crowd towards both ends of the scale. Those at the very ends are left out,
// since overload puts them there.
func (e encoding) isHollow(raw []byte) bool {
	var inner, outer int
	lowest, highest := 0.0, 0.0
	for i := 0; i+e.width <= len(raw); i += e.width {
		lowest, highest = min(lowest, e.value(raw[i:])), max(highest, e.value(raw[i:]))
	}
	for ; len(raw) >= e.width; raw = raw[e.width:] {
		if v := e.value(raw); math.Abs(v) < 0.5 {
			inner++
		} else if v != lowest && v != highest {
			outer++
		}
	}
	return lowest < -0.99 && highest > 0.99 && outer > minEvidence && inner < outer/4
}

// isLopsided catches values wider than stated: their halves pass for I and Q,
// and one is far stronger.
func (e encoding) isLopsided(raw []byte) bool {
	floor := e.step() * e.step()
	i, q := e.variance(raw, 2*e.width), e.variance(raw[e.width:], 2*e.width)
	return min(i, q) > 0 && (max(i, q)+floor) > 4*(min(i, q)+floor)
}

// isTwoBytes catches 8-bit samples read as 16: both bytes of a value are equally weak, yet unrelated.
func (e encoding) isTwoBytes(raw []byte) bool {
	if e.width != 2 {
		return false
	}
	half, copies := encoding{kind: e.kind, width: 1}, 0
	for i := 0; i+1 < len(raw); i += 2 {
		if (raw[i]-raw[i+1]+1)&0x7f <= 2 { // 8 bits widened by repeating them
			copies++
		}
	}
	first, second := half.variance(raw, 2), half.variance(raw[1:], 2)
	weaker, stronger := min(first, second), max(first, second)
	return weaker > half.step()*half.step() && stronger < 0.15 && stronger < 1.3*weaker && copies < len(raw)/2*9/10
}

// isByteSwapped catches the wrong byte order: values are spread evenly over the
// whole scale, and would not be in the other order.
func (e encoding) isByteSwapped(raw []byte) bool {
	const even = 1.0 / 3
	swapped := encoding{e.kind, e.width, !e.bigEndian}
	other := swapped.variance(raw, e.width)
	return e.width > 1 && math.Abs(e.variance(raw, e.width)-even) < 0.03 && other > 1e-4 && other < even/3
}

// step is the distance between two neighbouring integers.
func (e encoding) step() float64 { return math.Ldexp(1, 1-8*e.width) }

// variance is that of the values at every stride bytes.
func (e encoding) variance(raw []byte, stride int) float64 {
	var n, sum, squares float64
	for i := 0; i+e.width <= len(raw); i += stride {
		v := e.value(raw[i:])
		n, sum, squares = n+1, sum+v, squares+v*v
	}
	return squares/n - sum*sum/(n*n)
}
