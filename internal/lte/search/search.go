// Package search finds LTE cells. It looks for the PSS in two ways: cheaply in the
// whole stream, and down to a far lower SNR at the likeliest frequencies. Each peak
// must then be confirmed by an SSS, and by that cell's reference signals.
package search

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/syncsig"
	"github.com/pwsrx/pwsrx/phy"
)

// A Candidate is a cell whose PSS, SSS and reference signals were heard.
type Candidate struct {
	// Config has its PCI, duplex mode and prefix.
	frame.Config
	Mirrored bool
	Start    float64 // the sample at which a frame starts
	OffsetHz float64 // of the carrier's centre from the stream's
	Drift    timing.Estimate
	// PilotSNR is the strongest path's power in one reference signal, over the noise.
	PilotSNR float64
}

// A pass searches some half frames from a sample on, with their power added up.
type pass struct {
	from     int64
	halves   int
	mirrored bool
	// hypotheses are the places to correlate at. With none, the whole stream is surveyed.
	hypotheses []Hypothesis
	// only is the one cell that is wanted, if any. Its samples before from may have another timing.
	only *phy.PCI
}

const (
	// The sizes of the correlators' blocks: one that wastes least on overlap, and
	// one that just holds a sighting's uncertainty.
	wideLags, nearLags = 1024, 256
	// lagsPerHalf is about the number of independent times in a half frame.
	lagsPerHalf = 5000
	// falsePeaks may pass a pass's threshold on noise, and maxFailures may fail to be confirmed.
	falsePeaks, maxFailures = 2, 5
	// These bound a pass's work where much is found.
	maxPeaks, peaksPerBlock = 24, 3
	// Two carriers' centres are at least this far apart.
	carrierGapHz = 900e3
)

// A searcher runs passes over a ring of one tuning.
type searcher struct {
	ring  *ring.Ring
	scope Scope
	work  pss.Work

	wide, near *pss.Correlator
	survey     *survey
	confirmer  *confirmer
	peaks      []pss.Peak
}

// bins holds the PSS or the SSS with the empty centre, and one more zero to fill a vector.
type bins [64]complex64

const centreBin = syncsig.Len / 2

func spread(s *syncsig.Sequence) (b bins) {
	copy(b[:], s[:centreBin])
	copy(b[centreBin+1:], s[centreBin:])
	return b
}

func signal() pss.Signal {
	s := pss.Signal{SCS: phy.SCS15, PeriodSeconds: syncsig.PeriodSeconds, FirstTone: -centreBin}
	for sector := range s.Tones {
		tones := spread(syncsig.PSS(sector))
		s.Tones[sector] = tones[:]
	}
	return s
}

// run returns what a pass finds, strongest first.
func (s *searcher) run(p pass) []Candidate {
	if s.scope.Stopped != nil && s.scope.Stopped() {
		return nil
	}
	if s.confirmer == nil {
		s.confirmer = newConfirmer(s.ring.RateHz, &s.work)
	}
	if p.hypotheses == nil {
		return s.runSurvey(p)
	}
	if s.wide == nil {
		s.wide = pss.NewCorrelator(s.ring.RateHz, signal(), wideLags)
	}
	sectors := []int{0, 1, 2}
	if p.only != nil {
		sectors = []int{syncsig.Sector(*p.only)}
	}
	threshold := pss.NoiseHeight(p.halves, falsePeaks/float64(len(p.hypotheses)*len(sectors)*lagsPerHalf))
	s.peaks = s.peaks[:0]
	end := p.from + int64(syncsig.PeriodSeconds*s.ring.RateHz)
	for from := p.from - s.wide.MarginSamples; from < end; from += s.wide.StepSamples {
		s.correlate(s.wide, wideLags, from, p, sectors, threshold)
	}
	return s.confirmPeaks(nil, p, threshold)
}

