package receiver

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/cell"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

const (
	// Limits on cells: decoded at once, awaiting their MIB, and remembered.
	maxTracked, maxPending, maxRecords = 16, 8, 256
	// lostSeconds of silence end a cell.
	lostSeconds = 2
	// stepsPerBurst makes one SSB period.
	stepsPerBurst = int64(search.BurstSeconds / stepSeconds)
)

// A record is a cell that this run has heard.
type record struct {
	*cell.Cell
	heardSeconds   float64
	trackedSeconds float64
	lost           bool
	// passband is the share of what the cell needs that its latest tuning held.
	passband float64
	told     map[string]bool // finding codes
}

// Cells returns the cells that are being tracked.
func (e *engine) Cells() []*cell.Cell { return e.tracked }

// decode lets the search and each cell catch up with the ring. last says that no more will come.
func (e *engine) decode(last bool) {
	slices.SortStableFunc(e.tracked, func(a, b *cell.Cell) int { return cmp.Compare(b.Tracker().SNR(), a.Tracker().SNR()) })
	if len(e.tracked) < 2 {
		e.cellWide.Overlaps = nil
	} else if e.cellWide.Overlaps == nil {
		e.cellWide.Overlaps = new(cell.Overlaps)
	}
	for _, c := range e.tracked {
		c.Advance(last)
	}
	e.advancePending(last)
	e.planner.Step(last, func(found []search.Candidate) bool {
		wasSettled := e.planner.Settled()
		e.take(found, last)
		return e.planner.Settled() != wasSettled
	})
	if e.steps%stepsPerBurst == 0 && !last {
		for _, t := range e.doubtful() {
			e.take(e.planner.Reacquire(t.PCI, t.Place(), t.View().Mirrored), last)
		}
	}
	e.review()
}

// doubtful returns the trackers whose timing may have moved. Not their cells: one
// of those can lose its tracker meanwhile, to make room for a stronger cell.
func (e *engine) doubtful() (trackers []*track.Tracker) {
	for _, c := range e.tracked {
		if c.Tracker().Doubtful() {
			trackers = append(trackers, c.Tracker())
		}
	}
	return trackers
}

// take starts a tracker for each candidate that has none.
func (e *engine) take(found []search.Candidate, last bool) {
	for _, candidate := range found {
		same := func(t *track.Tracker) bool {
			return t.PCI == candidate.PCI && math.Abs(t.Place().OffsetHz-candidate.OffsetHz.Value) < 2*t.SCS.Hz() && !t.Doubtful()
		}
		if len(e.pending) < maxPending && !slices.ContainsFunc(e.pending, same) &&
			!slices.ContainsFunc(e.tracked, func(c *cell.Cell) bool { return same(c.Tracker()) }) {
			e.now() // what the new cell gives from the ring's past is known only from here
			e.pending = append(e.pending, track.New(e.ring, candidate, e.scope.Stated))
			e.advancePending(last)
		}
	}
}

func (e *engine) advancePending(last bool) {
	e.pending = slices.DeleteFunc(e.pending, func(t *track.Tracker) bool {
		for !t.Locked && !t.Hopeless() && t.Ready(last) {
			t.Step()
		}
		if t.Locked {
			e.adopt(t, last)
		} else {
			e.noteSSB(t)
		}
		return t.Locked || t.Hopeless()
	})
}

// adopt gives a locked tracker to its cell.
func (e *engine) adopt(t *track.Tracker, last bool) {
	id := broadcast.CellID{PCI: int(t.PCI), SSBHz: int64(t.SSBHz())}
	i := slices.IndexFunc(e.records, func(r *record) bool { return id.Same(broadcast.CellID{PCI: r.Report.PCI, SSBHz: r.Report.SSBHz}) })
	if i < 0 || e.records[i].Tracker() == nil {
		if !e.makeRoom(t.SNR()) {
			return
		}
	} else if old := e.records[i].Tracker(); !old.Doubtful() || old.SameTiming(t) && old.SilentSeconds() > 0 {
		return
	}
	if i < 0 {
		if len(e.records) == maxRecords {
			oldest := slices.IndexFunc(e.records, func(r *record) bool { return r.Tracker() == nil })
			e.forget(e.records[oldest])
			e.records = slices.Delete(e.records, oldest, oldest+1)
		}
		i, e.records = len(e.records), append(e.records, &record{Cell: cell.New(&e.cellWide), told: map[string]bool{}})
	}
	r := e.records[i]
	if r.Tracker() == nil {
		e.tracked = append(e.tracked, r.Cell)
	}
	r.Attach(t, r.lost)
	e.scope.Mirrored = t.View().Mirrored
	r.lost, r.heardSeconds = false, e.seconds
	r.Advance(last)
	e.settle()
}

// makeRoom reports whether one more cell can be tracked, if need be in place of a weaker one.
func (e *engine) makeRoom(snr float64) bool {
	if len(e.tracked) < maxTracked {
		return true
	}
	i := slices.IndexFunc(e.tracked, func(c *cell.Cell) bool { return 2*c.Tracker().SNR() < snr })
	if i >= 0 {
		e.drop(e.tracked[i])
	}
	return i >= 0
}

func (e *engine) drop(c *cell.Cell) {
	c.Detach(e.now())
	e.tracked = slices.DeleteFunc(e.tracked, func(other *cell.Cell) bool { return other == c })
	if len(e.tracked) == 0 {
		e.planner.Restart()
	}
}

// settle narrows the search to the crystal's error, as the strongest cell shows it.
func (e *engine) settle() {
	if len(e.tracked) > 0 && !e.scope.Brief {
		t := e.tracked[0].Tracker()
		_, onRaster := t.Point()
		at := t.Place()
		if onRaster {
			at.Drift = t.Drift()
		}
		e.planner.Settle(at, t.View().Mirrored, onRaster)
	}
}

// review notes which cells are heard, and reports those that no longer are.
func (e *engine) review() {
	for _, r := range e.records {
		if t := r.Tracker(); t != nil {
			r.heardSeconds = max(r.heardSeconds, e.seconds-t.SilentSeconds())
			r.trackedSeconds += stepSeconds
			r.passband = e.heldShare(r.Cell)
		}
		if !r.lost && e.seconds-r.heardSeconds > lostSeconds {
			if r.lost = true; r.Tracker() != nil {
				e.drop(r.Cell)
			}
			e.emit(event.CellLost{T: e.now(), PCI: r.Report.PCI, SSBHz: r.Report.SSBHz})
		}
	}
	e.settle()
}

// heldShare returns how much of a tracked cell's SSB and CORESET#0 is in the passband.
func (e *engine) heldShare(c *cell.Cell) float64 {
	need, half := c.Passband(), e.ring.RateHz/2
	if e.ring.FilterHz > 0 {
		half = min(half, e.ring.FilterHz/2)
	}
	centre := float64(c.Report.SSBHz) - c.Tracker().Place().OffsetHz
	return (min(need.HighHz, centre+half) - max(need.LowHz, centre-half)) / (need.HighHz - need.LowHz)
}
