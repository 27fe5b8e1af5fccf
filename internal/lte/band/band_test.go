package band

import (
	"slices"
	"testing"
)

func TestChannelNumbersGoBothWays(t *testing.T) {
	for _, c := range []struct {
		earfcn, band int
		hz           float64
	}{
		{0, 1, 2110e6}, {599, 1, 2169.9e6}, {1575, 3, 1842.5e6}, {3100, 7, 2655e6}, {3800, 9, 1844.9e6}, {6300, 20, 806e6},
		{40620, 41, 2593e6}, {66886, 66, 2155e6}, {70686, 106, 938e6},
	} {
		hz, err := EARFCNHz(c.earfcn)
		b, _ := ByNumber(c.band)
		if earfcn, ok := b.EARFCN(c.hz + 20e3); err != nil || hz != c.hz || !ok || earfcn != c.earfcn {
			t.Errorf("%+v: got %v Hz (%v) and EARFCN %d", c, hz, err, earfcn)
		}
	}
	for _, earfcn := range []int{-1, 5000, 18000, 60305, 1 << 30} {
		if hz, err := EARFCNHz(earfcn); err == nil {
			t.Errorf("EARFCN %d gave %v Hz", earfcn, hz)
		}
	}
}

func TestNoTwoBandsShareAChannelNumber(t *testing.T) {
	for _, b := range All() {
		last, _ := b.EARFCN(b.HighHz - RasterHz)
		for _, earfcn := range []int{b.FirstEARFCN, last} {
			if owner, _ := ByEARFCN(earfcn); owner != b {
				t.Errorf("EARFCN %d of band %d is band %d's", earfcn, b.Number, owner.Number)
			}
		}
	}
}

func TestCommonestBandComesFirst(t *testing.T) {
	if got := At(1850e6); got[0].Number != 3 || len(got) != 3 {
		t.Errorf("got %+v", got)
	}
}

func TestRasterPointsKeepClearOfTheEdges(t *testing.T) {
	if got, want := RasterPoints(790e6, 791.95e6, 20), []float64{791.7e6, 791.8e6, 791.9e6}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	if got := RasterPoints(2139.95e6, 2141e6, 0); len(got) != 11 {
		t.Errorf("bands that overlap gave %v", got)
	}
}
