// Package crc computes the checksums of TS 38.212 5.1 and TS 36.212 5.1.1 that
// broadcast channels use. All start from zero, take the highest bit first and
// are not inverted, so a message of zeros has a checksum of zero.
package crc

import (
	"encoding/binary"
	"sync"
)

// Sum16 returns the CRC16 (D^16 + D^12 + D^5 + 1) of data. It is zero for data
// that ends in its own checksum.
func Sum16(data []byte) uint16 {
	var sum uint16
	for _, b := range data {
		// The polynomial is sparse enough to divide a byte at a time without a table.
		quotient := sum>>8 ^ uint16(b)
		quotient ^= quotient >> 4
		sum = sum<<8 ^ quotient<<12 ^ quotient<<5 ^ quotient
	}
	return sum
}

const (
	polynomial24A = 0x1864CFB
	polynomial24C = 0x1B2B117
)

// tables24A holds the CRC24A of each byte followed by 0 to 7 bytes of zeros.
var tables24A = sync.OnceValue(func() *[8][256]uint32 {
	var tables [8][256]uint32
	for b := range 256 {
		sum := uint32(b) << 16
		for zeros := range tables {
			for range 8 {
				sum = sum<<1 ^ polynomial24A&-(sum>>23)
			}
			tables[zeros][b] = sum
		}
	}
	return &tables
})

// Sum24A returns the CRC24A of data. It is zero for data that ends in its own
// checksum.
func Sum24A(data []byte) uint32 {
	t, sum := tables24A(), uint32(0)
	for ; len(data) >= 8; data = data[8:] {
		head := binary.BigEndian.Uint32(data)>>8 ^ sum
		sum = t[4][data[3]] ^ t[3][data[4]] ^ t[2][data[5]] ^ t[1][data[6]] ^ t[0][data[7]] ^
			t[7][byte(head>>16)] ^ t[6][byte(head>>8)] ^ t[5][byte(head)]
	}
	for _, b := range data {
		sum = sum<<8&0xFFFFFF ^ t[0][byte(sum>>16)^b]
	}
	return sum
}

// Update24C extends a CRC24C by the lowest count bits of word, the highest of
// them first. A message starts from a sum of zero.
func Update24C(sum uint32, word uint64, count int) uint32 {
	for i := count - 1; i >= 0; i-- {
		feedback := (sum>>23 ^ uint32(word>>i)) & 1
		sum = (sum<<1 ^ polynomial24C&-feedback) & 0xFFFFFF
	}
	return sum
}
