package iqfile

import "math"

// This file tells when samples are plainly not in the format stated. Each rule
// asks for a pattern that no radio makes, so that silence, overload, DC and
// files full of NaN all pass.

const (
	probeBytes     = 12 << 10 // a whole number of samples of any encoding
	minProbedBytes = 512 << 10
	minEvidence    = 200 // values
)

// MaxProbedBytes is how far into a stream Probe may look.
const MaxProbedBytes = 8 << 20

// Probe returns the most varied stretch near the start of the stream. A clean
// recording may open with near silence, which shows no format.
func Probe(data *Stream, skip int) []byte {
	const variedEnough = 16
	for n := minProbedBytes; ; n *= 4 {
		head := data.Peek(skip + n)
		head = head[min(skip, len(head)):]
		best, most := head[:min(len(head), probeBytes)], 0
		for at := 0; at+probeBytes <= len(head); at += probeBytes {
			if count := variety(head[at : at+probeBytes]); count > most {
				best, most = head[at:at+probeBytes], count
			}
		}
		if most >= variedEnough || len(head) < n || n >= MaxProbedBytes {
			return best
		}
	}
}

// variety counts the different values among a spread of raw's bytes.
func variety(raw []byte) (count int) {
	var seen [256]bool
	for i := 0; i < len(raw); i += 13 {
		if !seen[raw[i]] {
			seen[raw[i]] = true
			count++
		}
	}
	return count
}

// GuessEncoding returns the one usual encoding that fits raw, if only one does.
func GuessEncoding(raw []byte) (Encoding, bool) {
	if e, found := floatEncoding(raw); found {
		return e, true
	}
	var fitting []Encoding
	for _, e := range []Encoding{CI8, CU8, CI16} {
		if e.Fits(raw) {
			fitting = append(fitting, e)
		}
	}
	// Weak 16-bit samples fit either byte order, so the rare one is a last resort.
	if rare := (Encoding{Kind: 'i', Width: 2, BigEndian: true}); len(fitting) == 0 && rare.Fits(raw) {
		return rare, true
	}
	if len(fitting) != 1 {
		return Encoding{}, false
	}
	return fitting[0], true
}

// Fits reports whether raw could be samples in this encoding.
func (e Encoding) Fits(raw []byte) bool {
	if len(raw) < 4*minEvidence*e.Width {
		return true
	}
	if actual, found := floatEncoding(raw); found {
		return e == actual
	}
	if e.Kind == 'f' {
		return !e.hasWildExponents(raw)
	}
	return !e.isHollow(raw) && !e.isLopsided(raw) && !e.isTwoBytes(raw) && !e.isByteSwapped(raw)
}

// floatEncoding recognises floats: nearly all have a modest exponent. So might
// integers with a large DC, but those have one sign and no busy mantissa.
func floatEncoding(raw []byte) (Encoding, bool) {
	for _, e := range []Encoding{CF32, {Kind: 'f', Width: 4, BigEndian: true}, {Kind: 'f', Width: 8}, {Kind: 'f', Width: 8, BigEndian: true}} {
		var modest [2][2]int // by I or Q, and by sign
		wild := 0
		for i := 0; (i+1)*e.Width <= len(raw); i++ {
			v := e.Value(raw[i*e.Width:])
			if size := math.Abs(v); size > 1e-12 && size < 1e7 {
				modest[i%2][math.Float64bits(v)>>63]++
			} else if v != 0 {
				wild++
			}
		}
		least := min(modest[0][0]+modest[0][1], modest[1][0]+modest[1][1])
		if least < minEvidence || wild > least/50 {
			continue
		}
		mantissa := e.Width - 3
		if e.BigEndian {
			mantissa = 2
		}
		bothSigns := min(modest[0][0], modest[0][1], modest[1][0], modest[1][1]) > least/10
		if bothSigns || e.Width == 4 && CI8.variance(raw[mantissa:], 4) > 0.2 && CI8.variance(raw[3-mantissa:], 4) > 0.05 {
			return e, true
		}
	}
	return Encoding{}, false
}

