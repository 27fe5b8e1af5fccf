package steer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/event"
)

// How a scan shares the radio with the cells that it has found. TestEveryOperatorIsWatched and its neighbours hold these.
const (
	// A scan runs in slices, one after each round of visits. The first scan has long ones, since it may yet
	// find an operator, and so has one that follows a loss. A routine slice and the hop after it
	// are over before the receiver's stage would change.
	firstSliceSeconds, urgentSliceSeconds, sliceSeconds = 5, 1.5, 0.5
	// Routine slices are this far apart at least, so that a lone cell keeps nine tenths of the time.
	sliceGapSeconds = 6
	// The pause between two scans doubles from the shortest to the longest, until a cell is lost.
	shortestPauseSeconds, longestPauseSeconds = 20, 320
	// trialSeconds is the wait for a weak new cell's SIB1 while other cells go unheard.
	trialSeconds = 1.2
	// A cell that is not watched is forgotten once so many scans have missed it. One of any three is slow enough for every SSB period.
	staleScans = 3
	// Handicaps: a radio takes two more cells before a weak one is chosen, and a radio that holds the whole carrier wins a tie.
	// A cell that phones do not support is taken only for an operator that has no other.
	weakHandicap, narrowHandicap, offBandHandicap = 2.5, 0.5, 100
)

// A census is the watch over every operator. It scans, keeps a post for each usable cell, and visits those that the crew gives it.
type census struct {
	*Pilot
	posts  []*post
	seenIn map[*post]int // the latest scan that heard it

	sweeps, onLTE []sweep
	sweep, step   int // the next to look at
	stepsLeft     int // of the scan under way
	scans         int
	urgent        bool
	// candidates were heard by this scan and await a visit for their SIB1. tried holds the Key of each that was queued.
	candidates []Cell
	tried      map[int]bool

	slicedSeconds, scannedSeconds, pauseSeconds float64 // when the latest slice and scan ended, and the wait after that
}

// watchOperators listens in turn to the best cell of each operator.
func (p *Pilot) watchOperators(t Target) (err error) {
	c := &census{Pilot: p, seenIn: map[*post]int{}, tried: map[int]bool{}, onLTE: p.sweepsOnLTE(), pauseSeconds: shortestPauseSeconds}
	if c.sweeps, err = plan(t, p.rasters, p.limits); err != nil {
		return err
	}
	for c.beginScan(); err == nil; {
		switch next := p.nextPost(c.posts); {
		case next == nil:
			err = c.scan(firstSliceSeconds, true)
		case next.visitedSeconds > c.slicedSeconds && c.sliceSeconds() > 0:
			err = c.scan(c.sliceSeconds(), false)
		default:
			err = c.listenTo(next)
		}
	}
	return err
}

// sliceSeconds returns for how long to scan now that each watched cell has had its turn.
func (c *census) sliceSeconds() float64 {
	switch now := c.view.Seconds; {
	case c.scans == 0:
		return firstSliceSeconds
	case c.urgent:
		return urgentSliceSeconds
	case now >= c.slicedSeconds+sliceGapSeconds && (c.scanning() || now >= c.scannedSeconds+c.pauseSeconds):
		return sliceSeconds
	}
	return 0
}

func (c *census) listenTo(w *post) error {
	gone, err := c.attend(w)
	c.learn()
	// One that was only a spare is given one try: after a drive, most of those are out of reach.
	if cell := c.latest(*w.cell); gone || cell.Shunned || w.failures > 0 && w.heardSeconds == 0 {
		c.forget(func(other *post) bool { return other == w })
		c.urgent, c.pauseSeconds = true, shortestPauseSeconds
		c.beginScan()
	}
	return err
}

func (c *census) forget(which func(*post) bool) {
	c.posts = slices.DeleteFunc(c.posts, func(w *post) bool {
		gone := which(w)
		if gone {
			delete(c.seenIn, w)
		}
		return gone
	})
}

// learn gives a post to each usable cell that is heard, and brings the known ones up to date.
// Only a tuning that was made for a cell counts: at the edge of a scan's step, a carrier may be an alias.
func (c *census) learn() {
	for _, cell := range c.view.Cells {
		if !cell.Tracked {
			continue
		}
		w := c.postOf(cell)
		if w == nil && c.isOn(cell) && !cell.Shunned && len(cell.PLMNs) > 0 {
			w = &post{cell: &cell}
			c.posts = append(c.posts, w)
		}
		if w == nil {
			continue
		}
		// A scan's glance is a poor measure, so it does not count against a watched cell.
		if c.seenIn[w] = c.scans; c.isOn(cell) || !c.progress.Watches(cell.Key) && len(cell.PLMNs) > 0 {
			w.hz, w.offer = cell.ID.Hz, offerOf(cell)
		}
	}
	c.forget(func(w *post) bool { return !c.progress.Watches(w.cell.Key) && c.latest(*w.cell).Shunned })
}

