// Package crc computes the two checksums of TS 38.212 5.1 that broadcast
// channels use. Both start from zero, take the highest bit first and are not
// inverted, so a message of zeros has a checksum of zero.
package crc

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

const polynomial24C = 0x1B2B117

// Update24C extends a CRC24C by the lowest count bits of word, the highest of
// them first. A message starts from a sum of zero.
func Update24C(sum uint32, word uint64, count int) uint32 {
	for i := count - 1; i >= 0; i-- {
		feedback := (sum>>23 ^ uint32(word>>i)) & 1
		sum = (sum<<1 ^ polynomial24C&-feedback) & 0xFFFFFF
	}
	return sum
}
