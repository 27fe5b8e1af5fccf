package pdcch

import (
	"cmp"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A narrow radio hears as few as 32 of a PDCCH's 288 bits, which are fewer than a DCI has with its
// CRC. But given SI-RNTI, each coded bit is a known sum of payload bits, and only about 22 of
// those are free. So the payload is solved for from the surest bits, and again with one or two
// of them flipped: ordered statistics decoding (Fossorier and Lin, 1995).

const (
	// SureOdds are those of a Guess that noise gives in about one subframe of 30,000.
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
	versions   = 4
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
	usual   position     // of the latest
	clues   []clue
	guesses []Guess
}

// NewGuesser returns a Guesser for the subframes that a Decoder searches.
func NewGuesser(d *Decoder) *Guesser {
	g, c := &Guesser{decoder: d}, d.config
	d.partial = true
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

// tooFewHeard reports whether so little of a candidate is in sight that only a Guesser can read it.
func (d *Decoder) tooFewHeard(llr []float32) bool {
	heard := 0
	for i := 0; i < len(llr); i += 2 * elementsPerREG {
		heard += 2 * elementsPerREG * bit(llr[i] != 0)
	}
	return heard < Format1A.Bits(d.config)+2*crcBits
}

// Learn notes a grant whose block was decoded, so that Recall knows it in each RV.
func (g *Guesser) Learn(f Found) {
	c := g.decoder.config
	if g.usual = (position{f.Region, f.Candidate}); f.word == (word{}) { // it was found without its PDCCH
		g.usual.candidate = CommonCandidates[0]
		payload, err := f.Pack(c)
		if f.word = (word{f.Format, payload}); err != nil {
			return
		}
	}
	for rv := range versions {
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

// Regions returns the shapes that the latest Search thought likely.
func (g *Guesser) Regions(regions []Region) []Region {
	for i := range g.decoder.readings {
		regions = append(regions, g.decoder.readings[i].region)
	}
	return regions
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
