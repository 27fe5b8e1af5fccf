package pdsch

import (
	"math"

	"github.com/pwsrx/pwsrx/phy/vec"
)

// provenSigmas is how well the parity of a guessed block must agree. An unrelated word gets there once in 30,000.
const provenSigmas = 4

// Assume takes the loaded transmission to have another size and redundancy version.
func (d *Decoder) Assume(bits, rv int) {
	d.loaded.bits = bits
	d.loaded.setRV(rv)
}

// MostBits returns the largest block that can be decoded from what was in sight of the loaded transmission.
func (d *Decoder) MostBits() int { return int(received(d.loaded.llr)) - crcBits }

// Proven reports whether the block that Decode has just returned has the parity that was heard, far
// beyond chance. A search that guesses at grants tries the CRC too often to rely on it and on Decode's own check.
func (d *Decoder) Proven() bool {
	t := &d.loaded
	parity, placed := t.buffer[len(t.buffer)/3:], t.placed[len(t.buffer)/3:]
	return math.Sqrt2*float64(vec.DotReal(parity, placed)) > provenSigmas*math.Sqrt(float64(vec.DotReal(parity, parity)))
}

// PRBs returns the range that a grant touches in either slot.
func (g Grant) PRBs(carrierPRBs int) (first, end int) {
	first = carrierPRBs
	for slot := range 2 {
		for prb, used := range g.prbs(carrierPRBs, slot) {
			if used {
				first, end = min(first, prb), max(end, prb+1)
			}
		}
	}
	return first, end
}
