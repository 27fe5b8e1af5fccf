package broadcast

import "github.com/pwsrx/pwsrx/internal/warning"

// stalePageS is how long a page that no warning has followed is still taken for the next one's.
const stalePageS = 10

// paging is the latest paging for one kind of warning. A page names no warning, so
// it is taken to be for the new ones that start with it.
type paging struct {
	heard         bool
	firstT, lastT float64
	answered      bool // some warning was heard whole since firstT
}

// notePage takes each page that warns. starts says that it follows a pause in the paging.
func (s *Session) notePage(page warning.Indication, starts bool) {
	for _, kind := range warning.Kinds {
		p := &s.airings.kinds[kind].paging
		if !page.Announces(kind) {
			continue
		}
		if !p.heard || starts && (p.answered || s.now-p.lastT > stalePageS) {
			*p = paging{heard: true, firstT: s.now}
		}
		p.lastT = s.now
	}
	// A short warning can be whole before the first paging occasion comes.
	for _, a := range s.airings.all {
		if starts && a.firstPage == nil && page.Announces(a.Kind) && s.plan != nil && s.now-a.firstT <= s.plan.PagingCycleS() {
			a.firstPage = new(s.now)
		}
	}
}

// firstPageOf returns the first page for a new warning whose first segment came at sinceS, or nil if none was heard.
func (s *Session) firstPageOf(kind warning.Kind, sinceS float64) *float64 {
	k := &s.airings.kinds[kind]
	p := &k.paging
	if !p.heard || s.plan == nil {
		return nil
	}
	// A warning that was paged with others waits for SIB1, and then for its turn among their segments.
	inTurn := sinceS-p.firstT <= steadyS+s.plan.Entries[kind].PeriodS*float64(k.segments)
	awaited := !p.answered && sinceS-p.lastT <= stalePageS
	if !inTurn && !awaited || p.firstT > sinceS+s.plan.PagingCycleS() {
		return nil
	}
	return new(p.firstT)
}
