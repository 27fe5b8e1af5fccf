package turbo

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy/crc"
)

const (
	states    = 8
	tailSteps = 3
)

// step feeds one bit to a constituent encoder (TS 36.212 5.1.3.2.1). The newest
// of the state's three bits is the highest.
func step(state, bit byte) (next, parity byte) {
	fed := bit ^ feedback(state)
	return fed<<2 | state>>1, (fed ^ state>>2 ^ state) & 1
}

// feedback is also the input that takes the encoder towards state 0.
func feedback(state byte) byte { return (state>>1 ^ state) & 1 }

type encoder struct {
	block  [maxSize / 8]byte
	buffer [fillerPlace + 1]byte
}

// Encode fills dst, of any length, with the coded bits of a redundancy version.
func (c *Codec) Encode(dst, payload []byte, rv int) error {
	l := layoutOf(8 * len(payload))
	if l == nil {
		return fmt.Errorf("turbo: a transport block of %d bits is outside 8 to %d", 8*len(payload), MaxBits)
	}
	if rv < 0 || rv >= versions {
		return fmt.Errorf("turbo: redundancy version %d is outside 0 to 3", rv)
	}
	buffer := c.encoder.encode(l, payload)
	for at := l.starts[rv]; len(dst) > 0; at = 0 {
		dst = dst[copy(dst, buffer[at:]):]
	}
	return nil
}

// encode returns the circular buffer.
func (e *encoder) encode(l *layout, payload []byte) []byte {
	sum := crc.Sum24A(payload)
	clear(e.block[:l.fillers/8])
	block := append(append(e.block[:l.fillers/8], payload...), byte(sum>>16), byte(sum>>8), byte(sum))

	var first, second byte
	for i, from := range l.interleaved {
		bit := block[i/8] >> (7 - i%8) & 1
		e.buffer[l.places[0][i]] = bit
		first, e.buffer[l.places[1][i]] = step(first, bit)
		second, e.buffer[l.places[2][i]] = step(second, block[from/8]>>(7-from%8)&1)
	}
	for encoder, state := range [...]byte{first, second} {
		for i := range tailSteps {
			bit := feedback(state)
			e.buffer[l.tailPlace(encoder, 2*i)] = bit
			state, e.buffer[l.tailPlace(encoder, 2*i+1)] = step(state, bit)
		}
	}
	return e.buffer[:l.softLen]
}
