package broadcast_test

import (
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	. "github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pws"
)

func TestAFrameNumberWaitsForItsMIB(t *testing.T) {
	for name, c := range map[string]struct {
		then   func(*run, *cell)
		blocks int
	}{
		"as foreseen":             {func(_ *run, s *cell) { s.Confirm(0.12) }, 1},
		"another":                 {func(_ *run, s *cell) { s.Renumber(); s.Confirm(0.12) }, 0},
		"none, and nothing more":  {func(r *run, s *cell) { s.Doubt(0.12); r.Release(0.4) }, 1},
		"none, though more comes": {func(r *run, s *cell) { s.Doubt(0.1); r.Release(0.4) }, 0},
	} {
		r := newRun(Config{Trace: true})
		s := r.camp(0, 1, scheduled())
		s.Confirm(0.1)
		r.events = nil
		if s.Block(at(11, 0), false, segments("TEST", 1)[0], 1); len(r.events) > 0 {
			t.Errorf("%s: %+v did not wait", name, r.events)
		}
		if c.then(r, s); len(only[event.Block](r)) != c.blocks || len(only[event.Alert](r)) != 1 {
			t.Errorf("%s: %+v", name, r.events)
		}
	}
}

func TestAbsenceNeedsMoreEvidenceAmongGaps(t *testing.T) {
	sib1, parts := scheduled(), segments("TEST of three segments", 3)
	faults := map[string]func(s *cell, frame int){
		finding.SIBNeverSent:     func(*cell, int) {},
		finding.SegmentMissing:   func(s *cell, frame int) { s.Block(at(frame, 0), false, parts[frame/8%2*2], 1) },
		finding.NoLastSegment:    func(s *cell, frame int) { s.Block(at(frame, 0), false, parts[0], 1) },
		finding.SIBOutsideWindow: func(s *cell, frame int) { s.Block(at(frame-4, 0), false, segments("TEST", 1)[0], 1) },
	}
	for code, fault := range faults {
		few := map[bool]int{true: 2, false: 6}[code == finding.SIBOutsideWindow]
		for _, c := range []struct {
			periods        int
			stutter, found bool
		}{{few, false, true}, {few, true, false}, {20, true, true}} {
			r := newRun(Config{})
			s := r.camp(0, 1, sib1)
			s.ShortMessage(at(1, 0), pws.ETWSAndCMASIndication)
			for frame := 8; frame <= 8*c.periods; frame += 8 {
				if from := at(frame-6, 0).T; c.stutter {
					s.Unheard(from, Gap{FromS: from, ToS: from + 0.02, Partial: true})
				}
				fault(s, frame)
				s.Block(at(frame, 1), true, sib1, 1)
			}
			if r.Finish(at(8*c.periods, 2).T); slices.Contains(r.codes(), code) != c.found {
				t.Errorf("%s, %+v: %v", code, c, r.codes())
			}
		}
	}
}

func TestPagesMayAllHaveFallenInAGap(t *testing.T) {
	for gapS, found := range map[float64]bool{0.02: true, 0.4: false} {
		r := newRun(Config{})
		s := r.camp(0, 1, scheduled())
		s.Unheard(0.47, Gap{FromS: 0.47 - gapS, ToS: 0.47})
		s.Block(at(48, 0), false, segments("TEST", 1)[0], 1)
		if s.Block(at(160, 1), true, scheduled(), 1); slices.Contains(r.codes(), finding.NoShortMessage) != found {
			t.Errorf("after a gap of %v s: %v", gapS, r.codes())
		}
	}
}

func TestPagesMayHaveComeWhileTheRadioWasElsewhere(t *testing.T) {
	for backFrame, found := range map[int]bool{50: true, 990: false} {
		r := newRun(Config{})
		s := r.camp(0, 1, scheduled())
		s.Lost(0.1)
		s.Found(s.info.Follow(cellAt(at(backFrame, 0).T, 1, 780_050_000)))
		s.Block(at(992, 1), true, scheduled(), 1)
		s.Block(at(1008, 0), false, segments("TEST", 1)[0], 1)
		s.Block(at(1020, 1), true, scheduled(), 1)
		if r.Finish(at(1021, 0).T); slices.Contains(r.codes(), finding.NoShortMessage) != found {
			t.Errorf("back in frame %d: %v", backFrame, r.codes())
		}
	}
}

func TestAGlanceAtACellDoesNotJudgeItsPaging(t *testing.T) {
	r := newRun(Config{})
	s := r.camp(0, 1, scheduled())
	s.Block(at(16, 0), false, segments("TEST", 1)[0], 1)
	s.Block(at(18, 1), true, scheduled(), 1)
	s.Lost(0.2)
	if r.Finish(30); slices.Contains(r.codes(), finding.NoShortMessage) {
		t.Error(r.codes())
	}
}
