// Package search finds SSBs: it correlates with the PSS at every place that is
// worth trying, and confirms each peak by its SSS.
package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
)

// BurstSeconds is the SSB period that a UE may assume (TS 38.213 4.1), and the
// span of one pass.
const BurstSeconds = 0.02

// AnySector makes a Pass try all three PSSs.
const AnySector = -1

// A Hypothesis is a place where an SSB may be.
type Hypothesis struct {
	SCS      phy.SCS
	OffsetHz float64 // of its centre from the stream's
	Drift    float64 // the crystal's error that would put it there; 1e-6 is 1 ppm fast
}

// A Pass searches one span of BurstSeconds, with the power of several added up.
type Pass struct {
	From       int64
	Bursts     int
	Mirrored   bool
	Sector     int
	Hypotheses []Hypothesis
	// DriftSpread is how far the true drift may be from that of a Hypothesis.
	DriftSpread float64
}

// An Estimate is a value with its variance.
type Estimate struct{ Value, Variance float64 }

// A Candidate is an SSB whose PSS and SSS were both heard.
type Candidate struct {
	PCI      phy.PCI
	SCS      phy.SCS
	Mirrored bool
	Start    float64 // the sample at which the PSS's cyclic prefix ends
	OffsetHz Estimate
	Drift    Estimate
	// Turns is the phase from PSS to SSS in cycles, with none of it compensated.
	Turns Estimate
}

// A peak is where the PSS correlation stood out.
type peak struct {
	Hypothesis
	sector int
	start  float64
	height float64 // over noise, summed over the bursts
}

// A Searcher runs passes over a ring of one tuning.
type Searcher struct {
	ring   *ring.Ring
	stages map[phy.SCS]*stages
	peaks  []peak
}

type stages struct {
	*correlator
	*confirmer
}

// NewSearcher returns a Searcher for the ring's present tuning.
func NewSearcher(r *ring.Ring) *Searcher {
	return &Searcher{ring: r, stages: map[phy.SCS]*stages{}}
}

func (s *Searcher) stagesFor(scs phy.SCS) *stages {
	if s.stages[scs] == nil {
		s.stages[scs] = &stages{newCorrelator(s.ring.RateHz, scs), newConfirmer(s.ring.RateHz, scs)}
	}
	return s.stages[scs]
}

// Run returns what a pass finds, strongest first.
func (s *Searcher) Run(p Pass) []Candidate {
	view := ring.View{Ring: s.ring, Mirrored: p.Mirrored}
	threshold := p.pssThreshold()
	s.peaks = s.peaks[:0]
	for _, scs := range [...]phy.SCS{phy.SCS15, phy.SCS30} {
		if slices.ContainsFunc(p.Hypotheses, func(h Hypothesis) bool { return h.SCS == scs }) {
			s.peaks = s.stagesFor(scs).appendPeaks(s.peaks, view, p, threshold)
		}
	}
	var found []Candidate
	for _, top := range s.strongest(maxTruePeaks + 2*int(p.falsePeaks())) {
		found = s.stagesFor(top.SCS).appendConfirmed(found, view, p, top)
	}
	return found
}

const (
	// lagsPerPass is about the number of independent times in a pass: 20 ms at the correlator's rate for 15 kHz.
	lagsPerPass = 60e3
	// maxTruePeaks bounds the work of a pass. It leaves room for four cells of eight beams.
	maxTruePeaks = 32
)

// falsePeaks returns how many peaks noise may give in the pass. Confirming one costs
// little beside finding it, so the number grows with the pass's own work.
func (p Pass) falsePeaks() float64 {
	return float64(p.Bursts) * (3 + float64(len(p.Hypotheses))/10)
}

// pssThreshold returns the height that noise passes falsePeaks times. TestNoiseGivesFewPSSPeaks holds it.
func (p Pass) pssThreshold() float64 {
	return noiseHeight(p.Bursts, p.falsePeaks()/(float64(len(p.Hypotheses)*ssb.Sectors)*lagsPerPass))
}

// noiseHeight returns the height that the sum of n unit exponentials passes with a probability.
func noiseHeight(n int, probability float64) float64 {
	x := -math.Log(probability)
	for range 8 {
		sum, term := 0.0, 1.0
		for i := range n {
			sum, term = sum+term, term*x/float64(i+1)
		}
		x = math.Log(sum / probability)
	}
	return x
}

// strongest returns the highest peaks, without those that are the shoulder of a higher one:
// within two subcarriers and a quarter of a prefix of it.
func (s *Searcher) strongest(most int) []peak {
	slices.SortStableFunc(s.peaks, func(a, b peak) int { return cmp.Compare(b.height, a.height) })
	kept := s.peaks[:0]
	for _, p := range s.peaks {
		shoulder := func(q peak) bool {
			return p.SCS == q.SCS && p.sector == q.sector && math.Abs(p.OffsetHz-q.OffsetHz) < 2*p.SCS.Hz() &&
				math.Abs(p.start-q.start) < p.SCS.PrefixSeconds()*s.ring.RateHz/4
		}
		if len(kept) < most && !slices.ContainsFunc(kept, shoulder) {
			kept = append(kept, p)
		}
	}
	return kept
}
