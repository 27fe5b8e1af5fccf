// Package narrow finds an LTE cell's system information through a radio that holds only a
// part of its carrier. A block of it is mostly a few PRBs wide, and fits. Its grant does not:
// the PDCCH is spread over the whole carrier. So a Finder tries, in this order, the grants that
// it has met before, those that fit the part of the PDCCH that is in sight, and a blind search.
//
// It descrambles with SI-RNTI alone, so it cannot come upon a page or anyone's traffic.
package narrow

import (
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/grid"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
)

// likelyOdds are those of a guess whose block is worth adding up with others. Noise seldom gets there.
const likelyOdds = 5

// An Effort says how hard a subframe is searched.
type Effort int

// The efforts. The last is only for SIB1's subframes and SI windows, since it searches blindly.
const (
	Routine Effort = iota // nothing that matters is due in it
	Due                   // SIB1, the first SI message or a warning may be
	Overdue               // and has stayed away
)

// A Subframe is one whose channel is estimated, and whose control region has been searched in vain.
type Subframe struct {
	Number, Symbols int // in its frame, and of downlink
	Effort
}

// A Result is the likeliest grant of a subframe. Its zero value is none.
type Result struct {
	pdcch.Guess
	// Payload is set if its block decoded. It is valid until the next Find.
	Payload []byte
}

// Likely reports whether a grant whose block did not decode was probably sent all the same.
func (r Result) Likely() bool { return r.Odds > likelyOdds }

// A Finder serves one cell.
type Finder struct {
	config  frame.Config
	guesser *pdcch.Guesser
	data    *pdsch.Decoder
	grid    *grid.Grid
	at      Subframe
	// low and high are the subcarriers in sight.
	low, high int
	used      [maxPRBs]bool
	sizes     []int
	regions   []pdcch.Region

	random              *rand.Rand
	routine, due, blind budget
}

// NewFinder returns a Finder that works on what a cell's own decoders hold.
func NewFinder(c frame.Config, control *pdcch.Decoder, data *pdsch.Decoder) *Finder {
	return &Finder{
		config: c, guesser: pdcch.NewGuesser(control), data: data, sizes: blockSizes(), random: rand.New(rand.NewPCG(uint64(c.PCI), 0)),
		routine: newBudget(routineWork), due: newBudget(dueWork), blind: newBudget(blindWork),
	}
}

// Tune says which subcarriers a new grid has in sight.
func (f *Finder) Tune(g *grid.Grid, low, high int) { f.grid, f.low, f.high = g, low, high }

// Learn notes a grant whose block was decoded.
func (f *Finder) Learn(found pdcch.Found) { f.guesser.Learn(found) }

// Find returns the subframe's block of system information or, failing that, its likeliest grant.
func (f *Finder) Find(at Subframe) (best Result) {
	f.at = at
	purse := &f.due
	if at.Effort == Routine {
		purse = &f.routine
	}
	if f.try(f.guesser.Recall(), &best, purse) || best.Likely() || at.Effort > Routine && !purse.allows(f.random) {
		return best
	}
	guesses, solved := f.guesser.Solve()
	purse.spend(solveWork * float64(solved))
	if f.try(guesses, &best, purse) || best.Odds > pdcch.SureOdds || at.Effort < Overdue || !f.blind.allows(f.random) {
		return best
	}
	f.searchBlindly(&best)
	return best
}

// try decodes the block of each guess in turn, and reports whether one held.
func (f *Finder) try(guesses []pdcch.Guess, best *Result, purse *budget) bool {
	for _, guess := range guesses {
		if guess.Odds > best.Odds {
			best.Guess = guess
		}
		if !f.InSight(guess.Grant) {
			continue
		}
		f.load(guess.Found)
		purse.spend(loadWork * float64(guess.VRBs))
		for rv := range versions {
			// Format 1C does not state its RV, and the SFN that implies it may not be known.
			if guess.Format == pdcch.Format1C {
				guess.RV = rv
			} else if rv != guess.RV {
				continue
			}
			if payload := f.decode(guess.Grant, purse); payload != nil {
				*best = Result{guess, payload}
				return true
			}
		}
	}
	return false
}

// InSight reports whether any of a grant may be.
func (f *Finder) InSight(g pdsch.Grant) bool {
	first, end := g.PRBs(f.config.PRBs)
	return first*perPRB < f.high && end*perPRB > f.low
}

func (f *Finder) load(found pdcch.Found) {
	f.data.Load(f.grid, pdsch.Place{Subframe: f.at.Number, FirstSymbol: found.Region.Symbols(f.config), EndSymbol: f.at.Symbols}, frame.SIRNTI, found.Grant)
}

// decode returns the loaded block, or nil. Noise passes the CRC about 4 times in 10⁷, and then
// the parity once in 30,000; the budgets allow 30,000 tries a second at the most, and 3,000 for long.
// Last, the block must be a message.
func (f *Finder) decode(g pdsch.Grant, purse *budget) []byte {
	if !f.data.Holds(g.Bits) {
		return nil
	}
	purse.spend(tryWork + bitWork*float64(g.Bits))
	f.data.Assume(g.Bits, g.RV)
	payload, ok := f.data.Decode()
	if !ok || !f.data.Proven() {
		return nil
	}
	if message, _ := rrc.Parse(payload); message == nil {
		return nil
	}
	return payload
}
