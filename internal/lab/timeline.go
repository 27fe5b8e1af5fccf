package lab

import (
	"math"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// A Timeline is what was decoded in a span of the signal. Its times are the signal's, in seconds.
type Timeline struct {
	KeptFrom float64 `json:"kept_from"`
	Now      float64 `json:"now"`
	From     float64 `json:"from"`
	To       float64 `json:"to"`
	// Asleep is set if the receiver's policy sleeps through most slots.
	Asleep bool    `json:"asleep"`
	Cells  []Lanes `json:"cells"`
	// Signals lists all the recordings that are kept, also those outside the span.
	Signals []Signal `json:"signals,omitempty"`
}

// Lanes are one cell's part of a Timeline.
type Lanes struct {
	RAT   string `json:"rat,omitempty"`
	PCI   int    `json:"pci"`
	SSBHz int64  `json:"ssb_hz"`
	Radio string `json:"radio,omitempty"`
	// Watched holds the spans in which the cell's SIB1 was known and the cell not lost, and Gaps those in which samples were missing.
	Watched [][2]float64 `json:"watched,omitempty"`
	Gaps    [][2]float64 `json:"gaps,omitempty"`
	Windows [][2]float64 `json:"windows,omitempty"`

	SIB1         []float64 `json:"sib1,omitempty"`
	SI           []float64 `json:"si,omitempty"`
	SIOutside    []float64 `json:"si_outside,omitempty"`
	PagedChange  []float64 `json:"paged_change,omitempty"`
	PagedWarning []float64 `json:"paged_warning,omitempty"`
}

// A Signal is one recording on a Timeline. Time is its date at From, if it has one.
type Signal struct {
	Name string    `json:"name"`
	From float64   `json:"from"`
	To   float64   `json:"to"`
	Time time.Time `json:"time,omitzero"`
}

// Timeline returns the span that ends at a time, or as near to that as is kept.
func (w *Watch) Timeline(toS, spanS float64) Timeline {
	w.mu.Lock()
	defer w.mu.Unlock()
	nowS := w.nowS()
	keptFromS := nowS
	var signals []Signal
	for _, r := range w.runs {
		keptFromS = min(keptFromS, r.offsetS+r.keptFromS)
		if r.name != "" {
			signals = append(signals, r.signal())
		}
	}
	keptFromS = max(keptFromS, nowS-w.keptS-forgetEachS) // a radio that gives no samples forgets nothing
	toS = min(max(toS, keptFromS+spanS), nowS)
	t := Timeline{seconds(keptFromS), seconds(nowS), seconds(toS - spanS), seconds(toS), w.asleep, []Lanes{}, signals}
	for _, r := range w.runs {
		for _, lanes := range r.lanes(t.From, t.To) {
			t.add(lanes)
		}
	}
	return t
}

// add gives a cell one place on the Timeline, however many of a radio's runs have heard it.
func (t *Timeline) add(later Lanes) {
	i := slices.IndexFunc(t.Cells, func(l Lanes) bool { return l.Radio == later.Radio && l.cell().Same(later.cell()) })
	if i < 0 {
		t.Cells = append(t.Cells, later)
		return
	}
	for j, spans := range t.Cells[i].spans() {
		*spans = append(*spans, *later.spans()[j]...)
	}
	for j, marks := range t.Cells[i].marks() {
		*marks = append(*marks, *later.marks()[j]...)
	}
}

func (l *Lanes) cell() cellid.ID { return cellid.ID{RAT: cellid.RAT(l.RAT), PCI: l.PCI, Hz: l.SSBHz} }

func (l *Lanes) spans() []*[][2]float64 { return []*[][2]float64{&l.Watched, &l.Gaps, &l.Windows} }

func (l *Lanes) marks() []*[]float64 {
	return []*[]float64{&l.SIB1, &l.SI, &l.SIOutside, &l.PagedChange, &l.PagedWarning}
}

func (r *watchedRun) signal() Signal {
	s := Signal{Name: r.name, From: seconds(r.offsetS + r.keptFromS), To: seconds(r.offsetS + r.log.endS)}
	if !r.epoch.IsZero() {
		s.Time = r.epoch.Add(stamp.Duration(r.keptFromS)).UTC()
	}
	return s
}

// lanes returns the cells that a run heard between two of the Watch's times.
func (r *watchedRun) lanes(fromS, toS float64) (all []Lanes) {
	// marginS reaches the SIB1s on each side of the span, also if some were missed.
	const marginS = 10
	t := Timeline{Now: r.log.endS, From: fromS - r.offsetS, To: toS - r.offsetS}
	near := map[*cell][]entry{}
	for _, e := range r.log.entries {
		if e.at.T >= t.From-marginS && e.at.T <= t.To+marginS {
			near[e.cell] = append(near[e.cell], e)
		}
	}
	for _, c := range r.log.cells {
		if lanes := t.lanes(c, near[c]); len(lanes.Watched) > 0 {
			lanes.Radio = r.radio
			lanes.shift(r.offsetS, t.grainS())
			all = append(all, lanes)
		}
	}
	return all
}

// shift moves the lanes in time, and leaves out each mark that is within grainS of the one before.
func (l *Lanes) shift(byS, grainS float64) {
	for _, spans := range l.spans() {
		for i, span := range *spans {
			(*spans)[i] = [2]float64{seconds(span[0] + byS), seconds(span[1] + byS)}
		}
	}
	for _, marks := range l.marks() {
		kept, lastS := (*marks)[:0], math.Inf(-1)
		for _, t := range *marks {
			if math.Abs(t-lastS) >= grainS {
				kept, lastS = append(kept, seconds(t+byS)), t
			}
		}
		*marks = kept
	}
}

// grainS is what a Timeline does not tell apart. A short one shows everything; a long one has no
// SI windows, and about as many marks in a lane as a screen has pixels.
func (t Timeline) grainS() float64 {
	const longS, mostMarks = 61, 4000
	if t.To-t.From < longS {
		return 0
	}
	return (t.To - t.From) / mostMarks
}

func (t Timeline) lanes(c *cell, entries []entry) Lanes {
	lanes := Lanes{RAT: string(c.id.RAT), PCI: c.id.PCI, SSBHz: c.id.Hz}
	for i, e := range entries {
		mark := func(lane *[]float64, holds bool) {
			if holds && e.at.T >= t.From && e.at.T <= t.To {
				*lane = append(*lane, seconds(e.at.T))
			}
		}
		outside := e.kind == siBlock && e.isOutsideWindow(entries[i+1:])
		mark(&lanes.SIB1, e.kind == sib1Block)
		mark(&lanes.SI, e.kind == siBlock && !outside)
		mark(&lanes.SIOutside, outside)
		mark(&lanes.PagedChange, e.kind == page && e.page.SIChange)
		mark(&lanes.PagedWarning, e.warns())
		if !e.isSIB1() {
			continue
		}
		// Its plan holds until the next SIB1, or until the cell is lost.
		untilS := t.Now
		if next := slices.IndexFunc(entries[i+1:], func(e entry) bool { return e.isSIB1() || e.kind == lost }); next >= 0 {
			untilS = entries[i+1+next].at.T
		}
		if untilS >= t.From && e.at.T <= t.To {
			lanes.Watched = t.addSpan(lanes.Watched, e.at.T, untilS, true)
			if t.grainS() == 0 {
				lanes.Windows = t.addWindows(lanes.Windows, e, min(untilS, t.To))
			}
		}
	}
	for _, gap := range c.gaps {
		lanes.Gaps = t.addSpan(lanes.Gaps, gap.FromS, gap.ToS, true)
	}
	return lanes
}

// addSpan appends the part of a span that the Timeline shows. With join, it lengthens one that it touches.
func (t Timeline) addSpan(spans [][2]float64, fromS, toS float64, join bool) [][2]float64 {
	span := [2]float64{seconds(max(fromS, t.From)), seconds(min(toS, t.To))}
	switch last := len(spans) - 1; {
	case span[0] > span[1]:
	case join && last >= 0 && span[0] <= spans[last][1]+t.grainS():
		spans[last][1] = max(spans[last][1], span[1])
	default:
		spans = append(spans, span)
	}
	return spans
}

// addWindows appends the SI windows that open from a SIB1's slot until a time.
func (t Timeline) addWindows(windows [][2]float64, sib1 entry, untilS float64) [][2]float64 {
	plan, slotS := sib1.message.Plan, sib1.cell.slotS()
	first := plan.SlotOf(sib1.at)
	startOf := func(slot int) float64 { return sib1.at.T + float64(slot-first-1)*slotS } // a block is timed at its slot's end
	for slot := first; startOf(slot)+1.5*slotS < untilS; slot++ {
		if window, open := plan.Timetable.WindowAt(slot); open && (window.Start == slot || len(windows) == 0) {
			windows = t.addSpan(windows, startOf(slot), startOf(window.End), false)
		}
	}
	return windows
}

func (e entry) isSIB1() bool { return e.kind == sib1Block && e.message.SIB1 }

// isOutsideWindow reports whether an SI block fits neither the SIB1 before it nor the next, which may have changed in between.
func (e entry) isOutsideWindow(later []entry) bool {
	misses := func(plan *broadcast.Plan) bool {
		slot := plan.SlotOf(e.at)
		for _, segment := range e.message.Segments {
			if place := plan.Entries[segment.Kind]; !place.Scheduled || !plan.Timetable.Window(place.Message, slot).Contains(slot) {
				return true
			}
		}
		_, open := plan.Timetable.WindowAt(slot)
		return !open
	}
	if e.message.Plan == nil || !misses(e.message.Plan) {
		return false
	}
	next := slices.IndexFunc(later, entry.isSIB1)
	return next < 0 || misses(later[next].message.Plan)
}
