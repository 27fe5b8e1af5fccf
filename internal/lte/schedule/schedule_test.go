package schedule_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/internal/testkit/ltetruth"
)

// where lists the subframes from 0 up to end for which holds is true.
func where(end int, holds func(subframe int) bool) (subframes []int) {
	for subframe := range end {
		if holds(subframe) {
			subframes = append(subframes, subframe)
		}
	}
	return subframes
}

func TestRecordedCellsKeepTheSchedule(t *testing.T) {
	for _, truth := range ltetruth.All(t) {
		var sib1 *rrc.SIB1
		var sib2 *rrc.SIB2
		for _, block := range truth.Blocks {
			switch message, _ := rrc.Parse(truth.Payloads[block.Payload]); m := message.(type) {
			case *rrc.SIB1:
				if sib1 = m; !schedule.IsSIB1(block.Count()) {
					t.Errorf("%s: a SIB1 came at %+v", truth.Name, block.Time)
				}
			case *rrc.SystemInformation:
				if m.SIB2 != nil {
					sib2 = m.SIB2
				}
				if sib1 == nil {
					continue
				}
				s := schedule.New(truth.Duplex == "tdd", sib1, sib2)
				window, open := s.WindowAt(block.Count())
				if !open || !s.MayCarrySI(block.Count()) || !slices.Equal(sib1.Messages[window.Message].SIBs, m.SIBs) || s.Problems != nil {
					t.Errorf("%s: SIBs %v came at %+v, in window %+v of %+v: %v", truth.Name, m.SIBs, block.Time, window, sib1.Messages, s.Problems)
				}
			}
		}
		s := schedule.New(truth.Duplex == "tdd", sib1, sib2)
		for _, page := range slices.Concat(truth.WarningPages, truth.OtherPages) {
			if !s.IsPO(schedule.AnyUE, page.Count()) {
				t.Errorf("%s: a page came at %+v under %+v", truth.Name, page.Time, sib2)
			}
		}
	}
}

func TestPagingOccasionsOfOneUE(t *testing.T) {
	// UE 1000 with T = 128: 1000 mod 128 is 104, and 1000 div 128 is 7.
	for _, c := range []struct{ nB, fdd, tdd int }{
		{512, 1049, 1046}, {256, 1049, 1045}, {128, 1049, 1040}, {64, 809, 800}, {16, 649, 640}, {4, 9, 0},
	} {
		for tdd, want := range map[bool]int{false: c.fdd, true: c.tdd} {
			s := schedule.New(tdd, nil, &rrc.SIB2{PagingCycleFrames: 128, PagingOccasions: c.nB})
			got := where(2560, func(subframe int) bool { return s.IsPO(1000+3*1024, subframe) })
			if !slices.Equal(got, []int{want, want + 1280}) || s.PO(1000, want-1) != want-1280 {
				t.Errorf("nB %d, TDD %v: got %v, want %d", c.nB, tdd, got, want)
			}
		}
	}
}

func TestEveryPagingOccasionBelongsToAUE(t *testing.T) {
	for tdd, possible := range map[bool][]int{false: {0, 4, 5, 9}, true: {0, 1, 5, 6}} {
		early := schedule.New(tdd, nil, nil)
		if got := where(10, func(subframe int) bool { return early.IsPO(7, subframe-30) }); !slices.Equal(got, possible) || early.PagingKnown() {
			t.Errorf("before SIB2, TDD %v: got %v", tdd, got)
		}
		for cycle := 32; cycle <= 256; cycle *= 2 {
			for nB := cycle / 32; nB <= 4*cycle; nB *= 2 {
				s := schedule.New(tdd, nil, &rrc.SIB2{PagingCycleFrames: cycle, PagingOccasions: nB})
				var want []int
				for ue := range s.POsPerCycle() {
					want = append(want, s.PO(ue, 10*cycle-1))
				}
				slices.Sort(want)
				got := where(10*cycle, func(subframe int) bool {
					return s.IsPO(schedule.AnyUE, subframe) && early.IsPO(schedule.AnyUE, subframe)
				})
				if len(got) != nB || !slices.Equal(got, want) {
					t.Errorf("T %d, nB %d, TDD %v: got %v, want %v", cycle, nB, tdd, got, want)
				}
			}
		}
	}
}

