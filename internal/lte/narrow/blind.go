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
	// subframeWork ends the blind search of one subframe. It holds two or three allocations.
	subframeWork = 8e3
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

// drawAllocation returns a localised allocation within a run of used PRBs. Most start or end where their run does.
func (f *Finder) drawAllocation(whole bool) pdsch.Grant {
	low, high := f.prbsInSight()
	first := slices.Index(f.used[:], true)
	if inner := low + f.random.IntN(high-low); !whole && f.used[inner] && f.random.IntN(2) == 0 {
		first = inner
		for toStart := f.random.IntN(2) == 0; toStart && first > 0 && f.used[first-1]; {
			first--
		}
	}
	end := first
	for end < high && f.used[end] {
		end++
	}
	if !whole && (end == high || f.random.IntN(2) == 0) {
		if end == high {
			end = min(end+beyondPRBs, f.config.PRBs)
		}
		end -= f.random.IntN(end - first)
	}
	return pdsch.Grant{FirstVRB: first, VRBs: end - first}
}

// searchBlindly tries each size and RV in a few allocations. The first is the lowest
// run of used PRBs. The others are drawn at random, so that a repeated block meets them all in time.
func (f *Finder) searchBlindly(best *Result) {
	const mostDraws = 8
	if !f.measureUse() {
		return
	}
	f.regions = slices.CompactFunc(f.guesser.Regions(f.regions[:0]), func(a, b pdcch.Region) bool { return a.CFI == b.CFI })
	tried, floor := make([]pdsch.Grant, 0, mostDraws), f.blind.left-subframeWork
	for draw := 0; draw < mostDraws && f.blind.left > floor; draw++ {
		grant := f.drawAllocation(draw == 0 && f.random.IntN(2) == 0)
		if slices.Contains(tried, grant) {
			continue
		}
		tried = append(tried, grant)
		for _, region := range f.regions {
			if f.tryAllocation(pdcch.Found{DCI: pdcch.DCI{RNTI: frame.SIRNTI, Grant: grant}, Region: region}, best) {
				return
			}
		}
	}
}

func (f *Finder) tryAllocation(found pdcch.Found, best *Result) bool {
	found.Bits = f.sizes[0]
	f.load(found)
	for _, found.Bits = range f.sizes {
		for found.RV = range versions {
			if payload := f.decode(found.Grant, &f.blind); payload != nil {
				*best = Result{pdcch.Guess{Found: found}, payload}
				return true
			}
		}
	}
	return false
}
