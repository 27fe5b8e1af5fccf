package live

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/web"
)

// A radio is one of a station's. The only one has no name.
type radio struct {
	name   string
	status *event.Status // the latest; nil before the first
	at     time.Time
	ended  bool
}

func (r *radio) isCurrent(now time.Time) bool {
	return r.status != nil && !r.ended && now.Sub(r.at) <= web.StatusLife
}

type radios []*radio

// named finds or adds a radio.
func (all *radios) named(name string) *radio {
	i := slices.IndexFunc(*all, func(r *radio) bool { return r.name == name })
	if i < 0 {
		*all, i = append(*all, &radio{name: name}), len(*all)
	}
	return (*all)[i]
}

func (all radios) haveEnded() bool {
	return len(all) > 0 && !slices.ContainsFunc(all, func(r *radio) bool { return !r.ended })
}

func progress(stage event.Stage) int {
	return slices.Index([]event.Stage{event.StageNoSamples, event.StageSearching, event.StageSSB, event.StageMIB, event.StageListening}, stage)
}

// withCells adds one radio's cells to those of others. A cell that two have is listed once, as the one that got further has it.
func withCells(all, more []event.CellState) []event.CellState {
	others := len(all)
	for _, c := range more {
		switch i := slices.IndexFunc(all[:others], func(known event.CellState) bool { return cellid.OfState(known).Same(cellid.OfState(c)) }); {
		case i < 0:
			all = append(all, c)
		case progress(c.Stage) > progress(all[i].Stage):
			all[i] = c
		}
	}
	return all
}

// sumUp returns the status of the radio that has got furthest, with the cells of all. So a
// station is deaf only if each of its radios is, and then it gives each one's reason.
func (all radios) sumUp(now time.Time) (whole event.Status) {
	var (
		best    *event.Status
		reasons []string
	)
	for _, r := range all {
		if !r.isCurrent(now) {
			continue
		}
		if best == nil || progress(r.status.Stage) > progress(best.Stage) {
			best = r.status
		}
		whole.Cells, whole.Watched = withCells(whole.Cells, r.status.Cells), append(whole.Watched, r.status.Watched...)
		whole.Overruns += r.status.Overruns
		reasons = append(reasons, r.name+": "+cmp.Or(r.status.Reason, string(r.status.Stage)))
	}
	sum := *best
	sum.Radio, sum.Watched, sum.Overruns = "", whole.Watched, whole.Overruns
	if sum.Cells = append([]event.CellState{}, whole.Cells[:min(len(whole.Cells), maxCells)]...); sum.Stage != event.StageListening {
		sum.Reason = strings.Join(reasons, "; ")
	}
	return sum
}

func (all radios) view(now time.Time) (view []web.Radio) {
	for _, r := range all {
		if r.name != "" {
			view = append(view, web.Radio{Name: r.name, Status: r.status, Ended: r.ended, Healthy: r.isCurrent(now) && r.status.Stage != event.StageNoSamples})
		}
	}
	return view
}

// Expect lists a station's radios, so that one that never reports is missed.
func (s *State) Expect(names ...string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, name := range names {
		s.radios.named(name)
	}
}

// NoteStatus takes the status of one of a station's own radios, and returns that of the whole station.
func (s *State) NoteStatus(status event.Status) event.Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	now, whole := s.now(), status
	*s.radios.named(status.Radio) = radio{name: status.Radio, status: &status, at: now}
	if status.Radio != "" {
		whole = s.radios.sumUp(now)
	}
	s.status, s.statusAt = &whole, now
	return whole
}