func messages(windowMs int, periods ...int) *rrc.SIB1 {
	sib1 := &rrc.SIB1{WindowMs: windowMs}
	for _, period := range periods {
		sib1.Messages = append(sib1.Messages, rrc.SIMessage{PeriodFrames: period})
	}
	return sib1
}

func TestWindowsLeaveOutSIB1UplinkAndMBSFN(t *testing.T) {
	sib1 := messages(15, 8, 16)
	sib2 := &rrc.SIB2{ModificationCoeff: 4, PagingCycleFrames: 64, MBSFN: []rrc.MBSFN{
		{PeriodFrames: 2, OffsetFrames: 1, Frames: 1, Places: []int{4}}, {PeriodFrames: 4, Frames: 4, Places: []int{12 + 1, 12 + 5}},
	}}
	for _, c := range []struct {
		tdd  *rrc.TDD
		want string
	}{
		{nil, "[15 16 18 19 20 21 23 24 26 27 29]"},
		{&rrc.TDD{Assignment: 1}, "[15 16 20 21 26 29]"},
	} {
		sib1.TDD = c.tdd
		s := schedule.New(c.tdd != nil, sib1, sib2)
		got := where(160, func(subframe int) bool {
			window, open := s.WindowAt(subframe)
			return open && window.Message == 1 && s.MayCarrySI(subframe)
		})
		if fmt.Sprint(got) != c.want || s.NextWindow(1, 16).Start != 175 || s.NextModification(2560) != 5120 {
			t.Errorf("TDD %v: got %v, want %s", c.tdd, got, c.want)
		}
	}
}

func TestProblems(t *testing.T) {
	uplinkWindow := messages(1, 8, 8, 8)
	uplinkWindow.TDD = &rrc.TDD{}
	for want, s := range map[string]*schedule.Schedule{
		"messages 1 and 3 overlap":          schedule.New(false, messages(40, 8, 16, 16), nil),
		"message 3 starts after its period": schedule.New(false, messages(40, 16, 16, 8), nil),
		"message 6 has no subframe":         schedule.New(false, messages(1, 8, 8, 8, 8, 8, 8), nil),
		"message 3 has no subframe":         schedule.New(true, uplinkWindow, nil),
		"no tdd-Config":                     schedule.New(true, messages(5, 8), nil),
		"the cell is FDD":                   schedule.New(false, uplinkWindow, nil),
		"names no frame":                    schedule.New(false, nil, &rrc.SIB2{MBSFN: []rrc.MBSFN{{PeriodFrames: 2, OffsetFrames: 2, Frames: 1}}}),
		"four frames":                       schedule.New(false, nil, &rrc.SIB2{MBSFN: []rrc.MBSFN{{PeriodFrames: 2, Frames: 4}}}),
	} {
		if len(s.Problems) != 1 || !strings.Contains(s.Problems[0], want) {
			t.Errorf("got %q, want %q", s.Problems, want)
		}
	}
}

// FuzzSchedule takes any two messages as a cell's SIB1 and SIB2.
func FuzzSchedule(f *testing.F) {
	for _, truth := range ltetruth.All(f) {
		f.Add([]byte(truth.Payloads[0]), []byte(truth.Payloads[1]), truth.Duplex == "tdd", int32(-7))
	}
	f.Fuzz(func(t *testing.T, first, second []byte, tdd bool, at int32) {
		message, _ := rrc.Parse(first)
		sib1, _ := message.(*rrc.SIB1)
		var sib2 *rrc.SIB2
		message, _ = rrc.Parse(second)
		if si, ok := message.(*rrc.SystemInformation); ok {
			sib2 = si.SIB2
		}
		s, subframe := schedule.New(tdd, sib1, sib2), int(at/2)
		po := s.PO(subframe, subframe)
		if !s.IsPO(schedule.AnyUE, po) || s.IsMBSFN(po) || po > subframe || s.NextModification(subframe) <= subframe {
			t.Errorf("the paging occasion up to %d is %d", subframe, po)
		}
		for i := range s.Messages() {
			window := s.NextWindow(i, subframe)
			if _, open := s.WindowAt(window.Start); !open || window.Start < subframe {
				t.Errorf("the window from %d is %+v", subframe, window)
			}
		}
	})
}
