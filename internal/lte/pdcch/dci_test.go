package pdcch

import (
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/conv"
)

func TestSizes(t *testing.T) {
	want := [][3]int{{21, 23, 8}, {22, 25, 10}, {25, 27, 12}, {27, 29, 13}, {27, 30, 14}, {28, 31, 15}}
	for i, prbs := range frame.Bandwidths {
		fdd, tdd := frame.Config{PRBs: prbs}, frame.Config{PRBs: prbs, TDD: true}
		if got := [3]int{Format1A.Bits(fdd), Format1A.Bits(tdd), Format1C.Bits(fdd)}; got != want[i] {
			t.Errorf("%d PRBs: %v, want %v", prbs, got, want[i])
		}
	}
}

func TestEachRunHasItsOwnRIV(t *testing.T) {
	for n := 1; n <= 100; n++ {
		for riv := range n * (n + 1) / 2 {
			if first, count := unpackRIV(n, riv); count < 1 || first < 0 || first+count > n || packRIV(n, first, count) != riv {
				t.Fatalf("RIV %d of %d blocks gives %d from %d", riv, n, count, first)
			}
		}
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add(uint8(3), false, false, uint64(0x4258a02))
	f.Add(uint8(5), true, true, uint64(0x4321))
	f.Fuzz(func(t *testing.T, bandwidth uint8, tdd, compact bool, payload uint64) {
		c, format := frame.Config{PRBs: frame.Bandwidths[int(bandwidth)%len(frame.Bandwidths)], TDD: tdd}, Format(bit(compact))
		if dci, ok := Unpack(c, format, frame.SIRNTI, payload); ok {
			if _, err := dci.Pack(c); err != nil {
				t.Errorf("%+v: %v", dci, err)
			}
		}
	})
}

// The PCFICH, the PHICH, the CCEs and the CRS must share the region without overlap, and leave less than a CCE.
func TestEveryRegionIsTiled(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 400 {
		c := frame.Config{
			PCI: phy.PCI(rng.IntN(frame.PCIs)), PRBs: frame.Bandwidths[rng.IntN(6)], Ports: 1 << rng.IntN(3), ExtendedPrefix: rng.IntN(2) == 0,
			PHICH: frame.PHICH{Extended: rng.IntN(2) == 0, Sixths: frame.PHICHSixths[rng.IntN(4)]},
		}
		r := Region{CFI: 1 + rng.IntN(MaxCFI), PHICHFactor: rng.IntN(2), Short: rng.IntN(2) == 0}
		elements := append(r.Elements(c), PCFICHElements(c)...)
		if r.Symbols(c) < r.PHICHSymbols(c) {
			continue
		}
		for _, g := range r.phichREGs(c) {
			elements = g.appendElements(elements, c)
		}
		left := map[frame.Element]bool{}
		for symbol := range r.Symbols(c) {
			for k := range c.Subcarriers() {
				if c.CRSMask(max(c.Ports, 2), symbol)>>(k%frame.CRSSpacing)&1 == 0 {
					left[frame.Element{Symbol: uint16(symbol), Subcarrier: uint16(k)}] = true
				}
			}
		}
		for _, e := range elements {
			if !left[e] {
				t.Fatalf("%+v %+v: %v is not free", c, r, e)
			}
			delete(left, e)
		}
		if len(left) >= ElementsPerCCE {
			t.Fatalf("%+v %+v: %d elements are left", c, r, len(left))
		}
	}
}

func TestNoiseRarelyAgreesWithACodeWord(t *testing.T) {
	c := frame.Config{PRBs: 50, Ports: 1}
	d, rng := NewDecoder(c), rand.New(rand.NewPCG(1, 1))
	for _, format := range d.formats {
		bits, passed := format.Bits(c), 0
		buffer := make([]float32, conv.SoftLen(bits))
		for range 5000 {
			for i := range buffer {
				buffer[i] = float32(rng.NormFloat64())
			}
			if payload, mask, _ := d.viterbi.Decode(buffer, bits); agreement(buffer, word{format, payload}.signs(c, mask)) >= leastAgreement {
				passed++
			}
		}
		if passed > 50 {
			t.Errorf("format %d: %d of 5000", format, passed)
		}
	}
}
