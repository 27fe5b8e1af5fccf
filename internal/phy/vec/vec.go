// Package vec holds the vector kernels of the signal path.
//
// Slices may have any length and alignment. The length of the first one rules,
// and a shorter source panics. A destination may be the same slice as a source,
// but must not overlap it otherwise. Nothing allocates.
package vec

import (
	"encoding/binary"
	"math"
	"unsafe"
)

// Floats views x as alternating real and imaginary parts.
func Floats(x []complex64) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(x))), 2*len(x))
}

func mul(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}
func conj(a complex64) complex64 { return complex(real(a), -imag(a)) }
func power(a complex64) float32  { return real(a)*real(a) + imag(a)*imag(a) }

// FromCI8 converts pairs of int8, with full scale at 1.
func FromCI8(dst []complex64, raw []byte) {
	f := Floats(dst)
	for i := range f {
		f[i] = float32(int8(raw[i])) * (1.0 / 128)
	}
}

// FromCI16 converts pairs of little-endian int16, with full scale at 1.
func FromCI16(dst []complex64, raw []byte) {
	f := Floats(dst)
	for i := range f {
		f[i] = float32(int16(binary.LittleEndian.Uint16(raw[2*i:]))) * (1.0 / 32768)
	}
}

// FromCF32 converts pairs of little-endian float32; NaN and values beyond ±1e9 become 0.
func FromCF32(dst []complex64, raw []byte) {
	f := Floats(dst)
	for i := range f {
		x := math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:]))
		if !(x >= -1e9 && x <= 1e9) {
			x = 0
		}
		f[i] = x
	}
}

// Mix sets dst[i] = (src[i]-offset) * gain * exp(2πj*cyclesPerSample*i).
func Mix(dst, src []complex64, offset, gain complex64, cyclesPerSample float64) {
	sin, cos := math.Sincos(2 * math.Pi * cyclesPerSample)
	phasor := complex128(gain)
	for i := range dst {
		dst[i] = mul(src[i]-offset, complex64(phasor))
		phasor *= complex(cos, sin)
	}
}

// Mul sets dst = a*b.
func Mul(dst, a, b []complex64) {
	for i := range dst {
		dst[i] = mul(a[i], b[i])
	}
}

// MulConj sets dst = a*conj(b).
func MulConj(dst, a, b []complex64) {
	for i := range dst {
		dst[i] = mul(a[i], conj(b[i]))
	}
}

// Dot returns the sum of a*conj(b).
func Dot(a, b []complex64) (sum complex64) {
	for i := range a {
		sum += mul(a[i], conj(b[i]))
	}
	return sum
}

// Sum returns the sum of a.
func Sum(a []complex64) (sum complex64) {
	for _, x := range a {
		sum += x
	}
	return sum
}

// Energy returns the sum of |a|².
func Energy(a []complex64) float32 { return DotReal(Floats(a), Floats(a)) }

// AddScaled adds gain*src to dst.
func AddScaled(dst, src []complex64, gain complex64) {
	for i := range dst {
		dst[i] += mul(src[i], gain)
	}
}

// Conj sets dst = conj(src).
func Conj(dst, src []complex64) {
	for i := range dst {
		dst[i] = conj(src[i])
	}
}

// AddPower adds scale*|src|² to acc.
func AddPower(acc []float32, src []complex64, scale float32) {
	for i := range acc {
		acc[i] += scale * power(src[i])
	}
}

// MaxPower returns the first largest |src|² and its index.
func MaxPower(src []complex64) (index int, peak float32) {
	for i, x := range src {
		if p := power(x); p > peak {
			index, peak = i, p
		}
	}
	return index, peak
}

// Max returns the first largest value and its index.
func Max(x []float32) (index int, value float32) {
	value = float32(math.Inf(-1))
	for i, v := range x {
		if v > value {
			index, value = i, v
		}
	}
	return index, value
}

// DotReal returns the sum of a*b.
func DotReal(a, b []float32) (sum float32) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// MulReal sets dst = a*b.
func MulReal(dst, a, b []float32) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

// AddScaledReal adds gain*src to dst.
func AddScaledReal(dst, src []float32, gain float32) {
	for i := range dst {
		dst[i] += gain * src[i]
	}
}
