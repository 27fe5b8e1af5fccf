// Package turbo codes and decodes LTE transport blocks of one code block:
// CRC24A, filler bits, the turbo code and rate matching (TS 36.212 5.1.1, 5.1.2,
// 5.1.3.2 and 5.1.4.1). The whole circular buffer is used, as it is for system
// information and paging.
//
// Payloads are packed, highest bit first; coded bits are one to a byte. Soft
// bits are log-likelihood ratios of any scale: positive means 0, and zero or
// NaN means unknown.
package turbo

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/pwsrx/pwsrx/internal/dsp/softbit"
)

const (
	// MaxBits is the largest transport block that is one code block.
	MaxBits = maxSize - crcBits

	maxSize  = 6144
	crcBits  = 24
	streams  = 3 // the systematic bits, and the parity bits of each encoder
	tailBits = 4 // at the end of each stream
	versions = 4
	columns  = 32 // of the sub-block interleaver

	// fillerPlace stands for the place in the circular buffer of a bit that is a
	// known zero, and so is never sent. It lies behind the longest buffer.
	fillerPlace = streams * (maxSize + tailBits)
)

// SoftLen returns the length of the circular buffer of a transport block of so
// many bits, without its CRC. It is 0 unless bits is a multiple of 8 up to MaxBits.
func SoftLen(bits int) int {
	if l := layoutOf(bits); l != nil {
		return l.softLen
	}
	return 0
}

// Accumulate adds one transmission to soft, the block's circular buffer of
// SoftLen values, which starts as zeros. Transmissions that are added together
// must share a scale. Arguments that Encode would refuse add nothing.
func Accumulate(soft, llr []float32, bits, rv int) {
	if l := layoutOf(bits); l != nil && len(soft) >= l.softLen && rv >= 0 && rv < versions {
		softbit.AddAround(soft[:l.softLen], llr, l.starts[rv])
	}
}

// Codec holds the working memory for a block of any size. It is not safe for
// concurrent use. Encode leaves the payload that Decode returned untouched.
type Codec struct {
	encoder encoder
	decoder decoder
}

// NewCodec returns a Codec.
func NewCodec() *Codec { return new(Codec) }

// layout says where the bits of a block of one size go. The circular buffer
// here has no dummy or filler bits, so that a transmission is one run of it.
type layout struct {
	size, fillers int // of the code block: fillers, payload and CRC
	softLen       int
	starts        [versions]int     // of each redundancy version in the buffer
	places        [streams][]uint16 // of each stream's bits in the buffer

	// The second encoder's bit i is bit interleaved[i] of the code block, and
	// deinterleaved is the inverse.
	interleaved, deinterleaved []uint16
}

// layouts keeps each layout from its first use. One takes 10 bytes a bit.
var layouts [MaxBits/8 + 1]atomic.Pointer[layout]

// layoutOf returns nil if no block has that size.
func layoutOf(bits int) *layout {
	if bits < 8 || bits > MaxBits || bits%8 != 0 {
		return nil
	}
	l := layouts[bits/8].Load()
	if l == nil {
		qpp := qppTable[slices.IndexFunc(qppTable[:], func(r qppRow) bool { return int(r.size) >= bits+crcBits })]
		l = &layout{size: int(qpp.size), fillers: int(qpp.size) - bits - crcBits}
		l.interleave(int(qpp.f1), int(qpp.f2))
		l.collect()
		layouts[bits/8].Store(l)
	}
	return l
}

// interleave follows TS 36.212 5.1.3.2.3.
func (l *layout) interleave(f1, f2 int) {
	l.interleaved, l.deinterleaved = make([]uint16, l.size), make([]uint16, l.size)
	for i := range l.size {
		from := (f1 + f2*i) % l.size * i % l.size
		l.interleaved[i], l.deinterleaved[from] = uint16(from), uint16(i)
	}
}

// collect follows TS 36.212 5.1.4.1.1 and 5.1.4.1.2.
func (l *layout) collect() {
	length := l.size + tailBits
	rows := (length + columns - 1) / columns
	padded := rows * columns
	for stream := range l.places {
		l.places[stream] = slices.Repeat([]uint16{fillerPlace}, length)
	}
	unsent := [streams]int{l.fillers, l.fillers, 0}
	for k := range streams * padded {
		for rv := range l.starts {
			if k == rows*(24*rv+2) { // k0, which counts the bits that are not sent
				l.starts[rv] = l.softLen
			}
		}
		stream, at := 0, k
		if k >= padded { // the two parity streams alternate
			stream, at = 1+k%2, (k-padded)/2
		}
		column := int(bits.Reverse8(uint8(at/rows)) >> 3) // Table 5.1.4-1
		// The last stream is read one bit further on.
		bit := (column+at%rows*columns+stream/2)%padded - (padded - length)
		if bit >= unsent[stream] {
			l.places[stream][bit] = uint16(l.softLen)
			l.softLen++
		}
	}
}

// tailPlace returns the place of one of an encoder's six tail bits, which are
// three pairs of a systematic and a parity bit (TS 36.212 5.1.3.2.2).
func (l *layout) tailPlace(encoder, bit int) uint16 {
	return l.places[bit%streams][l.size+2*encoder+bit/streams]
}
