// Package gnb gives tests the recordings of real gNBs in testdata/recordings: their
// samples, their truth files, and single slots. It places slots by the truth file,
// so that a decoder can be tested without the search or the tracker.
package gnb

import (
	"encoding/hex"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/recorded"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

// The recordings.
const (
	OCUDU15 = "ocudu-fdd15-cmas"
	OCUDU30 = "ocudu-tdd30-etws"
	OAI     = "oai-fdd15-shared-si"
)

// Sent is a transport block or a Short Message that the gNB logged.
type Sent struct {
	Kind      string // "sib1" or "si"; empty for a Short Message
	SFN, Slot int
	T         float64 // seconds to the start of the slot, to 10 µs
	Payload   int     // an index for Recording.Payload
}

// Truth is what a truth file says.
type Truth struct {
	PCI   phy.PCI
	SSBHz float64 `json:"ssb_hz"`
	SCS   phy.SCS `json:"ssb_scs_khz"`
	MIB   struct {
		KSSB                   int `json:"k_ssb"`
		TypeAPosition          int `json:"dmrs_typeA_pos"`
		Coreset0, SearchSpace0 int
	}
	Coreset0 struct {
		CentreHz float64 `json:"centre_hz"`
		RBs      int
		FirstCRB int `json:"first_crb"`
	}
	Payloads      []string
	Blocks        []Sent
	ShortMessages []Sent `json:"short_messages"`
}

// A Recording is the start of one, with its Truth cut to match.
type Recording struct {
	Truth
	Tuning radio.Tuning
	Raw    []byte // radio.CI8
	Zero   pdcch.Zero

	frameZero float64 // the sample at which SFN 0 starts
	gain      float32 // brings an element of the SSB to unit power
}

// Each runs a subtest on the first seconds of each recording.
func Each(t *testing.T, seconds float64, test func(*testing.T, *Recording)) {
	for _, name := range []string{OCUDU15, OCUDU30, OAI} {
		t.Run(name, func(t *testing.T) { test(t, Load(t, name, seconds)) })
	}
}

// Load reads the first seconds of a recording.
func Load(t testing.TB, name string, seconds float64) *Recording {
	t.Helper()
	r := new(Recording)
	r.Tuning, r.Raw = recorded.Read(t, name, seconds, &r.Truth)
	var err error
	if r.Zero, err = pdcch.Coreset0(pdcch.Coreset0Tables(r.SCS, r.SCS, r.SSBHz)[0], r.MIB.Coreset0, r.MIB.KSSB, r.PCI); err != nil {
		t.Fatal(err)
	}
	r.align()
	late := func(s Sent) bool { return s.T+r.SCS.SlotSeconds() > seconds }
	r.Blocks, r.ShortMessages = slices.DeleteFunc(r.Blocks, late), slices.DeleteFunc(r.ShortMessages, late)
	return r
}

// align refines the truth file's times to the sample, by the PSS in the first SIB1's frame.
func (r *Recording) align() {
	first := r.Blocks[0]
	rough := math.Round(first.T*r.Tuning.RateHz - r.SlotStart(first.SFN, first.Slot))
	demod, row := ofdm.New(r.Tuning.RateHz, r.SCS, ssb.Subcarriers), make([]complex64, ssb.Subcarriers)
	pss := r.SlotStart(first.SFN, 0) + r.SCS.UsefulStart(phy.CaseA.FirstSymbol(0))*r.Tuning.RateHz // as in case C
	reach, best := math.Ceil(10e-6*r.Tuning.RateHz), 0.0
	for zero := rough - reach; zero <= rough+reach; zero++ {
		demod.Demodulate(row, r, ofdm.Symbol{Start: zero + pss, FirstHz: r.SSBHz - ssb.Centre*r.SCS.Hz() - r.Tuning.CentreHz})
		match := vec.Dot(ssb.PSS(ssb.Sector(r.PCI))[:], row[ssb.SyncFirst:])
		if height := math.Hypot(float64(real(match)), float64(imag(match))); height > best {
			best, r.frameZero, r.gain = height, zero, float32(ssb.SyncLen/height)
		}
	}
}

// Mix makes a Recording an ofdm.Samples.
func (r *Recording) Mix(dst []complex64, from int64, gain complex64, cyclesPerSample float64) {
	vec.FromCI8(dst, r.Raw[2*from:])
	vec.Mix(dst, dst, 0, gain, cyclesPerSample)
}

// Payload returns a block's bytes.
func (r *Recording) Payload(block Sent) []byte {
	payload, _ := hex.DecodeString(r.Payloads[block.Payload])
	return payload
}

// SlotStart returns the sample at which a slot starts.
func (r *Recording) SlotStart(sfn, slot int) float64 {
	return r.frameZero + float64(sfn*r.SCS.SlotsPerFrame()+slot)*r.SCS.SlotSeconds()*r.Tuning.RateHz
}

// Slot demodulates CORESET#0's bandwidth in a slot. An element as strong as the SSB's has unit power.
func (r *Recording) Slot(sfn, slot int) *Grid {
	grid := NewGrid(r.Coreset0.RBs)
	demod := ofdm.New(r.Tuning.RateHz, r.SCS, len(grid[0]))
	firstHz := r.Coreset0.CentreHz - float64(len(grid[0])/2)*r.SCS.Hz() - r.Tuning.CentreHz
	for symbol, row := range grid {
		seconds := r.SCS.UsefulStart(symbol)
		demod.Demodulate(row, r, ofdm.Symbol{Start: r.SlotStart(sfn, slot) + seconds*r.Tuning.RateHz, FirstHz: firstHz, Turns: r.Tuning.CentreHz * seconds})
		vec.Mix(row, row, 0, complex(r.gain, 0), 0)
	}
	return grid
}

// A Grid is a phy.Grid that is held whole.
type Grid [phy.SymbolsPerSlot][]complex64

// NewGrid returns a silent slot of so many RBs.
func NewGrid(rbs int) *Grid {
	grid := new(Grid)
	for symbol := range grid {
		grid[symbol] = make([]complex64, rbs*phy.SubcarriersPerRB)
	}
	return grid
}

// Row returns a symbol's subcarriers.
func (g *Grid) Row(symbol int) []complex64 { return g[symbol] }

// AddNoise adds noise that gives an element of unit power an SNR, and returns the grid.
func (g *Grid) AddNoise(rng *rand.Rand, snrDB float64) *Grid {
	for _, row := range g {
		AddNoise(row, rng, snrDB)
	}
	return g
}

// AddNoise adds white noise whose power is snrDB below 1.
func AddNoise(values []complex64, rng *rand.Rand, snrDB float64) {
	sigma := math.Pow(10, -snrDB/20) / math.Sqrt2
	parts := vec.Floats(values)
	for i := range parts {
		parts[i] += float32(sigma * rng.NormFloat64())
	}
}
