package narrow

import (
	"bytes"
	"encoding/hex"
	"testing"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/mapper"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/internal/testkit/enb"
)

// A rig sends one block in the middle of 100 PRBs, to a radio that holds 127 subcarriers.
type rig struct {
	*enb.Air
	control *pdcch.Decoder
	finder  *Finder
	dci     pdcch.DCI
	payload []byte
}

func newRig(snrDB float64) *rig {
	c := enb.Cell(100, 2)
	r := &rig{Air: enb.NewAir(c, 128, snrDB, 1), control: pdcch.NewDecoder(c)}
	r.finder = NewFinder(c, r.control, pdsch.NewDecoder(c))
	r.dci = pdcch.DCI{RNTI: frame.SIRNTI, Grant: pdsch.Grant{FirstVRB: 47, VRBs: 4, Bits: 144, RV: 2}}
	r.payload, _ = hex.DecodeString("404004030014050010281530908085340000") // a SIB1
	return r
}

// find sends the block, with its PDCCH or without.
func (r *rig) find(t *testing.T, withPDCCH bool, effort Effort) Result {
	t.Helper()
	const subframe = 4
	r.Start(mapper.Subframe{Number: subframe, CFI: 2})
	if err := r.Block(r.dci, r.payload); err != nil {
		t.Fatal(err)
	}
	if withPDCCH {
		if err := r.Control(pdcch.CommonCandidates[0], r.dci); err != nil {
			t.Fatal(err)
		}
	}
	g := r.Receive(subframe)
	g.Estimate(1)
	if found := r.control.Search(g, pdcch.Occasion{Subframe: subframe, PHICHFactor: 1}); len(found) > 0 {
		t.Fatal("the PDCCH decodes in the ordinary way")
	}
	r.finder.Tune(g, 537, 663)
	r.finder.Pass(true)
	return r.finder.Find(&Subframe{Number: subframe, Symbols: frame.MaxSymbols, Effort: effort})
}

func TestAGrantIsSolvedForFromATenthOfItsPDCCH(t *testing.T) {
	r := newRig(12)
	if got := r.find(t, true, Due); got.DCI != r.dci || !bytes.Equal(got.Payload, r.payload) {
		t.Errorf("%+v", got)
	}
}

func TestABlockWithoutItsPDCCHIsSearchedForOnlyWhenOverdue(t *testing.T) {
	for effort, want := range map[Effort]bool{Routine: false, Due: false, Overdue: true} {
		r, found := newRig(12), false
		for range 8 {
			found = found || bytes.Equal(r.find(t, false, effort).Payload, r.payload)
		}
		if found != want {
			t.Errorf("effort %d: found is %v", effort, found)
		}
	}
}

func TestAKnownGrantNeedsNoSearchInAnyRV(t *testing.T) {
	r := newRig(6)
	r.finder.Learn(pdcch.Found{DCI: r.dci, Region: pdcch.Region{CFI: 2, PHICHFactor: 1}})
	for r.dci.RV = range versions {
		r.finder.due.left = 0
		if got := r.find(t, true, Due); !bytes.Equal(got.Payload, r.payload) {
			t.Errorf("RV %d: %+v", r.dci.RV, got)
		}
	}
}

func TestAPageIsNeverGuessed(t *testing.T) {
	r := newRig(20)
	r.dci.RNTI = frame.PRNTI
	for range 8 {
		if got := r.find(t, true, Overdue); got.Payload != nil {
			t.Fatalf("%+v", got)
		}
	}
}

func TestTheFramesLostAreFoundWithinThePeriodOfSI(t *testing.T) {
	sib1 := &rrc.SIB1{WindowMs: 40, Messages: []rrc.SIMessage{{PeriodFrames: 32}}}
	s := schedule.New(false, sib1, nil)
	var n Numbering
	n.Reset()
	for _, lost := range []int{0, 7, 18, 31} { // each after the first finds the earlier numbers stale
		for range 2 {
			n.HeardSI(s, sib1, (67-lost)*perFrame+9, &rrc.SystemInformation{SIB2: &rrc.SIB2{}})
			n.HeardSIB1((70-lost)*perFrame+5, pdsch.ImpliedRV(70/2))
		}
		if n.Lost() != lost || !n.Settled() || n.MayBeIn(s, 0, (75-lost)*perFrame) || !n.MayBeIn(s, 0, (96-lost)*perFrame) {
			t.Errorf("%d frames were lost, not %d", lost, n.Lost())
		}
	}
}
