package pdcch

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/phy/conv"
)

// Solve is like Recall for any grant. It also returns for how many positions and formats it solved.
func (g *Guesser) Solve() (guesses []Guess, solved int) {
	g.guesses = g.guesses[:0]
	for o := range g.decoder.observations(Series{}) {
		if g.gather(&o) {
			g.solve(&o)
			solved++
		}
	}
	return g.guesses, solved
}

// Among is like Solve for each size and RV in some localised allocations. With so few
// grants to choose from, it can tell the likely ones from a PDCCH that is far weaker.
// Unless anywhere, it looks only where the latest grant was.
func (g *Guesser) Among(allocations []pdsch.Grant, anywhere bool) (guesses []Guess, ranked int) {
	c := g.decoder.config
	harq, _ := tddBits(c)
	rvShift := bits.TrailingZeros64(rvBits(c, Format1A, 1))
	g.guesses = g.guesses[:0]
	for o := range g.decoder.observations(Series{}) {
		if o.format != Format1A || !anywhere && (o.candidate != g.usual.candidate || o.region.CFI != g.usual.region.CFI) || !g.gather(&o) {
			continue
		}
		weights, rows, zeros, odds := g.rank()
		var rests [2 * versions * len(pdsch.Sizes1A[0])]row
		for i := range rests {
			rests[i] = sumOf(&rows, uint64(i/(2*versions))<<(rvShift+3+harq)|uint64(i%versions)<<rvShift|uint64(i/versions%2)<<(rvShift-2))
		}
		odds -= float32(math.Log(float64(len(allocations) * len(rests))))
		for _, grant := range allocations {
			grant.Bits, grant.RV = pdsch.Sizes1A[0][0], 0
			payload, _ := DCI{RNTI: frame.SIRNTI, Grant: grant}.Pack(c) // one that fails gives no valid grant
			base := zeros.plus(sumOf(&rows, payload))
			for _, rest := range rests {
				g.try(base.plus(rest), &weights, odds, &o)
			}
		}
		ranked += len(allocations)
	}
	return g.guesses, ranked
}

func sumOf(rows *[32]row, payload uint64) (sum row) {
	for ; payload != 0; payload &= payload - 1 {
		sum = sum.plus(rows[bits.TrailingZeros64(payload)])
	}
	return sum
}

// gather makes a clue of each soft bit that was heard, and reports whether they are enough.
func (g *Guesser) gather(o *observation) bool {
	g.clues = g.clues[:0]
	for i, v := range o.soft[:conv.SoftLen(o.format.Bits(g.decoder.config))] {
		if abs(v) > 0 {
			g.clues = append(g.clues, clue{g.sums[o.format][i], v * g.masked[o.format][i]})
		}
	}
	return len(g.clues) >= leastHeard
}

// try adds a solution, unless the clues that it breaks leave too little of the odds that it would else have.
func (g *Guesser) try(r row, weights *[64]float32, odds float32, o *observation) {
	for broken := r.clues; broken != 0 && odds >= leastOdds; broken &= broken - 1 {
		odds -= weights[bits.TrailingZeros64(broken)]
	}
	if odds >= leastOdds {
		g.add(word{o.format, uint64(r.payload)}, o.position, float64(odds))
	}
}

// A row is a payload, and a bit for each clue that it changes or, for a solution, breaks.
type row struct {
	clues   uint64
	payload uint32
}

func (r row) plus(other row) row { return row{r.clues ^ other.clues, r.payload ^ other.payload} }

func (g *Guesser) solve(o *observation) {
	size := o.format.Bits(g.decoder.config)
	weights, rows, solution, odds := g.rank(g.priors[o.format]...)
	if odds -= float32(size) * math.Ln2; odds < leastOdds {
		return
	}
	// Gaussian elimination, surest clue first: each row then changes one of the clues that fix the solution.
	fixed := 0
	for mask := uint64(1); mask != 0 && fixed < size; mask <<= 1 {
		at := slices.IndexFunc(rows[fixed:size], func(r row) bool { return r.clues&mask != 0 })
		if at < 0 {
			continue
		}
		pivot := rows[fixed+at]
		rows[fixed+at] = rows[fixed]
		for i, r := range rows[:size] {
			if r.clues&mask != 0 {
				rows[i] = r.plus(pivot)
			}
		}
		if rows[fixed], fixed = pivot, fixed+1; solution.clues&mask != 0 {
			solution = solution.plus(pivot)
		}
	}
	try := func(r row) { g.try(r, &weights, odds, o) }
	const pairedRows = 12 // the least sure, which are also flipped in pairs
	try(solution)
	for i, first := range rows[:size] {
		try(solution.plus(first))
		for j := max(size-pairedRows, 0); j < i; j++ {
			try(solution.plus(first).plus(rows[j]))
		}
	}
}

// rank keeps the 64 surest clues, among those heard and the priors. It returns their weights, a row for each payload bit,
// the payload of zeros as a solution, and the odds of one that would break no clue.
func (g *Guesser) rank(priors ...clue) (weights [64]float32, rows [32]row, zeros row, odds float32) {
	heard := len(g.clues)
	g.clues = append(g.clues, priors...)
	var buffer [len(circular{}) + len(rows)]uint32
	order := buffer[:len(g.clues)]
	for i, c := range g.clues {
		order[i] = ^math.Float32bits(abs(c.weight))&^0xFF | uint32(i) // floats sort as their bits do
	}
	slices.Sort(order)
	for i := range rows {
		rows[i].payload = 1 << i
	}
	for i, key := range order[:min(len(order), len(weights))] {
		c := g.clues[key&0xFF]
		if weights[i] = abs(c.weight); int(key&0xFF) < heard {
			weights[i] = min(weights[i], surest)
		}
		odds += gain(weights[i])
		zeros.clues |= uint64(bit(c.weight < 0)) << i
		for sum := c.sum; sum != 0; sum &= sum - 1 {
			rows[bits.TrailingZeros32(sum)].clues |= 1 << i
		}
	}
	return weights, rows, zeros, odds
}

// gain returns what a soft bit adds to the odds of a word that agrees with it: ln 2 - ln(1 + e^-|llr|), within 0.03.
func gain(llr float32) float32 {
	doubt := max(1-abs(llr)/4.4, 0)
	return math.Ln2 * (1 - doubt*doubt*doubt)
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
