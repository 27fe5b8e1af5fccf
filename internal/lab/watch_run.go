package lab

import (
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

const (
	maxStanding = 100 // findings
	forgetEachS = 10
)

// A watchedRun is what a Watch keeps of one run of a receiver: one radio's, or one recording's.
type watchedRun struct {
	watchOptions
	radio string
	// A recording has a name, and may have a date: that of the run's time 0.
	name  string
	epoch time.Time
	// offsetS turns the run's times into the Watch's.
	offsetS float64
	ended   bool
	narrow  bool // its radio holds only a part of some carrier, and so misses pages

	log                Log
	keptFromS, forgotS float64
	cells              map[*cell]*watched
	standing           []Standing // oldest first
}

// add returns the findings on paging that are due.
func (r *watchedRun) add(e event.Event) (due []event.Finding) {
	switch e := e.(type) {
	case event.Alert: // a Log would count it against its limit
	case event.Finding:
		r.narrow = r.narrow || e.Code == finding.RadioNarrow
		r.raise(e)
	case event.Status:
		r.log.endS = max(r.log.endS, e.T)
		for _, state := range e.Cells {
			if c := r.log.find(cellid.RAT(state.RAT), state.PCI, state.SSBHz); c != nil {
				c.faint = state.SNRdB < broadcast.WeakDB
			}
		}
		for _, c := range r.log.cells {
			if state := r.cells[c]; state != nil && !state.lost && !r.asleep && !r.narrow {
				due = append(due, state.judge(&r.log, c)...)
			}
		}
	default:
		before := len(r.log.entries)
		r.log.Add(e)
		for _, added := range r.log.entries[before:] {
			r.follow(added)
		}
	}
	if r.log.full || len(r.log.entries) >= r.maxKept || r.log.endS-r.forgotS >= forgetEachS {
		r.forget()
	}
	return due
}

func (r *watchedRun) follow(e entry) {
	state := r.cells[e.cell]
	if state == nil || state.lost && e.kind == camped {
		state = newWatched(e.at.T)
		r.cells[e.cell] = state
	}
	state.note(e)
	about := func(s Standing) bool { return s.PCI != nil && cellid.Of(s.Finding).Same(e.cell.id) }
	switch {
	case e.kind == lost:
		for i, s := range r.standing {
			r.standing[i].BeforeLoss = s.BeforeLoss || about(s)
		}
	case e.warns():
		r.standing = slices.DeleteFunc(r.standing, func(s Standing) bool { return s.Code == finding.NoShortMessage && about(s) })
	}
}

func (r *watchedRun) raise(f event.Finding) {
	r.standing = slices.DeleteFunc(r.standing, func(s Standing) bool {
		// A finding on paging names its time, so a repeat has other words.
		return s.Code == f.Code && (s.Message == f.Message || isOnPaging(f.Code)) && cellid.Of(s.Finding).Same(cellid.Of(f))
	})
	if len(r.standing) == maxStanding { // the oldest that is no error goes first
		drop := max(0, slices.IndexFunc(r.standing, func(s Standing) bool { return s.Level != finding.Error }))
		r.standing = slices.Delete(r.standing, drop, drop+1)
	}
	r.standing = append(r.standing, Standing{Finding: f})
}

// stands reports whether a finding's cell is heard now, or has never been lost since.
func (r *watchedRun) stands(s Standing) bool {
	id := cellid.Of(s.Finding)
	state := r.cells[r.log.find(id.RAT, id.PCI, id.Hz)]
	return !s.BeforeLoss || state != nil && !state.lost
}

// forget drops what is too old or too much.
func (r *watchedRun) forget() {
	l := &r.log
	r.keptFromS, r.forgotS = max(r.keptFromS, l.endS-r.keptS), l.endS
	if len(l.entries) >= r.maxKept || len(l.messages) >= maxPayloads {
		r.keptFromS, l.messages = max(r.keptFromS, l.entries[len(l.entries)/2].at.T), nil
		l.entries = slices.DeleteFunc(l.entries, func(e entry) bool { return e.at.T <= r.keptFromS })
	}
	// With no room for a new cell, one that is lost makes way.
	crowded := len(l.cells) == maxCells
	l.cells = slices.DeleteFunc(l.cells, func(c *cell) bool {
		c.gaps = slices.DeleteFunc(c.gaps, func(g broadcast.Gap) bool { return g.ToS < r.keptFromS })
		c.blocks, c.combined = c.blocks/2, c.combined/2
		state := r.cells[c]
		if state == nil || state.lost && (crowded || state.lastS < r.keptFromS) {
			delete(r.cells, c)
			crowded = false
		}
		return r.cells[c] == nil
	})
	l.entries = slices.DeleteFunc(l.entries, func(e entry) bool { return e.at.T < r.keptFromS || r.cells[e.cell] == nil })
	l.full = false
}
