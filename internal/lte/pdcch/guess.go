package pdcch

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/conv"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A narrow radio hears as few as 32 of a PDCCH's 288 bits, which are fewer than a DCI has with its
// CRC. But given SI-RNTI, each coded bit is a known sum of payload bits, and only about 22 of
// those are free. So the payload is solved for from the surest bits, and again with one or two
// of them flipped: ordered statistics decoding (Fossorier and Lin, 1995).

const (
	// SureOdds are those of a Guess that noise gives less than once in a million tries.
	SureOdds = 14
	// leastOdds are those of a Guess that is still worth a try at its block.
	leastOdds = -4
	// surest bounds a soft bit, since the pilots do not show all interference.
	surest = 7
	// The reserved fields of a DCI are mostly zero, and a grant that a narrow radio can use is localised.
	reservedOdds, localisedOdds = 3, 1
	// knownOdds are those of a grant that was decoded before, ahead of any soft bit.
	knownOdds = -4
	// leastHeard soft bits are needed to say anything of a new grant.
	leastHeard = 16
	maxGuesses = 12
)

// A Guess is a DCI with SI-RNTI that a subframe may hold. Only the checks of its block make it count.
type Guess struct {
	Found
	// Odds is the natural logarithm of how much better it explains the soft bits than chance does.
	Odds float64
}

// A clue says that the sum of some payload bits is 0, or 1 if its weight is negative.
type clue struct {
	sum    uint32
	weight float32
}

// A Guesser reads grants of system information from the part of the control region that is in sight.
type Guesser struct {
	decoder *Decoder
	// For each format: the payload bits that make each coded bit, and the signs that SI-RNTI adds.
	sums   [2][len(circular{})]uint32
	masked [2]circular
	priors [2][]clue

	known   []knownGrant // the latest first
	clues   []clue
	guesses []Guess
}

// NewGuesser returns a Guesser for the subframes that a Decoder searches.
func NewGuesser(d *Decoder) *Guesser {
	g, c := &Guesser{decoder: d}, d.config
	for _, format := range d.formats {
		g.masked[format] = word{format, 0}.signs(c, uint16(frame.SIRNTI))
		for i := range format.Bits(c) {
			for at, sign := range (word{format, 1 << i}).signs(c, 0) {
				g.sums[format][at] |= uint32(bit(sign < 0)) << i
			}
			g.priors[format] = append(g.priors[format], clue{sum: 1 << i})
		}
	}
	f := fields{left: Format1A.Bits(c)}
	expect := func(width int, odds float32) {
		for range width {
			f.left--
			g.priors[Format1A][f.left].weight = odds
		}
	}
	harq, dai := tddBits(c)
	expect(1, -2*surest) // it is not format 0
	expect(1, localisedOdds)
	expect(rivBits(c.PRBs)+sizeIndexBits, 0)
	expect(harq+1, reservedOdds)
	expect(2, 0) // the RV
	expect(1, reservedOdds)
	expect(1, 0) // the column of sizes
	expect(dai, reservedOdds)
	expect(f.left, 2*surest) // padding
	return g
}

// Learn notes a grant whose block was decoded, so that Recall knows it in each RV.
func (g *Guesser) Learn(f Found) {
	c := g.decoder.config
	if f.word == (word{}) { // it was found without its PDCCH
		payload, err := f.Pack(c)
		if f.word = (word{f.Format, payload}); err != nil {
			return
		}
	}
	for rv := range 4 {
		w := word{f.word.format, f.word.payload&^rvBits(c, f.Format, 3) | rvBits(c, f.Format, rv)}
		if !slices.ContainsFunc(g.known, func(k knownGrant) bool { return k.word == w }) {
			g.known = slices.Insert(g.known[:min(len(g.known), 2*maxKnown-1)], 0, knownGrant{word: w, signs: w.signs(c, uint16(frame.SIRNTI))})
		}
	}
}

