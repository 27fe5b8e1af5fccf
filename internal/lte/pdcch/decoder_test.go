package pdcch_test

import (
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/mapper"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/testkit/enb"
)

func TestRecordedGrants(t *testing.T) {
	enb.Each(t, 0.25, func(t *testing.T, r *enb.Recording) {
		d := pdcch.NewDecoder(r.Config)
		for _, sent := range slices.Concat(r.Blocks, r.Pages, r.OtherPages) {
			o := pdcch.Occasion{Subframe: sent.Subframe, PHICHFactor: pdcch.AnyPHICHFactor}
			if factor, _ := r.Config.PHICHFactor(r.TDD, sent.Subframe); sent.Kind != "sib1" {
				o.PHICHFactor = factor
			}
			g := r.Subframe(sent)
			g.Estimate(g.FirstCRSSymbols())
			found := d.Search(g, o)
			i := slices.IndexFunc(found, func(f pdcch.Found) bool { return (f.RNTI == frame.PRNTI) == (sent.Kind == "") })
			if i < 0 {
				t.Fatalf("%+v: found only %+v", sent, found)
			}
			f := found[i]
			if f.Bits != 8*len(r.Bytes(sent)) || sent.Kind != "" && (f.Region.CFI != sent.CFI || f.Candidate.FirstCCE != sent.CCE || f.VRBs != sent.PRBs ||
				f.Distributed != sent.Distributed || (f.Format == pdcch.Format1C) != (sent.DCI == "1C") || f.Format == pdcch.Format1A && f.RV != sent.RV) {
				t.Errorf("%+v: found %+v", sent, f)
			}
		}
	})
}

var usual = pdcch.DCI{RNTI: frame.SIRNTI, Grant: pdsch.Grant{VRBs: 6, Bits: 144, RV: 2}}

var fifth = pdcch.Occasion{Subframe: 5, PHICHFactor: 1}

// send puts DCIs on the first candidates of subframe 5, and searches it.
func send(t testing.TB, air *enb.Air, d *pdcch.Decoder, dcis ...pdcch.DCI) []pdcch.Found {
	air.Start(mapper.Subframe{Number: 5, CFI: 3, TDD: frame.TDDConfig{Known: true, Assignment: 6}})
	for i, dci := range dcis {
		if err := air.Control(pdcch.CommonCandidates[i], dci); err != nil {
			t.Fatal(err)
		}
	}
	g := air.Receive(5)
	g.Estimate(frame.MaxSymbols)
	return d.Search(g, fifth)
}

func TestWeakDCIIsDecoded(t *testing.T) {
	c := enb.Cell(15, 2)
	air, d, decoded := enb.NewAir(c, 256, -2, 1), pdcch.NewDecoder(c), 0
	for range 200 {
		decoded += len(send(t, air, d, usual))
	}
	if decoded < 196 {
		t.Errorf("%d of 200 at -2 dB", decoded)
	}
}

func TestOnlyAnEmptySearchSpaceIsSilent(t *testing.T) {
	for _, prbs := range frame.Bandwidths[1:] {
		c := enb.Cell(prbs, 2)
		air, d := enb.NewAir(c, (c.Subcarriers()/128+1)*128, 15, 1), pdcch.NewDecoder(c)
		if send(t, air, d); !d.Silent(air.Again(5), fifth) {
			t.Errorf("%d PRBs: an empty subframe is not silent", prbs)
		}
		for cfi := 1; cfi <= pdcch.MaxCFI; cfi++ {
			for _, candidate := range pdcch.CommonCandidates[:4] {
				air.Start(mapper.Subframe{Number: 5, CFI: cfi})
				if air.Control(candidate, usual) != nil {
					continue
				}
				for _, e := range (pdcch.Region{CFI: cfi, PHICHFactor: 1}).Elements(c) {
					for port := range air.Elements {
						air.Elements[port][e.Symbol][e.Subcarrier] /= 2
					}
				}
				if d.Silent(air.Receive(5), fifth) {
					t.Errorf("%d PRBs, CFI %d: a PDCCH at -6 dB on %v is silent", prbs, cfi, candidate)
				}
			}
		}
	}
}

func TestOtherUsersAreNotReported(t *testing.T) {
	c := enb.Cell(25, 2)
	private, page := usual, usual
	private.RNTI, page.RNTI = 0x4601, frame.PRNTI
	if found := send(t, enb.NewAir(c, 384, 20, 1), pdcch.NewDecoder(c), private, page); len(found) != 1 || found[0].DCI != page {
		t.Errorf("found %+v", found)
	}
}

func TestRepeatsAddUpAndAreRecognised(t *testing.T) {
	c := enb.Cell(25, 2)
	shorter := usual
	shorter.VRBs, shorter.Bits = 3, 56
	for name, cycle := range map[string][]pdcch.DCI{"one grant": {usual}, "a shorter last segment": {usual, usual, shorter}} {
		air, d, right, wrong := enb.NewAir(c, 384, -12, 1), pdcch.NewDecoder(c), 0, 0
		var repeats pdcch.Repeats
		for i := range 180 {
			sent := cycle[i%len(cycle)]
			send(t, air, d, sent)
			if found, ok := repeats.Find(d, []pdcch.Series{{}}); i >= 120 && ok && found.DCI == sent && found.Region.CFI == 3 && found.Candidate.FirstCCE == 0 {
				right++
			} else if i >= 120 && ok {
				wrong++
			}
		}
		if right < 50 || wrong > 5 {
			t.Errorf("%s: %d right and %d wrong of the last 60", name, right, wrong)
		}
		for i := range 100 {
			send(t, air, d)
			if found, ok := repeats.Find(d, []pdcch.Series{{}}); ok && i > 40 {
				t.Fatalf("%s: %+v is still guessed %d occasions after its end", name, found, i)
			}
		}
	}
}

func TestGrantsThatDifferInAForeseenRVAddUp(t *testing.T) {
	for _, c := range []frame.Config{enb.Cell(25, 1), {PRBs: 15, Ports: 2, TDD: true, PHICH: frame.PHICH{Sixths: 1}}} {
		air, d, sent, right := enb.NewAir(c, 384, -12, 1), pdcch.NewDecoder(c), usual, 0
		var repeats pdcch.Repeats
		for i := range 24 {
			sent.RV = pdsch.ImpliedRV(i)
			send(t, air, d, sent)
			if found, ok := repeats.Find(d, []pdcch.Series{{RV: sent.RV}}); ok && found.DCI == sent {
				right++
			}
		}
		if right < 10 {
			t.Errorf("%+v: %d of 24", c, right)
		}
	}
}

func TestPagesAreNeverGuessed(t *testing.T) {
	c, page := enb.Cell(15, 1), usual
	page.RNTI = frame.PRNTI
	air, d := enb.NewAir(c, 256, -10, 1), pdcch.NewDecoder(c)
	var repeats pdcch.Repeats
	for range 60 {
		send(t, air, d, page)
		if found, ok := repeats.Find(d, []pdcch.Series{{}}); ok {
			t.Fatalf("guessed %+v", found)
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	for name, dcis := range map[string][]pdcch.DCI{"empty": nil, "grant": {usual}} {
		b.Run(name, func(b *testing.B) {
			c := enb.Cell(50, 2)
			air, d := enb.NewAir(c, 768, 15, 1), pdcch.NewDecoder(c)
			send(b, air, d, dcis...)
			for b.Loop() {
				if g := air.Again(5); !d.Silent(g, fifth) {
					g.Estimate(g.FirstCRSSymbols())
					d.Search(g, fifth)
				}
			}
		})
	}
}
