// Package enb gives tests single subframes of LTE cells, with known timing: those of
// srsENB's recordings in testdata/recordings/lte, and those of the mapper through a channel.
package enb

import (
	"encoding/hex"
	"math"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/grid"
	"github.com/pwsrx/pwsrx/internal/testkit/recorded"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/radio"
)

// Names are the recordings that have samples.
var Names = []string{"srsenb-fdd6-extcp", "srsenb-fdd25-etws", "srsenb-tdd75-mixed", "srsenb-fdd100-loaded"}

// Sent is a transport block or a page that the eNB logged.
type Sent struct {
	Kind                      string // "sib1" or "si"; empty for a page
	SFN                       int
	Subframe                  int     `json:"slot"`
	T                         float64 // seconds to the start of the subframe, to 10 µs
	Payload                   int     // an index into Payloads
	Hex                       string  // of a page
	DCI                       string
	Distributed               bool
	RV, CFI, Level, CCE, PRBs int
}

// Truth is what a truth file says.
type Truth struct {
	PCI         phy.PCI
	PRBs, Ports int
	Duplex      string
	SSSPower    float64 `json:"sss_re_power"` // of one resource element, in the samples' steps
	Prefix      string  `json:"cyclic_prefix"`
	TDDConfig   struct {
		Assignment int `json:"subframe_assignment"`
		Special    int `json:"special_subframe"`
	} `json:"tdd_config"`
	MIB struct {
		Duration string `json:"phich_duration"`
		Resource string `json:"phich_resource"`
	}
	Payloads   []string
	Blocks     []Sent
	Pages      []Sent `json:"short_messages"`
	OtherPages []Sent `json:"other_pages"`
}

// A Recording is the start of one, with its Truth cut to match.
type Recording struct {
	Truth
	Config frame.Config
	TDD    frame.TDDConfig
	Tuning radio.Tuning
	Raw    []byte // radio.CI8

	grid  *grid.Grid
	start float64 // the sample at which the first block's subframe starts
}

// Each runs a subtest on the first seconds of each recording, at most a third of one.
func Each(t *testing.T, seconds float64, test func(*testing.T, *Recording)) {
	for _, name := range Names {
		t.Run(name, func(t *testing.T) { test(t, Load(t, name, seconds)) })
	}
}

// Load reads the first seconds of a recording. Subframe reaches only the last third of a second of them.
func Load(t testing.TB, name string, seconds float64) *Recording {
	t.Helper()
	r := new(Recording)
	r.Tuning, r.Raw = recorded.Read(t, "lte/"+name, seconds, &r.Truth)
	r.Config = frame.Config{
		PCI: r.PCI, PRBs: r.PRBs, Ports: r.Ports, ExtendedPrefix: r.Prefix == "extended", TDD: r.Duplex == "tdd",
		PHICH: frame.PHICH{Extended: r.MIB.Duration == "extended", Sixths: map[string]int{"1/6": 1, "1/2": 3, "1": 6, "2": 12}[r.MIB.Resource]},
	}
	r.TDD = frame.TDDConfig{Known: r.Config.TDD, Assignment: r.TDDConfig.Assignment, Special: r.TDDConfig.Special}
	late := func(s Sent) bool { return s.T+frame.SubframeSeconds > seconds }
	r.Blocks, r.Pages, r.OtherPages = slices.DeleteFunc(r.Blocks, late), slices.DeleteFunc(r.Pages, late), slices.DeleteFunc(r.OtherPages, late)
	return r
}

// align refines the truth file's times to the sample, by the first CRS of the first block's subframe.
func (r *Recording) align() {
	samples := ring.New(radio.CI8)
	samples.Reset(r.Tuning)
	samples.Write(r.Raw)
	r.grid = grid.New(r.Config, ring.View{Ring: samples})
	first, sent := r.Blocks[0], make([]complex64, 2*r.PRBs)
	r.Config.CRS(sent, first.Subframe, 0)
	offset, _ := r.Config.CRSOffset(0, 0)
	rough, reach := math.Round(first.T*r.Tuning.RateHz), math.Ceil(5.2e-6*r.Tuning.RateHz)
	var best float32
	for start := rough - reach; start <= rough+reach; start++ {
		r.grid.Move(first.Subframe, timing{r.Config, start, r.Tuning.RateHz, 0})
		var match complex64
		for i, x := range sent {
			match += channel.MulConj(r.grid.Row(0)[offset+i*frame.CRSSpacing], x)
		}
		if channel.Power(match) > best {
			best, r.start = channel.Power(match), start
		}
	}
}

// Subframe returns the grid, moved to the subframe in which something was sent.
func (r *Recording) Subframe(s Sent) *grid.Grid {
	if r.grid == nil {
		r.align()
	}
	later := math.Round((s.T-r.Blocks[0].T)/frame.SubframeSeconds) * frame.SubframeSeconds
	r.grid.Move(s.Subframe, timing{r.Config, r.start + later*r.Tuning.RateHz, r.Tuning.RateHz, 0})
	return r.grid
}

// Bytes returns those of a block or a page.
func (r *Recording) Bytes(s Sent) []byte {
	if s.Kind != "" {
		s.Hex = r.Payloads[s.Payload]
	}
	payload, _ := hex.DecodeString(s.Hex)
	return payload
}

// timing is the grid.Timing of a carrier whose phase starts anew with each symbol, as it does on the stream's centre.
type timing struct {
	config                  frame.Config
	start, rateHz, centreHz float64
}

func (t timing) Symbol(symbol int, fromCentreHz float64) ofdm.Symbol {
	return ofdm.Symbol{Start: t.start + t.config.UsefulStart(symbol)*t.rateHz, FirstHz: t.centreHz + fromCentreHz}
}
