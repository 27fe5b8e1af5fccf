package cell

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/engine/cancel"
	"github.com/pwsrx/pwsrx/internal/nr/mapper"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
)

// A block is cut into the halves of its slot, over each of which the channel changes evenly.
const halves = 2

// A transmission is a PDCCH, or a block of system information, that was decoded.
// A paging DCI is one; the Paging message that it points to is never read.
type transmission struct {
	layout         *layout
	bins           int // of its grid then
	place          track.Slot
	slot           int // of the frame
	first, symbols int

	// A PDCCH has a coreset, and a block has none.
	coreset    *pdcch.Coreset
	candidate  pdcch.Candidate
	dci        pdcch.DCI
	allocation pdsch.Allocation
	payload    cancel.Payload
}

// note adds a transmission, some slots after the present one.
func (c *Cell) note(l *layout, s *slot, slotOffset, first, symbols int) *transmission {
	t := c.sent.Add()
	t.layout, t.bins, t.first, t.symbols = l, len(l.grid.rows[0]), first, symbols
	t.place, t.slot = c.place(l, c.slot+int64(slotOffset)), (s.Slot+slotOffset)%l.zero.SCS.SlotsPerFrame()
	return t
}

func (c *Cell) noteControl(l *layout, s *slot, coreset *pdcch.Coreset, found pdcch.Found) {
	t := c.note(l, s, 0, s.Symbol, coreset.Symbols)
	t.coreset, t.candidate, t.dci = coreset, found.Candidate, found.DCI
}

func (c *Cell) noteBlock(l *layout, s *slot, a *pdsch.Allocation, payload []byte) {
	t := c.note(l, s, a.SlotOffset, a.FirstSymbol, a.Symbols)
	t.coreset, t.allocation = nil, *a
	t.payload.Set(payload)
}

// half returns the transmission's symbols in a half of its slot.
func (t *transmission) half(half int) (first, end int) {
	const symbols = phy.SymbolsPerSlot / halves
	return max(t.first, half*symbols), min(t.first+t.symbols, (half+1)*symbols)
}

// Decoded returns the sample up to which the cell's slots are decoded.
func (c *Cell) Decoded() float64 {
	if len(c.layouts) == 0 {
		return math.Inf(1)
	}
	return c.place(c.layouts[0], c.slot).Start
}

// AppendPieces appends the SSBs, and what was decoded, within a span of samples.
func (c *Cell) AppendPieces(pieces []cancel.Piece, from, to float64, onlySync bool) []cancel.Piece {
	var indexes []int
	var periodMs int
	if sib1 := c.info.SIB1(); sib1 != nil && sib1.Serving != nil {
		indexes, periodMs = sib1.Serving.SSBs, sib1.Serving.SSBPeriodMs
	}
	if pieces = c.tracker.AppendSSBs(pieces, c.pattern(), from, to, indexes, periodMs); onlySync {
		return pieces
	}
	for number, t := range c.sent.Newest() {
		for half := 0; half < halves && t.place.Start < to && from < t.place.Start+t.place.Duration; half++ {
			if first, end := t.half(half); first < end && t.place.Reaches(first, end, from, to) {
				pieces = append(pieces, cancel.Piece{Number: number*halves + int64(half)})
			}
		}
	}
	return pieces
}

// pattern returns the likeliest pattern of the cell's SSBs.
func (c *Cell) pattern() phy.SSBPattern {
	if len(c.layouts) > 0 {
		return c.layouts[0].pattern
	}
	return c.tracker.Patterns[0]
}

// Describe codes a piece again. All its elements serve as pilots.
func (c *Cell) Describe(p cancel.Piece, k *cancel.Known) {
	if p.Sync {
		c.tracker.DescribeSSB(p, c.pattern(), k)
		return
	}
	t := c.sent.At(p.Number / halves)
	l, bins := t.layout, len(t.layout.grid.rows[0])
	if t.bins > bins {
		return // a new SIB1 has taken its CORESET away
	}
	if l.mapper == nil {
		l.mapper = mapper.New(c.tracker.PCI, l.zero.Size(), bins/phy.SubcarriersPerRB)
	}
	var err error
	if l.mapper.Clear(); t.coreset != nil {
		err = l.mapper.Control(t.coreset, t.candidate, t.dci, t.slot, t.first)
	} else {
		err = l.mapper.Block(&t.allocation, t.payload.Bytes, t.slot)
	}
	if err != nil {
		return
	}
	k.Reset(l.zero.SCS, bins, 1)
	k.GroupBins, k.GroupOffset = l.mapper.GroupRBs*phy.SubcarriersPerRB, l.mapper.SkippedRBs*phy.SubcarriersPerRB
	k.Begin(cancel.Pilots)
	for symbol, end := t.half(int(p.Number % halves)); symbol < end; symbol++ {
		if l.mapper.Filled.Has(symbol) {
			k.AddRow(t.place.AddSymbol(k, symbol, l.zero.OffsetHz), l.mapper.Elements[symbol])
		}
	}
}
