package turbo

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/softbit"
	"github.com/pwsrx/pwsrx/phy/crc"
)

const (
	// strong is the least that a strong soft bit is quantized to. That leaves
	// room up to maxReceived for one that is four times stronger.
	strong = 32

	// After patience iterations, a decoding is given up unless its confidence has
	// grown by leastGrowth of the first iteration's for each one since. On noise
	// it soon stands still. TestSensitivity holds both values.
	patience    = 2
	leastGrowth = 0.05
)

// table is what gather reads. Its size is a power of two, so that a mask does
// the work of a bounds check.
type table [1 << 15]int16

// constituent is what was received of one of the two encoders, in its own order.
type constituent struct {
	systematic, parity [maxSize]int16
	ends               ends
}

// decoder is max-log-MAP in 16 bits, with damped extrinsic information. That
// needs no knowledge of the noise, and so works at any scale.
type decoder struct {
	*layout
	received     table // the circular buffer, quantized
	constituents [2]constituent

	prior     [maxSize]int16 // the systematic bits, plus what the other constituent said
	posterior [maxSize]int16
	said      table // the next prior, before it is reordered
	scratch   scratch
	packed    [maxSize / 8]byte
}

// Decode returns the payload of so many bits in soft, a circular buffer that
// Accumulate filled, which it does not change. The payload is valid until the
// next Decode.
//
// It is ok only if its CRC holds and it is not all zeros, to which silence
// decodes. The CRC is tried at most maxIterations + 2 times. Decoding stops
// when it holds, or when iterations no longer help.
func (c *Codec) Decode(soft []float32, bits, maxIterations int) (payload []byte, ok bool) {
	d := &c.decoder
	d.layout = layoutOf(bits)
	if d.layout == nil || len(soft) < d.softLen || maxIterations < 1 {
		return nil, false
	}
	gain, ok := softbit.RootGain(soft[:d.softLen], strong)
	if !ok {
		return nil, false
	}
	softbit.Quantize(d.received[:d.softLen], soft, gain, maxReceived)
	d.received[fillerPlace] = maxReceived
	if !d.decode(maxIterations) {
		return nil, false
	}
	return d.packed[:bits/8], true
}

// decode does no more than the signal needs: a strong one has no wrong
// systematic bit, and a fair one needs only the first constituent.
func (d *decoder) decode(maxIterations int) bool {
	first, second := &d.constituents[0], &d.constituents[1]
	systematic := first.systematic[:d.size]
	gather(systematic, &d.received, d.places[0])
	if d.extract(systematic) {
		return true
	}

	d.load(0)
	copy(d.prior[:], systematic)
	d.run(first)
	if d.extract(d.posterior[:]) {
		return true
	}

	d.load(1)
	copy(d.said[:], systematic)
	gather(second.systematic[:d.size], &d.said, d.interleaved)
	var start, best float64
	for iteration := range maxIterations {
		confidence := float64(d.pass(first, d.interleaved))
		d.run(second)
		confidence += float64(d.pass(second, d.deinterleaved))
		d.run(first)
		if d.extract(d.posterior[:]) {
			return true
		}
		best = max(best, confidence)
		if iteration == 0 {
			start = best
		}
		if iteration >= patience && best <= start*(1+leastGrowth*float64(iteration)) {
			break
		}
	}
	return false
}

// load reads an encoder's parity bits, and what its tail says of its last state.
func (d *decoder) load(encoder int) {
	c := &d.constituents[encoder]
	gather(c.parity[:d.size], &d.received, d.places[1+encoder])
	var tail [2 * tailSteps]int16
	for i := range tail {
		tail[i] = d.received[d.tailPlace(encoder, i)]
	}
	for last := range byte(states) {
		state, metric := last, int16(0)
		for i := range tailSteps {
			bit := feedback(state)
			next, parity := step(state, bit)
			metric += tail[2*i]*(1-2*int16(bit)) + tail[2*i+1]*(1-2*int16(parity))
			state = next
		}
		c.ends.first[last], c.ends.last[last] = impossible, metric
	}
	c.ends.first[0] = 0
}

func (d *decoder) run(c *constituent) {
	infer(d.posterior[:d.size], d.prior[:], c.parity[:], &c.ends, &d.scratch)
}

// pass makes what c has just learnt the prior of the other constituent, and
// returns how sure c is of it.
func (d *decoder) pass(c *constituent, order []uint16) (confidence int) {
	confidence = extrinsic(d.said[:d.size], d.posterior[:], d.prior[:], c.systematic[:])
	gather(d.prior[:d.size], &d.said, order)
	return confidence
}

// extract packs the hard decisions, and reports whether they are a valid block.
func (d *decoder) extract(beliefs []int16) bool {
	packed := d.packed[:(d.size-d.fillers)/8]
	softbit.PackSigns(packed, beliefs[d.fillers:])
	return crc.Sum24A(packed) == 0 && slices.Max(packed) != 0
}

// gather sets dst[i] to from[places[i]]. The length of dst is a multiple of 8.
func gather(dst []int16, from *table, places []uint16) {
	const mask = uint16(len(from) - 1)
	_ = from[0]
	for i := 0; i+8 <= len(dst); i += 8 {
		to, at := (*[8]int16)(dst[i:i+8]), (*[8]uint16)(places[i:i+8])
		to[0], to[1], to[2], to[3] = from[at[0]&mask], from[at[1]&mask], from[at[2]&mask], from[at[3]&mask]
		to[4], to[5], to[6], to[7] = from[at[4]&mask], from[at[5]&mask], from[at[6]&mask], from[at[7]&mask]
	}
}
