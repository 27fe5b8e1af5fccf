package steer

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/units"
)

const (
	// visitSeconds holds several of the usual SI periods and one of the usual paging cycles.
	visitSeconds = 1.5
	// longestVisitSeconds bounds the wait for a warning that never completes.
	longestVisitSeconds = 30
	// mostFailures in a row end the visits to a cell. Three are enough for the receiver to call a silent one lost.
	mostFailures = 4
)

// A post is a place that the radio may be given to watch: a frequency of a watch list, or a cell of an operator.
type post struct {
	offer
	hz   int64
	cell *Cell // nil until one is found
	// failures counts the visits in a row that gave no SIB1.
	failures                     int
	visitedSeconds, heardSeconds float64 // when its latest visit ended, and for how long it was listened to in all
}

// nextPost offers posts to the crew. Of those that are the radio's share, it returns the one that has waited longest, or nil.
func (p *Pilot) nextPost(posts []*post) *post {
	offers := make([]offer, len(posts))
	for i, w := range posts {
		offers[i] = w.offer
	}
	share := p.seat.offer(offers)
	p.progress.watched = slices.DeleteFunc(slices.Clone(posts), func(w *post) bool { return !slices.Contains(share, w.name) })
	if len(p.progress.watched) == 0 {
		return nil
	}
	return slices.MinFunc(p.progress.watched, func(a, b *post) int { return cmp.Compare(a.visitedSeconds, b.visitedSeconds) })
}

// attend goes to a post's cell and listens for one turn, or longer while a warning is incomplete. It reports whether the cell is gone.
func (p *Pilot) attend(w *post) (gone bool, err error) {
	defer func() { w.visitedSeconds = p.view.Seconds }()
	if !p.isOn(*w.cell) {
		if ok, err := p.visit(*w.cell); !ok {
			w.failures++
			return p.latest(*w.cell).Lost || w.failures >= mostFailures, err
		}
	}
	arrived := p.view.Seconds
	over := func() bool {
		stayed := p.view.Seconds - arrived
		return stayed >= visitSeconds && !p.view.WarningIncomplete || stayed >= longestVisitSeconds
	}
	if w.failures = 0; p.tour != nil {
		err = p.tour.stay(over)
	} else {
		_, err = p.wait(longestVisitSeconds, over)
	}
	if p.latest(*w.cell).Listening {
		w.cell.gainDB = new(p.view.GainDB)
	}
	return p.latest(*w.cell).Lost, err
}

// isOn reports whether the radio is listening to a cell, in a tuning that it may keep.
func (p *Pilot) isOn(c Cell) bool {
	const wholeShare = 0.99
	c = p.latest(c)
	return c.Listening && p.tuned.Key != 0 && (p.tuned.Key == c.Key || !c.Narrow.Cut && c.Passband.ShareIn(p.tuned.Tuning, p.tuned.Tuning.CentreHz) >= wholeShare)
}

// countHeard adds the signal since the last View to the posts that are being listened to.
func (p *Pilot) countHeard(seconds float64) {
	for _, w := range p.progress.watched {
		if w.cell == nil {
			continue
		}
		c := p.latest(*w.cell)
		if w.cell.ID, w.cell.PLMNs = c.ID, c.PLMNs; c.Listening {
			w.heardSeconds += seconds
		}
	}
}

// watch visits its share of the frequencies in turn.
func (p *Pilot) watch(frequencies []float64) (err error) {
	var posts []*post
	sweeps, unreachable := map[*post][]sweep{}, map[string]error{}
	for _, hz := range frequencies {
		name := units.FormatHz(hz)
		w := &post{offer: offer{name: name, serves: []string{name}}, hz: int64(hz)}
		if sweeps[w], err = plan(Target{NearHz: hz}, p.rasters, p.limits); err == nil {
			posts = append(posts, w)
		} else if unreachable[name] = err; p.seat.alone() {
			return err
		}
	}
	if len(posts) == 0 {
		return err
	}
	// A turn takes no time only if the radio refuses its tunings.
	for refused := 0; refused <= mostFailures*len(posts); refused++ {
		w, before := p.nextPost(posts), p.view.Seconds
		for name, cause := range unreachable {
			if p.progress.Unwatched == nil && p.seat.unoffered(name) {
				p.progress.Unwatched = cause
			}
		}
		if err := p.listenAt(w, sweeps[w]); err != nil {
			return err
		}
		if p.view.Seconds > before {
			refused = 0
		} else {
			w.visitedSeconds = before + float64(refused+1)*1e-9 // so that the others have their turns
		}
	}
	return p.view.Refusal
}

// listenAt gives a frequency its turn. Each search that finds no cell there makes another radio likelier to get it.
func (p *Pilot) listenAt(w *post, around []sweep) error {
	if w.cell == nil {
		// The slowest round would keep the radio from the other frequencies too long.
		best, err := p.find(around, nil, int(w.handicap)%(len(dwells)-1))
		if w.visitedSeconds = p.view.Seconds; best.rank == unfit || err != nil {
			w.handicap++
			return err
		}
		w.cell, w.handicap, w.failures = &best.cell, 0, 0
	}
	gone, err := p.attend(w)
	if gone {
		w.cell = nil
	}
	return err
}

// Watched describes what the radio takes turns on, with the share of so many seconds for which each was heard.
func (p Progress) Watched(seconds float64) (all []event.Watched) {
	for _, w := range p.watched {
		watched := event.Watched{Hz: w.hz, Share: math.Round(1e3*w.heardSeconds/max(seconds, 1e-9)) / 1e3}
		if c := w.cell; c != nil {
			watched.Cell = &event.WatchedCell{PCI: c.ID.PCI, RAT: string(c.ID.RAT), PLMNs: c.PLMNs}
		}
		all = append(all, watched)
	}
	return all
}

// Watches reports whether the radio takes turns on the cell of this Key.
func (p Progress) Watches(key int) bool {
	return slices.ContainsFunc(p.watched, func(w *post) bool { return w.cell != nil && w.cell.Key == key })
}
