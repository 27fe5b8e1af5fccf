package steer

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	carrierReachHz = 50e6 // half of the widest carrier
	// scanRateHz is the fastest that a search keeps up with.
	scanRateHz = 23.04e6
)

// A Raster says where the cells of a technology can be.
type Raster struct {
	RAT cellid.RAT
	// Bands returns every band, commonest first. A scan with no settings takes the first Common of them.
	Bands  func() []Band
	Common int
	// Points returns those from lowHz to highHz in one band, or in every band if it is 0.
	Points func(lowHz, highHz float64, band int) []Point
}

// A Band is the downlink of an operating band.
type Band struct {
	RAT    cellid.RAT
	Number int
	Span
}

// A Point is a place where a cell may send its synchronisation signals and its MIB.
type Point struct {
	RAT             cellid.RAT
	Hz, HalfWidthHz float64
}

// Target says where to look. The zero value means the common bands.
type Target struct {
	// NearHz is a frequency within a carrier, and SSBHz that of an NR cell's SSB.
	NearHz, SSBHz float64
	Bands         []Band
}

// A sweep covers one band, or the surroundings of a frequency.
type sweep struct {
	band   Band
	nearHz float64
	steps  []step
}

// A step of a sweep is one tuning, and the points that it holds whole.
type step struct {
	tuning radio.Tuning
	points []Point
}

func plan(t Target, rasters []Raster, limits radio.Limits) ([]sweep, error) {
	var names []string
	for _, r := range rasters {
		names = append(names, r.RAT.Name())
	}
	if hz := cmp.Or(t.SSBHz, t.NearHz); hz > 0 {
		if s := nearSweep(t, rasters, limits); len(s.steps) > 0 {
			return []sweep{s}, nil
		}
		return nil, fmt.Errorf("no %s downlink band that this radio can receive lies at %s; give a cell's downlink frequency, or a band with --band",
			strings.Join(names, " or "), units.FormatHz(hz))
	}
	if sweeps := bandSweeps(rasters, t.Bands, limits); len(sweeps) > 0 {
		return sweeps, nil
	}
	return nil, errors.New("this radio cannot tune to that band or is too narrow for its cells, or it is no band of " + strings.Join(names, " or ") + "; try another --band")
}

// nearSweep covers a frequency's surroundings, the nearest step first.
func nearSweep(t Target, rasters []Raster, limits radio.Limits) sweep {
	s, reach := sweep{nearHz: t.NearHz}, carrierReachHz
	if t.SSBHz > 0 {
		s.nearHz, reach = t.SSBHz, 1
	}
	var points []Point
	for _, r := range rasters {
		if t.SSBHz > 0 && r.RAT != cellid.NR {
			continue
		}
		if len(t.Bands) == 0 {
			points = append(points, r.Points(s.nearHz-reach, s.nearHz+reach, 0)...)
		}
		for _, band := range t.Bands {
			if band.RAT == r.RAT {
				s.band, points = band, append(points, r.Points(s.nearHz-reach, s.nearHz+reach, band.Number)...)
			}
		}
	}
	s.steps = steps(points, limits)
	slices.SortStableFunc(s.steps, func(a, b step) int { return cmp.Compare(a.distanceHz(s.nearHz), b.distanceHz(s.nearHz)) })
	return s
}

// distanceHz returns how far a frequency is from the step's nearest point.
func (s step) distanceHz(hz float64) float64 {
	nearest := math.Inf(1)
	for _, p := range s.points {
		nearest = min(nearest, math.Abs(p.Hz-hz))
	}
	return nearest
}

// bandSweeps covers some bands or, given none, the common ones. Each sweep also
// takes the points that the other bands have in its span, so that no spectrum is swept twice.
func bandSweeps(rasters []Raster, bands []Band, limits radio.Limits) (sweeps []sweep) {
	if len(bands) == 0 {
		bands = commonBands(rasters)
	}
	swept := map[Point]bool{}
	for _, band := range bands {
		var fresh []Point
		for _, other := range bands {
			i := slices.IndexFunc(rasters, func(r Raster) bool { return r.RAT == other.RAT })
			if i < 0 || other.HighHz < band.LowHz || other.LowHz > band.HighHz {
				continue
			}
			for _, point := range rasters[i].Points(band.LowHz, band.HighHz, other.Number) {
				if !swept[point] {
					swept[point], fresh = true, append(fresh, point)
				}
			}
		}
		if s := (sweep{band: band, steps: steps(fresh, limits)}); len(s.steps) > 0 {
			sweeps = append(sweeps, s)
		}
	}
	return sweeps
}

// commonBands lets the technologies take turns, each from its commonest band down.
func commonBands(rasters []Raster) (bands []Band) {
	var lists [][]Band
	most := 0
	for _, r := range rasters {
		lists, most = append(lists, r.Bands()[:r.Common]), max(most, r.Common)
	}
	for rank := range most {
		for _, list := range lists {
			if rank < len(list) {
				bands = append(bands, list[rank])
			}
		}
	}
	return bands
}

// steps covers the points that the radio can reach and hold, from the lowest up.
func steps(points []Point, limits radio.Limits) (all []step) {
	rate, usableHz := widest(limits)
	points = slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return p.Hz < limits.MinHz || p.Hz > limits.MaxHz || 2*p.HalfWidthHz > rate })
	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(a.Hz-a.HalfWidthHz, b.Hz-b.HalfWidthHz) })
	for len(points) > 0 {
		held := Span{points[0].Hz - points[0].HalfWidthHz, points[0].Hz + points[0].HalfWidthHz}
		var inside, rest []Point
		for i, p := range points {
			if high := p.Hz + p.HalfWidthHz; i == 0 || high-held.LowHz <= usableHz {
				inside, held.HighHz = append(inside, p), max(held.HighHz, high)
			} else {
				rest = append(rest, p)
			}
		}
		all, points = append(all, step{radio.Tuning{CentreHz: held.centreHz(), RateHz: rate, FilterHz: rate}, inside}), rest
	}
	return all
}
