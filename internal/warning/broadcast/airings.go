package broadcast

import (
	"cmp"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/bounded"
)

const (
	// maxAirings are kept for a cell: four times the warnings that a proposed SIB1 can list.
	maxAirings = 256
	// A warning on air is reported again after firstReportS, and then after twice as long each time, up to lastReportS.
	firstReportS, lastReportS = 1, 10
	// A cell's events beyond these quotas are put off. TestAFloodOfBroadcastsIsBounded holds them.
	statesPerMinute, updatesPerMinute = 600, 240
	// reviewS is how often a cell's airings are judged.
	reviewS = 0.1
)

// airings are the warnings that one cell has sent.
type airings struct {
	all             []*airing // in the order of their first hearing
	kinds           [len(warning.Kinds)]kindAirings
	at              At       // of the SI message that is being read
	plmns           []string // of the latest SIB1
	reviewedT       float64
	states, updates bounded.Quota
}

type kindAirings struct {
	heardT   float64 // of the latest segment of any of them
	segments int     // of those that are open, as of the latest review or new warning
	unlisted bool    // the cell's SIB1 has been seen without this SIB
	paging   paging
}

// interrupt notes that repeats of one kind of warning may have been missed.
func (as *airings) interrupt(kind warning.Kind) {
	for _, a := range as.all {
		a.interrupted = a.interrupted || a.Kind == kind
	}
}

// heard takes each Hearing of the Machine.
func (s *Session) heard(h warning.Hearing) {
	as := &s.airings
	var a *airing
	if i := slices.IndexFunc(as.all, func(a *airing) bool { return a.ID == h.ID }); i >= 0 {
		a = as.all[i]
	} else {
		a = s.newAiring(h)
	}
	as.kinds[a.Kind].heardT = s.now
	a.hear(s)
	if !a.count(s, h, as.at) {
		return
	}
	if a.repeats == 1 {
		a.firstT, a.firstPage = s.now, s.firstPageOf(a.Kind, h.SinceS)
	}
	for kind := range as.kinds {
		as.kinds[kind].paging.answered = true
	}
	a.state, a.open = event.BroadcastOnAir, true
	s.reportIfDue(a, s.now)
}

func (s *Session) newAiring(h warning.Hearing) *airing {
	as := &s.airings
	if len(as.all) == maxAirings {
		s.forget(slices.MinFunc(as.all, byWorth))
	}
	for _, earlier := range as.all {
		if !earlier.superseded && h.Supersedes(earlier.Name) {
			earlier.superseded, earlier.supersededT = true, s.now
		}
	}
	a := &airing{Name: h.Name, total: h.Total}
	as.all = append(as.all, a)
	as.kinds[h.Kind].segments += h.Total
	return a
}

// byWorth orders airings from the first to forget. A flood of warnings that come once cannot push out one that repeats.
func byWorth(a, b *airing) int {
	worth := func(a *airing) int {
		if !a.open {
			return 0
		}
		return a.repeats
	}
	return cmp.Or(cmp.Compare(worth(a), worth(b)), cmp.Compare(a.heardT, b.heardT))
}

func (s *Session) forget(a *airing) {
	if a.reportedState == event.BroadcastOnAir {
		a.judge(s, s.now, true)
		s.reportAiring(a, s.now)
	}
	s.airings.all = slices.DeleteFunc(s.airings.all, func(other *airing) bool { return other == a })
}

// followSchedule takes each SIB1.
func (s *Session) followSchedule() {
	as := &s.airings
	as.plmns = s.plan.PLMNs
	for _, kind := range warning.Kinds {
		as.kinds[kind].unlisted = as.kinds[kind].unlisted || !s.plan.Entries[kind].Scheduled
	}
	for _, a := range as.all {
		scheduled := s.plan.Entries[a.Kind].Scheduled
		a.listed, a.unscheduled = a.listed || scheduled, a.unscheduled || a.listed && !scheduled
	}
	if s.now-as.reviewedT >= reviewS {
		s.review(s.now, false)
	}
}

// review judges the airings at t, and reports what is due. final says that the cell is no longer listened to.
func (s *Session) review(t float64, final bool) {
	as := &s.airings
	as.reviewedT = s.now
	var segments [len(warning.Kinds)]int
	for _, a := range as.all {
		if a.open {
			a.judge(s, t, final)
			segments[a.Kind] += a.total
		}
		s.reportIfDue(a, t)
	}
	for kind := range as.kinds {
		as.kinds[kind].segments = segments[kind]
	}
}

// closeAirings gives each airing's last event, whatever the quotas.
func (s *Session) closeAirings(t float64) {
	s.review(t, true)
	for _, a := range s.airings.all {
		if a.open = false; a.state != a.reportedState || a.repeats != a.reportedRepeats {
			s.reportAiring(a, t)
		}
	}
}

// identify takes the identity that SIB1 gives. If it is another, so is the cell: a PCI is reused down the road.
func (s *Session) identify(cell cellid.Global) {
	if s.id.Known() && s.id.Global != cell {
		s.closeAirings(s.now)
		s.airings = airings{states: s.airings.states, updates: s.airings.updates}
		s.Listened = [2]float64{}
	}
	s.id.Global = cell
}

func (s *Session) reportIfDue(a *airing, t float64) {
	switch as := &s.airings; {
	case a.repeats == 0: // it is known from another cell of its area, and not yet whole in this one
	case a.state != a.reportedState:
		if as.states.Take(t, statesPerMinute) {
			s.reportAiring(a, t)
			a.reportEveryS = firstReportS
		}
	case a.repeats != a.reportedRepeats && t-a.reportedT >= a.reportEveryS && as.updates.Take(t, updatesPerMinute):
		s.reportAiring(a, t)
		a.reportEveryS = min(2*a.reportEveryS, lastReportS)
	}
}

func (s *Session) reportAiring(a *airing, t float64) {
	a.reportedState, a.reportedRepeats, a.reportedT = a.state, a.repeats, t
	e := event.Broadcast{
		T: t, ID: a.ID, RAT: string(s.id.RAT), PCI: s.id.PCI, SSBHz: s.id.Hz, PLMNs: slices.Clone(s.airings.plmns), NCI: s.id.Cell,
		State: a.state, FirstPageT: a.firstPage, FirstT: a.firstT, LastT: a.last.T, Repeats: a.repeats, PeriodS: a.periodS(),
		Origin: s.listener.config.Origin,
	}
	s.listener.Emit(e)
}
