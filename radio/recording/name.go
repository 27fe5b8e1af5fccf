package recording

import (
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/pwsrx/pwsrx/internal/units"

	"github.com/pwsrx/pwsrx/internal/iqfile"
)

var namePatterns = sync.OnceValue(func() (p struct{ gqrx, quantity *regexp.Regexp }) {
	p.gqrx = regexp.MustCompile(`gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc`)
	p.quantity = regexp.MustCompile(`(\d+(?:\.\d+)?(?:e\d+)? ?[kmg]?)(hz|sps)`)
	return p
})

// A smaller frequency in a file's name is likelier to be a bandwidth or a subcarrier spacing.
const minCentreInNameHz = 400e6

// fromName returns what a file's name says of its samples:
//
//	gqrx_20261201_101500_2152680000_7680000_fc.raw
//	HackRF_20261201_101500Z_2152680kHz_IQ.wav
//	baseband_2152680000Hz_10-15-00_01-12-2026.wav
//	cell_2152.68MHz_7.68Msps.cs16
func fromName(name string) *dataset {
	d := &dataset{channels: 1, captures: []capture{{}}}
	name = strings.ToLower(iqfile.WithoutPacking(name))
	if e, err := parseEncoding(strings.TrimPrefix(filepath.Ext(name), ".")); err == nil {
		d.encoding = e
	}
	if !strings.Contains(name, "gqrx") && !strings.Contains(name, "hz") && !strings.Contains(name, "sps") {
		return d
	}
	if match := namePatterns().gqrx.FindStringSubmatch(name); match != nil {
		d.captures[0].centreHz, _ = units.ParseHz(match[1])
		d.rateHz, _ = units.ParseHz(match[2])
		d.datatype = cf32.String()
		return d
	}
	for _, match := range namePatterns().quantity.FindAllStringSubmatch(name, -1) {
		hz, _ := units.ParseHz(match[1])
		if match[2] == "sps" {
			d.rateHz = hz
		} else if hz >= minCentreInNameHz {
			d.captures[0].centreHz = hz
		}
	}
	return d
}
