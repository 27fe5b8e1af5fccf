// Package conv codes and decodes the messages of LTE's PBCH and PDCCH: a masked
// CRC16, the tail-biting convolutional code and rate matching (TS 36.212 5.1.1,
// 5.1.3.1 and 5.1.4.2).
//
// A payload has 1 to 48 bits, and is the lowest bits of a number, its first bit
// highest. Coded bits are one to a byte. Soft bits are log-likelihood ratios of
// any scale: positive means 0, and zero or NaN means unknown.
package conv

import (
	"encoding/binary"
	"math/bits"
	"sync"

	"github.com/pwsrx/pwsrx/internal/dsp/softbit"
	"github.com/pwsrx/pwsrx/phy/crc"
)

const (
	crcBits  = 16
	maxSteps = 64 // the bits of a payload and its CRC
	streams  = 3
	memory   = 6
	states   = 1 << memory
	columns  = 32 // of the sub-block interleaver
)

// taps holds the generators 133, 171 and 165 (octal), reversed: bit i takes the
// input of i steps ago.
var taps = [streams]uint8{0b1101101, 0b1001111, 0b1010111}

// SoftLen returns the length of a payload's circular buffer, or 0 if it has no
// valid size.
func SoftLen(payloadBits int) int {
	if payloadBits < 1 || payloadBits > maxSteps-crcBits {
		return 0
	}
	return streams * (payloadBits + crcBits)
}

// Encode fills dst, of any length, with the coded bits of a payload whose CRC is
// masked by an RNTI or by the PBCH's count of ports. It writes nothing if the
// payload has no valid size.
func Encode(dst []byte, payload uint64, payloadBits int, mask uint16) {
	if SoftLen(payloadBits) == 0 {
		return
	}
	payload &= 1<<payloadBits - 1
	steps := payloadBits + crcBits
	var buffer [streams * maxSteps]byte
	for stream, coded := range convolve(payload<<crcBits|uint64(checksum(payload)^mask), steps) {
		for i, place := range places()[steps][:steps] {
			buffer[stream*steps+int(place)] = byte(coded >> (steps - 1 - i) & 1)
		}
	}
	for len(dst) > 0 {
		dst = dst[copy(dst, buffer[:streams*steps]):]
	}
}

// Accumulate adds llr, which starts at bit offset of what Encode writes, to
// soft, a circular buffer of SoftLen values that starts as zeros. What is added
// together must share a scale. Invalid arguments add nothing.
func Accumulate(soft, llr []float32, payloadBits, offset int) {
	if n := SoftLen(payloadBits); n > 0 && len(soft) >= n && offset >= 0 {
		softbit.AddAround(soft[:n], llr, offset%n)
	}
}

// checksum needs no length, since leading zeros do not change a CRC.
func checksum(payload uint64) uint16 {
	var packed [8]byte
	binary.BigEndian.PutUint64(packed[:], payload)
	return crc.Sum16(packed[crcBits/8:])
}

// convolve returns the streams of a word of so many bits, in their lowest bits.
// The encoder starts from the word's last bits, so a delay is a rotation.
func convolve(word uint64, steps int) (coded [streams]uint64) {
	for stream, rest := range taps {
		for ; rest != 0; rest &= rest - 1 {
			delay := bits.TrailingZeros8(rest)
			coded[stream] ^= word>>delay | word<<(steps-delay)
		}
	}
	return coded
}

// places gives, for each length of stream, where the sub-block interleaver of
// TS 36.212 5.1.4.2.1 puts each bit. Its dummy bits are left out.
var places = sync.OnceValue(func() *[maxSteps + 1][maxSteps]uint8 {
	var all [maxSteps + 1][maxSteps]uint8
	for steps := range all {
		dummies, place := -steps&(columns-1), uint8(0)
		for i := range uint8(columns) {
			column := int(bits.Reverse8(i)>>3 ^ 1) // Table 5.1.4-2
			for bit := column - dummies; bit < steps; bit += columns {
				if bit >= 0 {
					all[steps][bit] = place
					place++
				}
			}
		}
	}
	return &all
})
