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

const (
	// A known grant is likely from recalledOdds on, which noise reaches in about one subframe of 300.
	recalledOdds = 7
	// A guess under fairOdds is tried only while there is work to spare.
	fairOdds = 3
	// A new one is remembered from notedOdds on, among at most maxNoted, in case it comes again.
	notedOdds, maxNoted = 2, 2048
)

// An Effort says how hard a subframe is searched.
type Effort int

// The efforts. The last two are only for SIB1's subframes and SI windows, since they search blindly.
const (
	Routine  Effort = iota // nothing that matters is due in it
	Due                    // SIB1, the first SI message or a warning may be
	Overdue                // and has stayed away, or may have a new grant
	Expected               // a warning came at this very point of its period, so it is searched whatever that costs
)

// A Subframe is one whose control region has been searched in vain.
type Subframe struct {
	Number, Symbols int // in its frame, and of downlink
	Effort
	// Estimated is set once the channel estimate rests on all its symbols.
	Estimated bool
}

// A Result is the likeliest grant of a subframe. Its zero value is none.
type Result struct {
	pdcch.Guess
	// Payload is set if its block decoded. It is valid until the next Find.
	Payload []byte
	// Likely is set if the grant was probably sent, though its block did not decode.
	Likely bool
}

// A sighting is a guess without its RV, and where it was made.
type sighting struct {
	pdcch.DCI
	pdcch.Region
	pdcch.Candidate
	subframe int
}

// A Finder serves one cell.
type Finder struct {
	config  frame.Config
	guesser *pdcch.Guesser
	data    *pdsch.Decoder
	grid    *grid.Grid
	at      *Subframe
	// low and high are the subcarriers in sight.
	low, high   int
	used        [maxPRBs]bool
	mostBits    int // of a block that the loaded transmission can give
	sizes       []int
	regions     []pdcch.Region
	allocations []pdsch.Grant
	noted       map[sighting]float64 // with the sum of their odds

	random                      *rand.Rand
	routine, due, ranked, blind budget
}

// NewFinder returns a Finder that works on what a cell's own decoders hold.
func NewFinder(c frame.Config, control *pdcch.Decoder, data *pdsch.Decoder) *Finder {
	return &Finder{
		config: c, guesser: pdcch.NewGuesser(control), data: data, sizes: blockSizes(), noted: map[sighting]float64{}, random: rand.New(rand.NewPCG(uint64(c.PCI), 0)),
		routine: newBudget(routineWork), due: newBudget(dueWork), ranked: newBudget(dueWork), blind: newBudget(blindWork),
	}
}

// Tune says which subcarriers a new grid has in sight.
func (f *Finder) Tune(g *grid.Grid, low, high int) { f.grid, f.low, f.high = g, low, high }

// Learn notes a grant whose block was decoded.
func (f *Finder) Learn(found pdcch.Found) { f.guesser.Learn(found) }

// Find returns the subframe's block of system information or, failing that, its likeliest grant.
func (f *Finder) Find(at *Subframe) (best Result) {
	f.at = at
	purse := &f.due
	if at.Effort == Routine {
		purse = &f.routine
	}
	if f.try(f.guesser.Recall(), &best, purse) {
		return best
	}
	if best.Likely = best.Odds > recalledOdds; best.Likely {
		return best
	}
	if at.Effort == Routine || at.Effort == Expected || purse.allows(f.random) {
		guesses, solved := f.guesser.Solve()
		if purse.spend(solveWork * float64(solved)); f.try(guesses, &best, purse) {
			return best
		}
	}
	if best.Odds < pdcch.SureOdds && at.Effort >= Overdue && f.searchBlindly(&best) {
		return best
	}
	best.Likely = best.Odds > notedOdds && f.note(best.Guess) > pdcch.SureOdds
	return best
}

// note returns the odds of a guess together with its earlier sightings. Chance seldom gives one twice.
func (f *Finder) note(guess pdcch.Guess) float64 {
	if len(f.noted) == maxNoted {
		clear(f.noted)
	}
	if guess.Format == pdcch.Format1C { // it has too few values for that
		return guess.Odds
	}
	guess.RV = 0
	key := sighting{guess.DCI, guess.Region, guess.Candidate, f.at.Number}
	f.noted[key] += guess.Odds
	return f.noted[key]
}

// try decodes the block of each guess in turn, and reports whether one held.
func (f *Finder) try(guesses []pdcch.Guess, best *Result, purse *budget) bool {
	for _, guess := range guesses {
		if guess.Odds > best.Odds {
			best.Guess = guess
		}
		if !f.InSight(guess.Grant) || guess.Odds < fairOdds && !purse.isRich() {
			continue
		}
		f.load(guess.Found, purse)
		for rv := range versions {
			// Format 1C does not state its RV, and the SFN that implies it may not be known.
			if guess.Format == pdcch.Format1C {
				guess.RV = rv
			} else if rv != guess.RV {
				continue
			}
			if payload := f.decode(guess.Grant, purse); payload != nil {
				*best = Result{Guess: guess, Payload: payload}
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

func (f *Finder) estimate(purse *budget) {
	if !f.at.Estimated {
		f.at.Estimated = true
		f.grid.Estimate(f.at.Symbols)
		purse.spend(estimateWork)
	}
}

func (f *Finder) load(found pdcch.Found, purse *budget) {
	f.estimate(purse)
	purse.spend(loadWork * float64(found.VRBs))
	f.data.Load(f.grid, pdsch.Place{Subframe: f.at.Number, FirstSymbol: found.Region.Symbols(f.config), EndSymbol: f.at.Symbols}, frame.SIRNTI, found.Grant)
	f.mostBits = f.data.MostBits()
}

// decode returns the loaded block, or nil. Noise passes the CRC about 4 times in 10⁷, and then
// the parity once in 30,000; the budgets allow about 3,000 tries a second, and ten times that briefly.
// Last, the block must be a message.
func (f *Finder) decode(g pdsch.Grant, purse *budget) []byte {
	if g.Bits > f.mostBits {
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
