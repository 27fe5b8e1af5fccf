package polar

import (
	"math"
	"slices"
)

const (
	signBit = 1 << 31

	// Soft bits whose peak lies in this range are used as they are: their sums
	// can neither overflow nor vanish.
	lowestPeak, highestPeak = 1e-15, 1e15

	// certainty, times the peak, outweighs any sum of received soft bits.
	certainty = 2 * maxSentBits
)

// Decoder holds the working memory for decoding any Code. It is not safe for
// concurrent use.
type Decoder struct {
	single  singleDecoder
	list    listDecoder
	channel [maxLength]float32
	tamed   [maxSentBits]float32

	shortfall float32
}

// NewDecoder returns a Decoder.
func NewDecoder() *Decoder { return new(Decoder) }

// Decode looks in the code's e soft bits for a payload that passes one of the
// checks, and returns it with that check's index. No checks means the zero Check.
//
// A list of 1 is successive cancellation. A list of 2 to 32 tries that many of
// the likeliest words, best first; it is over a decibel more sensitive. Noise
// passes with a probability of list × len(checks) / 2^24.
//
// The word of all zeros never passes, because silence decodes to it. Negating
// every soft bit flips only the last bit of the RNTI, and so turns SI-RNTI into
// P-RNTI: the caller must know the carrier's phase.
func (d *Decoder) Decode(code *Code, llr []float32, list int, checks ...Check) (payload uint64, which int, ok bool) {
	d.shortfall = 0
	if len(llr) < code.sent || !d.recoverRate(code, llr[:code.sent]) {
		return 0, 0, false
	}
	channel := d.channel[:code.length]
	if list <= 1 {
		return code.accept(d.single.decode(code, channel), checks)
	}
	list = min(list, maxPaths)
	d.list.decode(code, channel, list)
	for path := range list {
		if payload, which, ok = code.accept(d.list.candidate(path), checks); ok {
			d.shortfall = d.list.costs[path] - slices.Min(d.list.costs[:list])
			break
		}
	}
	return payload, which, ok
}

// Shortfall returns how much less likely the word that Decode last returned is than the
// likeliest in its list, in the units of the soft bits; 0 if it was the likeliest.
//
// On a clear signal the rest of a list is the sent word's nearest neighbours. Some differ
// from it only in the RNTI, and so pass a check that it does not. Their shortfall is large.
func (d *Decoder) Shortfall() float32 { return d.shortfall }

// candidate is a decoded word before its CRC is judged.
type candidate struct {
	payload  uint64
	syndrome uint32
}

// add takes in an information bit whose value is 0 or 1.
func (c *candidate) add(bit *infoBit, value uint64) {
	c.payload ^= bit.payload & -value
	c.syndrome ^= bit.syndrome & uint32(-value)
}

// accept checks the CRC, and refuses the word of all zeros, which TestNothingNeverPasses holds.
func (c *Code) accept(word candidate, checks []Check) (payload uint64, which int, ok bool) {
	if word == (candidate{}) {
		return 0, 0, false
	}
	if len(checks) == 0 && word.syndrome == 0 {
		return word.payload, 0, true
	}
	for i, check := range checks {
		if word.syndrome == c.mask(check) {
			return word.payload, i, true
		}
	}
	return 0, 0, false
}

// recoverRate undoes TS 38.212 5.4.1 into d.channel. It reports false if every
// soft bit is erased.
func (d *Decoder) recoverRate(code *Code, llr []float32) bool {
	top := peak(llr)
	if top == 0 {
		return false
	}
	if !(top > lowestPeak && top < highestPeak) {
		llr, top = d.tame(llr), 1
	}
	n, size := code.length, code.length/subBlocks
	var buffer [maxLength]float32
	done := copy(buffer[code.punctured:n], llr)
	for ; done < len(llr); done += n {
		again := llr[done:min(done+n, len(llr))]
		add(buffer[:len(again)], buffer[:len(again)], again)
	}
	if code.shortened {
		for i := code.sent; i < n; i++ {
			buffer[i] = certainty * top
		}
	}
	for i, block := range subBlockPattern {
		copy(d.channel[int(block)*size:], buffer[i*size:(i+1)*size])
	}
	return true
}

// tame returns a copy of llr within ±1, with NaN erased and an infinity as
// strong as the strongest finite value.
func (d *Decoder) tame(llr []float32) []float32 {
	top := math.SmallestNonzeroFloat64
	for _, v := range llr {
		if size := math.Abs(float64(v)); size > top && size <= math.MaxFloat32 {
			top = size
		}
	}
	tamed := d.tamed[:len(llr)]
	for i, v := range llr {
		tamed[i] = 0
		if ratio := float64(v) / top; !math.IsNaN(ratio) {
			tamed[i] = float32(max(-1, min(1, ratio)))
		}
	}
	return tamed
}
