package steer

import (
	"math"
	"strings"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/radio"
)

// A site is a cell of a world. Each time is 0 for never.
type site struct {
	hz, snrDB                             float64
	plmns                                 string
	shunned, offBand, anchored            bool
	startsAt, endsAt, sib1StopsAt, barsAt float64
}

// A world plays the receiver for a Pilot.
type world struct {
	sites   []site
	refuses Span

	// What came of it, for each site: the seconds for which it was listened to, the first of them, and the longest absence after that.
	listened, first, longestGap []float64
	onlyShunned                 bool // the pilot said that it had no good site
	err                         error

	pilot         *Pilot
	view          View
	order         Order // the latest retuning
	tunedAt       float64
	last, silence []float64
}

const worldStep = 0.01

func (w *world) start(mission Mission, limits radio.Limits) *world {
	n := len(w.sites)
	w.pilot, w.view = NewPilot(mission, rasters, limits, 0), View{Cells: make([]Cell, n)}
	w.listened, w.first, w.longestGap, w.last, w.silence = make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	return w
}

func (w *world) runTo(seconds float64) {
	for w.view.Seconds < seconds && w.err == nil {
		var order Order
		if order, w.err = w.pilot.Next(w.view); w.err != nil {
			break
		}
		w.onlyShunned = w.pilot.Progress().OnlyShunned
		switch {
		case !order.Retune:
			w.view.Seconds += worldStep
		case w.refuses.Holds(order.Tuning.CentreHz):
			w.view.Refusal = radio.ErrRefused
		default:
			w.order, w.tunedAt, w.view.Refusal = order, w.view.Seconds, nil
		}
		for i := range w.sites {
			w.hear(i, !order.Retune)
		}
	}
}

// hear brings a site's Cell up to date. Its SIB1 comes 80 ms after a retuning.
func (w *world) hear(i int, stepped bool) {
	s, now, was := w.sites[i], w.view.Seconds, w.view.Cells[i]
	past := func(t float64) bool { return t > 0 && now > t }
	tracked := stepped && math.Abs(s.hz-w.order.Tuning.CentreHz) < w.order.Tuning.RateHz/2 && now >= s.startsAt && !past(s.endsAt)
	if tracked {
		w.silence[i] = 0
	} else if stepped && w.order.Key == i+1 {
		w.silence[i] += worldStep
	}
	span := Span{s.hz - 2e6, s.hz + 2e6}
	c := Cell{
		Key: i + 1, ID: cellid.ID{PCI: i, Hz: int64(s.hz)}, PLMNs: strings.Fields(s.plmns), Tracked: tracked, Lost: w.silence[i] > 2,
		Listening: tracked && !s.anchored && !past(s.sib1StopsAt) && now-w.tunedAt > 0.08, SendsSIB1: !s.anchored, Anchored: s.anchored,
		Shunned: s.shunned || past(s.barsAt), OffBand: s.offBand, SIB1s: was.SIB1s, SNRdB: s.snrDB, Passband: span, Carrier: span,
	}
	if c.Listening {
		if c.SIB1s++; c.SIB1s == 1 {
			w.first[i], w.last[i] = now, now
		}
		w.listened[i] += worldStep
		w.longestGap[i], w.last[i] = max(w.longestGap[i], now-w.last[i]), now
	}
	w.view.Cells[i] = c
}

// watched returns the index of each site that the pilot takes turns on.
func (w *world) watched() (sites []int) {
	for i := range w.sites {
		if w.pilot.Progress().Watches(i + 1) {
			sites = append(sites, i)
		}
	}
	return sites
}

func fly(target Target, seconds float64, w world) world {
	defer w.start(Mission{Target: target}, hackRF).pilot.Stop()
	w.runTo(seconds)
	return w
}