// hasWildExponents catches integers read as floats: many are tiny, and many huge or NaN.
func (e Encoding) hasWildExponents(raw []byte) bool {
	var tiny, huge, nonZero int
	for ; len(raw) >= e.Width; raw = raw[e.Width:] {
		size := math.Abs(e.Value(raw))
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
// crowd towards both ends of the scale. The extremes themselves are left out,
// since overload puts values there.
func (e Encoding) isHollow(raw []byte) bool {
	var inner, outer int
	lowest, highest, stride := 0.0, 0.0, 2*e.Width
	for i := 0; i+e.Width <= len(raw); i += stride {
		v := e.Value(raw[i:])
		lowest, highest = min(lowest, v), max(highest, v)
	}
	for i := 0; i+e.Width <= len(raw); i += stride {
		if v := e.Value(raw[i:]); math.Abs(v) < 0.5 {
			inner++
		} else if v != lowest && v != highest {
			outer++
		}
	}
	return lowest < -0.99 && highest > 0.99 && outer > minEvidence && inner < outer/4
}

// isLopsided catches values wider than stated: their halves pass for I and Q,
// and one is far stronger.
func (e Encoding) isLopsided(raw []byte) bool {
	ratio := func(e Encoding) float64 {
		i, q, floor := e.variance(raw, 2*e.Width), e.variance(raw[e.Width:], 2*e.Width), e.step()*e.step()
		if min(i, q) == 0 {
			return 1
		}
		return (max(i, q) + floor) / (min(i, q) + floor)
	}
	// The weak half of a signed value looks loud when it is read as unsigned.
	hiddenBySign := e.Kind == 'u' && e.variance(raw[e.Width:], 2*e.Width) > 0.5 && ratio(Encoding{Kind: 'i', Width: e.Width, BigEndian: e.BigEndian}) > 4
	return ratio(e) > 4 || hiddenBySign && !e.isClipped(raw)
}

// isTwoBytes catches 8-bit samples read as 16: both bytes of a value are equally weak, yet unrelated.
func (e Encoding) isTwoBytes(raw []byte) bool {
	if e.Width != 2 {
		return false
	}
	// Silence says nothing, and nor do 8 bits that were widened by repeating them.
	var unlike []byte
	for i := 0; i+1 < len(raw); i += 2 {
		if (raw[i]-raw[i+1]+1)&0x7f > 2 {
			unlike = append(unlike, raw[i], raw[i+1])
		}
	}
	if len(unlike) < 4*minEvidence {
		return false
	}
	half := Encoding{Kind: e.Kind, Width: 1}
	first, second := half.variance(unlike, 2), half.variance(unlike[1:], 2)
	weaker, stronger := min(first, second), max(first, second)
	return weaker > half.step()*half.step() && stronger < 0.15 && stronger < 1.3*weaker && !e.isClipped(unlike)
}

// isByteSwapped catches the wrong byte order: values are spread evenly over the
// whole scale, and would not be in the other order.
func (e Encoding) isByteSwapped(raw []byte) bool {
	const even = 1.0 / 3
	swapped := Encoding{Kind: e.Kind, Width: e.Width, BigEndian: !e.BigEndian}
	other := swapped.variance(raw, e.Width)
	return e.Width > 1 && math.Abs(e.variance(raw, e.Width)-even) < 0.03 && other > 1e-4 && other < even/3
}

// isClipped reports whether over a quarter of the I values are the same.
func (e Encoding) isClipped(raw []byte) bool {
	counts, most := map[float64]int{}, 0
	for i := 0; i+e.Width <= len(raw); i += 2 * e.Width {
		v := e.Value(raw[i:])
		counts[v]++
		most = max(most, counts[v])
	}
	return most > len(raw)/(2*e.Width)/4
}

// step is the distance between two neighbouring integers.
func (e Encoding) step() float64 { return math.Ldexp(1, 1-8*e.Width) }

// variance is that of the values at every stride bytes.
func (e Encoding) variance(raw []byte, stride int) float64 {
	var n, sum, squares float64
	for i := 0; i+e.Width <= len(raw); i += stride {
		v := e.Value(raw[i:])
		n, sum, squares = n+1, sum+v, squares+v*v
	}
	return squares/n - sum*sum/(n*n)
}
