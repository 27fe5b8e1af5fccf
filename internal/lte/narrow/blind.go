package narrow

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	maxPRBs, perPRB, versions = 100, phy.SubcarriersPerRB, 4
	// emptyShare of the CRS's power is 2 dB under the weakest PDSCH that a cell may send (TS 36.213 5.2).
	emptyShare = 0.15
	// noiseMargin is three deviations of the power of noise in a PRB.
	noiseMargin = 1.35
	// mostPRBs hold the largest block at a code rate of a quarter.
	mostPRBs = 40
	// beyondPRBs is how far an allocation is taken to go on beyond the edge of what is in sight.
	beyondPRBs = 12
)

// blockSizes returns those that format 1A can grant.
func blockSizes() []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(pdsch.Sizes1A[0][:], pdsch.Sizes1A[1][:]))))
}

// prbsInSight returns the range of those that are at least half so.
func (f *Finder) prbsInSight() (first, end int) {
	return (f.low + perPRB/2) / perPRB, (f.high + perPRB/2) / perPRB
}

func (f *Finder) power(symbol, prb int) float32 {
	return vec.Energy(f.grid.Row(symbol)[prb*perPRB:][:perPRB]) / perPRB
}

// Empty reports whether the PRBs in sight plainly hold no PDSCH. It needs two symbols of the grid, and no channel estimate.
func (f *Finder) Empty() bool {
	first, end := f.prbsInSight()
	offset, _ := f.config.CRSOffset(0, 0)
	var pilots, loudest float32
	for prb := first; prb < end; prb++ {
		row := f.grid.Row(0)[prb*perPRB+offset:]
		pilots += vec.Energy([]complex64{row[0], row[frame.CRSSpacing]}) / 2
		loudest = max(loudest, f.power(f.config.SymbolsPerSlot()-2, prb))
	}
	return loudest*float32(end-first) < emptyShare*pilots
}

// measureUse notes which PRBs in sight hold more than noise, and reports whether any does.
func (f *Finder) measureUse() bool {
	f.used = [maxPRBs]bool{}
	first, end := f.prbsInSight()
	for prb := first; prb < end; prb++ {
		var sum, symbols float32
		for symbol := pdcch.MaxCFI; symbol < f.at.Symbols; symbol++ {
			if f.config.CRSMask(f.config.Ports, symbol) == 0 && !f.config.CentreTaken(f.at.Number, symbol) {
				sum, symbols = sum+f.power(symbol, prb), symbols+1
			}
		}
		f.used[prb] = sum > symbols*(noiseMargin*f.grid.Noise+emptyShare/2*f.grid.Signal)
	}
	return slices.Contains(f.used[:], true)
}

// listAllocations lists the localised ones that start where a run of used PRBs does, or at one PRB
// that is drawn by lot. The first is the whole of the lowest run.
func (f *Finder) listAllocations() {
	const mostStarts = 3
	low, high := f.prbsInSight()
	f.allocations = f.allocations[:0]
	drawn, starts := low+f.random.IntN(high-low), 0
	for first := low; first < high; first++ {
		opensRun := first == low || !f.used[first-1]
		if !f.used[first] || first != drawn && (!opensRun || starts == mostStarts) {
			continue
		}
		if opensRun {
			starts++
		}
		end := first
		for end < high && f.used[end] {
			end++
		}
		if end == high {
			end = min(end+beyondPRBs, f.config.PRBs)
		}
		for count := min(end-first, mostPRBs); count > 0; count-- {
			f.allocations = append(f.allocations, pdsch.Grant{FirstVRB: first, VRBs: count})
		}
	}
}

// searchBlindly tries the sizes and RVs of the allocations that the PRBs' energy allows, and reports whether
// a block held. First come those that the PDCCH favours, however faintly. Then it does without the PDCCH,
// in one allocation: the likeliest, or one that is drawn by lot, so that a repeated block meets them all in time.
func (f *Finder) searchBlindly(best *Result) bool {
	if f.at.Effort != Expected && !f.ranked.allows(f.random) {
		return false
	}
	if f.estimate(&f.ranked); !f.measureUse() {
		return false
	}
	f.listAllocations()
	const anywhereOdds = 32 // it is about as much dearer
	guesses, ranked := f.guesser.Among(f.allocations, f.random.IntN(anywhereOdds) == 0)
	f.ranked.spend(rankWork * float64(ranked))
	if f.try(guesses, best, &f.ranked) {
		return true
	}
	if !f.blind.allows(f.random) {
		return false
	}
	grant := f.allocations[f.random.IntN(2)*f.random.IntN(len(f.allocations))]
	f.regions = slices.CompactFunc(f.guesser.Regions(f.regions[:0]), func(a, b pdcch.Region) bool { return a.CFI == b.CFI })
	return slices.ContainsFunc(f.regions, func(region pdcch.Region) bool {
		return f.tryAllocation(pdcch.Found{DCI: pdcch.DCI{RNTI: frame.SIRNTI, Grant: grant}, Region: region}, best)
	})
}

func (f *Finder) tryAllocation(found pdcch.Found, best *Result) bool {
	found.Bits = f.sizes[0]
	f.load(found, &f.blind)
	for _, found.Bits = range f.sizes {
		for found.RV = range versions {
			if payload := f.decode(found.Grant, &f.blind); payload != nil {
				*best = Result{Guess: pdcch.Guess{Found: found}, Payload: payload}
				return true
			}
		}
	}
	return false
}
