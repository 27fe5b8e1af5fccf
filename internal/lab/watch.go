package lab

import (
	"slices"
	"sync"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

const (
	// KeptS is how much of the signal a Watch remembers.
	KeptS = 300
	// maxKept bounds a Watch to 8 MB. An LTE cell gives about 100 entries a second.
	maxKept     = 1 << 17
	maxStanding = 100 // findings
	forgetEachS = 10
)

// A Watch follows a running receiver. It keeps the last minutes for a Timeline, judges
// their paging as a Check would, and knows which findings still stand. It is safe for concurrent use.
type Watch struct {
	asleep bool

	mu                 sync.Mutex
	log                Log
	keptFromS, forgotS float64
	cells              map[*cell]*watched
	standing           []Standing // oldest first
}

// A Standing finding is one of this run, about a cell that is heard now or about none.
type Standing struct {
	event.Finding
	// BeforeLoss is set if its cell has been lost since, as it is when a base station is mended and restarted.
	BeforeLoss bool `json:"before_loss,omitempty"`
}

// NewWatch returns a Watch. With asleep, the receiver follows a policy that sleeps
// through most slots, and so nothing that it does not hear is held against a cell.
func NewWatch(asleep bool) *Watch { return &Watch{asleep: asleep, cells: map[*cell]*watched{}} }

// Add takes each event of a run with Trace. It returns the findings on paging that are due.
func (w *Watch) Add(e event.Event) (due []event.Finding) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch e := e.(type) {
	case event.Alert: // a Log would count it against its limit
	case event.Finding:
		w.raise(e)
	case event.Status:
		w.log.endS = max(w.log.endS, e.T)
		for _, state := range e.Cells {
			if c := w.log.find(cellid.RAT(state.RAT), state.PCI, state.SSBHz); c != nil {
				c.faint = state.SNRdB < broadcast.WeakDB
			}
		}
		for _, c := range w.log.cells {
			if state := w.cells[c]; state != nil && !state.lost && !w.asleep {
				due = append(due, state.judge(&w.log, c)...)
			}
		}
	default:
		before := len(w.log.entries)
		w.log.Add(e)
		for _, added := range w.log.entries[before:] {
			w.follow(added)
		}
	}
	if w.log.full || len(w.log.entries) >= maxKept || w.log.endS-w.forgotS >= forgetEachS {
		w.forget()
	}
	return due
}

func (w *Watch) follow(e entry) {
	state := w.cells[e.cell]
	if state == nil || state.lost && e.kind == camped {
		state = newWatched(e.at.T)
		w.cells[e.cell] = state
	}
	state.note(e)
	about := func(s Standing) bool { return s.PCI != nil && cellid.Of(s.Finding).Same(e.cell.id) }
	switch {
	case e.kind == lost:
		for i, s := range w.standing {
			w.standing[i].BeforeLoss = s.BeforeLoss || about(s)
		}
	case e.warns():
		w.standing = slices.DeleteFunc(w.standing, func(s Standing) bool { return s.Code == finding.NoShortMessage && about(s) })
	}
}

func (w *Watch) raise(f event.Finding) {
	w.standing = slices.DeleteFunc(w.standing, func(s Standing) bool {
		// A finding on paging names its time, so a repeat has other words.
		return s.Code == f.Code && (s.Message == f.Message || isOnPaging(f.Code)) && cellid.Of(s.Finding).Same(cellid.Of(f))
	})
	if len(w.standing) == maxStanding { // the oldest that is no error goes first
		drop := max(0, slices.IndexFunc(w.standing, func(s Standing) bool { return s.Level != finding.Error }))
		w.standing = slices.Delete(w.standing, drop, drop+1)
	}
	w.standing = append(w.standing, Standing{Finding: f})
}

// Findings returns those that stand, the latest first.
func (w *Watch) Findings() []Standing {
	w.mu.Lock()
	defer w.mu.Unlock()
	findings := []Standing{}
	for _, s := range slices.Backward(w.standing) {
		id := cellid.Of(s.Finding)
		state := w.cells[w.log.find(id.RAT, id.PCI, id.Hz)]
		if gone := s.BeforeLoss && (state == nil || state.lost); !gone {
			findings = append(findings, s)
		}
	}
	return findings
}

// forget drops what is too old or too much.
func (w *Watch) forget() {
	l := &w.log
	w.keptFromS, w.forgotS = max(w.keptFromS, l.endS-KeptS), l.endS
	if len(l.entries) >= maxKept || len(l.messages) >= maxPayloads {
		w.keptFromS, l.messages = max(w.keptFromS, l.entries[len(l.entries)/2].at.T), nil
		l.entries = slices.DeleteFunc(l.entries, func(e entry) bool { return e.at.T <= w.keptFromS })
	}
	// With no room for a new cell, one that is lost makes way.
	crowded := len(l.cells) == maxCells
	l.cells = slices.DeleteFunc(l.cells, func(c *cell) bool {
		c.gaps = slices.DeleteFunc(c.gaps, func(g broadcast.Gap) bool { return g.ToS < w.keptFromS })
		c.blocks, c.combined = c.blocks/2, c.combined/2
		state := w.cells[c]
		if state == nil || state.lost && (crowded || state.lastS < w.keptFromS) {
			delete(w.cells, c)
			crowded = false
		}
		return w.cells[c] == nil
	})
	l.entries = slices.DeleteFunc(l.entries, func(e entry) bool { return e.at.T < w.keptFromS || w.cells[e.cell] == nil })
	l.full = false
}
