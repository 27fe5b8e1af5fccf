package iqfile

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/internal/units"
)

var namePatterns = sync.OnceValue(func() (p struct{ gqrx, quantity, date *regexp.Regexp }) {
	p.gqrx = regexp.MustCompile(`gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc`)
	// Digits in groups of three; or a whole part and a mark, if any, and the rest of a number.
	p.quantity = regexp.MustCompile(`(?:([1-9]\d{0,2}(?:[_,]\d{3}){2,3}|\d,\d{3}\.\d+)|(?:(\d+)([_,p]))?(\d+(?:\.\d+)?(?:e\d+)?)) ?([kmg]?)(hz|sps)`)
	p.date = regexp.MustCompile(`(?:^|\D)(\d{4})-?(\d\d)-?(\d\d)[t_ -]?(\d\d)[-_:.]?(\d\d)[-_:.]?(\d\d)(?:[._](\d{3}))?((?:z|[_ -]?utc)(?:[^a-z]|$))?`)
	return p
})

// What a name's numbers are likely to be. A smaller frequency is likelier to be a bandwidth or a subcarrier spacing.
const (
	minCentreInNameHz, maxCentreInNameHz = 400e6, 8e9
	minRateInNameHz, maxRateInNameHz     = 1.9e6, 250e6
)

// FromName returns what a file's name says of its samples:
//
//	gqrx_20261201_101500_2152680000_7680000_fc.raw
//	SDRSharp_20261201_101500Z_2152680kHz_IQ.wav
//	baseband_2152680000Hz_10-15-00_01-12-2026.wav
//	HackRF-20261201_101500-2_153GHz-7_68MSps-7_68MHz.complex16s
//	cell_2152.68MHz_7.68Msps.cs16
func FromName(name string) *Header {
	h := &Header{Channels: 1}
	name = strings.ToLower(WithoutPacking(name))
	h.Encoding, _ = ParseEncoding(strings.TrimPrefix(filepath.Ext(name), "."))
	// Most names say nothing, and need not wait for the patterns to be compiled.
	if strings.Contains(name, "20") {
		h.Time = dateInName(name)
	}
	if !strings.Contains(name, "gqrx") && !strings.Contains(name, "hz") && !strings.Contains(name, "sps") {
		return h
	}
	if match := namePatterns().gqrx.FindStringSubmatch(name); match != nil {
		h.CentreHz, _ = units.ParseHz(match[1])
		h.RateHz, _ = units.ParseHz(match[2])
		h.Encoding = CF32
		return h
	}
	for _, at := range namePatterns().quantity.FindAllStringSubmatchIndex(name, -1) {
		isRate := strings.HasSuffix(name[:at[1]], "sps")
		switch hz, other := readQuantity(name, at, isRate); {
		case isRate && other != 0:
			h.RateHz, h.NameRatesHz = 0, [2]float64{other, hz}
		case isRate:
			h.RateHz = hz
		case other != 0:
			h.notice("file-centre", "the file's name may mean %s or %s, so its centre is taken as unknown; give it with --freq", units.FormatHz(hz), units.FormatHz(other))
		case hz >= minCentreInNameHz:
			h.CentreHz = hz
		}
	}
	return h
}

// readQuantity reads a match of the quantity pattern. An underscore may be a decimal mark, as in
// 7_68MSps, or only part two numbers, as in take_3_250Msps. If both are likely, other is the second reading.
func readQuantity(name string, at []int, isRate bool) (hz, other float64) {
	group := func(n int) string { return name[max(at[2*n], 0):max(at[2*n+1], 0)] }
	whole, mark, tail, prefix := group(2), group(3), group(4), group(5)
	apart, _ := units.ParseHz(group(1) + tail + prefix)
	joined, _ := units.ParseHz(whole + "." + tail + prefix)
	likely := func(hz float64) bool {
		if isRate {
			return hz >= minRateInNameHz && hz <= maxRateInNameHz
		}
		return hz >= minCentreInNameHz && hz <= maxCentreInNameHz
	}
	before := name[max(at[0]-1, 0):at[0]]
	switch thousands, _ := units.ParseHz(whole + tail + prefix); {
	case mark == "" || joined == 0:
		return apart, 0
	case len(tail) == 3 && len(whole) <= 3 && !likely(joined) && !likely(apart) && likely(thousands):
		return thousands, 0
	case mark != "_":
		return joined, 0
	case !likely(joined) || whole[0] == '0' && len(whole) > 1:
		return apart, 0
	case !likely(apart) || tail[0] == '0' || isRate && math.Mod(joined, 960e3) == 0: // as the rates of NR and LTE are
		return joined, 0
	case before >= "a" && before <= "z" || isRate && strings.HasSuffix(tail, "0"): // n78_25Msps, take_2_20Msps
		return apart, 0
	case prefix == "g" || before == "-" && strings.HasPrefix(name[at[1]:], "-"): // Universal Radio Hacker parts its fields with hyphens
		return joined, 0
	}
	return joined, apart
}

// dateInName returns the time in a name, if that is known to be UTC.
func dateInName(name string) time.Time {
	match := namePatterns().date.FindStringSubmatch(name)
	if match == nil {
		return time.Time{}
	}
	stated := match[8] != "" && !strings.HasPrefix(name, "hackrf_") // hackrf_transfer puts a Z after local time
	sdrangel := strings.Contains(match[0], fmt.Sprintf("-%st%s_%s_%s_", match[3], match[4], match[5], match[6])) && match[7] != ""
	gqrx := strings.Contains(name, "gqrx_"+match[1])
	if !stated && !sdrangel && !gqrx {
		return time.Time{}
	}
	var n [8]int
	for i := 1; i < len(n); i++ {
		n[i], _ = strconv.Atoi(match[i])
	}
	if gqrx {
		n[7] = 0 // what follows the seconds is the frequency
	}
	return utcDate(n[1], n[2], n[3], n[4], n[5], n[6], n[7])
}

// utcDate returns zero for a time that no calendar has.
func utcDate(year, month, day, hour, minute, second, millisecond int) time.Time {
	t := time.Date(year, time.Month(month), day, hour, minute, second, millisecond*1e6, time.UTC)
	if int(t.Month()) != month || t.Day() != day || t.Minute() != minute || t.Second() != second {
		return time.Time{}
	}
	return t
}
