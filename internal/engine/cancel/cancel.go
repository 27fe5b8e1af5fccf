// Package cancel takes what a cell is known to have sent off the signal, so that weaker cells
// under it can be found, tracked and decoded. The cells of a network send their synchronisation
// signals and their broadcasts at the same times on the same subcarriers, so without this no
// amount of repetition brings out a weaker one.
//
// A Source lists the pieces that it knows. Only when someone else reads a piece's samples is it
// described, its channel estimated, and its wave rebuilt; a lone cell costs next to nothing.
// Waves are taken off in the time domain, so the reader's technology and timing do not matter.
package cancel

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
)

const (
	// maxTakenOff is the most cells that are taken off for one reader. It bounds the work in a crowd.
	maxTakenOff = 4
	// The budget of searches is searchSymbols at first, and then searchSymbolsPerSecond. A symbol takes about 30 µs.
	searchSymbols, searchSymbolsPerSecond = 150, 5
)

// A Depth says how much of the cells is taken off for a search. Trackers and cells are always rid of all.
type Depth int

const (
	// Sync is their synchronisation signals.
	Sync Depth = iota
	// Budgeted is Whole while the budget lasts, and else Sync.
	Budgeted
	// Whole is all that is known.
	Whole
)

// A Piece names a few symbols of a cell that went through one channel.
type Piece struct {
	// Sync is set for synchronisation signals. Number tells it from the Source's other pieces
	// of its kind, and Version changes if more of it becomes known.
	Sync    bool
	Number  int64
	Version int
}

// A Source is a tracked cell, as far as it knows what it sent.
type Source interface {
	// AppendPieces appends those that may reach into a span of samples. It is called for each read.
	AppendPieces(pieces []Piece, from, to float64, onlySync bool) []Piece
	// Describe fills in a piece that AppendPieces has just given.
	Describe(Piece, *Known)
	// Decoded returns the sample up to which it has decoded its broadcast.
	Decoded() float64
}

// A Cell is a Source with what the Crowd must know of it.
type Cell struct {
	Source
	ID       cellid.ID
	Carrier  steer.Span
	Mirrored bool
	// Doubtful is set if it may have moved in time. It is then left in, so that it can be found again.
	Doubtful bool
	// Rebuilder keeps its waves, and lasts as long as its tracker.
	Rebuilder *Rebuilder
}

// A Crowd is the ring.Canceller for the cells of one tuning. Its zero value is ready.
type Crowd struct {
	// Cells must be ordered by power, strongest first. Each is rid of those before it.
	Cells []Cell

	// whole is set while a search is rid of all that is known.
	whole bool
	// paidSeconds is the time by which the symbols that were rebuilt for that are paid for.
	paidSeconds float64
}

// Searching says how much is taken off for the search that reads from now on. seconds is the time in the tuning.
func (c *Crowd) Searching(depth Depth, seconds float64) {
	c.paidSeconds = max(c.paidSeconds, seconds)
	c.whole = depth == Whole || depth == Budgeted && (c.paidSeconds-seconds)*searchSymbolsPerSecond < searchSymbols
}

// over calls visit for each cell that a reader is rid of.
func (c *Crowd) over(reader ring.View, visit func(*Cell)) {
	stronger, carrier := c.Cells, steer.Span{LowHz: math.Inf(-1), HighHz: math.Inf(1)}
	if reader.Own != nil {
		if i := slices.IndexFunc(c.Cells, func(cell Cell) bool { return cell.ID.Same(*reader.Own) }); i >= 0 {
			stronger, carrier = c.Cells[:i], c.Cells[i].Carrier
		}
	}
	for i, visited := 0, 0; i < len(stronger) && visited < maxTakenOff; i++ {
		cell := &stronger[i]
		if !cell.Doubtful && cell.Mirrored == reader.Mirrored && cell.Carrier.Overlaps(carrier) {
			visit(cell)
			visited++
		}
	}
}

// TakeOff subtracts the stronger cells from a reader's samples, which start at from.
func (c *Crowd) TakeOff(samples []complex64, from int64, reader ring.View) {
	c.over(reader, func(cell *Cell) {
		own := ring.View{Ring: reader.Ring, Mirrored: cell.Mirrored, Own: &cell.ID}
		onlySync := reader.Own == nil && !c.whole
		rebuilt := cell.Rebuilder.takeOff(samples, from, cell.Source, own, onlySync)
		if reader.Own == nil && !onlySync {
			c.paidSeconds += float64(rebuilt) / searchSymbolsPerSecond
		}
	})
}

// Decoded returns the sample up to which the cells that a reader is rid of have been decoded.
func (c *Crowd) Decoded(reader ring.View) float64 {
	end := math.Inf(1)
	c.over(reader, func(cell *Cell) { end = min(end, cell.Decoded()) })
	return end
}
