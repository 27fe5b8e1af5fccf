package conv

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/softbit"
)

// strong is the least that a strong soft bit is quantized to. A spike is then
// cut to about five such bits, which the code can outvote
// (TestEverySizeAtAnyScale).
const strong = 24

// floor is the metric from which a search starts. No metric ever falls below
// it, and two laps raise none beyond its opposite, so all fit 16 bits.
const floor = -maxSteps * streams * maxReceived

// Decoder holds the working memory for a payload of any size. It is not safe
// for concurrent use.
type Decoder struct {
	buffer    [256]int16 // the circular buffer, quantized
	received  [maxSteps]symbol
	metrics   [states]int16
	level     [states]int16 // floor in every state
	decisions [maxSteps]uint64
}

// NewDecoder returns a Decoder.
func NewDecoder() *Decoder {
	d := new(Decoder)
	for state := range d.level {
		d.level[state] = floor
	}
	return d
}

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

// search returns the likeliest word, or nearly, and its correlation. The start
// state is unknown but equals the end state, so it takes up to three laps
// instead of one for each state. TestNearMaximumLikelihood holds the loss.
func (d *Decoder) search(received []symbol) (word uint64, correlation int) {
	decisions, metrics := d.decisions[:len(received)], &d.metrics

	// A lap from any start, and then a second from where that ended. If the best
	// path of either bites its tail, it is taken.
	*metrics = d.level
	var start uint
	for range 2 {
		before := *metrics
		advance(metrics, decisions, received)
		end := best(metrics)
		if word, start = traceBack(decisions, end); start == end {
			return word, int(metrics[end]) - int(before[start])
		}
	}

	// The second lap's start has a whole lap on each side to vouch for it.
	*metrics = d.level
	metrics[start] = 0
	advance(metrics, decisions, received)
	word, _ = traceBack(decisions, start)
	return word, int(metrics[start])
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
