package pdsch

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/phy/turbo"
)

// A decoder that fails leaves some bits wrong, and once in millions of tries the CRC holds all the same.
func TestDamagedBlockFailsTheParityCheck(t *testing.T) {
	const bits, tries = 904, 300
	rng := rand.New(rand.NewPCG(1, 1))
	payload := make([]byte, bits/8)
	for i := range payload {
		payload[i] = byte(rng.Uint32())
	}
	for _, codedBits := range []int{1300, 4752} {
		sent := transmission{bits: bits, information: bits, codec: turbo.NewCodec(), llr: make([]float32, codedBits)}
		coded := make([]byte, codedBits)
		if err := sent.Encode(coded, payload); err != nil {
			t.Fatal(err)
		}
		for i, bit := range coded {
			sent.llr[i] = 1 - 2*float32(bit) + float32(rng.NormFloat64())
		}
		passes := func(payload []byte) bool { return sent.place(payload) && sent.hasParity(sent.buffer, sent.credited()) }
		if sent.setRV(0); !passes(payload) {
			t.Fatalf("%d coded bits: the true block is refused", codedBits)
		}
		passed := 0
		for range tries {
			damaged := slices.Clone(payload)
			for range 20 {
				damaged[rng.IntN(len(damaged))] ^= 1 << rng.IntN(8)
			}
			if passes(damaged) {
				passed++
			}
		}
		if passed > tries/100 {
			t.Errorf("%d coded bits: %d of %d damaged blocks pass", codedBits, passed, tries)
		}
	}
}
