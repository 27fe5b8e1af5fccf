package pdsch_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/grid"
	"github.com/pwsrx/pwsrx/internal/lte/mapper"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/testkit/enb"
	"github.com/pwsrx/pwsrx/phy"
)

// receive returns the block of each grant in a subframe. rv is that of format 1C.
func receive(g *grid.Grid, c frame.Config, tdd frame.TDDConfig, subframe, rv int) (blocks [][]byte) {
	factor, _ := c.PHICHFactor(tdd, subframe)
	d, end := pdsch.NewDecoder(c), c.DownlinkSymbols(tdd, subframe)
	g.Estimate(end)
	for _, f := range pdcch.NewDecoder(c).Search(g, pdcch.Occasion{Subframe: subframe, PHICHFactor: factor}) {
		if f.Format == pdcch.Format1C {
			f.RV = rv
		}
		d.Load(g, pdsch.Place{Subframe: subframe, FirstSymbol: f.Region.Symbols(c), EndSymbol: end}, f.RNTI, f.Grant)
		if payload, ok := d.Decode(); ok {
			blocks = append(blocks, slices.Clone(payload))
		}
	}
	return blocks
}

func holds(blocks [][]byte, payload []byte) bool {
	return slices.ContainsFunc(blocks, func(b []byte) bool { return bytes.Equal(b, payload) })
}

func TestRecordedBlocks(t *testing.T) {
	enb.Each(t, 0.25, func(t *testing.T, r *enb.Recording) {
		for _, sent := range slices.Concat(r.Blocks, r.Pages, r.OtherPages) {
			if blocks := receive(r.Subframe(sent), r.Config, r.TDD, sent.Subframe, sent.RV); !holds(blocks, r.Bytes(sent)) {
				t.Errorf("%+v: got %x", sent, blocks)
			}
		}
	})
}

var echoes = []enb.Path{{Gain: 0.7, DopplerHz: 200}, {Gain: 0.5, DelaySeconds: 0.4e-6, DopplerHz: -150}, {Gain: 0.4, DelaySeconds: 2.6e-6, DopplerHz: 60}}

func TestAnyCellAndGrant(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	flip := func() bool { return rng.IntN(2) == 0 }
	for tried := 0; tried < 60; {
		c := frame.Config{
			PCI: phy.PCI(rng.IntN(frame.PCIs)), PRBs: frame.Bandwidths[rng.IntN(6)], Ports: 1 << rng.IntN(3), ExtendedPrefix: flip(), TDD: flip(),
			PHICH: frame.PHICH{Extended: flip(), Sixths: frame.PHICHSixths[rng.IntN(4)]},
		}
		s := mapper.Subframe{Number: rng.IntN(10), CFI: 1 + rng.IntN(3), TDD: frame.TDDConfig{Known: true, Assignment: rng.IntN(7), Special: rng.IntN(8)}}
		dci := pdcch.DCI{RNTI: frame.SIRNTI, Format: pdcch.Format(rng.IntN(2)), Grant: pdsch.Grant{
			Distributed: flip(), SecondGap: flip(), FirstVRB: 4 * rng.IntN(c.PRBs/4), VRBs: 4 + 4*rng.IntN(3), Bits: 144, RV: rng.IntN(4),
		}}
		if _, err := dci.Pack(c); err != nil {
			continue
		}
		air := enb.NewAir(c, (c.Subcarriers()/128+1)*128, 20, 1)
		air.Paths = echoes
		air.Start(s)
		payload := air.Payload(dci.Bits)
		if air.Control(pdcch.CommonCandidates[rng.IntN(6)], dci) != nil || air.CodedBits(dci.Grant) < 400 || air.Block(dci, payload) != nil {
			continue
		}
		if tried++; !holds(receive(air.Receive(s.Number), c, s.TDD, s.Number, dci.RV), payload) {
			t.Errorf("%+v %+v %+v is not decoded", c, s, dci)
		}
	}
}

// A link sends blocks on one grant in subframe 9.
type link struct {
	*enb.Air
	*pdsch.Decoder
	pdcch.DCI
	spoil func() // changes the mapper's grid
}

func newLink(c frame.Config, size int, snrDB float64, grant pdsch.Grant) *link {
	return &link{enb.NewAir(c, size, snrDB, 1), pdsch.NewDecoder(c), pdcch.DCI{RNTI: frame.SIRNTI, Grant: grant}, func() {}}
}

func (l *link) send(t testing.TB, payload []byte) {
	l.Start(mapper.Subframe{Number: 9, CFI: 2})
	if err := l.Block(l.DCI, payload); err != nil {
		t.Fatal(err)
	}
	l.spoil()
	l.Receive(9)
	l.load()
}

func (l *link) load() {
	g := l.Again(9)
	g.Estimate(frame.MaxSymbols)
	l.Load(g, pdsch.Place{Subframe: 9, FirstSymbol: 2, EndSymbol: frame.MaxSymbols}, l.RNTI, l.Grant)
}

