package schedule

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/nr/rrcasn"
	"github.com/pwsrx/pwsrx/rrc"
)

// randomCell draws each value from its range in the ASN.1, with no care for the others.
func randomCell(random *rand.Rand) (rrc.MIB, *rrc.SIB1) {
	pick := func(values []int) int { return values[random.IntN(len(values))] }
	small := func(n int) int { return random.IntN(1 + random.IntN(1+random.IntN(n))) }
	some := func(most, below int) (values []int) {
		for range random.IntN(most + 1) {
			values = append(values, small(below))
		}
		return values
	}
	cell := &rrc.ServingCell{
		SSBs:              some(8, 64),
		ModificationCoeff: pick(rrcasn.ModificationCoeff),
		Paging: rrc.Paging{
			CycleFrames: pick(rrcasn.PagingCycleFrames), FrameSpacing: pick(rrcasn.PagingFrameSpacing),
			Occasions: pick(rrcasn.PagingOccasions), FirstOccasions: some(4, pick([]int{20, 140, 17920})), OccasionsPerSSB: pick([]int{0, 0, 2, 4}),
		},
		PDCCH: rrc.PDCCH{
			CommonCORESET:      &rrc.CORESET{ID: 1, Symbols: 1 + random.IntN(3)},
			OtherSISearchSpace: new(random.IntN(4)), PagingSearchSpace: new(random.IntN(4)),
		},
	}
	cell.Paging.FrameOffset = random.IntN(cell.Paging.FrameSpacing)
	for id := 1; id <= 2; id++ {
		period := rrcasn.SearchPeriodSlots[small(len(rrcasn.SearchPeriodSlots))]
		cell.PDCCH.SearchSpaces = append(cell.PDCCH.SearchSpaces, rrc.SearchSpace{
			ID: id, CORESET: small(3), PeriodSlots: period, OffsetSlots: random.IntN(period),
			DurationSlots: 1 + small(pick([]int{4, 2559})), FirstSymbols: some(5, 14),
		})
	}
	if random.IntN(2) == 0 {
		cell.TDD = &rrc.TDD{SCSkHz: rrcasn.SCSkHz[small(len(rrcasn.SCSkHz))]}
		for range 1 + random.IntN(2) {
			cell.TDD.Patterns = append(cell.TDD.Patterns, rrc.TDDPattern{
				PeriodMicros: pick(rrcasn.TDDPeriodMicros), DownlinkSlots: small(8), DownlinkSymbols: small(14),
				UplinkSlots: small(pick([]int{5, 321})), UplinkSymbols: random.IntN(14),
			})
		}
	}
	sib1 := &rrc.SIB1{Serving: cell, SI: rrc.SIScheduling{WindowSlots: pick(rrcasn.SIWindowSlots)}}
	for _, position := range some(32, 257) {
		sib1.SI.Messages = append(sib1.SI.Messages, rrc.SIMessage{PeriodFrames: pick(rrcasn.SIPeriodFrames), WindowPosition: position})
	}
	return rrc.MIB{SCSkHz: pick(rrcasn.CommonSCSkHz), SearchSpaceZero: random.IntN(16)}, sib1
}

// FuzzSchedule checks, on cells that may be absurd, what must hold for all.
func FuzzSchedule(f *testing.F) {
	for seed := range uint64(200) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		mib, sib1 := randomCell(random)
		s := New(mib, sib1, 1+random.IntN(3), 4<<random.IntN(2))
		from, cycle := random.IntN(60000)-20000, 1024*s.SlotsPerFrame()
		for slot := from; slot < from+20; slot++ {
			occasions, later := allIn(s, nil, slot), allIn(s, nil, slot+cycle)
			if !slices.EqualFunc(occasions, later, func(a, b Occasion) bool { return a.FirstSymbol == b.FirstSymbol && a.SSB == b.SSB }) {
				t.Fatalf("slot %d has %v, and a cycle later %v", slot, occasions, later)
			}
			for _, o := range occasions {
				if s.OverlapsUplink(slot, o.FirstSymbol, 1) || !slices.Contains(s.SSBs(), o.SSB) {
					t.Fatalf("slot %d has %+v, in the uplink or on no beam", slot, o)
				}
			}
		}
		checkPO(t, s, random.IntN(1024), from)
	})
}

// checkPO counts through a UE's paging occasion as TS 38.304 7.1 words it.
func checkPO(t *testing.T, s *Schedule, ueID, from int) {
	po := s.PO(ueID, from)
	if po != s.PO(ueID%s.POsPerCycle(), from) || po.FrameStart > from || po.FrameStart <= from-s.PagingCycleSlots() {
		t.Fatalf("UE %d at slot %d has %+v", ueID, from, po)
	}
	start, end := s.Span(po)
	if end-po.FrameStart > 2000 {
		return
	}
	ofOtherPO := func(o Occasion) bool { return o.PO != po }
	number := -s.paging.first[po.Index]
	for slot := po.FrameStart; slot < end+3; slot++ {
		var want []Occasion
		for symbol := range 14 {
			if s.FirstSymbols(&s.Paging, slot)>>symbol&1 == 1 {
				if number >= 0 && number < s.paging.length {
					want = append(want, Occasion{symbol, s.ssbs[number%len(s.ssbs)], po})
				}
				number++
			}
		}
		own := slices.DeleteFunc(s.AppendPagingOccasions(nil, ueID, slot), ofOtherPO)
		all := slices.DeleteFunc(s.AppendPagingOccasions(nil, AnyUE, slot), ofOtherPO)
		inside, edge := start <= slot && slot < end, start < end && (slot == start || slot == end-1)
		if !slices.Equal(own, all) || (!s.Paging.isZero() && !slices.Equal(own, want)) || (len(own) > 0 && !inside) || (len(own) == 0 && edge) {
			t.Fatalf("%+v spans %d to %d; slot %d has %v, for any UE %v, want %v", po, start, end, slot, own, all, want)
		}
	}
}
