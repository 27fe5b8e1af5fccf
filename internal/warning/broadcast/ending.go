package broadcast

import (
	"math"

	"github.com/pwsrx/pwsrx/event"
)

// When a warning has ended. TestHowABroadcastEnds holds these times.
const (
	// withdrawnS must pass after SIB1 drops a warning's SIB, or a later warning supersedes it. It outlasts a pause of OCUDU's, which repeats each second.
	withdrawnS = 1.5
	// Otherwise it must be absent from clear reception for silentPauses of its longest pause, and for at least
	// displacedS if other warnings come in its SIB, and absentS if none does.
	silentPauses, displacedS, absentS = 4, 3, 5
	// patientS replaces those where the repetition period may be minutes and has not shown yet.
	patientS = 300
	// After unsureS with neither the warning nor more of its absence, we are not listening. It outlasts a round of a watch list.
	unsureS = 60
)

// evidence is what tells whether a warning is still on air.
type evidence struct {
	// open is set until it has ended, or its end can no longer be known.
	open bool
	// heardT is when a segment last came, and heardClearS its kind's clearS then.
	heardT, heardClearS float64
	// longestPauseS is the most clear reception between two segments.
	longestPauseS float64
	// quietS is the most clear reception that has passed without it since, as reached at informedT.
	quietS, informedT float64

	listed      bool // SIB1 has scheduled its SIB
	unscheduled bool // and, since heardT, has ceased to
	superseded  bool // since heardT, at supersededT
	supersededT float64
}

// hear takes each segment of the warning.
func (a *airing) hear(s *Session) {
	clearS := s.attention.kinds[a.Kind].clearS
	if a.listed = a.listed && a.open; a.repeats > 0 && !a.unscheduled {
		a.longestPauseS = max(a.longestPauseS, clearS-a.heardClearS)
	}
	a.listed = a.listed || s.plan != nil && s.plan.Entries[a.Kind].Scheduled
	a.heardT, a.heardClearS, a.quietS, a.informedT = s.now, clearS, 0, s.now
	a.unscheduled, a.superseded = false, false
}

// judge moves an open airing to the state that the evidence has at t. final says that none will be added.
func (a *airing) judge(s *Session, t float64, final bool) {
	k := &s.attention.kinds[a.Kind]
	quietS := k.clearS - max(a.heardClearS, k.doubtedS)
	if quietS > a.quietS {
		a.quietS, a.informedT = quietS, s.now
	}
	switch {
	case a.withdrawn(s, final) || quietS > a.silenceS(s):
		a.state, a.open, a.segments = event.BroadcastEnded, false, 0
	case t-a.informedT > unsureS:
		a.state, a.open = event.BroadcastNotListening, false
	case final:
		a.state = event.BroadcastNotListening
	}
}

// withdrawn reports whether the cell has given a sign of the end, and has not gone back on it.
func (a *airing) withdrawn(s *Session, final bool) bool {
	waitS := withdrawnS
	if final {
		waitS = 0
	}
	return a.unscheduled && s.now-a.heardT >= waitS || a.superseded && s.now-a.supersededT > max(waitS, a.pauseS(s))
}

// silenceS returns for how long the warning must be absent from clear reception.
func (a *airing) silenceS(s *Session) float64 {
	if s.plan == nil {
		return math.Inf(1)
	}
	kind := &s.airings.kinds[a.Kind]
	periodS := s.plan.Entries[a.Kind].PeriodS
	// One broadcast lasts until every phone has been paged and has read it. Its repetition shows only later.
	oneBurst := a.heardT-a.firstT <= 2*s.plan.PagingCycleS()+periodS*float64(a.total)
	displaced := kind.heardT > a.heardT
	leastS := float64(absentS)
	switch {
	case oneBurst, !displaced && kind.unlisted && a.listed: // such a cell's SIB1 will tell the end
		leastS = patientS
	case displaced:
		leastS = displacedS
	}
	pauseS := a.pauseS(s)
	return max(leastS, min(silentPauses*pauseS, pauseS+patientS))
}

// pauseS returns the longest pause that the warning has made, or makes while all of its kind take their turns.
func (a *airing) pauseS(s *Session) float64 {
	if s.plan == nil {
		return a.longestPauseS
	}
	return max(a.longestPauseS, s.plan.Entries[a.Kind].PeriodS*float64(s.airings.kinds[a.Kind].segments))
}
