package lab

import (
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// A sentWarning is one that the monitor received whole.
type sentWarning struct {
	event.Alert
	// startS is its first sign on the air: its first segment, or the pages
	// after which that waited for its turn. Latency counts from here.
	startS  float64
	sentAt  []float64 // each of its segments, each time
	periodS float64   // of its SI message
}

func (w sentWarning) name() string {
	return finding.Name(cellid.RAT(w.RAT), w.SIB, w.MessageID, w.SerialNumber)
}

func (w sentWarning) lastS() float64 { return w.sentAt[len(w.sentAt)-1] }

// gapS returns the usual time from one of its segments to the next.
func (w sentWarning) gapS() float64 {
	gaps := []float64{w.periodS}
	for i := 1; i < len(w.sentAt); i++ {
		if gap := w.sentAt[i] - w.sentAt[i-1]; gap > w.periodS/2 { // not a repeat within one window
			gaps = append(gaps, gap)
		}
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}

// roundS returns the usual time that it takes to send all its segments.
func (w sentWarning) roundS() float64 { return w.gapS() * float64(len(w.Segments)) }

type warningKey struct{ sib, messageID, serialNumber int }

type piece struct {
	warningKey
	content string
}

// airing is the broadcast of everything under one warningKey.
type airing struct {
	sentAt  []float64
	newAt   []float64 // when each distinct piece first came
	periodS float64
}

// warnings returns what the monitor received, in order.
func (l *Log) warnings(monitor *outcome) []sentWarning {
	airings := l.airings()
	previous := map[warningKey]int{}
	var all []sentWarning
	for _, alert := range monitor.alerts {
		key := warningKey{alert.SIB, alert.MessageID, alert.SerialNumber}
		air := airings[key]
		w := sentWarning{Alert: alert, sentAt: air.sentAt, periodS: air.periodS}
		if i, reused := previous[key]; reused {
			// Under one serial, the new content starts with the first piece not sent before.
			if at := slices.IndexFunc(air.newAt, func(t float64) bool { return t > all[i].T }); at >= 0 {
				cut, _ := slices.BinarySearch(all[i].sentAt, min(air.newAt[at], alert.T))
				if cut > 0 && cut < len(all[i].sentAt) {
					all[i].sentAt, w.sentAt = all[i].sentAt[:cut], all[i].sentAt[cut:]
				}
			}
		}
		previous[key] = len(all)
		all = append(all, w)
	}
	pages := l.pageStarts()
	for i := range all {
		all[i].startS = startOf(all[i], all, pages)
	}
	return all
}

// startOf takes the last page before w as w's, if the other warnings' turns explain the wait.
func startOf(w sentWarning, all []sentWarning, pages []float64) float64 {
	first := w.sentAt[0]
	next, _ := slices.BinarySearch(pages, first+frameS/100)
	if next == 0 {
		return first
	}
	page, windows := pages[next-1], 1
	for _, other := range all {
		if other.SIB == w.SIB && other.sentAt[0] < first && other.lastS() >= page {
			windows += len(other.Segments)
		}
	}
	if first-page > max(float64(windows)*w.periodS, w.gapS())+frameS {
		return first
	}
	return min(first, page)
}

func (l *Log) airings() map[warningKey]*airing {
	airings := map[warningKey]*airing{}
	seen := map[piece]bool{}
	for _, e := range l.entries {
		if e.message == nil {
			continue
		}
		for _, s := range e.message.Segments {
			p := piece{warningKey{s.Kind.SIB(), s.MessageID, s.SerialNumber}, string(s.Content()) + string(s.Area)}
			air := airings[p.warningKey]
			if air == nil {
				air = new(airing)
				airings[p.warningKey] = air
			}
			if air.sentAt = append(air.sentAt, e.at.T); e.message.Plan != nil {
				air.periodS = max(air.periodS, e.message.Plan.Entries[s.Kind].PeriodS)
			}
			if !seen[p] {
				seen[p], air.newAt = true, append(air.newAt, e.at.T)
			}
		}
	}
	for _, air := range airings {
		slices.Sort(air.sentAt) // cells may be reported a little out of step
	}
	return airings
}

func (e entry) warns() bool { return e.kind == page && e.page.Warns() }

// pageStarts returns, in order, when each run of pages for a warning began.
func (l *Log) pageStarts() (starts []float64) {
	const longestSpacingS = 16.5 * frameS // between paging frames
	last := map[*cell]float64{}
	for _, e := range l.entries {
		if !e.warns() {
			continue
		}
		if before, paged := last[e.cell]; !paged || e.at.T-before > longestSpacingS {
			starts = append(starts, e.at.T)
		}
		last[e.cell] = e.at.T
	}
	slices.Sort(starts)
	return starts
}

// latencyS returns the longest time that a UE took over a warning, and whether it caught any.
func (o *outcome) latencyS(warnings []sentWarning) (longest float64, caught bool) {
	for _, w := range warnings {
		if t, found := o.caughtAt[w.ID]; found {
			longest, caught = max(longest, t-w.startS), true
		}
	}
	return seconds(longest), caught
}

func (o *outcome) missed(warnings []sentWarning) (ids []string) {
	for _, w := range warnings {
		if _, found := o.caughtAt[w.ID]; !found {
			ids = append(ids, w.ID)
		}
	}
	return ids
}
