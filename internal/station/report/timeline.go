package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/operator"
)

// timelineWidth is that of a lane's viewBox in report.html.
const timelineWidth = 1000

// A timeline has a lane for each cell, over the time for which a warning was on air and a little more.
type timeline struct {
	Lanes []lane
	Ticks []tick
}

// A lane holds SVG paths: of unbroken listening, of listening in turns with other cells, and of the broadcast.
type lane struct{ Operator, Cell, Listened, InTurns, OnAir string }

type tick struct{ Percent, Label string }

func (t *table) timeline(rows []*row) (line timeline) {
	whole := t.whole()
	axis := whole.widened(max(t.patience, whole.length()/10))
	for _, r := range rows {
		l := lane{Operator: console.Safe(operator.Labels(r.PLMNs)), Cell: cellName(r.Cell)}
		if r.known != nil {
			var unbroken, inTurns []interval
			for _, s := range r.known.listening.around(axis) {
				if s.LongestGapMs == 0 {
					unbroken = append(unbroken, interval{s.Start, s.End})
				} else {
					inTurns = append(inTurns, interval{s.Start, s.End})
				}
			}
			l.Listened, l.InTurns = pathOf(unbroken, axis), pathOf(inTurns, axis)
		}
		if r.state == sent {
			l.OnAir = pathOf([]interval{{r.First, r.Last}}, axis)
		}
		line.Lanes = append(line.Lanes, l)
	}
	line.Ticks = ticksOf(axis)
	return line
}

// pathOf draws a stroke for each interval, wide enough to be seen.
func pathOf(intervals []interval, axis interval) string {
	const narrowest = 3
	across := func(ms int64) int64 { return min(max(ms-axis.from, 0), axis.length()) * timelineWidth / axis.length() }
	var strokes []interval
	for _, i := range intervals {
		if i.meets(axis) {
			strokes = append(strokes, interval{across(i.from), max(across(i.to), across(i.from)+narrowest)})
		}
	}
	var path strings.Builder
	for _, s := range union(strokes) {
		fmt.Fprintf(&path, "M%d 8H%d", s.from, s.to)
	}
	return path.String()
}

// ticksOf marks up to four round times, clear of the ends. More would not fit a phone.
func ticksOf(axis interval) (ticks []tick) {
	const most = 4
	step := int64(0)
	for _, seconds := range []int64{1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 2 * 3600, 3 * 3600, 6 * 3600, 12 * 3600, 24 * 3600} {
		if step = 1000 * seconds; axis.length() <= most*step {
			break
		}
	}
	layout := time.TimeOnly
	if axis.length() > most*step {
		step, layout = (axis.length()/most/step+1)*step, time.DateOnly
	}
	inner := axis.widened(-axis.length() / 20)
	for at := (inner.from/step + 1) * step; at < inner.to; at += step {
		ticks = append(ticks, tick{fmt.Sprintf("%.1f%%", 100*float64(at-axis.from)/float64(axis.length())), utc(at, layout)})
	}
	return ticks
}