// correlate adds the peaks of one block to s.peaks.
func (s *searcher) correlate(c *pss.Correlator, lags int, from int64, p pass, sectors []int, threshold float64) {
	// The cells of a known carrier are often in step, and so only microseconds apart.
	perBlock := 1
	if len(p.hypotheses) == 1 && p.halves > 1 {
		perBlock = peaksPerBlock
	}
	c.Load(&ring.View{Ring: s.ring, Mirrored: p.mirrored}, from, p.halves)
	for _, h := range p.hypotheses {
		for _, sector := range sectors {
			peak, ok := c.Peak(sector, h.OffsetHz, h.Drift, threshold)
			for n := 1; ok; n++ {
				s.peaks = append(s.peaks, peak)
				if ok = n < perBlock; ok {
					peak, ok = c.NextPeak(peak, threshold)
				}
			}
		}
	}
	s.work.AddFFTs(p.halves, int(c.BlockSamples))
	s.work.AddFFTs(p.halves*len(p.hypotheses)*len(sectors), lags)
}

// confirmPeaks appends the cells at s.peaks. A Zadoff-Chu sequence that is moved in
// frequency looks like one that is moved in time, so each cell makes several
// peaks. Only the true one has its SSS.
func (s *searcher) confirmPeaks(found []Candidate, p pass, threshold float64) []Candidate {
	shoulder := func(a, b pss.Peak) bool {
		return a.Sector == b.Sector && math.Abs(a.OffsetHz-b.OffsetHz) < frame.SpacingHz &&
			math.Abs(a.Start-b.Start) < s.ring.RateHz/(syncsig.Len*frame.SpacingHz)
	}
	failures := 0
	for _, peak := range pss.Strongest(s.peaks, maxPeaks, func(p pss.Peak) float64 { return p.Height }, shoulder) {
		if slices.ContainsFunc(found, func(c Candidate) bool {
			apart := math.Abs(c.OffsetHz - peak.OffsetHz)
			return apart > frame.SpacingHz/3 && apart < carrierGapHz
		}) {
			continue
		}
		var explained bool
		found, explained = s.confirmer.appendCells(found, ring.View{Ring: s.ring, Mirrored: p.mirrored}, p, peak)
		// A high peak is no chance: the true one may be yet to come.
		if !explained && peak.Height < 2*threshold {
			failures++
		}
		if failures == maxFailures || p.only != nil && len(found) > 0 {
			break
		}
	}
	return found
}

// runSurvey surveys the stream, and correlates around each sighting.
func (s *searcher) runSurvey(p pass) (found []Candidate) {
	if s.survey == nil {
		s.survey, s.near = newSurvey(s.ring.RateHz, &s.work), pss.NewCorrelator(s.ring.RateHz, signal(), nearLags)
	}
	failures := 0
	for _, seen := range s.survey.sightings(s.ring, p) {
		before := len(found)
		for _, mirrored := range [...]bool{p.mirrored, !p.mirrored} {
			if len(found) == before {
				found = s.followUp(found, p, seen, mirrored)
			}
		}
		if len(found) == before {
			failures++
		}
		if failures == maxFailures {
			break
		}
	}
	return found
}

// followUp appends the cells at a sighting, taking I and Q to be swapped or not.
func (s *searcher) followUp(found []Candidate, p pass, seen sighting, mirrored bool) []Candidate {
	// More half frames than these add little to what a survey can see, and tell drifts apart too finely.
	const mostHalves = 12
	sector, offsetHz, ok := seen.as(mirrored)
	if !ok {
		return found
	}
	p.mirrored, p.halves = mirrored, min(p.halves, mostHalves)
	p.hypotheses = s.scope.near(s.ring.Tuning, offsetHz, s.near.BinHz(), p.halves)
	if len(p.hypotheses) == 0 {
		return found
	}
	s.peaks = s.peaks[:0]
	threshold := pss.NoiseHeight(p.halves, 0.1/float64(len(p.hypotheses)*nearLags/4))
	s.correlate(s.near, nearLags, seen.middle-s.near.BlockSamples/2, p, []int{sector}, threshold)
	return s.confirmPeaks(found, p, threshold)
}
