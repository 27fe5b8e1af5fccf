package broadcast_test

import (
	"slices"
	"testing"

	. "github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/rrc"
)

func TestAFindingIsGivenAgainOnlyForACellThatWasLongGone(t *testing.T) {
	reserved := sib1With(func(s *rrc.SIB1) { s.ReservedForOtherUse = true })
	for _, c := range []struct {
		frames int
		gone   bool
		times  int
	}{{3000, true, 1}, {100_000, false, 1}, {100_000, true, 2}} {
		r := newRun(Config{})
		s := r.camp(0, 1, reserved)
		if s.Lost(1); c.gone {
			r.CellLost(1, s.ID())
		}
		s.Found(s.info.Follow(cellAt(at(c.frames, 0).T, 1, 780_050_000)))
		s.Block(at(c.frames, 1), true, reserved, 1)
		s.Block(at(c.frames+2, 1), true, reserved, 1)
		if got := r.codes(); !slices.Equal(got, slices.Repeat([]string{finding.CellReserved}, c.times)) {
			t.Errorf("%+v: %v", c, got)
		}
	}
}
