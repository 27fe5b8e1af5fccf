package engine

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/engine/cancel"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

const (
	// Limits on cells: decoded at once, and remembered. They bound CPU and memory under a flood of cells.
	maxTracked, maxRecords = 16, 256
	// scanShare is the share of a core that the searches of a scan may take: each step lasts until they are paid off.
	scanShare = 0.24
	// displacingSNR is how much stronger a cell must be to take a tracked one's place, so that two do not take turns.
	displacingSNR = 2
)

// A record is a cell that this run has heard.
type record struct {
	Cell
	technology Technology
	key        int     // names it to the pilot
	tracker    Tracker // nil while the cell is not heard
	state      State   // as of its last step
	neighbourhood
	// searchedBy holds the technologies that have looked around it.
	searchedBy []cellid.RAT

	presence
	trackedSeconds float64
	// heldShare is how much of the cell's Passband its latest tuning held.
	heldShare float64
	told      map[string]bool // finding codes
}

// The roster holds the cells of a run, from their search to their loss.
type roster struct {
	input           *input
	technologies    []Technology
	shared          Shared
	scope           Scope
	steered         bool
	aimedAt         int // the key of the cell that the tuning is for, or 0
	reviewedSeconds float64

	searches     []*search
	freshSeconds float64 // when they last began
	novelty      novelty
	// withoutMIB is the latest cell that was heard and gave no MIB.
	withoutMIB        Lock
	withoutMIBSeconds float64

	records   []*record
	tracked   []*record // strongest first
	crowd     cancel.Crowd
	keys      int
	forgotten broadcast.Counts // of the records that had to go
}

func newRoster(in *input, technologies []Technology, shared Shared, scope Scope) *roster {
	r := &roster{input: in, technologies: technologies, shared: shared, scope: scope}
	in.ring.Canceller = &r.crowd
	return r
}

// aim says what to look for in the next tuning.
func (r *roster) aim(order steer.Order) {
	r.scope.Points, r.scope.Drift, r.scope.Brief = order.Points, order.Drift, order.Brief
	r.steered, r.aimedAt = true, order.Key
}

// enter starts the searches of a new tuning, for each technology that has something to try there.
func (r *roster) enter() {
	r.freshSeconds, r.novelty = r.input.seconds, novelty{}
	if r.enterSlice() {
		return
	}
	for _, t := range r.technologies {
		scope, rat := r.scope, t.Traits().RAT
		scope.Points = slices.DeleteFunc(slices.Clone(scope.Points), func(p steer.Point) bool { return p.RAT != rat })
		if r.scope.Points == nil || len(scope.Points) > 0 {
			r.searches = append(r.searches, r.newSearch(t, scope))
		}
	}
}

// leave lets go of a tuning's searches and cells.
func (r *roster) leave() {
	for _, c := range r.tracked {
		snrDB := c.state.SNRdB // a cell with no tracker gives the one that it last announced
		r.detach(c)
		c.state.SNRdB = snrDB
	}
	for _, c := range r.records {
		c.leave()
	}
	r.searches, r.tracked, r.crowd = nil, nil, cancel.Crowd{}
}

// forgetAll is leave for cells that were not what they seemed.
func (r *roster) forgetAll() {
	r.leave()
	for _, c := range r.records {
		r.lose(c)
		r.keepCounts(c)
	}
	r.records, r.withoutMIB = nil, Lock{}
}

// gainChanged starts the searches again, if they have found nothing at the old gain.
func (r *roster) gainChanged() {
	if len(r.tracked) == 0 {
		for _, s := range r.searches {
			s.restart()
		}
		// The span under way is spoilt, unless it has only just begun.
		r.freshSeconds = r.input.seconds + min(SyncSeconds, r.input.ring.Seconds())
	}
}

// busy reports whether it is too early to say what this tuning holds.
func (r *roster) busy() bool {
	return !r.input.tuned || r.input.seconds-r.freshSeconds < SyncSeconds+stepSeconds/2 || r.scope.Brief && r.input.ring.Seconds() < r.work()*1e-6/scanShare ||
		slices.ContainsFunc(r.searches, func(s *search) bool { return len(s.pending) > 0 })
}

// decode lets each cell and each search catch up with the ring. last says that no more will come.
// The strongest cell goes first, so that what it sent can be taken off the others.
func (r *roster) decode(last bool) {
	r.rank()
	for _, c := range r.tracked {
		c.advance(last)
	}
	for _, s := range r.searches {
		r.look(s, last)
	}
	r.watchSpectrum(last)
	r.review()
}

func (c *record) advance(last bool) {
	c.Advance(last)
	c.state = c.State()
}

// adopt gives a locked tracker to its cell.
func (r *roster) adopt(technology Technology, t Tracker, last bool) {
	lock := t.Lock()
	i := slices.IndexFunc(r.records, func(c *record) bool { return lock.ID.Same(c.state.ID) })
	if i >= 0 && r.records[i].tracker != nil {
		old := r.records[i].tracker
		if was := old.Lock(); !was.Doubtful || old.SameTiming(t) && was.SilentSeconds > 0 {
			return
		}
	} else if !r.makeRoom(lock.SNR) {
		return
	}
	var c *record
	if i >= 0 {
		c = r.records[i]
	} else {
		c = r.newRecord(technology)
	}
	if c.tracker == nil {
		r.tracked = append(r.tracked, c)
	}
	c.tracker, c.neighbourhood = t, newNeighbourhood(r.input.seconds)
	c.Attach(t, c.lost)
	c.state = c.State()
	r.rank()
	r.scope.Mirrored = lock.Mirrored
	c.arrive(r.input.seconds)
	c.advance(last)
	r.settle()
}

func (r *roster) newRecord(technology Technology) *record {
	if len(r.records) == maxRecords {
		oldest := slices.IndexFunc(r.records, func(c *record) bool { return c.tracker == nil })
		r.keepCounts(r.records[oldest])
		r.records = slices.Delete(r.records, oldest, oldest+1)
	}
	r.keys++
	c := &record{Cell: technology.NewCell(&r.shared), technology: technology, key: r.keys, told: map[string]bool{}}
	r.records = append(r.records, c)
	return c
}

func (r *roster) keepCounts(gone *record) {
	r.forgotten.SIB1s += gone.state.SIB1s
	r.forgotten.SIMessages += gone.state.SIMessages
	r.forgotten.Pages += gone.state.Pages
}

// makeRoom reports whether one more cell can be tracked, if need be in place of a weaker one.
func (r *roster) makeRoom(snr float64) bool {
	if len(r.tracked) < maxTracked {
		return true
	}
	i := slices.IndexFunc(r.tracked, func(c *record) bool { return displacingSNR*c.tracker.Lock().SNR < snr })
	if i >= 0 {
		r.drop(r.tracked[i])
	}
	return i >= 0
}

func (r *roster) detach(c *record) {
	c.Detach(r.input.now())
	c.tracker, c.state, c.neighbourhood = nil, c.State(), neighbourhood{}
}

// drop stops tracking a cell. A search that has no cell of its own left starts again.
func (r *roster) drop(c *record) {
	r.detach(c)
	r.tracked = slices.DeleteFunc(r.tracked, func(other *record) bool { return other == c })
	r.rank()
	for _, s := range r.searches {
		if len(r.tracked) == 0 || s.rat == c.state.ID.RAT && r.strongestOf(s.rat) < 0 {
			s.restart()
		}
	}
}
