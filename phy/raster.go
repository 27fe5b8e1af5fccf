package phy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// ARFCNHz returns the frequency of an NR-ARFCN (TS 38.104 Table 5.4.2.1-1).
func ARFCNHz(arfcn int) (float64, error) {
	const lastInFR1 = 875000 // 7125 MHz
	switch {
	case arfcn < 1 || arfcn > lastInFR1:
		return 0, fmt.Errorf("ARFCN %d is not in FR1: give one from 1 to %d", arfcn, lastInFR1)
	case arfcn < 600000:
		return 5e3 * float64(arfcn), nil
	}
	return 3e9 + 15e3*float64(arfcn-600000), nil
}

// GSCNHz returns the frequency of an SSB's subcarrier 120 (TS 38.104 Tables
// 5.4.3.1-1 to 5.4.3.1-3).
func GSCNHz(gscn int) (float64, error) {
	const lastInFR1 = 10363
	switch {
	case gscn >= 2 && gscn <= 7498:
		return 1200e3*float64((gscn+1)/3) + 50e3 + 100e3*float64((gscn+1)%3), nil
	case gscn >= 7499 && gscn <= lastInFR1:
		return 3e9 + 1.44e6*float64(gscn-7499), nil
	case gscn >= 26640 && gscn <= 31634, gscn >= 33802 && gscn <= 33804:
		return 600e3*float64((gscn-26637)/3) + 350e3 + 100e3*float64((gscn-26637)%3), nil
	case gscn == 41637:
		return 920.73e6, nil
	case gscn == 41638:
		return 921.45e6, nil
	}
	return 0, fmt.Errorf("GSCN %d is not in FR1: give one from 2 to %d, or one of a 3 MHz channel", gscn, lastInFR1)
}

// A RasterPoint is a place and a form in which a standalone cell may send its SSB.
type RasterPoint struct {
	GSCN    int
	Hz      float64
	Pattern SSBPattern
	Band    int // the commonest band that has this point
	MaxSSBs int // L_max
}

// RasterPoints returns the points from lowHz to highHz in one band, or in every
// band if band is 0. They are sorted by frequency, and then commonest first.
func RasterPoints(lowHz, highHz float64, band int) []RasterPoint {
	return pointsOf(lowHz, highHz, band, func(b Band) []gscnRange { return b.raster })
}

// NarrowRasterPoints is RasterPoints for the channels of under 5 MHz, which have
// a raster of their own. On all of it but GSCN 41638, only subcarriers 48 to 191
// of the SSB are sent (TS 38.211 7.4.3.1).
func NarrowRasterPoints(lowHz, highHz float64, band int) []RasterPoint {
	return pointsOf(lowHz, highHz, band, func(b Band) []gscnRange { return b.narrow })
}

// OnNarrowRaster reports whether an SSB's frequency is one of NarrowRasterPoints.
func OnNarrowRaster(ssbHz float64) bool {
	hz := math.Round(ssbHz)
	return len(NarrowRasterPoints(hz, hz, 0)) > 0
}

func pointsOf(lowHz, highHz float64, number int, rangesOf func(Band) []gscnRange) []RasterPoint {
	var points []RasterPoint
	seen := map[RasterPoint]bool{}
	for _, band := range Bands() {
		if number != 0 && band.Number != number || band.HighHz < lowHz || band.LowHz > highHz {
			continue
		}
		for _, r := range rangesOf(band) {
			for _, gscn := range r.all() {
				hz, err := GSCNHz(gscn)
				point := RasterPoint{GSCN: gscn, Hz: hz, Pattern: r.pattern, MaxSSBs: band.MaxSSBs(r.pattern)}
				if err == nil && hz >= lowHz && hz <= highHz && !seen[point] {
					seen[point] = true
					point.Band = band.Number
					points = append(points, point)
				}
			}
		}
	}
	slices.SortStableFunc(points, func(a, b RasterPoint) int { return cmp.Compare(a.Hz, b.Hz) })
	return points
}

// A gscnRange is a row of TS 38.104 Table 5.4.3.3-1: a range, or else a list.
type gscnRange struct {
	pattern           SSBPattern
	first, step, last int
	only              []int
}

func (r gscnRange) all() []int {
	if r.only != nil {
		return r.only
	}
	var all []int
	for gscn := r.first; gscn <= r.last; gscn += r.step {
		all = append(all, gscn)
	}
	return all
}
