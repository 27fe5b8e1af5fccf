package phy

import (
	"math"
	"slices"
	"testing"
)

func TestChannelNumbers(t *testing.T) {
	for arfcn, want := range map[int]float64{368410: 1842.05e6, 599999: 2999.995e6, 600000: 3e9, 641280: 3619.2e6, 0: 0, -1: 0, 2016667: 0} {
		if hz, err := ARFCNHz(arfcn); hz != want || (err != nil) != (want == 0) {
			t.Errorf("ARFCN %d: %v, %v; want %v", arfcn, hz, err, want)
		}
	}
	for gscn, want := range map[int]float64{
		2: 1.25e6, 4604: 1842.05e6, 5382: 2152.95e6, 7498: 2999.05e6, 7499: 3e9, 7929: 3619.2e6,
		26640: 0.95e6, 33802: 1433.25e6, 33804: 1433.75e6, 41637: 920.73e6, 1: 0, 22256: 0, math.MaxInt: 0,
	} {
		if hz, err := GSCNHz(gscn); hz != want || (err != nil) != (want == 0) {
			t.Errorf("GSCN %d: %v, %v; want %v", gscn, hz, err, want)
		}
	}
}

// The standard gives band edges and GSCNs in separate tables, so each checks the other.
func TestEverySSBLiesInsideItsBand(t *testing.T) {
	for _, band := range Bands() {
		wide := RasterPoints(0, math.Inf(1), band.Number)
		narrow := NarrowRasterPoints(0, math.Inf(1), band.Number)
		if len(wide)+len(narrow) == 0 {
			t.Errorf("n%d has no raster", band.Number)
		}
		for i, point := range slices.Concat(wide, narrow) {
			half := 120 * point.Pattern.SCS().Hz()
			if i >= len(wide) {
				half = 72 * point.Pattern.SCS().Hz()
			}
			if !band.Holds(point.Hz-half) || !band.Holds(point.Hz+half) {
				t.Errorf("n%d: %+v is outside", band.Number, point)
			}
		}
		if len(wide) > 0 && !band.SharedSpectrum && (wide[0].Hz > band.LowHz+10e6 || wide[len(wide)-1].Hz < band.HighHz-10e6) {
			t.Errorf("n%d: the raster stops short of an edge", band.Number)
		}
	}
}

func TestRasterPoints(t *testing.T) {
	for _, want := range [][]RasterPoint{
		{{7929, 3619.2e6, CaseC, 78, 8}},
		{{4604, 1842.05e6, CaseA, 3, 4}},
		{{5382, 2152.95e6, CaseA, 1, 4}, {5382, 2152.95e6, CaseB, 66, 4}},
		{{6312, 2524.95e6, CaseA, 41, 4}, {6312, 2524.95e6, CaseC, 41, 8}},
		{{3600, 1440.15e6, CaseC, 50, 4}, {3600, 1440.15e6, CaseA, 75, 4}},
	} {
		if got := RasterPoints(want[0].Hz-1, want[0].Hz+1, 0); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	if n := len(RasterPoints(0, 1e10, 78)); n != 341 {
		t.Errorf("n78 has %d points, want 341", n)
	}
	if RasterPoints(0, 1e10, 4) != nil || RasterPoints(math.NaN(), math.NaN(), 0) != nil {
		t.Error("points in a band that does not exist, or at no frequency")
	}
}
