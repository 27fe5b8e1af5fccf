package ldpc

import (
	"math"
	"testing"
)

// FuzzDecode takes any grant and any floats, each from two bytes as its upper half.
func FuzzDecode(f *testing.F) {
	f.Add(uint16(24), uint8(30), uint8(0), uint8(2), uint16(216), []byte{0x3F, 0x80, 0xBF, 0x80, 0x7F, 0xC0})
	f.Add(uint16(3824), uint8(90), uint8(3), uint8(6), uint16(6000), []byte{0x7F, 0x80, 0x80, 0x01, 0, 0})
	codec := NewCodec()
	f.Fuzz(func(t *testing.T, bits uint16, percent, rv, qm uint8, e uint16, data []byte) {
		b := Block{int(bits), float64(percent) / 100}
		llr, soft := make([]float32, e%20000), make([]float32, SoftLen(b))
		for i := 0; i < len(llr) && len(data) > 0; i++ {
			llr[i] = math.Float32frombits(uint32(data[2*i%len(data)])<<24 | uint32(data[(2*i+1)%len(data)])<<16)
		}
		Accumulate(soft, llr, b, int(rv), int(qm))
		if payload, ok := codec.Decode(soft, b, 10); ok && 8*len(payload) != b.Bits {
			t.Errorf("%d bytes for %+v", len(payload), b)
		}
	})
}
