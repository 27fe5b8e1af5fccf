// Package softbit holds what the channel decoders do alike to soft bits: adding
// them up, turning them into small integers, and reading their signs.
//
// Soft bits are log-likelihood ratios of any scale: positive means 0, and zero
// or NaN means unknown.
package softbit

import "math"

const infinityBits = 0xFF << 23

// AddAround adds llr to the circular buffer soft, from soft[at] on and round
// again as often as it takes. NaN adds nothing.
func AddAround(soft, llr []float32, at int) {
	for ; len(llr) > 0; at = 0 {
		n := min(len(soft)-at, len(llr))
		add(soft[at:at+n], llr)
		llr = llr[n:]
	}
}

// RootGain returns the factor with which Quantize takes a strong soft bit to
// between strong and twice that. It is not ok if hardly anything was received.
//
// A strong bit is one that a fifth of the buffer reaches. A code of rate 1/3
// needs a third of its buffer, so that bit is a useful one however many are
// missing or faded, and a few spikes do not move it.
func RootGain(soft []float32, strong float64) (root float32, ok bool) {
	const samples = 64
	var counts [256]uint8 // by exponent
	taken, top := 0, uint8(0)
	// An odd step sees both of two streams that alternate.
	for i, step := 0, len(soft)/samples|1; i < len(soft); i += step {
		if size := math.Float32bits(soft[i]) << 1 >> 1; size <= infinityBits {
			exponent := uint8(size >> 23)
			counts[exponent]++
			top = max(top, exponent)
		}
		taken++
	}
	for exponent, reached := top, 0; exponent > 0; exponent-- {
		if reached += int(counts[exponent]); 5*reached >= taken {
			size := math.Float32frombits(uint32(min(exponent, 254)) << 23)
			return float32(math.Sqrt(strong / float64(size))), true
		}
	}
	return 0, false
}

// Quantize fills dst with soft times the square of rootGain, rounded and kept
// within ±limit. The gain is given by its root since it may not fit a float32.
func Quantize(dst []int16, soft []float32, rootGain float32, limit int16) {
	quantize(dst, soft[:len(dst)], rootGain, float32(limit))
}

// PackSigns fills dst with the signs of beliefs, highest bit first.
func PackSigns(dst []byte, beliefs []int16) { packSigns(dst, beliefs[:8*len(dst)]) }
