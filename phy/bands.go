package phy

import "slices"

// A Band is an NR operating band in FR1. Its frequencies are the downlink's.
type Band struct {
	Number        int
	LowHz, HighHz float64
	TDD           bool
	// SharedSpectrum marks an unlicensed band (TS 37.213).
	SharedSpectrum bool
	// WideChannels marks a band that takes the CORESET#0 tables for a minimum
	// channel bandwidth of 40 MHz (TS 38.101-1 Table 5.2-1, note 17).
	WideChannels bool

	raster []gscnRange
	narrow []gscnRange // for channels of 3 MHz
}

// commonBands are the bands most used for standalone NR, commonest first.
var commonBands = []int{78, 77, 41, 28, 1, 3, 71, 7, 25, 66, 48, 40, 5, 8, 20, 2, 79, 38}

// Bands returns every band, commonest first and then by number.
func Bands() []Band {
	rank := func(b Band) int {
		if i := slices.Index(commonBands, b.Number); i >= 0 {
			return i
		}
		return len(commonBands) + b.Number
	}
	return slices.SortedFunc(slices.Values(bandTable), func(a, b Band) int { return rank(a) - rank(b) })
}

// BandByNumber returns a band by its number: 78 for n78.
func BandByNumber(number int) (Band, bool) {
	i := slices.IndexFunc(bandTable, func(b Band) bool { return b.Number == number })
	if i < 0 {
		return Band{}, false
	}
	return bandTable[i], true
}

// BandsAt returns the bands whose downlink holds a frequency, commonest first.
func BandsAt(hz float64) []Band {
	return slices.DeleteFunc(Bands(), func(b Band) bool { return !b.Holds(hz) })
}

// Holds reports whether a frequency is in the band's downlink.
func (b Band) Holds(hz float64) bool { return hz >= b.LowHz && hz <= b.HighHz }

// MaxSSBs returns L_max, the number of SSB indexes in a half frame (TS 38.213 4.1).
func (b Band) MaxSSBs(pattern SSBPattern) int {
	if b.LowHz > 3e9 || pattern == CaseC && b.TDD && b.LowHz >= 1.88e9 {
		return 8
	}
	return 4
}
