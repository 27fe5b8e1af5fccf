package ring

import (
	"math"

	"github.com/pwsrx/pwsrx/phy/vec"
)

// A click is found by the energy in cells of about a microsecond, against the
// windows that lie a guard before and behind each. The louder window counts, so
// that the edge of an OFDM symbol is no click. The guard bounds a click's length.
const (
	cellSeconds, guardSeconds, windowSeconds = 1e-6, 8e-6, 16e-6
	// blankRatio is passed by one cell in a thousand of a signal 1 MHz wide, and by none of a wider one.
	blankRatio = 8
	// clickRatio shows that there are clicks at all. TestCleanSignalsAreLeftAlone holds it.
	clickRatio = 30
)

// A blanker finds clicks, as from a power supply or an ignition, and sets them to zero.
type blanker struct {
	cell, guard, window int       // samples, cells, cells
	totals              []float64 // running sums of the cells' energy
	found               []int     // cells
}

func newBlanker(rateHz float64) blanker {
	cell := max(int(cellSeconds*rateHz), 4)
	cells := func(seconds float64) int { return int(seconds*rateHz/float64(cell) + 0.5) }
	return blanker{cell: cell, guard: cells(guardSeconds), window: cells(windowSeconds)}
}

// find notes the cells to blank, and counts the plain clicks among them.
func (b *blanker) find(x []complex64) (clicks int) {
	n := (len(x) + b.cell - 1) / b.cell
	b.totals, b.found = append(b.totals[:0], 0), b.found[:0]
	for i := range n {
		b.totals = append(b.totals, b.totals[i]+float64(vec.Energy(x[i*b.cell:min((i+1)*b.cell, len(x))])))
	}
	mean := func(from, to int) float64 {
		if from, to = max(from, 0), min(to, n); 2*(to-from) < b.window {
			return -1
		}
		return (b.totals[to] - b.totals[from]) / float64(to-from)
	}
	lastClick, rounding := -b.guard, -1.0
	for i := range n {
		before, behind := mean(i-b.guard-b.window, i-b.guard), mean(i+1+b.guard, i+1+b.guard+b.window)
		energy, around := b.totals[i+1]-b.totals[i], max(before, behind)
		if around <= 0 || energy <= blankRatio*around {
			continue
		}
		if rounding < 0 {
			rounding = float64(b.cell) * roundingPower(x)
		}
		if around = max(around, rounding); energy <= blankRatio*around {
			continue
		}
		b.found = append(b.found, i)
		if energy > clickRatio*around && min(before, behind) > 0 && i >= lastClick+b.guard {
			clicks, lastClick = clicks+1, i
		}
	}
	return clicks
}

// roundingPower returns the noise of an ADC whose step is the smallest between two samples. Noise
// that is under one step comes out as silence with single steps in it, and those are no clicks.
func roundingPower(x []complex64) float64 {
	step := float32(math.MaxFloat32)
	for i := 1; i < len(x); i++ {
		if change := real(x[i]) - real(x[i-1]); change != 0 {
			step = min(step, max(change, -change))
		}
	}
	return float64(step) * float64(step) / 6
}

// blank zeroes what find noted, with the flanks that reach into the next cells.
func (b *blanker) blank(x []complex64) {
	flank := (b.cell + 3) / 4
	for _, i := range b.found {
		clear(x[max(i*b.cell-flank, 0):min((i+1)*b.cell+flank, len(x))])
	}
}
