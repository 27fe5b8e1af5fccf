package station

import (
	"math"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	// A track gains a point once the station has moved by more than a GPS wanders, and
	// at most each trackPeriod, which bounds its writes.
	trackStepM  = 100
	trackPeriod = 10 * time.Second
)

// A track thins the positions of a station.
type track struct {
	last *[2]float64
	at   time.Time
}

// note returns the note of a position, or nil if it adds little.
func (t *track) note(at store.Stamp, position *[2]float64) store.Note {
	if position == nil || t.last != nil && (at.Time.Sub(t.at).Abs() < trackPeriod || distanceM(*t.last, *position) < trackStepM) {
		return nil
	}
	t.last, t.at = position, at.Time
	return store.PositionNote(at, *position)
}

// distanceM takes the earth for flat, which it is over a track's step.
func distanceM(a, b [2]float64) float64 {
	const metresPerDegree = 111_195
	return metresPerDegree * math.Hypot(a[0]-b[0], math.Remainder(a[1]-b[1], 360)*math.Cos(a[0]*math.Pi/180))
}
