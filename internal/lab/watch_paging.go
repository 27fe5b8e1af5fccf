package lab

import (
	"slices"
	"sort"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pws"
)

const (
	// judgedS is how far back a judgement reads. A warning is judged by half of that age.
	judgedS = 40
	// repeatS is the least time between two findings of one code on one cell.
	repeatS = 60
)

// isOnPaging knows the findings that a Watch raises. The monitor itself reports a cell that never pages.
func isOnPaging(code string) bool {
	return code == finding.PagingIncomplete || code == finding.PagingMisplaced || code == finding.NotPaged
}

// watched is what a Watch knows of a cell since it was last found.
type watched struct {
	lost          bool
	foundS, lastS float64
	camped        entry // the latest
	pagedS        float64
	// settledS is the time up to which its pages have been judged.
	settledS float64
	// unjudged holds when each new warning was first sent, and known every warning.
	unjudged map[warningKey]float64
	known    map[warningKey]bool
	raisedS  map[string]float64 // by code
}

func newWatched(foundS float64) *watched {
	return &watched{foundS: foundS, unjudged: map[warningKey]float64{}, known: map[warningKey]bool{}, raisedS: map[string]float64{}}
}

func (s *watched) note(e entry) {
	switch s.lastS = e.at.T; {
	case e.kind == camped:
		s.camped = e
	case e.kind == lost:
		s.lost = true
	case e.warns():
		s.pagedS = e.at.T
	case e.message != nil:
		for _, segment := range e.message.Segments {
			if key := (warningKey{segment.Kind.SIB(), segment.MessageID, segment.SerialNumber}); !s.known[key] && len(s.known) < maxAlerts {
				s.known[key], s.unjudged[key] = true, e.at.T
			}
		}
	}
}

// judge judges each burst of pages and each new warning once, when enough has been heard after its start.
func (s *watched) judge(all *Log, c *cell) (found []event.Finding) {
	if s.pagedS <= s.settledS && len(s.unjudged) == 0 {
		return nil
	}
	fromS, recent := max(s.foundS, s.lastS-judgedS), *all
	// Entries come in the order of their times, to within far less than a second.
	recent.entries = all.entries[sort.Search(len(all.entries), func(i int) bool { return all.entries[i].at.T >= fromS-1 }):]
	log := recent.only(c)
	log.entries = slices.DeleteFunc(log.entries, func(e entry) bool { return e.at.T < fromS || e.kind == lost })
	log.entries, log.endS = slices.Insert(log.entries, 0, s.camped), s.lastS
	if log.lastPlan() == nil {
		return nil
	}
	check := NewCheck(Expectations{}, func(e event.Event) {
		f, _ := e.(event.Finding)
		if last, raised := s.raisedS[f.Code]; isOnPaging(f.Code) && (!raised || f.T-last >= repeatS) {
			s.raisedS[f.Code], found = f.T, append(found, f)
		}
	})
	check.endS = s.lastS

	// Two cycles give each occasion its page.
	untilS := max(s.settledS, s.lastS-2*log.longestPagingCycleS()-frameS)
	notDue := func(t float64) bool { return t <= s.settledS || t > untilS }
	bursts, misplaced := log.bursts()
	check.judgeOccasions(c,
		slices.DeleteFunc(slices.Clone(bursts), func(b *burst) bool { return notDue(b.startS) }),
		slices.DeleteFunc(misplaced, func(at broadcast.At) bool { return notDue(at.T) }))
	s.settledS = untilS
	check.judgeAnnouncements(log, bursts, s.takeDue(log))
	return found
}

// takeDue returns the new warnings that have gone round often enough to show their pace.
func (s *watched) takeDue(log *Log) []sentWarning {
	const rounds = 3
	airings, due := log.airings(), map[warningKey]bool{}
	for key, firstS := range s.unjudged {
		if air := airings[key]; air == nil || s.lastS-firstS > judgedS/2 || firstS <= s.settledS && len(air.sentAt) >= rounds*len(air.newAt) && s.lastS-air.newAt[len(air.newAt)-1] > rounds*air.periodS {
			due[key] = true
			delete(s.unjudged, key)
		}
	}
	if len(due) == 0 {
		return nil
	}
	return slices.DeleteFunc(log.warnings(log.play(pws.UE{})), func(w sentWarning) bool {
		return !due[warningKey{w.SIB, w.MessageID, w.SerialNumber}]
	})
}
