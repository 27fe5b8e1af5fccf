package pdcch

import (
	"math/rand/v2"
	"testing"
)

// noiseGrid is noise that is new each time that it is read.
type noiseGrid struct {
	rng *rand.Rand
	row []complex64
}

func (g noiseGrid) Row(int) []complex64 {
	for k := range g.row {
		g.row[k] = complex(float32(g.rng.NormFloat64()), float32(g.rng.NormFloat64()))
	}
	return g.row
}

func TestNoiseRarelyReachesTheCRC(t *testing.T) {
	const occasions = 3000
	z := mustZero(t, table1515, 7, 0, 1)
	d := NewDecoder(&z.Coreset, 1, z.Size(), Type0Candidates())
	grid, passed := noiseGrid{rand.New(rand.NewPCG(1, 0)), make([]complex64, 12*z.Size())}, 0
	for range occasions {
		if found := d.Decode(grid, 0, 0); len(found) > 0 {
			t.Fatalf("noise gave %+v", found)
		}
		passed += len(d.order)
	}
	if candidates := occasions * len(d.places); passed > candidates/300 || passed < candidates/3000 {
		t.Errorf("%d of %d candidates passed the DM-RS score, want 1 in 300 to 3,000", passed, candidates)
	}
}
