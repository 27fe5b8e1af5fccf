package pbch

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/conv"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// minAgreement is the least share of the soft bits' energy that a decoded word must
// explain. The CRC alone would pass noise once in 65,536 tries. With this, one of
// the 2^24 words that have a right CRC fits noise about once in 3 × 10^9 tries, by the
// share of a sphere in 120 dimensions that lies so near to one.
// TestNoiseRarelyAgrees holds the value.
const minAgreement = 0.45

// A word holds a soft value for each bit of a code word.
type word [wordBits]float32

// A receiver holds what reading one cell's PBCH always needs.
type receiver struct {
	scrambling []float32 // ±1 for the bits of all four frames
	decoder    *conv.Decoder
	clean      [2 * MaxElements]float32
}

func newReceiver(c frame.Config) receiver {
	r := receiver{scrambling: make([]float32, Frames*2*len(Elements(c))), decoder: conv.NewDecoder()}
	for i := range r.scrambling {
		r.scrambling[i] = 1
	}
	gold := seq.NewGold(uint32(c.PCI))
	gold.Descramble(r.scrambling)
	return r
}

// add descrambles the soft bits of a frame, 0 to 3 of its four, and adds them to a word.
func (r *receiver) add(w *word, llr []float32, inWord int) {
	clean := r.clean[:len(llr)]
	vec.MulReal(clean, llr, r.scrambling[inWord*len(llr):])
	conv.Accumulate(w[:], clean, payloadBits, inWord*len(llr))
}

// decode returns the payload in a word if its CRC has a mask, and enough soft bits agree.
func (r *receiver) decode(w *word, wanted uint16) (Payload, bool) {
	payload, got, agreement := r.decoder.Decode(w[:], payloadBits)
	return Payload(payload), got == wanted && agreement*agreement >= minAgreement*wordBits
}

// setSigns makes w a payload's code word, with 1 for a 0 and -1 for a 1.
func (w *word) setSigns(p Payload, mask uint16) {
	var bits [wordBits]byte
	conv.Encode(bits[:], uint64(p), payloadBits, mask)
	for i, bit := range bits {
		w[i] = 1 - 2*float32(bit)
	}
}

// addTimes adds the product of two words.
func (w *word) addTimes(soft, signs *word) {
	var product word
	vec.MulReal(product[:], soft[:], signs[:])
	vec.AddScaledReal(w[:], product[:], 1)
}

// A Checker tests whether a cell still sends the MIB and the frame numbers that are foreseen.
type Checker struct {
	receiver
	mask     uint16
	foreseen Payload
	signs    word // of foreseen
	sum      word // all positive, but for noise, if each frame was as foreseen
}

// NewChecker returns a Checker for a cell whose ports are known.
func NewChecker(c frame.Config) *Checker {
	k := &Checker{receiver: newReceiver(c), mask: mask(c.Ports)}
	k.signs.setSigns(k.foreseen, k.mask)
	return k
}

// Add takes in the soft bits of a frame that should have a payload and a number.
func (k *Checker) Add(llr []float32, p Payload, sfn int) {
	if p = p.WithSFN(sfn); p != k.foreseen {
		k.foreseen = p
		k.signs.setSigns(p, k.mask)
	}
	var soft word
	k.add(&soft, llr, sfn%Frames)
	k.sum.addTimes(&soft, &k.signs)
}

// Check reports whether the frames added since the last Check were as foreseen.
func (k *Checker) Check() bool {
	// Two code words differ in at least 15 bits of 120, so no other one can agree this well.
	const plain = 0.9
	defer clear(k.sum[:])
	var total float32
	for _, soft := range k.sum {
		total += soft
	}
	if float64(total) > plain*math.Sqrt(wordBits*float64(vec.DotReal(k.sum[:], k.sum[:]))) {
		return true
	}
	difference, ok := k.decode(&k.sum, 0)
	return ok && difference == 0
}
