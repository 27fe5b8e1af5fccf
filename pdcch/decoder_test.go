package pdcch_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/nr/mapper"
	"github.com/pwsrx/pwsrx/internal/testkit/gnb"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// describe names a DCI as a truth file would.
func describe(dci pdcch.DCI) string {
	switch {
	case dci.HasShortMessage() && dci.ShortMessage == pdcch.ShortMessagePWS:
		return ""
	case dci.RNTI != pdcch.SIRNTI || dci.Reserved != 0:
		return "something else"
	case dci.OtherSI:
		return "si"
	}
	return "sib1"
}

func TestEachSlotOfARealGNBGivesWhatItSent(t *testing.T) {
	gnb.Each(t, 1.05, func(t *testing.T, r *gnb.Recording) {
		want := map[[2]int][]string{}
		for _, s := range slices.Concat(r.ShortMessages, r.Blocks) {
			want[[2]int{s.SFN, s.Slot}] = append(want[[2]int{s.SFN, s.Slot}], s.Kind)
		}
		d, rng := pdcch.NewDecoder(&r.Zero.Coreset, r.PCI, r.Zero.Size(), pdcch.Type0Candidates()), rand.New(rand.NewPCG(1, 0))
		for sfn := r.Blocks[0].SFN; sfn < r.Blocks[0].SFN+100; sfn++ {
			for slot := range 4 { // these gNBs broadcast in no later one
				var got []string
				for _, found := range d.Decode(r.Slot(sfn, slot).AddNoise(rng, 0), slot, 0) {
					got = append(got, describe(found.DCI))
				}
				if slices.Sort(got); !slices.Equal(got, want[[2]int{sfn, slot}]) {
					t.Errorf("SFN %d, slot %d at 0 dB: got %q, want %q", sfn, slot, got, want[[2]int{sfn, slot}])
				}
			}
		}
	})
}

func TestSoftBitsOfRepeatsAddUp(t *testing.T) {
	r, rng := gnb.Load(t, gnb.OAI, 0.35), rand.New(rand.NewPCG(2, 0))
	d, sum := pdcch.NewDecoder(&r.Zero.Coreset, r.PCI, r.Zero.Size(), pdcch.Type0Candidates()), make([]float32, 4*pdcch.BitsPerCCE)
	for _, b := range r.Blocks {
		if b.Kind != "sib1" {
			continue
		}
		if found := d.Decode(r.Slot(b.SFN, b.Slot).AddNoise(rng, -11), b.Slot, 0); len(found) > 0 {
			t.Fatalf("SFN %d decoded alone, so the test needs more noise", b.SFN)
		}
		vec.AddScaledReal(sum, d.Demodulate(pdcch.Candidate{Level: 4}).LLR, 1)
	}
	if dci, ok := d.DecodeSoft(sum, pdcch.SIRNTI); !ok || dci != (pdcch.DCI{RNTI: pdcch.SIRNTI, Frequency: 71, Time: 5, MCS: 7}) {
		t.Errorf("got %+v, %v", dci, ok)
	}
	if _, ok := d.DecodeSoft(sum[1:], pdcch.SIRNTI); ok || d.Demodulate(pdcch.Candidate{Level: 3}).LLR != nil {
		t.Error("a candidate that the decoder does not have was read")
	}
}

// decodes sends a DCI on all of a CORESET of one symbol, passes each of its data elements and
// pilots through a function, and reports whether anything is found.
func decodes(t *testing.T, dci pdcch.DCI, data, pilot func(complex64) complex64) bool {
	t.Helper()
	const pci = 1
	zero, err := pdcch.Coreset0("13-1", 6, 0, pci)
	if err != nil {
		t.Fatal(err)
	}
	m := mapper.New(pci, zero.Size(), zero.Size())
	if err := m.Control(&zero.Coreset, pdcch.Candidate{Level: 8}, dci, 0, 0); err != nil {
		t.Fatal(err)
	}
	for k, x := range m.Elements[0] {
		if k%4 == 1 {
			m.Elements[0][k] = pilot(x)
		} else {
			m.Elements[0][k] = data(x)
		}
	}
	return len(pdcch.NewDecoder(&zero.Coreset, pci, zero.Size(), pdcch.Type0Candidates()).Decode((*gnb.Grid)(&m.Elements), 0, 0)) > 0
}

func clean(x complex64) complex64 { return x }

func TestAnotherRNTIFailsTheCRC(t *testing.T) {
	for rnti, want := range map[pdcch.RNTI]bool{pdcch.SIRNTI: true, 0xFFFD: false, 0x4601: false} {
		if got := decodes(t, pdcch.DCI{RNTI: rnti, MCS: 5}, clean, clean); got != want {
			t.Errorf("RNTI %#x: found is %v", rnti, got)
		}
	}
}

func TestAnotherRNTIIsNotTakenForOurs(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 0))
	for _, snrDB := range []float64{20, 5, -3} {
		noisy := func(x complex64) complex64 {
			element := []complex64{x}
			gnb.AddNoise(element, rng, snrDB)
			return element[0]
		}
		// Their code words are the nearest to those of SI-RNTI and P-RNTI.
		for _, rnti := range []pdcch.RNTI{0x0001, 0x00FE, 0x0F0F, 0x5554, 0x5555, 0x77FE, 0x7FFE, 0x7FFF} {
			for mcs := range 8 {
				if decodes(t, pdcch.DCI{RNTI: rnti, MCS: mcs}, noisy, noisy) {
					t.Errorf("a DCI for RNTI %#x with MCS %d was taken at %g dB", rnti, mcs, snrDB)
				}
			}
		}
	}
}

// The data is perfect here, as it seems to be when noise passes the CRC. The pilots say
// that it cannot be, though they are clear enough for the DM-RS score.
func TestTooLittleInformationIsNotDecoded(t *testing.T) {
	for amplitude, want := range map[float32]bool{0.24: false, 0.32: true} {
		noise := float32(1)
		pilot := func(x complex64) complex64 { noise = -noise; return x * complex(amplitude, noise) }
		if got := decodes(t, pdcch.DCI{RNTI: pdcch.SIRNTI, MCS: 5}, clean, pilot); got != want {
			t.Errorf("pilots of amplitude %g in noise of 1: found is %v", amplitude, got)
		}
	}
}

// Clear pilots, and data that is mostly something else, are what another UE's PDCCH
// looks like when it passes the CRC by luck.
func TestShortMessageMustAgreeWithItsSoftBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	buried := func(x complex64) complex64 {
		return 0.45*x + complex(1-2*float32(rng.IntN(2)), 1-2*float32(rng.IntN(2)))*0.63
	}
	short := pdcch.DCI{RNTI: pdcch.PRNTI, Indicator: pdcch.IndicatorShortMessage, ShortMessage: pdcch.ShortMessagePWS}
	if decodes(t, short, buried, clean) {
		t.Error("a Short Message was taken from data far worse than its pilots")
	}
	if !decodes(t, short, buried, buried) {
		t.Error("a Short Message whose pilots are as weak as its data was refused")
	}
	if !decodes(t, pdcch.DCI{RNTI: pdcch.SIRNTI, MCS: 5}, buried, clean) {
		t.Error("a grant was refused, though its transport block would check it")
	}
}
