package search

import (
	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy/ssb"
)

// Under looks for cells whose SSB lies within about a prefix of a tracked one, which starts
// at a sample and is taken off the signal. Few samples are read, so this can be done often.
func (s *Searcher) Under(at Hypothesis, start float64, mirrored bool) (found []Candidate) {
	c := s.stagesFor(at.SCS).confirmer
	c.view = ring.View{Ring: s.ring, Mirrored: mirrored}
	for sector := range ssb.Sectors {
		near := pss.Series{Peak: pss.Peak{Sector: sector, OffsetHz: at.OffsetHz, Drift: at.Drift, Start: start}}
		if series, ok := c.aligner.InStep(near, func(int) []complex64 { return c.read(near, 0, ssb.PSSSymbol)[:] }); ok {
			found = c.appendCells(found, series, nearDrift)
		}
	}
	return found
}
