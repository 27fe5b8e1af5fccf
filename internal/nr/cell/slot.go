package cell

import (
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/nr/combining"
	"github.com/pwsrx/pwsrx/internal/nr/mapper"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
)

const (
	// Below weakSNR, and for strugglingFrames after a block has failed or SIB1 has
	// stayed away for overdueFrames, grants are combined.
	weakSNR          = 1.5
	strugglingFrames = 200
	overdueFrames    = 34
	// reservedShortBits are not used in a Short Message up to Release 19. They are a check on top of the CRC.
	reservedShortBits = 0x07
)

// A slot is the one being decoded.
type slot struct {
	broadcast.At
	want    broadcast.Want
	inCycle int   // from the start of SFN 0
	count   int64 // does not wrap
	// window is the SI window that holds the slot, if inWindow.
	window   schedule.Window
	inWindow bool
}

type decodedGrant struct {
	dci    pdcch.DCI
	symbol int
}

func (c *Cell) decodeSlot() {
	first := c.layouts[0]
	perFrame := int64(first.zero.SCS.SlotsPerFrame())
	number := (c.slot%perFrame + perFrame) % perFrame
	here := c.place(first, c.slot)
	s := slot{At: broadcast.At{T: c.config.Seconds(here.Start + here.Duration), SFN: c.tracker.SFN((c.slot - number) / perFrame), Slot: int(number)}}
	s.inCycle = s.SFN*int(perFrame) + s.Slot
	if s.inCycle < c.lastCycle {
		c.turnBase += phy.FramesPerCycle * perFrame
	}
	c.lastCycle, s.count = s.inCycle, c.turnBase+int64(s.inCycle)
	c.struggling, c.sinceSIB1 = max(c.struggling-1, 0), c.sinceSIB1+1

	if s.want = c.session.Wants(s.At); c.config.EverySlot || !c.config.Strict && c.patrol.due(s.T) {
		s.want = broadcast.WantSIB1 | broadcast.WantSI | broadcast.WantPaging
	}
	c.decodedThese = c.decodedThese[:0]
	for _, l := range c.layouts {
		if c.searchSlot(l, &s); c.session.SIB1() != c.sib1 && c.SIB1s > 0 && c.sinceSIB1 == 0 {
			c.sib1, c.layouts = c.session.SIB1(), []*layout{l}
			c.configure()
			return
		}
	}
}

func (c *Cell) sib1Overdue(l *layout) bool {
	return c.sinceSIB1 > overdueFrames*l.zero.SCS.SlotsPerFrame()
}

// symbolsOf returns a bit for the first symbol of each of c.occasions.
func (c *Cell) symbolsOf(occasions []schedule.Occasion) (set uint16) {
	c.occasions = occasions[:0]
	for _, o := range occasions {
		set |= 1 << o.FirstSymbol
	}
	return set
}

// searchSlot decodes each wanted occasion once, whatever it is wanted for.
func (c *Cell) searchSlot(l *layout, s *slot) {
	var sib1, otherSI, paging uint16
	if s.want&broadcast.WantSIB1 != 0 {
		sib1 = c.symbolsOf(l.schedule.AppendSIB1Occasions(c.occasions, s.inCycle))
		if c.sib1 != nil && c.sib1Overdue(l) {
			// A wrong TDD pattern or beam list must not keep the next SIB1 from mending it.
			sib1 = l.schedule.AnySIB1Symbols(s.inCycle)
		}
	}
	if s.want&broadcast.WantSI != 0 && c.sib1 != nil {
		otherSI = l.schedule.FirstSymbols(&l.schedule.OtherSI, s.inCycle)
		s.window, s.inWindow = l.schedule.WindowAt(s.inCycle)
	}
	switch {
	case s.want&broadcast.WantPaging == 0 || c.sib1 == nil:
	case c.config.Strict:
		paging = c.symbolsOf(l.schedule.AppendPagingOccasions(c.occasions, schedule.AnyUE, s.inCycle))
	default:
		paging = l.schedule.FirstSymbols(&l.schedule.Paging, s.inCycle)
	}
	if sib1|otherSI|paging == 0 {
		return
	}
	l.grid.clean = c.clean
	l.grid.move(c.place(l, c.slot))
	for i, monitor := range l.monitors {
		here := func(monitor int, symbols uint16) uint16 {
			if monitor != i {
				return 0
			}
			return symbols
		}
		for left := here(0, sib1) | here(l.otherSI, otherSI) | here(l.paging, paging); left != 0; left &= left - 1 {
			if s.Symbol = bits.TrailingZeros16(left); s.Symbol+monitor.Symbols > phy.SymbolsPerSlot {
				break
			}
			var buffer [2]combine.Stream
			lanes := c.appendLanes(buffer[:0], l, s, here(0, sib1)>>s.Symbol&1 == 1, here(l.otherSI, otherSI)>>s.Symbol&1 == 1)
			for _, found := range monitor.Search(l.grid, s.Slot, s.Symbol, lanes) {
				c.follow(l, monitor, s, found)
			}
		}
	}
}

