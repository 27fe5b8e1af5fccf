package cell

import (
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
)

// A grid holds one slot from CORESET#0's lowest RB up. It demodulates a symbol
// only when that is first asked for.
type grid struct {
	demod     *ofdm.Demodulator
	fromSSBHz float64
	view      ring.View
	slot      track.Slot
	rows      [phy.SymbolsPerSlot][]complex64
	ready     uint16
}

func newGrid(view ring.View, scs phy.SCS, rbs int, fromSSBHz float64) *grid {
	width := rbs * phy.SubcarriersPerRB
	g := &grid{demod: ofdm.New(view.RateHz, scs, width), fromSSBHz: fromSSBHz, view: view}
	for symbol := range g.rows {
		g.rows[symbol] = make([]complex64, width)
	}
	return g
}

func (g *grid) move(slot track.Slot) { g.slot, g.ready = slot, 0 }

// samples returns where some symbols lie, to within a prefix.
func (g *grid) samples(first, count int) (from, to float64) {
	symbol := g.slot.Duration / phy.SymbolsPerSlot
	return g.slot.Start + symbol*float64(first), g.slot.Start + symbol*float64(first+count)
}

// prefetch says that some symbols are about to be asked for.
func (g *grid) prefetch(first, count int) {
	g.view.Prefetch(int64(g.slot.Start+g.slot.Duration*float64(first)/phy.SymbolsPerSlot),
		int64(g.slot.Start+g.slot.Duration*(float64(first+count)+0.1)/phy.SymbolsPerSlot))
}

// Row returns a symbol's subcarriers. Those that the radio cannot hear are zero.
func (g *grid) Row(symbol int) []complex64 {
	row := g.rows[symbol]
	if g.ready>>symbol&1 == 0 {
		g.ready |= 1 << symbol
		place := g.slot.Symbol(symbol, g.fromSSBHz)
		g.demod.Demodulate(row, &g.view, place)
		if g.view.Spike {
			g.demod.EraseSpike(row, place.FirstHz)
		}
	}
	return row
}
