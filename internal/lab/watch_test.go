package lab

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// watch plays a signal to a Watch, with a status after each few events, and returns the codes that it raised.
func (s signal) watch(t *testing.T, w *Watch) (codes []string) {
	events := 0
	s(t, func(e event.Event) {
		if events++; events%16 == 0 || e.Type() == "summary" {
			for _, f := range w.Add(event.Status{Stamp: stamp.Of(e)}) {
				w.Add(f)
				codes = append(codes, f.Code)
			}
		}
		w.Add(e)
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
		if e.Type() != "summary" {
			w.Add(e)
		}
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
	run := w.runs[0]
	run.ended = false
	id := run.log.cells[0].id
	w.Add(event.CellLost{T: 3, PCI: id.PCI, SSBHz: id.Hz})
	w.Add(event.Status{T: 20})
	if got := w.Timeline(20, 30).Cells[0].Watched; len(got) != 1 || got[0][1] != 3 {
		t.Errorf("a cell that was lost at 3 s is watched in %v", got)
	}
	w.Add(event.Status{T: KeptS + 20})
	if got := w.Timeline(0, 2); got.From != 20 || len(run.log.entries)+len(run.log.cells)+len(run.cells) != 0 {
		t.Errorf("%+v, with %d entries", got, len(run.log.entries))
	}
}

func TestRecordingsAreKeptWholeAndEndToEnd(t *testing.T) {
	w, date := NewWholeWatch(false), time.Date(2026, 3, 1, 10, 0, 0, 0, time.UTC)
	w.Begin("a", 0, date)
	lasting("standard", 3)(t, func(e event.Event) {
		if summary, is := e.(event.Summary); is {
			summary.T = 10 * KeptS
			e = summary
		}
		w.Add(e)
	})
	w.Begin("b", 0, time.Time{})
	lasting("standard", 3).watch(t, w)
	first, last := w.Timeline(0, 3), w.Timeline(math.Inf(1), 3)
	if want := []Signal{{"a", 0, 3000, date}, {Name: "b", From: 3001, To: 3004}}; !slices.Equal(last.Signals, want) {
		t.Fatalf("the signals are %+v", last.Signals)
	}
	if a, b := first.Cells[0].SIB1, last.Cells[0].SIB1; len(a) == 0 || len(a) != len(b) || seconds(b[0]-a[0]) != 3001 {
		t.Errorf("SIB1s at %v, and then at %v", a, b)
	}
	if all := w.Timeline(math.Inf(1), 3004).Cells; len(all) != 1 || len(all[0].SIB1) != 8 || len(all[0].Watched) != 2 || all[0].Windows != nil {
		t.Errorf("the whole timeline is not one thinned lane: %+v", all)
	}
}

func TestRadiosLieSideBySide(t *testing.T) {
	w := NewWatch(false)
	lasting("standard", 3)(t, func(e event.Event) {
		for _, radio := range []string{"a", "b"} {
			if e.Type() != "summary" {
				w.Add(stamp.With(e, event.Stamp{Radio: radio}))
			}
		}
	})
	if cells := w.Timeline(3, 3).Cells; len(cells) != 2 || cells[1].Radio != "b" || len(cells[0].SIB1) != len(cells[1].SIB1) {
		t.Fatalf("%+v", cells)
	}
	// One was unplugged for a minute.
	w.Add(event.Status{T: 64, Stamp: event.Stamp{Radio: "a"}})
	w.Add(event.Status{T: 4, Stamp: event.Stamp{Radio: "b"}})
	if cells := w.Timeline(64, 5).Cells; len(cells) != 1 || cells[0].Radio != "b" || len(cells[0].SIB1) == 0 {
		t.Errorf("%+v", cells)
	}
}

func TestPagesThatANarrowRadioMissesAreNoFault(t *testing.T) {
	w := NewWatch(false)
	w.Add(event.Finding{Code: finding.RadioNarrow})
	if got := lasting("lte:fault-paging-incomplete", 30).watch(t, w); got != nil {
		t.Errorf("raised %q", got)
	}
}
