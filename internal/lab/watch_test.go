package lab

import (
	"math"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// watch plays a signal to a Watch, with a status after each few events, and returns the codes that it raised.
func (s signal) watch(t *testing.T, w *Watch) (codes []string) {
	events := 0
	s(t, func(e event.Event) {
		w.Add(e)
		if events++; events%16 != 0 && e.Type() != "summary" {
			return
		}
		for _, f := range w.Add(event.Status{}) {
			w.Add(f)
			codes = append(codes, f.Code)
		}
	})
	return codes
}

func lasting(name string, durationS float64) signal {
	return changed(name, func(s *sim.Scenario) { s.Duration = durationS })
}

func TestAWatchJudgesPagingAsItGoes(t *testing.T) {
	for name, want := range map[string][]string{
		"fault-paging-incomplete": {finding.PagingIncomplete}, "unpaged-second": {finding.NotPaged},
		"standard": nil, "carousel": nil, "carousel-uneven": nil, "updates": nil, "tdd-beams": nil,
	} {
		for _, rat := range []string{"", "lte:"} {
			if rat+name == "lte:tdd-beams" {
				continue
			}
			if got := lasting(rat+name, 30).watch(t, NewWatch(false)); !slices.Equal(got, want) {
				t.Errorf("%s%s: raised %q, want %q", rat, name, got, want)
			}
		}
	}
	for _, name := range []string{"ocudu-fdd15-cmas", "ocudu-tdd30-etws"} {
		if got := recorded(name).watch(t, NewWatch(false)); got != nil {
			t.Errorf("%s: raised %q", name, got)
		}
	}
	late := signal(func(t *testing.T, handle func(event.Event)) {
		named("standard")(t, func(e event.Event) {
			if page, is := e.(event.ShortMessage); is {
				page.SFN++
				e = page
			}
			handle(e)
		})
	})
	if got := late.watch(t, NewWatch(false)); !slices.Contains(got, finding.PagingMisplaced) {
		t.Errorf("pages that are a frame late raised %q", got)
	}
	if got := named("fault-paging-incomplete").watch(t, NewWatch(true)); got != nil {
		t.Errorf("a receiver that sleeps raised %q", got)
	}
}

func TestOnlyCurrentFindingsStand(t *testing.T) {
	w := NewWatch(false)
	var cell event.Cell
	named("fault-no-short-message")(t, func(e event.Event) {
		if found, is := e.(event.Cell); is {
			cell = found
		}
		w.Add(e)
	})
	stands := func() (stands, beforeLoss bool) {
		all := w.Findings()
		i := slices.IndexFunc(all, func(s Standing) bool { return s.Code == finding.NoShortMessage })
		return i >= 0, i >= 0 && all[i].BeforeLoss
	}
	for i, step := range []struct {
		event.Event
		stands, beforeLoss bool
	}{
		{event.Status{}, true, false},
		{event.CellLost{PCI: cell.PCI, SSBHz: cell.SSBHz}, false, false},
		{cell, true, true},
		{event.ShortMessage{PCI: cell.PCI, SSBHz: cell.SSBHz, PWS: true}, false, false},
	} {
		w.Add(step.Event)
		if stands, beforeLoss := stands(); stands != step.stands || beforeLoss != step.beforeLoss {
			t.Errorf("step %d: stands %v, before a loss %v", i, stands, beforeLoss)
		}
	}
}

func TestTimelineSortsSIByItsWindow(t *testing.T) {
	for _, name := range []string{"standard", "lte:standard", "fault-sib-outside-window", "lte:fault-sib-outside-window"} {
		w := NewWatch(false)
		named(name).watch(t, w)
		lanes := w.Timeline(math.Inf(1), 30).Cells[0]
		if faulty := len(name) > len("lte:standard"); (len(lanes.SIOutside) > 0) != faulty || len(lanes.PagedWarning) == 0 || len(lanes.Watched) != 1 {
			t.Errorf("%s: %d SI outside, %d pages, watched %v", name, len(lanes.SIOutside), len(lanes.PagedWarning), lanes.Watched)
		}
		for _, at := range lanes.SI {
			if !slices.ContainsFunc(lanes.Windows, func(w [2]float64) bool { return w[0] <= at && at <= w[1] }) {
				t.Fatalf("%s: the SI at %v s is in none of %v", name, at, lanes.Windows)
			}
		}
	}
}

func TestAWatchKeepsOnlyTheLastMinutes(t *testing.T) {
	w := NewWatch(false)
	lasting("standard", 3).watch(t, w)
	id := w.log.cells[0].id
	w.Add(event.CellLost{T: 3, PCI: id.PCI, SSBHz: id.Hz})
	w.Add(event.Status{T: 20})
	if got := w.Timeline(20, 30).Cells[0].Watched; len(got) != 1 || got[0][1] != 3 {
		t.Errorf("a cell that was lost at 3 s is watched in %v", got)
	}
	w.Add(event.Status{T: KeptS + 20})
	if got := w.Timeline(0, 2); got.From != 20 || len(w.log.entries)+len(w.log.cells)+len(w.cells) != 0 {
		t.Errorf("%+v, with %d entries", got, len(w.log.entries))
	}
}
