package export

import (
	"math"
	"testing"

	"github.com/pwsrx/pwsrx/event"
)

// squareDegrees fails unless each ring is closed, counterclockwise and within ±180°.
func squareDegrees(t *testing.T, g *geometry) (total float64) {
	t.Helper()
	for _, polygon := range g.Coordinates {
		r := polygon[0]
		if west, east := r.span(); west < -180 || east > 180 || r[0] != r[len(r)-1] || len(r) < 4 || r.twiceArea() <= 0 {
			t.Errorf("ring %v", r)
		}
		total += r.twiceArea() / 2
	}
	return total
}

func TestAnAreaIsCutAtTheAntimeridian(t *testing.T) {
	for name, c := range map[string]struct {
		polygon [][2]float64
		parts   int
		area    float64
	}{
		"a box from the west":   {[][2]float64{{-17, 179}, {-17, -179}, {-16, -179}, {-16, 179}}, 2, 2},
		"a box from the east":   {[][2]float64{{-17, -179}, {-17, 179}, {-16, 179}, {-16, -179}}, 2, 2},
		"a box that ends on it": {[][2]float64{{0, -180}, {0, 179}, {1, 179}, {1, -180}}, 1, 1},
		"a fork across it":      {[][2]float64{{0, 178}, {0, -179}, {1, -179}, {1, 179}, {2, 179}, {2, -179}, {3, -179}, {3, 178}}, 3, 7},
		"a cap round the pole":  {[][2]float64{{-80, 10}, {-80, 130}, {-80, -110}}, 2, 3600},
	} {
		g := geometryOf(&event.Area{Polygons: [][][2]float64{c.polygon}})
		if area := squareDegrees(t, g); len(g.Coordinates) != c.parts || math.Abs(area-c.area) > 1e-6 {
			t.Errorf("%s: %g square degrees in %v", name, area, g.Coordinates)
		}
	}
	circleAt := func(lon float64) *geometry {
		return geometryOf(&event.Area{Circles: []event.Circle{{Lat: -17, Lon: lon, RadiusM: 50e3}}})
	}
	if cut := circleAt(179.9); len(cut.Coordinates) != 2 || math.Abs(squareDegrees(t, cut)-squareDegrees(t, circleAt(0))) > 1e-5 {
		t.Errorf("a circle: %v", cut.Coordinates)
	}
}

func FuzzAnyPolygonStaysOnEarth(f *testing.F) {
	f.Add([]byte{0, 250, 9, 5, 0, 5, 9, 250})
	f.Add([]byte{1, 0, 2, 90, 3, 180, 4, 10, 5, 100, 6, 190, 7, 20, 8, 110, 9, 200})
	f.Fuzz(func(t *testing.T, data []byte) {
		var polygon [][2]float64
		for ; len(data) >= 2; data = data[2:] {
			polygon = append(polygon, [2]float64{float64(data[0])*180/256 - 90, float64(data[1])*360/256 - 180})
		}
		if g := geometryOf(&event.Area{Polygons: [][][2]float64{polygon}}); g != nil {
			for _, part := range g.Coordinates {
				if west, east := part[0].span(); !(west >= -180 && east <= 180) || len(part[0]) < 4 {
					t.Errorf("%v gave %v", polygon, part)
				}
			}
		}
	})
}