// Recall returns the known grants that the latest Search may have met, likeliest first. They are valid until the next call.
func (g *Guesser) Recall() []Guess {
	g.guesses = g.guesses[:0]
	for o := range g.decoder.observations(Series{}) {
		if !slices.ContainsFunc(g.known, func(k knownGrant) bool { return k.word.format == o.format }) {
			continue
		}
		var best, weight float32
		for i, v := range o.soft {
			if v != 0 {
				o.soft[i] = min(max(v, -surest), surest)
				best, weight = best+gain(o.soft[i]), weight+abs(o.soft[i])
			}
		}
		for i := range g.known {
			if k := &g.known[i]; k.word.format == o.format && weight > 0 {
				g.add(k.word, o.position, float64(knownOdds+best-(weight-vec.DotReal(o.soft, k.signs[:]))/2))
			}
		}
	}
	return g.guesses
}

// Solve is like Recall for any grant. It also returns for how many positions and formats it solved.
func (g *Guesser) Solve() (guesses []Guess, solved int) {
	g.guesses = g.guesses[:0]
	for o := range g.decoder.observations(Series{}) {
		g.clues = g.clues[:0]
		for i, v := range o.soft[:conv.SoftLen(o.format.Bits(g.decoder.config))] {
			if abs(v) > 0 {
				g.clues = append(g.clues, clue{g.sums[o.format][i], v * g.masked[o.format][i]})
			}
		}
		if len(g.clues) >= leastHeard {
			g.solve(&o)
			solved++
		}
	}
	return g.guesses, solved
}

// Regions returns the shapes that the latest Search thought likely.
func (g *Guesser) Regions(regions []Region) []Region {
	for i := range g.decoder.readings {
		regions = append(regions, g.decoder.readings[i].region)
	}
	return regions
}

// A row is a payload, and a bit for each clue that it changes or, for a solution, breaks.
type row struct {
	clues   uint64
	payload uint32
}

func (r row) plus(other row) row { return row{r.clues ^ other.clues, r.payload ^ other.payload} }

func (g *Guesser) solve(o *observation) {
	size := o.format.Bits(g.decoder.config)
	weights, rows, solution, odds := g.rank(o.format)
	limit := odds - float32(size)*math.Ln2 - leastOdds
	if limit < 0 {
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
	try := func(r row) {
		left := limit
		for broken := r.clues; broken != 0 && left >= 0; broken &= broken - 1 {
			left -= weights[bits.TrailingZeros64(broken)]
		}
		if left >= 0 {
			g.add(word{o.format, uint64(r.payload)}, o.position, float64(left+leastOdds))
		}
	}
	const pairedRows = 12 // the least sure, which are also flipped in pairs
	try(solution)
	for i, first := range rows[:size] {
		try(solution.plus(first))
		for j := max(size-pairedRows, 0); j < i; j++ {
			try(solution.plus(first).plus(rows[j]))
		}
	}
}

// rank keeps the 64 surest clues. It returns their weights, a row for each payload bit,
// the payload of zeros as a solution, and the odds of one that would break no clue.
func (g *Guesser) rank(format Format) (weights [64]float32, rows [32]row, zeros row, odds float32) {
	heard := len(g.clues)
	g.clues = append(g.clues, g.priors[format]...)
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

// add keeps a valid grant among the likeliest, once for each shape of the region.
func (g *Guesser) add(w word, at position, odds float64) {
	if !(odds >= leastOdds) || len(g.guesses) == maxGuesses && odds <= g.guesses[maxGuesses-1].Odds {
		return
	}
	dci, valid := Unpack(g.decoder.config, w.format, frame.SIRNTI, w.payload)
	if !valid {
		return
	}
	guess := Guess{Found{dci, at.region, at.candidate, w}, odds}
	switch i := slices.IndexFunc(g.guesses, func(other Guess) bool { return other.DCI == dci && other.Region.CFI == at.region.CFI }); {
	case i < 0:
		g.guesses = append(g.guesses[:min(len(g.guesses), maxGuesses-1)], guess)
	case g.guesses[i].Odds < odds:
		g.guesses[i] = guess
	}
	slices.SortStableFunc(g.guesses, func(a, b Guess) int { return cmp.Compare(b.Odds, a.Odds) })
}

// gain returns what a soft bit adds to the odds of a word that agrees with it: ln 2 - ln(1 + e^-|llr|), within 0.03.
func gain(llr float32) float32 {
	doubt := max(1-abs(llr)/4.4, 0)
	return math.Ln2 * (1 - doubt*doubt*doubt)
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
