package pdcch

import (
	"fmt"
	"slices"
)

// A Candidate is a place in a CORESET where a PDCCH may be.
type Candidate struct {
	Level    int // the aggregation level: its number of CCEs
	FirstCCE int
}

// Overlaps reports whether two candidates of one CORESET share a CCE.
func (c Candidate) Overlaps(other Candidate) bool {
	return c.FirstCCE < other.FirstCCE+other.Level && other.FirstCCE < c.FirstCCE+c.Level
}

// CandidateCounts holds the number of candidates at aggregation levels 1, 2, 4, 8 and 16.
type CandidateCounts [5]int

// Type0Candidates returns the candidates of search space zero (TS 38.213 Table 10.1-1).
func Type0Candidates() CandidateCounts { return CandidateCounts{0, 0, 4, 2, 1} }

const maxCandidates = 8 // of one level (TS 38.331, nrofCandidates)

// Candidates returns the distinct candidates of a common search space in this
// CORESET, lowest level first (TS 38.213 10.1). They are the same in every slot.
func (c *Coreset) Candidates(counts CandidateCounts) []Candidate {
	var candidates []Candidate
	for i, count := range counts {
		level := 1 << i
		if level > c.CCEs() {
			break
		}
		for m := range min(count, maxCandidates) {
			candidate := Candidate{level, level * (m * c.CCEs() / (level * count) % (c.CCEs() / level))}
			if !slices.Contains(candidates, candidate) {
				candidates = append(candidates, candidate)
			}
		}
	}
	return candidates
}

// An Occasion is a time at which a CORESET is monitored.
type Occasion struct {
	Slot        int // from the start of a frame with an even number
	FirstSymbol int
}

// Type0Occasions returns the two occasions in every 20 ms that a MIB's
// searchSpaceZero gives to an SSB index (TS 38.213 clause 13).
func (z *Zero) Type0Occasions(searchSpaceZero, ssbIndex int) ([2]Occasion, error) {
	if searchSpaceZero < 0 || searchSpaceZero >= len(type0Table) || ssbIndex < 0 || ssbIndex > 7 {
		return [2]Occasion{}, fmt.Errorf("searchSpaceZero %d or SSB index %d is out of range", searchSpaceZero, ssbIndex)
	}
	row := type0Table[searchSpaceZero]
	symbol := row.firstSymbol
	if symbol == afterCoreset {
		symbol = ssbIndex % 2 * z.Symbols
	}
	slot, period := row.offsetMs<<z.SCS.Mu()+ssbIndex*row.halfSlotsPerSSB/2, 2*z.SCS.SlotsPerFrame()
	return [2]Occasion{{slot % period, symbol}, {(slot + 1) % period, symbol}}, nil
}

// A SearchSpace is the timing of a common search space that SIB1 configures (TS 38.213 10.1).
type SearchSpace struct {
	PeriodSlots   int
	OffsetSlots   int
	DurationSlots int // 1 if SIB1 leaves it out
}

// Monitored reports whether a slot, counted from the start of frame 0, has occasions.
func (s SearchSpace) Monitored(slot int) bool {
	if s.PeriodSlots < 1 {
		return false
	}
	return ((slot-s.OffsetSlots)%s.PeriodSlots+s.PeriodSlots)%s.PeriodSlots < s.DurationSlots
}
