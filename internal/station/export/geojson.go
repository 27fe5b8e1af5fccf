package export

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

type feature struct {
	Type       string       `json:"type"`
	ID         string       `json:"id"`
	Geometry   *geometry    `json:"geometry"` // null for an alert with no area
	Properties store.Record `json:"properties"`
}

type geometry struct {
	Type        string   `json:"type"`
	Coordinates [][]ring `json:"coordinates"`
}

// A ring is a closed line of [longitude, latitude].
type ring [][2]float64

// writeGeoJSON writes each alert and its sightings, and then the drive and the cells.
func writeGeoJSON(j *job) error {
	features := openArray(j.out, `{"type":"FeatureCollection","features":[`)
	for r, err := range j.records() {
		if err != nil {
			return err
		}
		if err := features.add(feature{Type: "Feature", ID: r.Key, Geometry: geometryOf(r.Area), Properties: r}); err != nil {
			return err
		}
		if err := addPlaces(features, sightingPlaces(r)); err != nil {
			return err
		}
	}
	if strings.TrimSpace(j.query.Text) == "" { // a search is for alerts alone
		survey, err := j.history.Survey(j.ctx, j.query)
		if err != nil {
			return err
		}
		places := drivePlaces(cmp.Or(j.query.Origin, j.history.Origin()), survey.Way)
		for _, c := range survey.Cells {
			places = append(places, cellPlace(c))
		}
		if err := addPlaces(features, places); err != nil {
			return err
		}
	}
	return features.close("]}")
}

func addPlaces(features *array, places []place) error {
	for _, p := range places {
		if err := features.add(p); err != nil {
			return err
		}
	}
	return nil
}

func geometryOf(area *event.Area) *geometry {
	if area == nil {
		return nil
	}
	outlines := slices.Clone(area.Polygons)
	for _, c := range area.Circles {
		outlines = append(outlines, outlineOf(c))
	}
	g := geometry{Type: "MultiPolygon"}
	for _, outline := range outlines {
		if points := closed(outline); points != nil {
			for _, part := range ringsOf(points) {
				g.Coordinates = append(g.Coordinates, []ring{part})
			}
		}
	}
	if g.Coordinates == nil {
		return nil
	}
	return &g
}

// closed returns a polygon that ends on its first point, or nil if it has too
// few points to enclose anything.
func closed(points [][2]float64) [][2]float64 {
	if len(points) > 0 && points[0] != points[len(points)-1] {
		points = append(slices.Clone(points), points[0])
	}
	if len(points) < 4 {
		return nil
	}
	return points
}

// ringsOf returns the parts of an outline on each side of the antimeridian, turning
// counterclockwise (RFC 7946 3.1.6). Each edge goes the short way round the world.
func ringsOf(points [][2]float64) []ring {
	r, latitudes := make(ring, len(points)), 0.0
	for i, p := range points {
		r[i], latitudes = [2]float64{p[1], p[0]}, latitudes+p[0]
		if i > 0 {
			r[i][0] -= 360 * math.Round((p[1]-r[i-1][0])/360)
		}
	}
	if first, last := r[0], r[len(r)-1]; first != last { // it goes round a pole
		pole := math.Copysign(90, latitudes)
		r = append(r, [2]float64{last[0], pole}, [2]float64{first[0], pole}, first)
	}
	if west, east := r.span(); east-west > 2*360 { // a spiral has no inside to cut
		r = r[:len(points)]
		for i, p := range points {
			r[i][0] = p[1]
		}
	}
	if r.twiceArea() < 0 {
		slices.Reverse(r)
	}
	return withinWorld(r)
}

// twiceArea is negative for a ring that turns clockwise.
func (r ring) twiceArea() (sum float64) {
	for i, p := range r[1:] {
		sum += r[i][0]*p[1] - p[0]*r[i][1]
	}
	return sum
}

// outlineOf stands in for a circle, which GeoJSON lacks.
func outlineOf(c event.Circle) [][2]float64 {
	const (
		corners      = 64
		earthRadiusM = 6371008.8
		degree       = math.Pi / 180
	)
	sinLat, cosLat := math.Sincos(c.Lat * degree)
	sinArc, cosArc := math.Sincos(c.RadiusM / earthRadiusM)
	round := func(radians float64) float64 { return math.Round(radians/degree*1e6) / 1e6 }
	points := make([][2]float64, corners)
	for i := range points {
		east, north := math.Sincos(2 * math.Pi * float64(i) / corners)
		sinTo := max(-1, min(1, sinLat*cosArc+cosLat*sinArc*north))
		points[i] = [2]float64{round(math.Asin(sinTo)), round(c.Lon*degree + math.Atan2(east*sinArc*cosLat, cosArc-sinLat*sinTo))}
	}
	return points
}