func offerOf(c Cell) offer {
	o := offer{name: fmt.Sprint(c.ID), serves: c.PLMNs, snrDB: c.SNRdB}
	if c.Weak {
		o.handicap += weakHandicap
	}
	if c.Narrow.Cut {
		o.handicap += narrowHandicap
	}
	if c.OffBand {
		o.handicap += offBandHandicap
	}
	return o
}

func (c *census) postOf(cell Cell) *post {
	if i := slices.IndexFunc(c.posts, func(w *post) bool { return w.cell.is(cell) }); i >= 0 {
		return c.posts[i]
	}
	return nil
}

func (c *census) scanning() bool { return c.stepsLeft > 0 || len(c.candidates) > 0 }

// beginScan starts from wherever the last one was, so that a run of losses cannot keep the radio from the later bands.
func (c *census) beginScan() {
	clear(c.tried)
	c.stepsLeft = 0
	for _, s := range c.sweeps {
		c.stepsLeft += len(s.steps)
	}
}

// scan goes on with the scan, or begins one, until it is done or some seconds have passed. idle says that nothing is being watched.
func (c *census) scan(seconds float64, idle bool) (err error) {
	if !c.scanning() {
		c.beginScan()
	}
	until, tunings := c.view.Seconds+seconds, c.tunings
	for c.scanning() && c.view.Seconds < until && err == nil {
		if len(c.candidates) > 0 {
			err = c.try(idle)
		} else {
			err = c.lookOn(idle)
		}
	}
	if c.slicedSeconds, c.progress.Scan = c.view.Seconds, (event.Scan{}); err != nil || c.scanning() {
		return err
	}
	if c.endScan(); idle && c.tunings == tunings {
		return c.view.Refusal
	}
	return nil
}

// lookOn takes the next step of the scan.
func (c *census) lookOn(idle bool) error {
	dwell := dwells[c.scans%(len(dwells)-1)] // the slowest would not fit in a slice
	if idle {
		dwell = dwells[c.scans%len(dwells)]
	}
	if c.urgent {
		dwell = dwells[0]
	}
	cells, err := c.look(c.sweeps[c.sweep], c.step, dwell)
	if c.step++; c.step == len(c.sweeps[c.sweep].steps) {
		c.sweep, c.step = (c.sweep+1)%len(c.sweeps), 0
	}
	c.stepsLeft--
	c.learn()
	slices.SortStableFunc(cells, func(a, b Cell) int { return cmp.Compare(b.SNRdB, a.SNRdB) })
	for _, cell := range cells {
		if !c.tried[cell.Key] && c.postOf(cell) == nil {
			c.tried[cell.Key], c.candidates = true, append(c.candidates, cell)
		}
	}
	return err
}

// try reads the SIB1 of the next candidate, unless it came with that of another on its carrier.
func (c *census) try(idle bool) (err error) {
	cell := c.candidates[0]
	if c.candidates = c.candidates[1:]; c.postOf(cell) != nil {
		return nil
	}
	patience := weakSIB1Seconds
	if !idle {
		patience = trialSeconds
	}
	if _, err = c.visitWithin(cell, patience); err == nil {
		c.learn()
	}
	if w := c.postOf(cell); w != nil {
		w.cell.foundIn, w.cell.gainDB = cell.foundIn, new(c.view.GainDB)
	}
	return err
}

func (c *census) endScan() {
	if c.scans > 0 && !c.urgent {
		c.pauseSeconds = min(2*c.pauseSeconds, longestPauseSeconds)
	}
	c.scans, c.urgent, c.scannedSeconds = c.scans+1, false, c.view.Seconds
	c.forget(func(w *post) bool { return c.scans-c.seenIn[w] > staleScans && !c.progress.Watches(w.cell.Key) })
	if len(c.posts) > 0 {
		return
	}
	c.progress.OnlyShunned = slices.ContainsFunc(c.view.Cells, func(cell Cell) bool { return cell.Shunned })
	if slices.ContainsFunc(c.view.Cells, func(cell Cell) bool { return cell.Anchored }) {
		// As when camping, a cell whose warnings are on LTE sends the radio there, whatever the target was.
		c.sweeps, c.onLTE = append(c.sweeps, c.onLTE...), nil
	}
}
