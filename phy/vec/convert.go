package vec

import (
	"encoding/binary"
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// FromCI8 converts pairs of int8, with full scale at 1.
func FromCI8(dst []complex64, raw []byte) {
	out := Floats(dst)
	raw = first(raw, len(out))
	n := whole(len(out), blockFloats)
	if n > 0 {
		fromCI8Kernel(simd.Current(), &dst[0], &raw[0], n)
	}
	for i := n; i < len(out); i++ {
		out[i] = float32(int8(raw[i])) * (1.0 / 128)
	}
}

// FromCI16 converts pairs of little-endian int16, with full scale at 1.
func FromCI16(dst []complex64, raw []byte) {
	out := Floats(dst)
	raw = first(raw, 2*len(out))
	n := whole(len(out), blockFloats)
	if n > 0 {
		fromCI16Kernel(simd.Current(), &dst[0], &raw[0], n)
	}
	for i := n; i < len(out); i++ {
		out[i] = float32(int16(binary.LittleEndian.Uint16(raw[2*i:]))) * (1.0 / 32768)
	}
}

// FromCF32 converts pairs of little-endian float32. A part that is NaN or lies
// beyond ±1e9 becomes 0, so that one bad sample cannot spoil every sum after it.
func FromCF32(dst []complex64, raw []byte) {
	out := Floats(dst)
	raw = first(raw, 4*len(out))
	n := whole(len(out), blockFloats)
	if n > 0 {
		fromCF32Kernel(simd.Current(), &dst[0], &raw[0], n)
	}
	for i := n; i < len(out); i++ {
		if x := math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:])); -1e9 <= x && x <= 1e9 {
			out[i] = x
		} else {
			out[i] = 0
		}
	}
}
