package schedule

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/rrc"
)

var mib30 = rrc.MIB{SCSkHz: 30}

// beamedCell has three beams, two occasions in every slot, and slots DDDSU whose
// S ends in seven uplink symbols: seven occasions in five slots.
func beamedCell() *rrc.SIB1 {
	return &rrc.SIB1{
		SI: rrc.SIScheduling{WindowSlots: 10, Messages: []rrc.SIMessage{{PeriodFrames: 8}, {PeriodFrames: 16}, {PeriodFrames: 32, WindowPosition: 6}}},
		Serving: &rrc.ServingCell{
			SSBs: []int{1, 4, 6},
			PDCCH: rrc.PDCCH{
				SearchSpaces:       []rrc.SearchSpace{{ID: 1, PeriodSlots: 1, DurationSlots: 1, FirstSymbols: []int{0, 6}}},
				OtherSISearchSpace: new(1), PagingSearchSpace: new(1),
			},
			ModificationCoeff: 4,
			Paging:            rrc.Paging{CycleFrames: 32, FrameSpacing: 4, FrameOffset: 1, Occasions: 2},
			TDD:               &rrc.TDD{SCSkHz: 30, Patterns: []rrc.TDDPattern{{PeriodMicros: 2500, DownlinkSlots: 3, UplinkSlots: 1, UplinkSymbols: 7}}},
		},
	}
}

