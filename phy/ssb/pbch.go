package ssb

import (
	"sync"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/polar"
	"github.com/pwsrx/pwsrx/phy/seq"
)

// CodedBits is the length of the PBCH's code word.
const CodedBits = 864

const payloadBits = 32

// Payload is what the PBCH carries (TS 38.212 7.1.1).
type Payload struct {
	Message    [3]byte // the BCCH-BCH message, which has the six high bits of the SFN
	SFNLow     int     // the four low bits of the SFN
	SecondHalf bool    // of the frame
	KSSBHigh   bool    // adds 16 to the MIB's ssb-SubcarrierOffset
}

// SFN returns the system frame number.
func (p Payload) SFN() int { return int(p.Message[0]>>1&0x3F)<<4 | p.SFNLow }

// WithSFN returns the payload for another frame.
func (p Payload) WithSFN(sfn int) Payload {
	p.Message[0] = p.Message[0]&0x81 | byte(sfn>>4&0x3F)<<1
	p.SFNLow = sfn & 15
	return p
}

// interleaved gives the place of each payload bit: G of TS 38.212 table
// 7.1.1-1, taken in the order of the bits ā.
var interleaved = [payloadBits]uint{
	1, 16, 23, 18, 17, 8, 30, // message choice, then the SFN's high bits
	4, 9, 11, 12, 13, 14, 15, 19, 20, 21, 22, 25, 26, 27, 28, 29, 31, // the rest of the MIB
	10, 6, 24, 7, // the SFN's low bits
	0, 5, 3, 2, // half frame, k_SSB, two spare
}

// The interleaved places that are not scrambled (TS 38.212 7.1.2).
const (
	halfFramePlace = 0
	thirdLSBPlace  = 6
	secondLSBPlace = 24
)

var code = sync.OnceValue(func() *polar.Code {
	c, err := polar.NewCode(payloadBits, CodedBits)
	if err != nil {
		panic(err) // the sizes are constants
	}
	return c
})

func bitAt(word uint32, place uint) uint32 { return word >> (payloadBits - 1 - place) & 1 }

// scramble is its own inverse, since the bits that choose the sequence stay clear.
func scramble(word uint32, pci phy.PCI) uint32 {
	gold := seq.NewGold(uint32(pci))
	gold.Skip(int(2*bitAt(word, thirdLSBPlace)+bitAt(word, secondLSBPlace)) * (payloadBits - 3))
	for place := range uint(payloadBits) {
		if place != halfFramePlace && place != thirdLSBPlace && place != secondLSBPlace {
			word ^= gold.Next(1) << (payloadBits - 1 - place)
		}
	}
	return word
}

// Encode writes the code word, before the scrambling that depends on the SSB index.
func (p Payload) Encode(dst *[CodedBits]byte, pci phy.PCI) {
	plain := uint32(p.Message[0])<<24 | uint32(p.Message[1])<<16 | uint32(p.Message[2])<<8 | uint32(p.SFNLow&15)<<4
	if p.SecondHalf {
		plain |= 8
	}
	if p.KSSBHigh {
		plain |= 4
	}
	var word uint32
	for i, place := range interleaved {
		word |= bitAt(plain, uint(i)) << (payloadBits - 1 - place)
	}
	code().Encode(dst[:], uint64(scramble(word, pci)), polar.Check{})
}

// Decode is the inverse of Encode, on soft bits.
func Decode(d *polar.Decoder, llr *[CodedBits]float32, pci phy.PCI, list int) (Payload, bool) {
	decoded, _, ok := d.Decode(code(), llr[:], list, polar.Check{})
	if !ok || decoded == 0 { // silence passes the CRC
		return Payload{}, false
	}
	word := scramble(uint32(decoded), pci)
	var plain uint32
	for _, place := range interleaved {
		plain = plain<<1 | bitAt(word, place)
	}
	return Payload{
		Message:    [3]byte{byte(plain >> 24), byte(plain >> 16), byte(plain >> 8)},
		SFNLow:     int(plain >> 4 & 15),
		SecondHalf: plain&8 != 0,
		KSSBHigh:   plain&4 != 0,
	}, true
}

// Scrambler returns the sequence that scrambles one block's code word (TS 38.211 7.3.3.1).
func Scrambler(pci phy.PCI, ssbIndex int) seq.Gold {
	gold := seq.NewGold(uint32(pci))
	gold.Skip(ssbIndex * CodedBits)
	return gold
}
