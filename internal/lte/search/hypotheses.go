package search

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// UsualDrift is the error of most crystals, 30 ppm, with a margin. MaxDrift is that of a dongle's.
	UsualDrift, MaxDrift = 32e-6, 125e-6
	// stepHz is the distance between hypotheses. Halfway between two, the correlation is 0.9 dB down.
	stepHz = frame.SpacingHz / 2
	// sightingHz is how far from a sighting its PSS may be.
	sightingHz = 13 * frame.SpacingHz
	// assumedHz stands for a centre that is unknown, in saying how far a crystal can move a carrier.
	assumedHz = 1e9
	// fewPoints are as many as can be searched deeply.
	fewPoints = 3
)

// A Hypothesis is a place where a carrier may be.
type Hypothesis struct {
	OffsetHz float64 // of its centre from the stream's
	Drift    float64 // the crystal's error that would put it there; 1e-6 is 1 ppm fast
}

// Scope says what a Planner looks for.
type Scope struct {
	// Points are the centres to try. nil means any in the stream.
	Points []float64
	// NearHz is a frequency that the user gave, or 0. A carrier is likelier to be centred there than on the stream's centre.
	NearHz float64
	// Drift is the likeliest error of the crystal. Others are searched around Stated.
	Drift, Stated float64
	// Doubtful is set for a stream whose centre may be wrong.
	Doubtful bool
	// Mirrored is set if I and Q are more likely swapped than not.
	Mirrored bool
	// Shallow leaves out the passes that add many half frames up.
	Shallow bool
	// Brief is for one step of a scan: only its start is surveyed, to keep up with the radio.
	Brief bool
	// Stopped, if set, reports that the run is over.
	Stopped func() bool
}

// Reach returns how far from the stream's centre a carrier's can be, with its PBCH still in the stream.
func Reach(t radio.Tuning) float64 {
	return max(t.RateHz-frame.CentralSubcarriers*frame.SpacingHz, 0) / 2
}

// hasCentre reports whether a stream's centre is known, and could be a radio's.
func hasCentre(t radio.Tuning) bool { return t.CentreHz > t.RateHz }

// likely returns hypotheses for the likeliest centres, with a crystal within spread
// of drift. Those are the scope's points if it has few, and else NearHz or the stream's centre.
func (s Scope) likely(t radio.Tuning, drift, spread float64) []Hypothesis {
	if !hasCentre(t) {
		all := around(radio.Tuning{CentreHz: assumedHz, RateHz: t.RateHz}, assumedHz, 0, spread)
		for i := range all {
			all[i].Drift = drift
		}
		return all
	}
	points := s.Points
	if points == nil || len(points) > fewPoints {
		points = []float64{band.Nearest(s.NearHz)}
		if math.Abs(points[0]-t.CentreHz) > Reach(t) {
			points[0] = band.Nearest(t.CentreHz)
		}
	}
	var all []Hypothesis
	for _, hz := range points {
		if s.Points == nil || slices.Contains(s.Points, hz) {
			all = append(all, around(t, hz, drift, spread)...)
		}
	}
	return all
}

// around returns the hypotheses in a stream for one centre, with a crystal within spread of drift.
func around(t radio.Tuning, hz, drift, spread float64) []Hypothesis {
	// Beyond LTE's highest band, the hypotheses would be countless.
	const highestHz = 6e9
	var all []Hypothesis
	steps := int(math.Round(spread * min(hz, highestHz) / stepHz))
	for step := -steps; step <= steps; step++ {
		h := Hypothesis{hz/(1+drift) - t.CentreHz + float64(step)*stepHz, drift - float64(step)*stepHz/hz}
		if math.Abs(h.OffsetHz) <= Reach(t) {
			all = append(all, h)
		}
	}
	return all
}

// near returns the hypotheses for a sighting. Over a few half frames drift hardly
// moves the PSS, and they are all frequencies, binHz apart. Over more, each needs
// its drift, which the raster gives.
func (s Scope) near(t radio.Tuning, offsetHz, binHz float64, halves int) (all []Hypothesis) {
	hz := (t.CentreHz + offsetHz) * (1 + s.Stated)
	if s.Points != nil && !slices.ContainsFunc(s.Points, func(point float64) bool { return math.Abs(point-hz) < sightingHz+MaxDrift*hz }) {
		return nil
	}
	if halves <= quickHalves || !hasCentre(t) {
		for at := offsetHz - sightingHz; at <= offsetHz+sightingHz; at += binHz {
			all = append(all, Hypothesis{at, s.Drift})
		}
		return all
	}
	// At least half the raster, so that no frequency is left out.
	spread := max(UsualDrift, band.RasterHz/2/hz)
	for point := band.Nearest(hz - sightingHz); point <= band.Nearest(hz+sightingHz); point += band.RasterHz {
		all = append(all, around(t, point, s.Stated, min(spread, MaxDrift))...)
	}
	return all
}
