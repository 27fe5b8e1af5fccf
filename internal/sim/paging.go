package sim

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/warning"
)

// pageFlags is what a page says. NR has one bit for both ETWS and CMAS.
type pageFlags = warning.Indication

func joinFlags(a, b pageFlags) pageFlags {
	return pageFlags{ETWS: a.ETWS || b.ETWS, CMAS: a.CMAS || b.CMAS, SIChange: a.SIChange || b.SIChange}
}

// A pager holds the pages that are being repeated.
type pager struct {
	extra   []Page // the scenario's own, not yet begun
	running []page
	// modifyAt is the elapsed slot at which an announced SI change is made, or 0.
	modifyAt int
}

// A page covers the paging frames that start from one elapsed slot up to another.
type page struct {
	flags    pageFlags
	from, to int
}

// updatePages starts the pages that are due, and reports whether an SI
// change has just taken effect.
func (n *Network) updatePages(now float64, did change) (modified bool) {
	p, s := &n.pager, n.scenario
	cycle := n.scheduler.pagingCycleSlots()
	length := s.Paging.Cycles * cycle
	start := func(flags pageFlags) {
		p.running = append(p.running, page{flags, n.elapsed, n.elapsed + length})
	}
	if p.modifyAt > 0 && n.elapsed >= p.modifyAt {
		p.modifyAt, modified = 0, true
		n.content.valueTag++
	}
	p.running = slices.DeleteFunc(p.running, func(old page) bool { return old.to+cycle < n.elapsed })
	if s.signals(carousel) || s.signals(endFlag) {
		did.paged = joinFlags(did.paged, did.ended)
	}
	switch {
	case did.ended != pageFlags{} && n.content.idle() && s.signals(stopOnClear):
		for i := range p.running {
			p.running[i].to = min(p.running[i].to, n.elapsed)
		}
		// On LTE a page with no flag is for single phones, so the clearing one announces an SI change.
		start(pageFlags{SIChange: s.IsLTE()})
	case did.paged != pageFlags{}:
		start(did.paged)
	}
	p.extra = slices.DeleteFunc(p.extra, func(message Page) bool {
		if message.At > now {
			return false
		}
		start(pageFlags{ETWS: message.PWS, CMAS: message.PWS, SIChange: message.SIChange})
		if message.SIChange {
			p.modifyAt = n.elapsed + n.scheduler.nextModification(n.slot) - n.slot
		}
		return true
	})
	return modified
}

// flags joins the pages that cover a paging frame.
func (p *pager) flags(frameStart int) (flags pageFlags, due bool) {
	for _, page := range p.running {
		if frameStart >= page.from && frameStart < page.to {
			flags, due = joinFlags(flags, page.flags), true
		}
	}
	return flags, due
}
