// Package search finds SSBs: it correlates with the PSS at every place that is
// worth trying, and confirms each peak by its SSS.
package search

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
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
	// Gated correlates only where the energy rises.
	Gated bool
}

// A Candidate is an SSB whose PSS and SSS were both heard.
type Candidate struct {
	PCI      phy.PCI
	SCS      phy.SCS
	Mirrored bool
	Start    float64 // the sample at which the PSS's cyclic prefix ends
	OffsetHz timing.Estimate
	Drift    timing.Estimate
	// Turns is the phase from PSS to SSS in cycles, with none of it compensated.
	Turns timing.Estimate
}

// A peak is where the PSS correlation stood out.
type peak struct {
	pss.Peak
	scs phy.SCS
}

func signal(scs phy.SCS) pss.Signal {
	s := pss.Signal{SCS: scs, PeriodSeconds: BurstSeconds, FirstTone: ssb.SyncFirst - ssb.Centre}
	for sector := range s.Tones {
		s.Tones[sector] = ssb.PSS(sector)[:]
	}
	return s
}

// A Searcher runs passes over a ring of one tuning.
type Searcher struct {
	// Work is all that its passes have cost.
	Work    pss.Work
	stopped func() bool
	ring    *ring.Ring
	stages  map[phy.SCS]*stages
	peaks   []peak
}

type stages struct {
	*pss.Correlator
	*confirmer
}

// NewSearcher returns a Searcher for the ring's present tuning.
func NewSearcher(r *ring.Ring) *Searcher {
	return &Searcher{ring: r, stages: map[phy.SCS]*stages{}}
}

func (s *Searcher) stagesFor(scs phy.SCS) *stages {
	if s.stages[scs] == nil {
		s.stages[scs] = &stages{pss.NewCorrelator(s.ring.RateHz, signal(scs), lags), newConfirmer(s.ring.RateHz, scs)}
	}
	return s.stages[scs]
}

// Run returns what a pass finds, strongest first.
func (s *Searcher) Run(p Pass) []Candidate {
	if len(p.Hypotheses) == 0 {
		return nil
	}
	view := ring.View{Ring: s.ring, Mirrored: p.Mirrored}
	threshold := p.pssThreshold()
	s.peaks = s.peaks[:0]
	for _, scs := range [...]phy.SCS{phy.SCS15, phy.SCS30} {
		if slices.ContainsFunc(p.Hypotheses, func(h Hypothesis) bool { return h.SCS == scs }) {
			s.correlate(scs, view, p, threshold)
		}
	}
	var found []Candidate
	for _, top := range s.strongest(maxTruePeaks + 2*int(p.falsePeaks())) {
		if s.cutShort() {
			break
		}
		c := s.stagesFor(top.scs).confirmer
		c.symbols = 0
		found = c.appendConfirmed(found, view, p, top.Peak)
		s.Work.AddFFTs(2*c.symbols, int(s.ring.RateHz/top.scs.Hz())) // with the sums that follow each, it costs about two
	}
	return found
}

func (s *Searcher) cutShort() bool { return s.stopped != nil && s.stopped() }

// correlate adds to s.peaks the highest peak of each block, hypothesis and sector that passes the threshold.
func (s *Searcher) correlate(scs phy.SCS, view ring.View, p Pass, threshold float64) {
	c := s.stagesFor(scs).Correlator
	end := min(p.From+int64(BurstSeconds*s.ring.RateHz), view.End())
	blocks := int((end - p.From + c.MarginSamples + c.StepSamples - 1) / c.StepSamples)
	var open []bool
	if p.Gated && blocks > 0 {
		open = s.gate(scs, view, p, blocks)
	}
	for block := 0; block < blocks && !s.cutShort(); block++ {
		c.Load(&view, p.From-c.MarginSamples+int64(block)*c.StepSamples, p.Bursts)
		s.Work.AddFFTs(p.Bursts, int(c.BlockSamples))
		for i, h := range p.Hypotheses {
			if h.SCS != scs || open != nil && !open[block*len(p.Hypotheses)+i] {
				continue
			}
			for sector := range ssb.Sectors {
				if p.Sector != AnySector && p.Sector != sector {
					continue
				}
				s.Work += correlationWork * pss.Work(p.Bursts)
				if found, ok := c.Peak(sector, h.OffsetHz, h.Drift, threshold); ok {
					s.peaks = append(s.peaks, peak{found, scs})
				}
			}
		}
	}
}

const (
	// lags is the size of the inverse FFT that gives one block's correlation. It
	// holds five symbols, so the overlap wastes a fifth.
	lags = 1024
	// correlationWork is what pss.Work counts for one such transform.
	correlationWork = 1.66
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
	return pss.NoiseHeight(p.Bursts, p.falsePeaks()/(float64(len(p.Hypotheses)*ssb.Sectors)*lagsPerPass))
}

// strongest returns the highest peaks, without those that are the shoulder of a higher one:
// within two subcarriers and a quarter of a prefix of it.
func (s *Searcher) strongest(most int) []peak {
	return pss.Strongest(s.peaks, most, func(p peak) float64 { return p.Height }, func(p, q peak) bool {
		return p.scs == q.scs && p.Sector == q.Sector && math.Abs(p.OffsetHz-q.OffsetHz) < 2*p.scs.Hz() &&
			math.Abs(p.Start-q.Start) < p.scs.PrefixSeconds()*s.ring.RateHz/4
	})
}
