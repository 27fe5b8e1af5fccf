package steer

import (
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/cell"
)

const (
	// visitSeconds holds several of the usual SI periods and one of the usual paging cycles.
	visitSeconds = 1.5
	// overstaySeconds bounds the stay for a warning that never completes.
	overstaySeconds = 30
)

type watched struct {
	hz     float64
	sweeps []sweep
	cell   *cell.Cell
	round  int
	heard  float64 // seconds
}

// Watch visits the frequencies in turn, and stays at one while a warning is
// incomplete there. It returns the error that ends the run.
func (p *Pilot) Watch(frequencies []float64) error {
	for _, hz := range frequencies {
		sweeps, err := p.plan(Target{NearHz: hz})
		if err != nil {
			return err
		}
		p.watched = append(p.watched, watched{hz: hz, sweeps: sweeps})
	}
	for i := 0; ; i++ {
		if err := p.call(&p.watched[i%len(p.watched)]); err != nil {
			return err
		}
	}
}

func (p *Pilot) call(w *watched) (err error) {
	ok := false
	if w.cell != nil {
		ok, err = p.visit(w.cell)
	}
	if !ok && err == nil {
		// The slowest round would keep the radio from the other frequencies too long.
		w.cell, err = p.find(w.sweeps, w.round%(len(dwells)-1))
		w.round++
	}
	if w.cell == nil || err != nil {
		return err
	}
	arrived := p.Receiver.Seconds()
	counted := arrived
	_, err = p.wait(overstaySeconds, func() bool {
		now := p.Receiver.Seconds()
		if p.listening() {
			w.heard += now - counted
		}
		counted = now
		return now-arrived >= visitSeconds && !p.Receiver.WarningIncomplete()
	})
	return err
}

// Watched returns the share of the time for which each frequency of the watch list was heard.
func (p *Pilot) Watched() []event.Watched {
	var shares []event.Watched
	for _, w := range p.watched {
		shares = append(shares, event.Watched{Hz: int64(w.hz), Share: math.Round(1e3*w.heard/max(p.Receiver.Seconds(), 1e-9)) / 1e3})
	}
	return shares
}
