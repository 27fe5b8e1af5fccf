package report

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/pwsrx/pwsrx/internal/station/store"
)

// An interval is a time, from and to.
type interval struct{ from, to int64 }

func (i interval) length() int64 { return i.to - i.from }

func (i interval) widened(ms int64) interval { return interval{i.from - ms, i.to + ms} }

func (i interval) meets(other interval) bool { return i.from <= other.to && other.from <= i.to }

// hull returns the shortest interval that holds both.
func (i interval) hull(other interval) interval {
	return interval{min(i.from, other.from), max(i.to, other.to)}
}

// union sorts intervals, and joins those that meet, in place.
func union(intervals []interval) []interval {
	slices.SortFunc(intervals, func(a, b interval) int { return cmp.Compare(a.from, b.from) })
	joined := intervals[:0]
	for _, i := range intervals {
		if last := len(joined) - 1; last >= 0 && joined[last].meets(i) {
			joined[last] = joined[last].hull(i)
		} else {
			joined = append(joined, i)
		}
	}
	return joined
}

// listening holds when one cell was listened to, by any radio of any station.
type listening struct {
	spans []store.Stretch // by their start; they may overlap
	reach []int64         // the latest end among the spans up to each
}

// listeningOf joins unbroken spans that meet, as when one radio takes over from another.
func listeningOf(spans []store.Stretch) (l listening) {
	var unbroken []interval
	for _, s := range spans {
		if s.LongestGapMs == 0 && keepsPace(s) {
			unbroken = append(unbroken, interval{s.Start, s.End})
		} else if s.End > s.Start {
			l.spans = append(l.spans, s)
		}
	}
	for _, i := range union(unbroken) {
		l.spans = append(l.spans, store.Stretch{Start: i.from, End: i.to, ListenedMs: i.length()})
	}
	slices.SortFunc(l.spans, func(a, b store.Stretch) int { return cmp.Compare(a.Start, b.Start) })
	reach := int64(math.MinInt64)
	for _, s := range l.spans {
		reach = max(reach, s.End)
		l.reach = append(l.reach, reach)
	}
	return l
}

// keepsPace reports whether a span's signal ran with the clock, as far as its dates can tell.
func keepsPace(s store.Stretch) bool {
	const tolerance = 0.05
	return math.Abs(float64(s.ListenedMs)/float64(s.End-s.Start)-1) < tolerance
}

// around returns a run of spans that holds all which meet i. It is empty if none does.
func (l listening) around(i interval) []store.Stretch {
	first := sort.Search(len(l.spans), func(n int) bool { return l.reach[n] >= i.from })
	end := first + sort.Search(len(l.spans)-first, func(n int) bool { return l.spans[first+n].Start > i.to })
	return l.spans[first:end]
}

// within returns for how long the cell was listened to within i: in all, and in its best span.
// Both err on the short side.
func (l listening) within(i interval) (total, best int64) {
	var heard, counted = int64(0), i.from // time before counted is in heard already
	for _, s := range l.around(i) {
		best = max(best, listenedIn(s, i))
		heard += listenedIn(s, interval{counted, i.to})
		counted = max(counted, s.End)
	}
	return max(heard, best), best
}

// listenedIn is exact for an unbroken span, or one that lies within i. Of any
// other it takes the longest gap off, and the rest at the span's own share.
func listenedIn(s store.Stretch, i interval) int64 {
	overlap, whole := min(s.End, i.to)-max(s.Start, i.from), s.End-s.Start
	if overlap <= 0 {
		return 0
	}
	share := float64(s.ListenedMs) / float64(whole) // over 1 for a signal that ran faster than the clock
	return max(0, s.ListenedMs-int64(float64(whole-overlap)*max(share, 1)), int64(float64(overlap-s.LongestGapMs)*share))
}

// never is before all times, and leaves room to subtract it from one.
const never = math.MinInt64 / 2

// quietUntil returns the last time at which the cell is known not to have been sending a warning
// that was first heard at first, or never. It takes patience to notice one that is on air.
func (l listening) quietUntil(first, patience int64) int64 {
	quiet := int64(never)
	for _, s := range l.around(interval{first - nearMs, first}) {
		until := min(s.End, first) - s.LongestGapMs - patience
		switch {
		case until < s.Start:
		case s.LongestGapMs == 0 && s.End >= first:
			return first // we heard it begin
		default:
			quiet = max(quiet, until)
		}
	}
	return quiet
}
