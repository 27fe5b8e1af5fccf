package pdsch_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/gnb"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/rrc"
)

// grants holds what each cell's DCIs say, by PCI and the index of the payload, so that no PDCCH need be decoded.
var grants = map[int][]pdsch.Grant{
	1:   {{Frequency: 384, MCS: 5}, {Frequency: 705, MCS: 5}, {Frequency: 705, MCS: 5}},
	500: {{Frequency: 216, MCS: 5}, {Frequency: 20, MCS: 5}, {Frequency: 239, MCS: 5}, {Frequency: 239, MCS: 5}},
	48:  {{Frequency: 71, Time: 5, MCS: 7}, {Frequency: 191, Time: 1}, {Frequency: 143, Time: 1}, {Frequency: 143, Time: 1}},
}

func demodulate(t *testing.T, d *pdsch.Decoder, r *gnb.Recording, b gnb.Sent, grid *gnb.Grid) pdsch.Soft {
	t.Helper()
	config, grant := pdsch.Config{Size: r.Coreset0.RBs, TypeAPosition: r.MIB.TypeAPosition}, grants[int(r.PCI)][b.Payload]
	if grant.Coreset = pdsch.SymbolRange(0, r.Zero.Symbols); b.Kind != "sib1" {
		// Other SI uses SIB1's time-domain table, and counts its DM-RS from point A.
		config.FirstCRB = r.Coreset0.FirstCRB
		message, err := rrc.Parse(r.Payload(r.Blocks[0]))
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range message.(*rrc.SIB1).Serving.TimeAllocations {
			config.TimeList = append(config.TimeList, pdsch.ListRow(row.K0, row.MappingTypeB, row.SLIV))
		}
	}
	a, err := config.Allocate(grant)
	if err != nil {
		t.Fatal(err)
	}
	soft, err := d.Demodulate(pdsch.Place{Grid: grid, Slot: b.Slot}, &a)
	if err != nil {
		t.Fatal(err)
	}
	return soft
}

func TestEachBlockOfARealGNBDecodes(t *testing.T) {
	gnb.Each(t, 1.2, func(t *testing.T, r *gnb.Recording) {
		d, rng, seen := pdsch.NewDecoder(r.PCI), rand.New(rand.NewPCG(1, 0)), map[int]bool{}
		for _, b := range r.Blocks {
			seen[b.Payload] = true
			if got, ok := d.Decode(demodulate(t, d, r, b, r.Slot(b.SFN, b.Slot).AddNoise(rng, 4))); !ok || !bytes.Equal(got, r.Payload(b)) {
				t.Errorf("%+v at 4 dB: got %x, %v", b, got, ok)
			}
			// The next frame has the same slot, and no such block.
			if got, ok := d.Decode(demodulate(t, d, r, b, r.Slot(b.SFN+1, b.Slot))); ok {
				t.Errorf("a frame after %+v: got %x", b, got)
			}
		}
		if len(seen) != len(grants[int(r.PCI)]) {
			t.Errorf("only the payloads %v were tried", seen)
		}
	})
}

func TestBuffersOfRepeatsAddUp(t *testing.T) {
	r, rng := gnb.Load(t, gnb.OCUDU15, 1), rand.New(rand.NewPCG(2, 0))
	d := pdsch.NewDecoder(r.PCI)
	var sum pdsch.Soft
	for _, b := range r.Blocks[:6] {
		soft := demodulate(t, d, r, b, r.Slot(b.SFN, b.Slot).AddNoise(rng, -6))
		if _, ok := d.Decode(soft); ok || soft.InformationBits > float64(soft.Block.Bits) {
			t.Fatalf("%+v at -6 dB: decoded is %v, with %.0f bits of information", b, ok, soft.InformationBits)
		}
		if sum.Buffer == nil {
			sum = pdsch.Soft{Block: soft.Block, Buffer: make([]float32, len(soft.Buffer))}
		}
		vec.AddScaledReal(sum.Buffer, soft.Buffer, 1)
	}
	if got, ok := d.Decode(sum); !ok || !bytes.Equal(got, r.Payload(r.Blocks[0])) {
		t.Errorf("got %x, %v", got, ok)
	}
}

func TestOnlyQPSKIsDemodulated(t *testing.T) {
	config := pdsch.Config{Size: 24, TypeAPosition: 2}
	qam, err := config.Allocate(pdsch.Grant{MCS: 10})
	if err != nil {
		t.Fatal(err)
	}
	for _, a := range []pdsch.Allocation{qam, {}, {Qm: 2}} {
		if _, err := pdsch.NewDecoder(1).Demodulate(pdsch.Place{Grid: gnb.NewGrid(24)}, &a); !errors.Is(err, pdsch.ErrInvalid) {
			t.Errorf("Qm %d in %d PRBs: %v", a.Qm, len(a.PRBs()), err)
		}
	}
}