// list writes the occasions of a run of slots as slot.symbol:SSB.
func list(start, end int, in func(slot int) []Occasion) string {
	var all []string
	for slot := start; slot < end; slot++ {
		for _, o := range in(slot) {
			all = append(all, fmt.Sprintf("%d.%d:%d", slot, o.FirstSymbol, o.SSB))
		}
	}
	return strings.Join(all, " ")
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestWindows(t *testing.T) {
	s := New(mib30, beamedCell(), 2, 8)
	for slot, want := range map[int]Window{
		0: {Message: 0, Start: 0, End: 10}, 19: {Message: 1, Start: 10, End: 20}, 20: {}, 55: {Message: 2, Start: 50, End: 60}, 169: {Message: 0, Start: 160, End: 170}, 170: {},
		330: {Message: 1, Start: 330, End: 340}, 20480 + 50: {Message: 2, Start: 20530, End: 20540}, -155: {Message: 0, Start: -160, End: -150},
	} {
		got, open := s.WindowAt(slot)
		equal(t, fmt.Sprint("the window at ", slot), got, want)
		equal(t, fmt.Sprint("open at ", slot), open, want != Window{})
	}
	equal(t, "next from its start", s.NextWindow(1, 10).Start, 10)
	equal(t, "next from inside", s.NextWindow(1, 11).Start, 330)
	equal(t, "problems", len(s.Problems), 0)
}

func TestBeamsTakeTurnsByRankAroundTheUplink(t *testing.T) {
	s := New(mib30, beamedCell(), 2, 8)
	window := s.Window(1, 10)
	equal(t, "occasions", list(0, 30, func(slot int) []Occasion { return s.AppendSIOccasions(nil, window, slot) }),
		"10.0:1 10.6:4 11.0:6 11.6:1 12.0:4 12.6:6 13.0:1 15.0:4 15.6:6 16.0:1 16.6:4 17.0:6 17.6:1 18.0:4")
}

func TestOnlyFourSSBsCountBelowThreeGigahertz(t *testing.T) {
	if got := New(mib30, beamedCell(), 2, 4).SSBs(); !slices.Equal(got, []int{1}) {
		t.Errorf("got %v", got)
	}
}

func TestUplinkSymbols(t *testing.T) {
	sib1 := beamedCell()
	sib1.Serving.TDD = &rrc.TDD{SCSkHz: 15, Patterns: []rrc.TDDPattern{
		{PeriodMicros: 3000, DownlinkSlots: 1, UplinkSlots: 1, UplinkSymbols: 2},
		{PeriodMicros: 2000, DownlinkSlots: 1, UplinkSymbols: 8},
	}}
	s := New(mib30, sib1, 1, 8)
	want := []uint16{0, 0, 0, 0x3C00, 0x3FFF, 0x3FFF, 0, 0, 0x3000, 0x3FFF}
	for slot := range 100 {
		equal(t, fmt.Sprint("slot ", slot), s.UplinkSymbols(slot), want[slot%10])
	}
}

func TestPagingOccasionOfOneUE(t *testing.T) {
	// N is 8, so UE 10 has i_s 1 and the frames with (SFN + 1) mod 32 = 8.
	const ue, frameStart = 10, 7 * 20
	for want, adjust := range map[string]func(*rrc.ServingCell){
		"141.6:1 142.0:4 142.6:6":                         func(*rrc.ServingCell) {},
		"143.0:1 145.0:4 145.6:6 146.0:1 146.6:4 147.0:6": func(c *rrc.ServingCell) { c.Paging.OccasionsPerSSB = 2 },
		"161.0:1 161.6:4 162.0:6":                         func(c *rrc.ServingCell) { c.Paging.FirstOccasions = []int{0, 30} },
		"160.6:1 161.0:4 161.6:6": func(c *rrc.ServingCell) {
			space := &c.PDCCH.SearchSpaces[0]
			space.PeriodSlots, space.OffsetSlots, space.DurationSlots = 40, 39, 3
			c.Paging.FirstOccasions = []int{0, 1}
		},
		// An odd frame has no Type0 occasion here; SSB 4's first slot is uplink.
		"161.0:1 162.0:1 165.0:4 166.0:6 167.0:6": func(c *rrc.ServingCell) { c.PDCCH.PagingSearchSpace = new(0) },
	} {
		sib1 := beamedCell()
		adjust(sib1.Serving)
		s := New(mib30, sib1, 2, 8)
		equal(t, "the PO", s.PO(ue+1024, 700), PO{frameStart, 1})
		equal(t, "occasions", list(0, 640, func(slot int) []Occasion { return s.AppendPagingOccasions(nil, ue, slot) }), want)
		start, end := s.Span(PO{frameStart, 1})
		equal(t, "span", fmt.Sprint(start, end-1), want[:3]+" "+want[len(want)-7:len(want)-4])
	}
}

func TestHalfFramesInSearchSpaceZero(t *testing.T) {
	sib1 := beamedCell()
	sib1.Serving.SSBs, sib1.Serving.PDCCH.PagingSearchSpace = []int{0, 1}, new(0)
	sib1.Serving.Paging.FrameOffset = 0
	s := New(rrc.MIB{SCSkHz: 30, SearchSpaceZero: 5}, sib1, 2, 8) // 5 ms in, two beams to a slot
	equal(t, "second half", list(0, 640, func(slot int) []Occasion { return s.AppendPagingOccasions(nil, 8, slot) }),
		"10.0:0 10.2:1 11.0:0 11.2:1")
}

func TestModificationPeriod(t *testing.T) {
	sib1 := beamedCell()
	s := New(mib30, sib1, 1, 8)
	equal(t, "from its last slot", s.NextModification(2559), 2560)
	equal(t, "from its first slot", s.NextModification(2560), 5120)
	sib1.Serving.ModificationCoeff, sib1.Serving.Paging.CycleFrames = 16, 256
	equal(t, "longer than a cycle", New(mib30, sib1, 1, 8).NextModification(1), 20480)
}

func TestProblems(t *testing.T) {
	for says, spoil := range map[string]func(*rrc.SIB1){
		"does not fit":          func(s *rrc.SIB1) { s.SI.WindowSlots = 320 },
		"1 and 3 overlap":       func(s *rrc.SIB1) { s.SI.Messages[2].WindowPosition = 17 },
		"lacks":                 func(s *rrc.SIB1) { s.Serving.PDCCH.PagingSearchSpace = new(2) },
		"does not define":       func(s *rrc.SIB1) { s.Serving.PDCCH.SearchSpaces[0].CORESET = 1 },
		"no monitoring":         func(s *rrc.SIB1) { s.Serving.PDCCH.SearchSpaces[0].FirstSymbols = []int{13} },
		"in a period of 70":     func(s *rrc.SIB1) { s.Serving.TDD.Patterns[0].UplinkSlots = 320 },
		"does not divide 20 ms": func(s *rrc.SIB1) { s.Serving.TDD.Patterns[0].PeriodMicros = 3000 },
		"above the cell's":      func(s *rrc.SIB1) { s.Serving.TDD.SCSkHz = 60 },
		"1 values for 2":        func(s *rrc.SIB1) { s.Serving.Paging.FirstOccasions = []int{0} },
		"may have 1 or 2":       func(s *rrc.SIB1) { s.Serving.PDCCH.PagingSearchSpace, s.Serving.Paging.Occasions = new(0), 4 },
	} {
		sib1 := beamedCell()
		spoil(sib1)
		if problems := New(mib30, sib1, 2, 8).Problems; !strings.Contains(strings.Join(problems, "\n"), says) {
			t.Errorf("%s: got %q", says, problems)
		}
	}
}

func TestWithoutSIB1EveryBeamIsMonitoredInSearchSpaceZero(t *testing.T) {
	s := New(rrc.MIB{SCSkHz: 15, SearchSpaceZero: 8}, nil, 0, 4)
	equal(t, "occasions", list(0, 20, func(slot int) []Occasion { return s.AppendSIB1Occasions(nil, slot) }),
		"0.0:0 1.0:0 2.0:1 3.0:1 4.0:2 5.0:2 6.0:3 7.0:3")
	equal(t, "configured", s.OtherSI.Configured || s.Paging.Configured, false)
}

// allIn returns every occasion of a slot, in the memory of occasions.
func allIn(s *Schedule, occasions []Occasion, slot int) []Occasion {
	occasions = s.AppendSIB1Occasions(occasions[:0], slot)
	if window, open := s.WindowAt(slot); open {
		occasions = s.AppendSIOccasions(occasions, window, slot)
	}
	return s.AppendPagingOccasions(occasions, AnyUE, slot)
}

func TestNoAllocationForEachSlot(t *testing.T) {
	s, occasions := New(mib30, beamedCell(), 2, 8), make([]Occasion, 0, 16)
	equal(t, "allocations", testing.AllocsPerRun(5, func() {
		for slot := range 640 {
			occasions = allIn(s, occasions, slot)
		}
	}), 0)
}

func BenchmarkSlot(b *testing.B) {
	s, occasions := New(mib30, beamedCell(), 2, 8), make([]Occasion, 0, 16)
	for slot := 0; b.Loop(); slot++ {
		occasions = allIn(s, occasions, slot)
	}
}

func TestAWrongSIB1CannotHideTheNext(t *testing.T) {
	sib1 := beamedCell()
	sib1.Serving.TDD.Patterns = []rrc.TDDPattern{{PeriodMicros: 5000, UplinkSlots: 10}}
	s, bare := New(mib30, sib1, 2, 8), New(mib30, nil, 2, 8)
	for slot := range 80 {
		equal(t, "occasions by SIB1", len(s.AppendSIB1Occasions(nil, slot)), 0)
		equal(t, fmt.Sprint("slot ", slot), s.AnySIB1Symbols(slot), bare.FirstSymbols(&bare.OtherSI, slot))
	}
}
