package broadcast

import "github.com/pwsrx/pwsrx/internal/warning"

const (
	// steadyS is the longest step between two SIB1s of a cell that is being listened to: three of SIB1's longest periods.
	steadyS = 0.5
	// recoveryS is how long, beyond two SI periods, a kind of warning stays in doubt after a block was lost or had to be added up.
	recoveryS = 1
	// shortestSpanS keeps the scraps between gaps out of Counts.Listened. It holds the usual paging cycle.
	shortestSpanS = 0.5
)

// attention measures the time in which a cell's warnings would have been heard. SIB1 is its
// control: only the time between two that came in step counts.
type attention struct {
	attached      bool    // the cell has not been lost since the SIB1 at sib1At
	sib1At, since float64 // since is the start of the unbroken span that reaches sib1At
	// troubledT is when the cell's SNR was last reported, or a block last failed or had to be added up.
	troubledT float64
	kinds     [len(warning.Kinds)]kindAttention
}

type kindAttention struct {
	// clearS sums the time in which nothing could have hidden this kind of warning.
	clearS float64
	// doubtedS is clearS as of the latest block that may have held one and was lost.
	doubtedS, doubtUntil float64
	// A grant that failed is pending until its window ends, since another beam or a repeat may serve.
	pending         bool
	failed, decoded Window
	failedUntil     float64
}

// attend follows each SIB1. before is the plan that held until then, or nil.
func (s *Session) attend(before *Plan) {
	a := &s.attention
	steady := a.attached && s.now-a.sib1At <= steadyS && before != nil && before.Cell == s.plan.Cell
	toll := s.gaps.Between(a.sib1At, s.now)
	// Drops that break single slots leave a repeated warning audible, but its absence unproven.
	unbroken := steady && !toll.Blanket
	// A cell is often found weak and then approached, and its SNR is not reported again.
	weak := s.faint && s.now-a.troubledT < silenceS
	for _, kind := range warning.Kinds {
		k := &a.kinds[kind]
		if k.pending && s.now >= k.failedUntil {
			s.missWindow(kind)
		}
		audible := !weak && !s.partial && !s.plan.Entries[kind].OnRequest && s.now >= k.doubtUntil && s.ue.Needs(kind)
		if steady && audible && toll.Gaps == 0 {
			k.clearS += s.now - a.sib1At
		}
		unbroken = unbroken && (audible || !before.Entries[kind].Scheduled && !s.plan.Entries[kind].Scheduled)
	}
	if !unbroken {
		a.since = s.now
	} else if s.now-a.since >= max(shortestSpanS, s.plan.LongestPeriodS()) {
		s.Listened = [2]float64{a.since, s.now}
	}
	a.attached, a.sib1At = true, s.now
}

// cutListened takes a gap off the latest span: a gap is known only a little after its end.
func (s *Session) cutListened(gap Gap) {
	if gap.Partial {
		return
	}
	s.attention.since = max(s.attention.since, gap.ToS)
	if from, to := s.Listened[0], s.Listened[1]; gap.FromS < to && gap.ToS > from {
		if s.Listened[1] = gap.FromS; gap.FromS <= from {
			s.Listened = [2]float64{}
		}
	}
}

// noteGrant takes the outcome of each grant for an SI message.
func (s *Session) noteGrant(at At, decoded bool) {
	if s.plan == nil {
		return
	}
	window, open := s.plan.Timetable.WindowAt(s.plan.SlotOf(at))
	for _, kind := range warning.Kinds {
		if entry := &s.plan.Entries[kind]; !open || !entry.Scheduled || entry.Message != window.Message {
			continue
		}
		k := &s.attention.kinds[kind]
		if k.pending && k.failed != window {
			s.missWindow(kind)
		}
		if decoded {
			k.pending, k.decoded = false, window
		} else if k.decoded != window {
			k.pending, k.failed, k.decoded, k.failedUntil = true, window, Window{}, at.T+s.restOfWindowS(at)
		}
	}
}

// restOfWindowS returns the time from a place to the end of its SI window, or 0 outside one.
func (s *Session) restOfWindowS(at At) float64 {
	if s.plan == nil {
		return 0
	}
	slot := s.plan.SlotOf(at)
	if window, open := s.plan.Timetable.WindowAt(slot); open {
		return lengthS(Window{Start: slot, End: window.End}, s.plan)
	}
	return 0
}

// doubt notes that a warning of one kind may have been sent and not heard.
func (s *Session) doubt(kind warning.Kind) {
	k := &s.attention.kinds[kind]
	k.doubtedS, k.doubtUntil = k.clearS, s.now+recoveryS+2*s.longestPeriodS()
	s.attention.troubledT = s.now
}

// missWindow notes that no grant of a window has decoded.
func (s *Session) missWindow(kind warning.Kind) {
	s.doubt(kind)
	s.attention.kinds[kind].pending = false
	s.airings.interrupt(kind)
}
