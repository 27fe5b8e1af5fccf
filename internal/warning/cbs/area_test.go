package cbs

import (
	"encoding/hex"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
)

var testArea = event.Area{
	Polygons: [][][2]float64{{{35.3, -97.6}, {35.42, -97.58}, {35.45, -97.35}, {35.28, -97.33}, {35.3, -97.6}}},
	Circles:  []event.Circle{{Lat: -33.9, Lon: 151.2, RadiusM: 5000}},
	MaxWaitS: new(12),
}

func testAreaOctets(t testing.TB) []byte {
	t.Helper()
	octets, err := EncodeArea(testArea)
	if err != nil {
		t.Fatal(err)
	}
	return octets
}

func TestAreaLayout(t *testing.T) {
	// A circle of 10 octets: three quarters of the way north and east, 64/64 km.
	octets, _ := hex.DecodeString("3028" + "c00003000000" + "0040")
	want := []event.Circle{{Lat: 45, Lon: 90, RadiusM: 1000}}
	if got, defects := DecodeArea(octets); defects != nil || !slices.Equal(got.Circles, want) {
		t.Errorf("read %+v, %v", got, defects)
	}
}

func TestAreaRoundTrip(t *testing.T) {
	octets := testAreaOctets(t)
	for name, form := range map[string][]byte{
		"bare":          octets,
		"padded":        slices.Concat(octets, []byte{0, 0, 0}),
		"with a length": slices.Concat([]byte{byte(len(octets)), 0}, octets),
	} {
		got, defects := DecodeArea(form)
		if defects != nil || *got.MaxWaitS != 12 || len(got.Polygons[0]) != 5 || got.Circles[0].RadiusM != 5000 {
			t.Fatalf("%s: read %+v, %v", name, got, defects)
		}
		for i, point := range got.Polygons[0] {
			if off := distanceM(point, testArea.Polygons[0][i]); off > 10 {
				t.Errorf("%s: point %d is %.0f m off", name, i, off)
			}
		}
	}
}

func TestMalformedAreaKeepsWhatCanBeRead(t *testing.T) {
	octets := testAreaOctets(t)
	got, defects := DecodeArea(octets[:len(octets)-1])
	if len(got.Polygons) != 1 || len(got.Circles) != 0 || !slices.Equal(codes(defects), []string{AreaMalformed}) {
		t.Errorf("cut short: read %+v, %v", got, defects)
	}
	got, defects = DecodeArea(slices.Concat([]byte{0x90, 0x0C, 0xFF}, octets))
	if len(got.Circles) != 1 || len(defects) != 1 {
		t.Errorf("behind an unknown tag: read %+v, %v", got, defects)
	}
}

func TestEncodeAreaRefuses(t *testing.T) {
	for _, area := range []event.Area{
		{Polygons: [][][2]float64{{{1, 1}, {2, 2}}}},
		{Circles: []event.Circle{{Lat: 91}}},
		{Circles: []event.Circle{{Lon: math.NaN()}}},
		{Circles: []event.Circle{{RadiusM: -100}}},
		{MaxWaitS: new(256)},
	} {
		if _, err := EncodeArea(area); err == nil {
			t.Errorf("%+v was accepted", area)
		}
	}
}

func TestContains(t *testing.T) {
	area := testArea
	area.Polygons = append(slices.Clone(area.Polygons), [][2]float64{{-16, 179}, {-16, -179}, {-18, -179}, {-18, 179}})
	for point, want := range map[[2]float64]bool{
		{35.35, -97.45}: true, {35.35, -97.7}: false, {35.5, -97.45}: false,
		{-33.94, 151.2}: true, {-33.95, 151.2}: false,
		{-17, 179.9}: true, {-17, -179.5}: true, {-17, 0}: false, {-17, -1}: false,
	} {
		if Contains(area, point) != want {
			t.Errorf("%v inside: want %v", point, want)
		}
	}
}

func TestTrigger(t *testing.T) {
	want := Trigger{SharedArea: true, Warnings: []Reference{{4370, 1234}, {4375, 0x4011}}}
	data, err := EncodeTrigger(want)
	if got, defects := DecodeTrigger(data); err != nil || defects != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, %v, %v", got, defects, err)
	}
	if head := hex.EncodeToString(data[:7]); head != "01"+"2140"+"111204d2" {
		t.Errorf("it opens with %s", head)
	}
	data[pageStride] = 7
	if got, defects := DecodeTrigger(data); len(got.Warnings) != 1 || !slices.Equal(codes(defects), []string{TriggerMalformed}) {
		t.Errorf("cut short: read %+v, %v", got, defects)
	}
}

func FuzzArea(f *testing.F) {
	f.Add(testAreaOctets(f))
	f.Fuzz(func(t *testing.T, octets []byte) {
		area, _ := DecodeArea(octets)
		if area == nil {
			return
		}
		Contains(*area, [2]float64{10, 20})
		again, err := EncodeArea(*area)
		if back, _ := DecodeArea(again); err != nil || !reflect.DeepEqual(back, area) {
			t.Fatalf("%+v came back as %+v, %v", area, back, err)
		}
	})
}
