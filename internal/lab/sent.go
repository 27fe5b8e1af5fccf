package lab

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/rrc"
)

// A warning is one that the monitor received whole.
type warning struct {
	event.Alert
	// startS is its first sign on the air: its first segment, or the Short
	// Messages after which that waited for its turn. Latency counts from here.
	startS  float64
	sentAt  []float64 // each of its segments, each time
	periodS float64   // of its SI message
}

func (w warning) name() string { return finding.Name(w.SIB, w.MessageID, w.SerialNumber) }

func (w warning) lastS() float64 { return w.sentAt[len(w.sentAt)-1] }

// gapS returns the usual time from one of its segments to the next.
func (w warning) gapS() float64 {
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
func (w warning) roundS() float64 { return w.gapS() * float64(len(w.Segments)) }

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
func (l *Log) warnings(monitor *outcome) []warning {
	airings := l.airings()
	previous := map[warningKey]int{}
	var all []warning
	for _, alert := range monitor.alerts {
		key := warningKey{alert.SIB, alert.MessageID, alert.SerialNumber}
		air := airings[key]
		w := warning{Alert: alert, sentAt: air.sentAt, periodS: air.periodS}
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
func startOf(w warning, all []warning, pages []float64) float64 {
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
	sib1s, seen := map[*cell]*rrc.SIB1{}, map[piece]bool{}
	for _, e := range l.entries {
		if e.payload == nil {
			continue
		}
		switch message := e.payload.message.(type) {
		case *rrc.SIB1:
			sib1s[e.cell] = message
		case *rrc.SystemInformation:
			for _, p := range piecesOf(message) {
				air := airings[p.warningKey]
				if air == nil {
					air = new(airing)
					airings[p.warningKey] = air
				}
				air.sentAt, air.periodS = append(air.sentAt, e.at.T), max(air.periodS, periodS(sib1s[e.cell], p.sib))
				if !seen[p] {
					seen[p], air.newAt = true, append(air.newAt, e.at.T)
				}
			}
		}
	}
	for _, air := range airings {
		slices.Sort(air.sentAt) // cells may be reported a little out of step
	}
	return airings
}

func piecesOf(si *rrc.SystemInformation) (pieces []piece) {
	for _, primary := range si.SIB6 {
		pieces = append(pieces, piece{warningKey{6, primary.MessageID, primary.SerialNumber}, fmt.Sprintf("%d %x", primary.WarningType, primary.Area)})
	}
	for i, segments := range [][]rrc.Segment{si.SIB7, si.SIB8} {
		for _, s := range segments {
			pieces = append(pieces, piece{warningKey{7 + i, s.MessageID, s.SerialNumber}, string(s.Data) + string(s.Area)})
		}
	}
	return pieces
}

// periodS returns how often sib1 schedules a SIB, or 0.
func periodS(sib1 *rrc.SIB1, sib int) float64 {
	if sib1 == nil {
		return 0
	}
	for _, message := range sib1.SI.Messages {
		if slices.ContainsFunc(message.SIBs, func(info rrc.SIBInfo) bool { return info.Type == sib }) {
			return float64(message.PeriodFrames) * frameS
		}
	}
	return 0
}

func (e entry) warns() bool { return e.kind == shortMessage && e.bits&pws.ETWSAndCMASIndication != 0 }

// pageStarts returns, in order, when each run of Short Messages for a warning began.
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
func (o *outcome) latencyS(warnings []warning) (longest float64, caught bool) {
	for _, w := range warnings {
		if t, found := o.caughtAt[w.ID]; found {
			longest, caught = max(longest, t-w.startS), true
		}
	}
	return seconds(longest), caught
}

func (o *outcome) missed(warnings []warning) (ids []string) {
	for _, w := range warnings {
		if _, found := o.caughtAt[w.ID]; !found {
			ids = append(ids, w.ID)
		}
	}
	return ids
}
