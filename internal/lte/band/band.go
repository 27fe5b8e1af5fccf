// Package band knows LTE's operating bands and its channel raster (TS 36.101 5.5 and 5.7).
package band

import (
	"fmt"
	"math"
	"slices"
)

// RasterHz is the channel raster: a carrier's centre is a multiple of it (TS 36.101 5.7.2).
const RasterHz = 100e3

// edgeHz is half the narrowest channel: no centre lies nearer to a band's edge (Table 5.7.3-1, note 1).
const edgeHz = 700e3

// A Band is an LTE operating band. Its frequencies and channel numbers are the downlink's.
type Band struct {
	Number        int
	LowHz, HighHz float64
	FirstEARFCN   int // that of LowHz
	TDD           bool
}

// Common is how many of All are ranked by their use.
const Common = len(common)

// common are the bands with the most networks, commonest first.
var common = [...]int{3, 20, 7, 1, 28, 8, 2, 66, 12, 5, 13, 41, 40, 71, 38, 25, 26, 4, 14, 19, 18, 39, 48, 42}

// All returns every band, commonest first and then by number.
func All() []Band {
	rank := func(b Band) int {
		if i := slices.Index(common[:], b.Number); i >= 0 {
			return i
		}
		return len(common) + b.Number
	}
	return slices.SortedFunc(slices.Values(table), func(a, b Band) int { return rank(a) - rank(b) })
}

// ByNumber returns a band by its number.
func ByNumber(number int) (Band, bool) {
	return first(func(b Band) bool { return b.Number == number })
}

// ByEARFCN returns the band that a downlink channel number belongs to.
func ByEARFCN(earfcn int) (Band, bool) {
	return first(func(b Band) bool {
		return earfcn >= b.FirstEARFCN && earfcn < b.FirstEARFCN+b.channelsTo(b.HighHz)
	})
}

func first(wanted func(Band) bool) (Band, bool) {
	i := slices.IndexFunc(table, wanted)
	if i < 0 {
		return Band{}, false
	}
	return table[i], true
}

// At returns the bands whose downlink holds a frequency, commonest first.
func At(hz float64) []Band {
	return slices.DeleteFunc(All(), func(b Band) bool { return !b.Holds(hz) })
}

// Holds reports whether a frequency is in the band's downlink.
func (b Band) Holds(hz float64) bool { return hz >= b.LowHz && hz < b.HighHz }

func (b Band) channelsTo(hz float64) int { return int(math.Round((hz - b.LowHz) / RasterHz)) }

// EARFCN returns the band's channel number for the raster point nearest to a frequency.
func (b Band) EARFCN(hz float64) (int, bool) {
	if !b.Holds(Nearest(hz)) {
		return 0, false
	}
	return b.FirstEARFCN + b.channelsTo(hz), true
}

// EARFCNHz returns the carrier's centre for a downlink channel number.
func EARFCNHz(earfcn int) (float64, error) {
	b, ok := ByEARFCN(earfcn)
	if !ok {
		return 0, fmt.Errorf("EARFCN %d is in no LTE band's downlink; give the downlink's number, such as 1575 or 6300", earfcn)
	}
	return b.LowHz + float64(earfcn-b.FirstEARFCN)*RasterHz, nil
}

// Nearest returns the raster point nearest to a frequency.
func Nearest(hz float64) float64 { return math.Round(hz/RasterHz) * RasterHz }

// RasterPoints returns the centres from lowHz to highHz that a carrier can have
// in a band, or in any band if number is 0. They ascend.
func RasterPoints(lowHz, highHz float64, number int) []float64 {
	var points []float64
	for _, b := range table {
		if number != 0 && b.Number != number {
			continue
		}
		for hz := math.Ceil(max(lowHz, b.LowHz+edgeHz)/RasterHz) * RasterHz; hz <= min(highHz, b.HighHz-edgeHz); hz += RasterHz {
			points = append(points, hz)
		}
	}
	slices.Sort(points)
	return slices.Compact(points)
}