// decoded returns how many of 50 blocks decode alone.
func (l *link) decoded(t *testing.T) (count int) {
	for range 50 {
		payload := l.Payload(l.Bits)
		l.send(t, payload)
		if got, ok := l.Decode(); ok && bytes.Equal(got, payload) {
			count++
		}
	}
	return count
}

func TestHardChannels(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	noise := func(amplitude float64) complex64 {
		return complex(float32(amplitude*rng.NormFloat64()), float32(amplitude*rng.NormFloat64()))
	}
	for name, change := range map[string]func(*link){
		"near the code's limit":                          func(l *link) { l.SNRdB, l.VRBs = -2.5, 18 },
		"a high rate at the carrier's edge, with echoes": func(l *link) { l.Paths, l.VRBs = echoes, 4 },
		"a train": func(l *link) {
			l.Paths = []enb.Path{{Gain: 0.7, DopplerHz: 500}, {Gain: 0.7, DelaySeconds: 1e-6, DopplerHz: -500}}
		},
		"CSI-RS of eight ports, boosted": func(l *link) {
			l.spoil = func() {
				for k := range l.Elements[0][9] {
					if k%6 == 2 || k%6 == 3 {
						l.Elements[0][9][k], l.Elements[0][10][k] = noise(2), noise(2)
					}
				}
			}
		},
		"a spur on a pilot's subcarrier": func(l *link) {
			l.spoil = func() {
				for _, row := range l.Elements[0] {
					row[28] += noise(40)
				}
			}
		},
		"a click": func(l *link) {
			l.spoil = func() {
				for k := range l.Elements[0][5] {
					l.Elements[0][5][k] += noise(5)
				}
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLink(enb.Cell(25, 2), 384, 20, pdsch.Grant{VRBs: 6, Bits: 904})
			if change(l); l.decoded(t) < 47 {
				t.Error("too few blocks decode")
			}
		})
	}
}

func TestPRBsOutsideThePassbandAreErased(t *testing.T) {
	if newLink(enb.Cell(25, 2), 128, 20, pdsch.Grant{VRBs: 15, Bits: 328}).decoded(t) < 50 {
		t.Error("a block that is half in sight does not decode")
	}
	if newLink(enb.Cell(25, 2), 128, 20, pdsch.Grant{VRBs: 4, Bits: 144}).decoded(t) > 0 {
		t.Error("a block out of sight decodes")
	}
}

func TestPRBsThatFoldInAtTheOtherEdgeAreRead(t *testing.T) {
	for centreBin, firstVRB := range map[int]int{-130: 0, 130: 19} {
		l := newLink(enb.Cell(25, 2), 384, 10, pdsch.Grant{FirstVRB: firstVRB, VRBs: 6, Bits: 328})
		if l.CentreBin, l.Folds = centreBin, true; l.decoded(t) < 49 {
			t.Errorf("centre at %d: the alias is not read", centreBin)
		}
		if l.Folds = false; l.decoded(t) > 0 || l.Again(9).Row(0)[12*firstVRB+36] != 0 {
			t.Errorf("centre at %d: noise is taken for an alias", centreBin)
		}
	}
}

// combined sends a payload, and returns what combining gives.
func (l *link) combined(t *testing.T, payload []byte, turn int) []byte {
	l.send(t, payload)
	got, _ := l.Combine(combine.Stream{Turn: int64(turn)})
	return got
}

func TestSegmentsThatTakeTurnsAddUp(t *testing.T) {
	l := newLink(enb.Cell(25, 2), 384, -12, pdsch.Grant{VRBs: 18, Bits: 904})
	segments, heard := [][]byte{l.Payload(904), l.Payload(904)}, [2]bool{}
	for i := 0; heard != [2]bool{true, true}; i++ {
		if l.RV = pdsch.ImpliedRV(i % 2); i == 22 {
			t.Fatalf("heard %v", heard)
		}
		if got := l.combined(t, segments[i/2%2], i/2); got != nil {
			if heard[i/2%2] = true; !bytes.Equal(got, segments[i/2%2]) {
				t.Fatalf("transmission %d gave %x", i, got)
			}
		}
	}
}

func TestOldWarningDoesNotComeBack(t *testing.T) {
	// At this rate RV 0 is mostly the block itself, in which the two warnings are alike.
	l := newLink(enb.Cell(15, 1), 256, -6, pdsch.Grant{VRBs: 5, Bits: 904})
	old := l.Payload(904)
	newer := slices.Clone(old)
	newer[2]++
	newer[20]++
	for i := range 80 {
		sent := old
		if i >= 30 {
			sent = newer
		}
		got := l.combined(t, sent, i)
		if got != nil && !bytes.Equal(got, sent) || got == nil && (i == 29 || i == 79) {
			t.Fatalf("transmission %d gave %x", i, got)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	l := newLink(enb.Cell(50, 2), 768, 15, pdsch.Grant{VRBs: 18, Bits: 904})
	l.send(b, l.Payload(904))
	for b.Loop() {
		l.load()
		l.Decode()
	}
}
