package crc

import (
	"math/rand/v2"
	"testing"
)

// remainder is the long division of TS 38.212 5.1, by the polynomial with the
// given powers, highest first.
func remainder(data []byte, powers ...int) uint32 {
	degree := powers[0]
	bits := make([]byte, 8*len(data)+degree)
	for i := range 8 * len(data) {
		bits[i] = data[i/8] >> (7 - i%8) & 1
	}
	for i := range 8 * len(data) {
		lead := bits[i]
		for _, power := range powers {
			bits[i+degree-power] ^= lead
		}
	}
	var sum uint32
	for _, bit := range bits[8*len(data):] {
		sum = sum<<1 | uint32(bit)
	}
	return sum
}

func TestAgainstLongDivision(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for size := range 100 {
		data := make([]byte, size)
		_, _ = random.Read(data)
		if got, want := uint32(Sum16(data)), remainder(data, 16, 12, 5, 0); got != want {
			t.Errorf("CRC16 of %x is %x, want %x", data, got, want)
		}
		if got, want := Sum24A(data), remainder(data, 24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0); got != want {
			t.Errorf("CRC24A of %x is %x, want %x", data, got, want)
		}
		var got uint32
		for _, b := range data {
			got = Update24C(got, uint64(b), 8)
		}
		if want := remainder(data, 24, 23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0); got != want {
			t.Errorf("CRC24C of %x is %x, want %x", data, got, want)
		}
	}
}