// appendLanes names the grants that may repeat in an occasion, if the cell is weak enough to need that.
func (c *Cell) appendLanes(lanes []combine.Stream, l *layout, s *slot, sib1, otherSI bool) []combine.Stream {
	perFrame := l.zero.SCS.SlotsPerFrame()
	overdue := c.sib1Overdue(l) && !c.config.Strict
	if c.config.NoCombining || c.tracker.SNR() > weakSNR && c.struggling == 0 && !overdue {
		return lanes
	}
	if sib1 {
		lanes = append(lanes, combine.Stream{ID: s.inCycle % (2 * perFrame), Turn: c.turn(l, s, false), Seconds: s.T})
	}
	if otherSI && s.inWindow {
		const maxMessages = 128
		lanes = append(lanes, combine.Stream{Kind: combining.OtherSI, ID: (s.inCycle-s.window.Start)*maxMessages + s.window.Message, Turn: c.turn(l, s, true), Seconds: s.T})
	}
	return lanes
}

// turn counts the periods of SIB1, or of the SI message whose window is open.
func (c *Cell) turn(l *layout, s *slot, otherSI bool) int64 {
	perFrame := l.zero.SCS.SlotsPerFrame()
	if !otherSI || !s.inWindow {
		return s.count / int64(2*perFrame)
	}
	return (s.count - int64(s.inCycle-s.window.Start)) / int64(max(c.sib1.SI.Messages[s.window.Message].PeriodFrames, 1)*perFrame)
}

// follow acts on a DCI. Of a paging DCI only the Short Message is read, never the paging records.
func (c *Cell) follow(l *layout, monitor *combining.PDCCH, s *slot, found pdcch.Found) {
	// Two CORESETs can overlap, and both show one PDCCH.
	grant := decodedGrant{found.DCI, s.Symbol}
	if slices.Contains(c.decodedThese, grant) {
		return
	}
	c.decodedThese = append(c.decodedThese, grant)
	c.publish(l, 0, func(m *mapper.Mapper) error {
		return m.Control(monitor.Coreset, found.Candidate, found.DCI, s.Slot, s.Symbol)
	})
	wanted := func(want broadcast.Want) bool { return !c.config.Strict || s.want&want != 0 }
	switch {
	case found.RNTI == pdcch.PRNTI:
		if found.HasShortMessage() && found.ShortMessage&reservedShortBits == 0 && wanted(broadcast.WantPaging) {
			c.ShortMessages++
			if found.ShortMessage&pdcch.ShortMessagePWS != 0 {
				c.patrol.paged(s.T)
			}
			c.session.ShortMessage(s.At, byte(found.ShortMessage))
		}
	case found.OtherSI && wanted(broadcast.WantSI), !found.OtherSI && wanted(broadcast.WantSIB1):
		c.Grants++
		c.receiveBlock(l, monitor, s, found)
	}
}
