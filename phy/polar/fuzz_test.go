package polar

import (
	"math"
	"testing"
)

// FuzzDecode takes any code and any floats, each from two bytes as its upper half.
func FuzzDecode(f *testing.F) {
	f.Add(uint8(39), uint16(108), uint8(1), []byte{0x3F, 0x80, 0xBF, 0x80, 0x7F, 0xC0})
	f.Add(uint8(32), uint16(864), uint8(32), []byte{0x7F, 0x80, 0x80, 0x01, 0, 0})
	decoder := NewDecoder()
	f.Fuzz(func(t *testing.T, payloadBits uint8, e uint16, list uint8, data []byte) {
		code, err := NewCode(int(payloadBits), int(e))
		if err != nil || len(data) == 0 {
			return
		}
		llr := make([]float32, e)
		for i := range llr {
			llr[i] = math.Float32frombits(uint32(data[2*i%len(data)])<<24 | uint32(data[(2*i+1)%len(data)])<<16)
		}
		if payload, _, ok := decoder.Decode(code, llr, int(list)); ok && (payload == 0 || payload>>payloadBits != 0) {
			t.Errorf("%x passed as a payload of %d bits", payload, payloadBits)
		}
	})
}
