package cbs

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
)

const earthRadiusM = 6371e3

// OnEarth reports whether point is a latitude and a longitude.
func OnEarth(point [2]float64) bool { return math.Abs(point[0]) <= 90 && math.Abs(point[1]) <= 180 }

// Contains reports whether point lies in any shape of area.
func Contains(area event.Area, point [2]float64) bool {
	return slices.ContainsFunc(area.Polygons, func(polygon [][2]float64) bool { return inPolygon(polygon, point) }) ||
		slices.ContainsFunc(area.Circles, func(c event.Circle) bool { return distanceM(point, [2]float64{c.Lat, c.Lon}) <= c.RadiusM })
}

// inPolygon counts the edges east of point. Longitudes are taken from the first
// corner, so that a polygon may cross the 180th meridian.
func inPolygon(polygon [][2]float64, point [2]float64) bool {
	east := func(p [2]float64) float64 { return math.Remainder(p[1]-polygon[0][1], 360) }
	inside := false
	for i, from := range polygon {
		to := polygon[(i+1)%len(polygon)]
		if (from[0] > point[0]) == (to[0] > point[0]) {
			continue
		}
		if east(point) < east(from)+(east(to)-east(from))*(point[0]-from[0])/(to[0]-from[0]) {
			inside = !inside
		}
	}
	return inside
}

// distanceM is the haversine formula.
func distanceM(a, b [2]float64) float64 {
	const radian = math.Pi / 180
	north, east := math.Sin((a[0]-b[0])*radian/2), math.Sin((a[1]-b[1])*radian/2)
	h := north*north + math.Cos(a[0]*radian)*math.Cos(b[0]*radian)*east*east
	return 2 * earthRadiusM * math.Asin(math.Sqrt(min(h, 1)))
}
