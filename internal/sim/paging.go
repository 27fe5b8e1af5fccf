package sim

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
)

// A pager holds the Short Messages that are being repeated.
type pager struct {
	extra   []Page // the scenario's own, not yet begun
	running []page
	// modifyAt is the elapsed slot at which an announced SI change is made, or 0.
	modifyAt int
	// done holds, by beam and i_s, one more than the paging frame last served.
	done [8][4]int
}

// A page covers the paging frames that start from one elapsed slot up to another.
type page struct {
	Page
	from, to int
}

// updatePages starts the Short Messages that are due, and reports whether an SI
// change has just taken effect.
func (n *Network) updatePages(now float64, did change) (modified bool) {
	p, s := &n.pager, n.scenario
	cycle := n.schedule.PagingCycleSlots()
	length := s.Paging.Cycles * cycle
	start := func(message Page) {
		p.running = append(p.running, page{message, n.elapsed, n.elapsed + length})
	}
	if p.modifyAt > 0 && n.elapsed >= p.modifyAt {
		p.modifyAt, modified = 0, true
		n.content.sib2Tag++
	}
	p.running = slices.DeleteFunc(p.running, func(old page) bool { return old.to+cycle < n.elapsed })
	switch {
	case did.ended && n.content.idle() && s.signals(stopOnClear):
		for i := range p.running {
			p.running[i].to = min(p.running[i].to, n.elapsed)
		}
		start(Page{})
	case did.paged, did.ended && (s.signals(carousel) || s.signals(endFlag)):
		start(Page{PWS: true})
	}
	p.extra = slices.DeleteFunc(p.extra, func(message Page) bool {
		if message.At > now {
			return false
		}
		start(message)
		if message.SIChange {
			p.modifyAt = n.elapsed + n.schedule.NextModification(n.slot) - n.slot
		}
		return true
	})
	return modified
}

// message joins the pages that cover a paging frame.
func (p *pager) message(frameStart int) (message ShortMessage, due bool) {
	for _, page := range p.running {
		if frameStart >= page.from && frameStart < page.to {
			message.PWS, message.SIChange, due = message.PWS || page.PWS, message.SIChange || page.SIChange, true
		}
	}
	return message, due
}

func (n *Network) sendShortMessages(slot *Slot) {
	if len(n.pager.running) == 0 {
		return
	}
	ch := &n.cell.paging
	n.occasions = n.schedule.AppendPagingOccasions(n.occasions[:0], schedule.AnyUE, n.slot)
	for _, occasion := range n.occasions {
		po := occasion.PO
		message, due := n.pager.message(n.elapsed - n.slot + po.FrameStart)
		done := &n.pager.done[occasion.SSB][po.Index]
		if !due || *done == po.FrameStart+1 || n.skips(po) {
			continue
		}
		symbols := pdsch.SymbolRange(occasion.FirstSymbol, ch.coreset.Symbols)
		candidate, free := n.placer.findCandidate(&slot.grid, ch, symbols)
		if !free {
			continue // it lies under an SSB, where no UE monitors (TS 38.213 10)
		}
		n.placer.takeCandidate(&slot.grid, ch, candidate, symbols)
		*done = po.FrameStart + 1
		if n.losses.take(LossShortMessage, slot.T) {
			continue
		}
		message.Symbol, message.SSB = occasion.FirstSymbol, occasion.SSB
		slot.ShortMessages = append(slot.ShortMessages, message)
		dci := pdcch.DCI{RNTI: pdcch.PRNTI, Indicator: pdcch.IndicatorShortMessage, ShortMessage: int(message.Bits())}
		slot.controls = append(slot.controls, control{ch.coreset, candidate, occasion.FirstSymbol, dci})
	}
}

func (n *Network) skips(po schedule.PO) bool {
	frameSlots := n.scenario.Paging.FrameSpacing * n.schedule.SlotsPerFrame()
	return n.scenario.Faults.SkipPagingOccasions && (po.FrameStart/frameSlots+po.Index)%2 == 1
}

// Bits returns the eight bits that are sent.
func (m ShortMessage) Bits() (bits byte) {
	if m.PWS {
		bits |= pdcch.ShortMessagePWS
	}
	if m.SIChange {
		bits |= pdcch.ShortMessageSIChange
	}
	return bits
}
