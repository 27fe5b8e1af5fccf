package syncsig_test

import (
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/syncsig"
	"github.com/pwsrx/pwsrx/internal/testkit/enb"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/vec"
)

func TestSequencesAreThoseOfARealENB(t *testing.T) {
	enb.Each(t, 0.021, func(t *testing.T, r *enb.Recording) {
		c, first := r.Config, r.Blocks[0]
		for half := range 2 {
			for at, want := range map[frame.Place]*syncsig.Sequence{c.PSS(): syncsig.PSS(syncsig.Sector(c.PCI)), c.SSS(): syncsig.SSS(c.PCI, half)} {
				subframe := at.Subframe + 5*half
				seconds := first.T + float64(subframe-first.Subframe)*frame.SubframeSeconds
				if seconds < 0 {
					seconds += phy.FrameSeconds
				}
				heard := r.Subframe(enb.Sent{T: seconds, Subframe: subframe}).Row(at.Symbol)[c.FirstCentral()+syncsig.First:][:syncsig.Len]
				if match := channel.Power(vec.Dot(heard, want[:])) / vec.Energy(heard) / syncsig.Len; !(match > 0.9) {
					t.Errorf("subframe %d, symbol %d: match %.2f", subframe, at.Symbol, match)
				}
			}
		}
	})
}

func TestEachCellAndHalfHasItsOwnSSS(t *testing.T) {
	seen := map[syncsig.Sequence]bool{}
	for pci := range phy.PCI(frame.PCIs) {
		seen[*syncsig.SSS(pci, 0)], seen[*syncsig.SSS(pci, 1)] = true, true
	}
	if len(seen) != 2*frame.PCIs {
		t.Errorf("%d sequences", len(seen))
	}
}
