package conv

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/softbit"
)

// strong is the least that a strong soft bit is quantized to.
const strong = 16

// Decoder holds the working memory for a payload of any size. It is not safe
// for concurrent use.
type Decoder struct {
	buffer    [256]int16 // the circular buffer, quantized
	received  [maxSteps]symbol
	metrics   [states]int16
	decisions [2][maxSteps]uint64
}

// NewDecoder returns a Decoder.
func NewDecoder() *Decoder { return new(Decoder) }

// Decode returns the likeliest payload in soft, a circular buffer that
// Accumulate filled, which it does not change. The mask is the received CRC xor
// the computed one: the caller compares it with those that it expects.
//
// Agreement is the correlation of soft with the decided code word, over the root
// of soft's energy, after spikes in soft are limited. It is the root of SoftLen
// for a clean signal. If too little was received, or an argument is invalid,
// all results are zero. Zero is a mask that the PBCH uses, so check agreement too.
func (d *Decoder) Decode(soft []float32, payloadBits int) (payload uint64, mask uint16, agreement float32) {
	n := SoftLen(payloadBits)
	if n == 0 || len(soft) < n {
		return 0, 0, 0
	}
	gain, ok := softbit.RootGain(soft[:n], strong)
	if !ok {
		return 0, 0, 0
	}
	softbit.Quantize(d.buffer[:n], soft, gain, maxReceived)
	received, energy := d.deinterleave(n / streams)
	word, correlation := d.search(received)
	payload = word >> crcBits
	return payload, uint16(word) ^ checksum(payload), float32(float64(correlation) / math.Sqrt(float64(energy)))
}

func (d *Decoder) deinterleave(steps int) (received []symbol, energy int) {
	received = d.received[:steps]
	for i, at := range places()[steps][:steps] {
		a, b, c := d.buffer[at], d.buffer[at+uint8(steps)], d.buffer[at+2*uint8(steps)]
		received[i][0], received[i][1], received[i][2] = a, b, c
		energy += int(a)*int(a) + int(b)*int(b) + int(c)*int(c)
	}
	return received, energy
}

// search returns the best word and its correlation.
func (d *Decoder) search(received []symbol) (word uint64, correlation int) {
	decisions := d.decisions[0][:len(received)]
	clear(d.metrics[:])
	advance(&d.metrics, decisions, received)
	advance(&d.metrics, decisions, received)
	advance(&d.metrics, d.decisions[1][:len(received)], received)
	_, state := traceBack(d.decisions[1][:len(received)], best(&d.metrics))
	for i := range d.metrics {
		d.metrics[i] = impossible
	}
	d.metrics[state] = 0
	base := d.metrics[0]
	advance(&d.metrics, decisions, received)
	word, _ = traceBack(decisions, state)
	return word, int(d.metrics[state]) + int(base)
}

func best(metrics *[states]int16) uint {
	top := math.MinInt
	for state, metric := range metrics {
		top = max(top, int(metric)<<memory|state)
	}
	return uint(top) % states
}

// traceBack returns the inputs on the path that ends in a state, and the state
// in which it starts.
func traceBack(decisions []uint64, end uint) (word uint64, start uint) {
	state := end
	for i := len(decisions) - 1; i >= 0; i-- {
		word = word>>1 | uint64(state)<<63
		state = state>>1 | uint(decisions[i]>>(state%states)&1)<<(memory-1)
	}
	return word >> (64 - len(decisions)), state
}
