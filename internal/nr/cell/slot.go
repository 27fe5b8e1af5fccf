package cell

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/nr/combining"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
)

// reservedShortBits are not used in a Short Message up to Release 19. They are a check on top of the CRC.
const reservedShortBits = 0x07

// weakSNR is broadcast.WeakDB as a ratio.
var weakSNR = math.Pow(10, broadcast.WeakDB/10.0)

// A slot is the one being decoded.
type slot struct {
	broadcast.At
	want    broadcast.Want
	inCycle int // from the start of SFN 0
	// window is the SI window that holds the slot, if inWindow.
	window       schedule.Window
	inWindow     bool
	periodFrames int // of that window
	// misplaced is set if the occasion was searched for, and may not have been found.
	misplaced bool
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
	s := slot{At: broadcast.At{T: c.shared.Seconds(here.Start + here.Duration), SFN: c.tracker.SFN((c.slot - number) / perFrame), Slot: int(number)}}
	s.inCycle = s.SFN*int(perFrame) + s.Slot
	c.pace.Step(s.inCycle, int(perFrame))

	s.want = c.session.ToDecode(s.At)
	c.decodedThese = c.decodedThese[:0]
	held := c.info.SIB1()
	for _, l := range c.layouts {
		if c.searchSlot(l, &s); c.info.SIB1() != held {
			c.layouts = []*layout{l}
			c.configure()
			return
		}
	}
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
		if c.info.SIB1() != nil && c.pace.Overdue() {
			// A wrong TDD pattern or beam list must not keep the next SIB1 from mending it.
			sib1 = l.schedule.AnySIB1Symbols(s.inCycle)
		}
	}
	if s.want&broadcast.WantSI != 0 && c.info.SIB1() != nil {
		otherSI = l.schedule.FirstSymbols(&l.schedule.OtherSI, s.inCycle)
		if s.window, s.inWindow = l.schedule.WindowAt(s.inCycle); s.inWindow {
			s.periodFrames = c.info.SIB1().SI.Messages[s.window.Message].PeriodFrames
		}
	}
	switch {
	case s.want&broadcast.WantPaging == 0 || c.info.SIB1() == nil:
	case c.session.Strict():
		paging = c.symbolsOf(l.schedule.AppendPagingOccasions(c.occasions, schedule.AnyUE, s.inCycle))
	default:
		paging = l.schedule.FirstSymbols(&l.schedule.Paging, s.inCycle)
	}
	if sib1|otherSI|paging == 0 {
		return
	}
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
			c.locate(l, monitor.Coreset, s)
			if c.info.SIB1() != nil && !l.schedule.OverlapsUplink(s.inCycle, s.Symbol, monitor.Symbols) {
				c.shared.Need(l.grid.samples(s.Symbol, monitor.Symbols))
			}
			var buffer [2]combine.Stream
			streams := c.appendStreams(buffer[:0], l, s, here(0, sib1)>>s.Symbol&1 == 1, here(l.otherSI, otherSI)>>s.Symbol&1 == 1)
			for _, found := range monitor.Search(l.grid, s.Slot, s.Symbol, streams) {
				c.follow(l, monitor, s, found)
			}
		}
	}
}

// appendStreams names the grants that may repeat in an occasion, if the cell is weak enough to need that.
func (c *Cell) appendStreams(streams []combine.Stream, l *layout, s *slot, sib1, otherSI bool) []combine.Stream {
	perFrame := l.zero.SCS.SlotsPerFrame()
	overdue := c.pace.Overdue() && !c.session.Strict()
	if c.shared.NoCombining || c.tracker.SNR() > weakSNR && !c.pace.Troubled() && !overdue {
		return streams
	}
	if sib1 {
		streams = append(streams, combine.Stream{ID: s.inCycle % (2 * perFrame), Turn: c.turn(s, false), Seconds: s.T})
	}
	if otherSI && s.inWindow {
		const maxMessages = 128
		streams = append(streams, combine.Stream{Kind: combining.OtherSI, ID: (s.inCycle-s.window.Start)*maxMessages + s.window.Message, Turn: c.turn(s, true), Seconds: s.T})
	}
	return streams
}

// turn counts the periods of SIB1, or of the SI message whose window is open.
func (c *Cell) turn(s *slot, otherSI bool) int64 {
	if !otherSI || !s.inWindow {
		return c.pace.Turn(0, 2)
	}
	return c.pace.Turn(s.inCycle-s.window.Start, s.periodFrames)
}

// follow acts on a DCI. Of a paging DCI only the Short Message is read, never the paging records.
func (c *Cell) follow(l *layout, monitor *combining.PDCCH, s *slot, found pdcch.Found) {
	// Two CORESETs can overlap, and both show one PDCCH.
	grant := decodedGrant{found.DCI, s.Symbol}
	if slices.Contains(c.decodedThese, grant) {
		return
	}
	c.decodedThese = append(c.decodedThese, grant)
	c.noteControl(l, s, monitor.Coreset, found)
	c.noteDecoded(l, s)
	wanted := func(want broadcast.Want) bool { return !c.session.Strict() || s.want&want != 0 }
	switch {
	case found.RNTI == pdcch.PRNTI:
		// Another slot's DM-RS can give the channel the wrong sign, and an SI-RNTI DCI that is negated has P-RNTI's CRC.
		if !s.misplaced && found.HasShortMessage() && found.ShortMessage&reservedShortBits == 0 && wanted(broadcast.WantPaging) {
			c.session.Paged(s.At, sysinfo.IndicationOf(byte(found.ShortMessage)))
		}
	case found.OtherSI && wanted(broadcast.WantSI), !found.OtherSI && wanted(broadcast.WantSIB1):
		c.grants++
		c.receiveBlock(l, monitor, s, found)
	}
}
