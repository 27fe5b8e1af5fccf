package steer

import (
	"math"

	"github.com/pwsrx/pwsrx/event"
)

const (
	// visitSeconds holds several of the usual SI periods and one of the usual paging cycles.
	visitSeconds = 1.5
	// longestVisitSeconds bounds the wait for a warning that never completes.
	longestVisitSeconds = 30
)

// watched is one frequency of the watch list.
type watched struct {
	hz    float64
	sweep sweep
	last  outcome
	round int
	heard float64 // seconds
}

// watch visits the frequencies in turn, and stays at one while a warning is incomplete there.
func (p *Pilot) watch(frequencies []float64) error {
	for _, hz := range frequencies {
		sweeps, err := plan(Target{NearHz: hz}, p.rasters, p.limits)
		if err != nil {
			return err
		}
		p.progress.watched = append(p.progress.watched, watched{hz: hz, sweep: sweeps[0]})
	}
	for {
		tunings := p.tunings
		for i := range frequencies {
			if err := p.listenAt(&p.progress.watched[i]); err != nil {
				return err
			}
		}
		if p.tunings == tunings {
			return p.view.Refusal
		}
	}
}

func (p *Pilot) listenAt(w *watched) (err error) {
	if w.last.rank != unfit {
		w.last, err = p.revisit(w.last)
	}
	if w.last.rank == unfit && err == nil {
		// The slowest round would keep the radio from the other frequencies too long.
		w.last, err = p.find([]sweep{w.sweep}, nil, w.round%(len(dwells)-1))
		w.round++
	}
	if w.last.rank == unfit || err != nil {
		return err
	}
	arrived := p.view.Seconds
	counted := arrived
	_, err = p.wait(longestVisitSeconds, func() bool {
		now := p.view.Seconds
		if p.listening() {
			w.heard += now - counted
		}
		counted = now
		return now-arrived >= visitSeconds && !p.view.WarningIncomplete
	})
	return err
}

// Watched returns the share of so many seconds for which each frequency of the watch list was heard.
func (p Progress) Watched(seconds float64) (shares []event.Watched) {
	for _, w := range p.watched {
		shares = append(shares, event.Watched{Hz: int64(w.hz), Share: math.Round(1e3*w.heard/max(seconds, 1e-9)) / 1e3})
	}
	return shares
}
