package search

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/syncsig"
)

// Under looks for cells whose PSS lies within about a prefix of that of a tracked one, which is taken
// off the signal. start is any sample at which that starts. Few samples are read, so this can be done often.
func (p *Planner) Under(at Hypothesis, start float64, mirrored, thorough bool) (found []Candidate) {
	if p.confirmer == nil {
		p.confirmer = newConfirmer(p.ring.RateHz, &p.work)
	}
	next := p.latest(quickHalves / 2)
	if thorough {
		next = p.latest(deepHalves / 2)
	}
	period := syncsig.PeriodSeconds * p.ring.RateHz * (1 + at.Drift)
	start += math.Ceil((float64(next.from)-start)/period) * period
	c, view := p.confirmer, ring.View{Ring: p.ring, Mirrored: mirrored}
	for sector := range syncsig.Sectors {
		c.view, c.series = view, pss.Series{Peak: pss.Peak{Sector: sector, OffsetHz: at.OffsetHz, Drift: at.Drift, Start: start}, Last: next.halves - 1}
		if series, ok := c.aligner.InStep(c.series, func(half int) []complex64 { return c.readSync(half, 0) }); ok {
			found, _ = c.appendCells(found, view, next, series.Peak)
		}
	}
	return found
}
