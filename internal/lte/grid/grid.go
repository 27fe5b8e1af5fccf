// Package grid turns one subframe of an LTE cell into soft bits. It demodulates a symbol
// only when that is first needed, estimates each port's channel from the cell-specific
// reference signals (CRS), and equalises the resource elements that it is asked for.
package grid

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// Timing places the symbols of a subframe in the stream.
type Timing interface {
	// Symbol places the bins of a symbol that start fromCentreHz above the carrier's centre.
	Symbol(symbol int, fromCentreHz float64) ofdm.Symbol
}

// A Grid holds one subframe at a time.
type Grid struct {
	// Signal and Noise are the power in one element by the latest Estimate. Signal is
	// that of a channel which is sent as strongly as a CRS.
	Signal, Noise float32

	config   frame.Config
	view     ring.View
	demod    *ofdm.Demodulator
	timing   Timing
	subframe int
	rows     [frame.MaxSymbols][]complex64
	ready    uint16 // a bit for each row that is demodulated
	// firstPowers is the power in each subcarrier of the first symbol, once powersReady.
	firstPowers []float32
	powersReady bool

	alias alias
	estimator
	equaliser
}

// New returns a Grid for a valid cell.
func New(c frame.Config, view ring.View) *Grid {
	g := &Grid{config: c, view: view, demod: ofdm.New(view.RateHz, phy.SCS15, c.Subcarriers()+1), estimator: newEstimator(c)}
	for symbol := range c.Symbols() {
		g.rows[symbol] = make([]complex64, c.Subcarriers(), c.Subcarriers()+1)
	}
	return g
}

// Move goes to another subframe, with its number in the frame.
func (g *Grid) Move(subframe int, timing Timing) {
	g.subframe, g.timing, g.ready, g.powersReady = subframe, timing, 0, false
}

// SNR returns Signal over Noise.
func (g *Grid) SNR() float32 { return g.Signal / g.Noise }

// place anchors the bins at the carrier's centre, so that a wrong sample clock moves both edges least.
func (g *Grid) place(symbol int) ofdm.Symbol {
	place := g.timing.Symbol(symbol, 0)
	place.FirstHz += g.config.OffsetHz(0)
	return place
}

// prefetch says that the symbols before one are about to be needed.
func (g *Grid) prefetch(endSymbol int) {
	prefix := g.config.PrefixSeconds(0) * g.view.RateHz
	g.view.Prefetch(int64(g.place(0).Start-prefix), int64(g.place(endSymbol).Start))
}

// Row returns a symbol's subcarriers. Those that the radio cannot hear are zero.
func (g *Grid) Row(symbol int) []complex64 {
	row := g.rows[symbol]
	if g.ready>>symbol&1 == 0 {
		g.ready |= 1 << symbol
		bins, place := row[:cap(row)], g.place(symbol)
		g.demod.Demodulate(bins, &g.view, place)
		if symbol == 0 || g.alias.heard {
			if first, end := g.demodulateAlias(bins, place); symbol == 0 && first < end {
				g.judgeAlias(bins, first, end)
			}
		}
		if g.view.Spike {
			g.demod.EraseSpike(bins, place.FirstHz)
		}
		frame.DropCentre(bins)
	}
	return row
}

// Power returns the mean power of those subcarriers of the first symbol that were heard, and how many they are.
func (g *Grid) Power(subcarriers []uint16) (mean float32, heard int) {
	if g.ready == 0 {
		g.prefetch(g.FirstCRSSymbols())
	}
	if !g.powersReady {
		row := g.Row(0)
		g.firstPowers, g.powersReady = vec.Resized(g.firstPowers, len(row)), true
		clear(g.firstPowers)
		vec.AddPower(g.firstPowers, row, 1)
	}
	// Two sums run side by side, and a power's bits say without a branch whether it is zero.
	var sum, other float32
	powers := g.firstPowers
	for _, k := range subcarriers {
		sum, other = other+powers[k], sum
		heard += int(-math.Float32bits(powers[k]) >> 31)
	}
	return (sum + other) / float32(max(heard, 1)), heard
}
