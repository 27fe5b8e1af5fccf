package ssb

import (
	"testing"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/polar"
	"github.com/pwsrx/pwsrx/phy/vec"
)

func TestEachSSSPicksItsOwnGroup(t *testing.T) {
	for pci := range phy.PCI(Groups * Sectors) {
		var groups [Groups]complex64
		sss := SSS(pci)
		CorrelateSSS(&groups, &sss, Sector(pci))
		own := groups[pci/Sectors]
		groups[pci/Sectors] = 0
		// 17 is the bound for Gold sequences of length 127.
		if _, rival := vec.MaxPower(groups[:]); own != SyncLen || rival > 17*17 {
			t.Fatalf("PCI %d: %v with itself, and a power of %g with another", pci, own, rival)
		}
	}
}

func TestPayloadSurvivesTheBlock(t *testing.T) {
	decoder := polar.NewDecoder()
	for sfn := 0; sfn < phy.FramesPerCycle; sfn += 37 {
		pci, index := phy.PCI(sfn%1008), sfn%8
		sent := Payload{Message: [3]byte{0x01, byte(sfn), 0x04}, SecondHalf: sfn%3 == 0, KSSBHigh: sfn%5 == 0}.WithSFN(sfn)
		block := Block(pci, index, 8, sent)
		var llr [CodedBits]float32
		for i, at := range DataElements(pci) {
			x := block[at.Symbol][at.Subcarrier]
			llr[2*i], llr[2*i+1] = real(x), imag(x)
		}
		gold := Scrambler(pci, index)
		gold.Descramble(llr[:])
		if got, ok := Decode(decoder, &llr, pci, 1); !ok || got != sent || got.SFN() != sfn {
			t.Fatalf("got %+v, %v; want %+v", got, ok, sent)
		}
	}
}

func TestTheAllZeroWordIsNoMIB(t *testing.T) {
	var llr [CodedBits]float32
	for i := range llr {
		llr[i] = 1
	}
	if got, ok := Decode(polar.NewDecoder(), &llr, 1, 8); ok {
		t.Errorf("got %+v", got)
	}
}
