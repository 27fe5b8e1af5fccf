package live

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

// The page's waterfall has keptSpectra rows, and its plot of the SNR keptStatuses points.
const keptSpectra, keptStatuses = 136, 600

// Plots keeps what the page plots of a recording, for a browser that comes after its end.
// It is safe for concurrent use.
type Plots struct {
	mu                sync.Mutex
	count             int
	spectra, statuses sample
	constellations    []numbered // the last of each cell

	// Recordings lie one after another, as on the lab's timeline. offsetS is added
	// to the seconds of this one's statuses, and the next starts at nextS unless that is 0.
	offsetS, nextS float64
}

type numbered struct {
	event.Event
	n int
}

// A sample holds events that are spread evenly over all so far, however many those are, and the last.
type sample struct {
	kept          []numbered
	seen, halving int
	last          numbered
}

func (s *sample) add(e numbered, limit int) {
	if s.last = e; s.seen%(1<<s.halving) == 0 {
		s.kept = append(s.kept, e)
	}
	if s.seen++; len(s.kept) == limit {
		for i := range limit / 2 {
			s.kept[i] = s.kept[2*i]
		}
		s.kept, s.halving = s.kept[:limit/2], s.halving+1
	}
}

// Note takes any event.
func (p *Plots) Note(e event.Event) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.count++
	next := numbered{e, p.count}
	switch e := e.(type) {
	case event.Spectrum:
		p.spectra.add(next, keptSpectra)
	case event.Status:
		if p.nextS > 0 {
			p.offsetS, p.nextS = p.nextS-e.T, 0
		}
		e.T += p.offsetS
		p.statuses.add(numbered{e, p.count}, keptStatuses)
	case event.Summary:
		p.nextS = math.Ceil(p.offsetS+e.T) + 1
	case event.Constellation:
		others := slices.DeleteFunc(p.constellations, func(old numbered) bool { return cellid.Of(old.Event).Same(cellid.Of(e)) })
		p.constellations = append(others[max(0, len(others)+1-maxCells):], next)
	}
}

// Events returns those that are kept, the oldest first.
func (p *Plots) Events() (events []event.Event) {
	p.mu.Lock()
	defer p.mu.Unlock()
	all := slices.Concat(p.spectra.kept, p.statuses.kept, p.constellations, []numbered{p.spectra.last, p.statuses.last})
	slices.SortFunc(all, func(a, b numbered) int { return cmp.Compare(a.n, b.n) })
	for _, e := range slices.CompactFunc(all, func(a, b numbered) bool { return a.n == b.n }) {
		if e.Event != nil {
			events = append(events, e.Event)
		}
	}
	return events
}
