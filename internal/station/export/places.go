package export

import (
	"fmt"
	"math"
	"time"

	"github.com/pwsrx/pwsrx/internal/operator"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// longestHalt is the longest time between two positions that a drive's line joins.
const longestHalt = 5 * time.Minute

// A place is a feature that says where the receiver was. Its property "type" says which kind it is.
type place struct {
	Type     string `json:"type"`
	ID       string `json:"id,omitempty"`
	Geometry struct {
		Type        string `json:"type"`
		Coordinates any    `json:"coordinates"`
	} `json:"geometry"`
	Properties any `json:"properties"`
}

func newPlace(shape string, coordinates, properties any) place {
	p := place{Type: "Feature", Properties: properties}
	p.Geometry.Type, p.Geometry.Coordinates = shape, coordinates
	return p
}

// lonLat gives a position in GeoJSON's order.
func lonLat(position [2]float64) [2]float64 { return [2]float64{position[1], position[0]} }

// sightingPlaces returns a point for each sighting that has a position, with enough of its alert for a label.
func sightingPlaces(r store.Record) (places []place) {
	for i, s := range r.Sightings {
		if s.Position == nil {
			continue
		}
		p := newPlace("Point", lonLat(*s.Position), struct {
			Type   string `json:"type"`
			Key    string `json:"key"`
			ID     string `json:"id"`
			Origin string `json:"origin"`
			Test   bool   `json:"test"`
			Name   string `json:"name"`
			store.Sighting
		}{"sighting", r.Key, r.ID, r.Origin, r.Test, r.Name, s})
		p.ID = fmt.Sprintf("%s/%d", r.Key, i+1)
		places = append(places, p)
	}
	return places
}

// cellPlace returns the point at which a cell was heard best. That is not where it stands.
func cellPlace(c store.Cell) place {
	properties := map[string]any{
		"type": "cell", "origin": c.Origin, "station": c.Station, "pci": c.ID.PCI, "ssb_hz": c.ID.Hz,
		"snr_db": c.Best.SNRdB, "first_heard": c.FirstHeard, "last_heard": c.LastHeard,
	}
	if c.ID.RAT != "" {
		properties["rat"] = c.ID.RAT
	}
	if c.ID.Known() {
		properties["plmn"], properties["operator"], properties["nci"] = c.ID.PLMN, operator.Name(c.ID.PLMN), c.ID.Cell
	}
	return newPlace("Point", lonLat(*c.Best.Position), properties)
}

// drivePlaces returns a line for each unbroken part of a station's way. A station that stood still has none.
func drivePlaces(origin string, way []store.Position) (places []place) {
	for len(way) > 0 {
		line, n := [][2]float64{lonLat(way[0].Position)}, 1
		for ; n < len(way) && joins(way[n-1], way[n]); n++ {
			if way[n].Position != way[n-1].Position {
				line = append(line, lonLat(way[n].Position))
			}
		}
		if len(line) > 1 {
			places = append(places, newPlace("LineString", line, map[string]any{
				"type": "drive", "origin": origin, "station": way[0].Station, "start": way[0].Time, "end": way[n-1].Time,
			}))
		}
		way = way[n:]
	}
	return places
}

// joins is false across the antimeridian too, where a line would go round the world.
func joins(from, to store.Position) bool {
	return from.Station == to.Station && to.Time.Sub(from.Time) <= longestHalt && math.Abs(to.Position[1]-from.Position[1]) < 180
}
