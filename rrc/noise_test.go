package rrc

import (
	"math/rand/v2"
	"testing"
)

// A block that passes its CRC by luck is random, and the parse is the last check before an alert.
func TestRandomBlocksRarelyHoldAWarning(t *testing.T) {
	const tries = 20000
	rng := rand.NewChaCha8([32]byte{1})
	for size, most := range map[int]int{3: 0, 8: tries / 200, 92: tries / 80} {
		block, warnings := make([]byte, size), 0
		for range tries {
			_, _ = rng.Read(block)
			message, _ := Parse(block)
			if si, ok := message.(*SystemInformation); ok && len(si.SIB6)+len(si.SIB7)+len(si.SIB8) > 0 {
				warnings++
			}
		}
		if warnings > most {
			t.Errorf("%d of %d random blocks of %d bytes held a warning", warnings, tries, size)
		}
	}
}
