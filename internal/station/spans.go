package station

import (
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	// A watch list leaves each cell every few seconds. So a span takes in gaps of up to
	// longestGap, which is a round of 17 operators, and then lasts up to longestBroken.
	longestGap    = 30 * time.Second
	longestBroken = 10 * time.Minute
	// arrivalJitter is how unevenly a live radio's statuses may come: its buffer holds 0.8 s.
	arrivalJitter = time.Second
	// recordedJitter is the rounding of two of a recording's times.
	recordedJitter = 2 * time.Millisecond
	// lateS is how long after its end a status may first tell of a time of listening.
	lateS = 10
)

// A spanLog turns one radio's statuses into the spans in which it listened to each cell.
type spanLog struct {
	radio   string
	clock   signalClock // as of the last status
	statusS float64
	cells   []*cellSpans
}

type cellSpans struct {
	id     cellid.ID
	takenS float64    // the end of what the spans hold
	open   store.Span // the latest; zero before the first
	// unbroken is when open's last gap ended, or its start.
	unbroken time.Time
	closed   []store.Span // and not yet saved
	best     store.Best
	unsaved  bool
}

func (l *spanLog) note(clock signalClock, nowS float64, states []event.CellState, position *[2]float64) {
	jumped := l.hasJumped(clock)
	for _, state := range states {
		fromS, toS := state.Listened[0], state.Listened[1]
		if toS <= fromS {
			continue
		}
		c := l.cell(cellid.OfState(state), toS)
		if c == nil || toS <= c.takenS {
			continue
		}
		goesOn := fromS <= c.takenS
		// After a pause, or a cut in a recording, it is not known on which side of that the rest of a span lay.
		if !goesOn || !jumped {
			c.add(l.radio, clock, max(fromS, c.takenS), toS, goesOn)
		}
		if c.takenS = toS; position != nil && (c.best.Position == nil || state.SNRdB > c.best.SNRdB) {
			c.best = store.Best{Position: position, SNRdB: state.SNRdB}
		}
	}
	l.clock, l.statusS = clock, nowS
}

// hasJumped says whether a recording has a cut, or a live signal has paused for longer than a span's gaps may be.
func (l *spanLog) hasJumped(clock signalClock) bool {
	step := clock.zero.Sub(l.clock.zero)
	return clock.recorded && step.Abs() > recordedJitter || step > longestGap
}

// cell finds or adds a cell that was listened to until toS. It returns nil for one that save has forgotten.
func (l *spanLog) cell(id cellid.ID, toS float64) *cellSpans {
	if i := slices.IndexFunc(l.cells, func(c *cellSpans) bool { return c.id.Same(id) }); i >= 0 {
		l.cells[i].id = id
		return l.cells[i]
	}
	if toS < l.statusS-lateS {
		return nil
	}
	l.cells = append(l.cells, &cellSpans{id: id, takenS: -1})
	return l.cells[len(l.cells)-1]
}

// add takes in a time of listening. goesOn says that in the signal it follows the last with no gap.
// A live signal may run faster or slower than the clock that dates it, so ListenedS counts the signal's own seconds.
func (c *cellSpans) add(radio string, clock signalClock, fromS, toS float64, goesOn bool) {
	from, to := clock.date(fromS), clock.date(toS)
	gap := from.Sub(c.open.End)
	isLate := goesOn && !clock.recorded && gap <= longestGap
	if isLate && gap <= arrivalJitter || gap < 0 && !clock.recorded || goesOn && gap.Abs() <= recordedJitter {
		gap = 0
	}
	switch {
	case c.takesIn(gap):
	case isLate && gap > 0: // it is not known where in that time the listening lay
		c.begin(radio, c.open.End)
	default:
		c.begin(radio, from)
		gap = 0
	}
	if gap > 0 {
		c.open.LongestGapS, c.unbroken = max(c.open.LongestGapS, gap.Seconds()), from
	}
	if to.After(c.open.End) {
		c.open.End = to
	}
	c.open.ListenedS, c.unsaved = c.open.ListenedS+toS-fromS, true
}

// begin closes the open span, and opens the next.
func (c *cellSpans) begin(radio string, start time.Time) {
	if c.unsaved {
		c.closed = append(c.closed, c.open)
	}
	c.open, c.unbroken = store.Span{Radio: radio, Start: start, End: start}, start
}

// takesIn says whether the open span may go on after a gap, which may be 0. Steady
// listening gets spans of its own, so that one fade leaves no doubt over the hours around it.
func (c *cellSpans) takesIn(gap time.Duration) bool {
	switch {
	case c.open.Start.IsZero() || gap < 0 || gap > longestGap:
		return false
	case gap == 0 && c.open.LongestGapS == 0:
		return true
	}
	return c.open.End.Sub(c.unbroken) < longestGap && c.open.End.Sub(c.open.Start) < longestBroken
}

// save returns the notes of what has changed, and forgets the cells whose spans cannot go on.
func (l *spanLog) save(at store.Stamp) (notes []store.Note) {
	for _, c := range l.cells {
		if c.unsaved {
			notes = append(notes, store.SpanNote(at, c.id, c.best, append(c.closed, c.open)...))
		}
		c.closed, c.unsaved = nil, false
	}
	l.cells = slices.DeleteFunc(l.cells, func(c *cellSpans) bool { return l.statusS-c.takenS > longestGap.Seconds() })
	return notes
}

func (l *spanLog) redate(by time.Duration) {
	move := func(s *store.Span) { s.Start, s.End = s.Start.Add(by), s.End.Add(by) }
	l.clock.zero = l.clock.zero.Add(by)
	for _, c := range l.cells {
		if !c.open.Start.IsZero() {
			move(&c.open)
		}
		for i := range c.closed {
			move(&c.closed[i])
		}
		c.unbroken = c.unbroken.Add(by)
	}
}
