package search

import (
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/radio"
)

// searchNoise runs passes over fresh noise, and returns the PSS peaks and the cells that they found.
func searchNoise(passes int) (peaks int, cells []Candidate) {
	r, rng := ring.New(radio.CI8), rand.New(rand.NewPCG(1, 0))
	r.Reset(radio.Tuning{RateHz: 3.84e6})
	s, samples := NewSearcher(r), make([]byte, 2*int(BurstSeconds*r.RateHz))
	for range passes {
		for i := range samples {
			samples[i] = byte(int8(20 * rng.NormFloat64()))
		}
		from := r.End()
		r.Write(samples)
		cells = append(cells, s.Run(Pass{From: from, Bursts: 1, Sector: AnySector, Hypotheses: []Hypothesis{{SCS: phy.SCS15}}})...)
		peaks += len(s.peaks)
	}
	return peaks, cells
}

func TestNoiseGivesFewPSSPeaks(t *testing.T) {
	if peaks, _ := searchNoise(20); peaks < 30 || peaks > 120 {
		t.Errorf("20 passes had %d peaks, want about 3 in each", peaks)
	}
}

func TestNoiseHasNoSSS(t *testing.T) {
	if peaks, cells := searchNoise(50); len(cells) > 0 {
		t.Errorf("%d peaks gave %d cells", peaks, len(cells))
	}
}
