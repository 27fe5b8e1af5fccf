package search

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/testkit/enb"
	"github.com/pwsrx/pwsrx/internal/testkit/gnb"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/radio"
)

func ringOf(t radio.Tuning, raw []byte) *ring.Ring {
	r := ring.New(radio.CI8)
	r.Reset(t)
	r.Write(raw)
	return r
}

// simulate returns the start of a scenario whose first cell is LTE's PCI 42.
func simulate(t *testing.T, seconds float64, settings string) (radio.Tuning, []byte) {
	t.Helper()
	scenario, err := sim.Parse([]byte("rat = 'lte'\n" + settings))
	if err != nil {
		t.Fatal(err)
	}
	source, err := sim.NewSource(scenario, false)
	if err != nil {
		t.Fatal(err)
	}
	raw := make([]byte, 2*int(seconds*source.Tuning().RateHz))
	if _, err := source.Read(t.Context(), raw); err != nil {
		t.Fatal(err)
	}
	return source.Tuning(), raw
}

// findAll runs every pass that the end of a stream allows, and returns each cell once.
func findAll(r *ring.Ring, scope Scope) []Candidate { return findWith(NewPlanner(r, scope)) }

func findWith(p *Planner) (all []Candidate) {
	p.Step(true, func(found []Candidate) bool {
		for _, c := range found {
			if !slices.ContainsFunc(all, func(known Candidate) bool {
				return known.Config == c.Config && known.Mirrored == c.Mirrored && math.Abs(known.OffsetHz-c.OffsetHz) < 300
			}) {
				all = append(all, c)
			}
		}
		return false
	})
	return all
}

func pcis(found []Candidate) (all []phy.PCI) {
	for _, c := range found {
		all = append(all, c.PCI)
	}
	slices.Sort(all)
	return all
}

func TestRealENBsAreFoundOnce(t *testing.T) {
	enb.Each(t, 0.021, func(t *testing.T, r *enb.Recording) {
		found, want := findAll(ringOf(r.Tuning, r.Raw), Scope{}), frame.Config{PCI: r.PCI, TDD: r.Config.TDD, ExtendedPrefix: r.Config.ExtendedPrefix}
		if len(found) != 1 || found[0].Config != want || found[0].Mirrored || math.Abs(found[0].OffsetHz) > 20 {
			t.Fatalf("found %+v", found)
		}
		sent := r.Blocks[0]
		frameSeconds := sent.T - float64(sent.Subframe)*frame.SubframeSeconds
		if late := math.Remainder(found[0].Start/r.Tuning.RateHz-frameSeconds, phy.FrameSeconds); math.Abs(late) > 6e-6 {
			t.Errorf("its frame is %.1f µs late", late*1e6)
		}
	})
}

func TestNRHasNoLTECell(t *testing.T) {
	gnb.Each(t, 0.1, func(t *testing.T, r *gnb.Recording) {
		if found := findAll(ringOf(r.Tuning, r.Raw), Scope{Doubtful: true}); len(found) > 0 {
			t.Errorf("found %+v", found)
		}
	})
}

func TestAScanFindsACellAnywhereAtAnyRate(t *testing.T) {
	for i, rateHz := range []float64{1.92e6, 2e6, 2.4e6, 3.2e6, 5e6, 6.25e6, 7.68e6, 8e6, 10e6, 12.5e6, 15.36e6, 20e6} {
		ppm, offsetHz := float64(i*67%240-120), float64(i%5-2)/2*(rateHz/2-800e3)
		tuning, raw := simulate(t, 0.025, fmt.Sprintf(
			"cell = { band = %d, pci = %d }\nlte = { prbs = 6, load = 1, special_subframe = 1, extended_prefix = %v }\nradio = { rate_hz = %g, offset_hz = %g, ppm = %g, snr_db = 3 }",
			[]int{20, 39}[i%2], 43*i, i%4 > 1, rateHz, offsetHz, ppm))
		wantHz := (tuning.CentreHz-offsetHz)/(1+ppm/1e6) - tuning.CentreHz
		found := findAll(ringOf(tuning, raw), Scope{Brief: true})
		if want := (frame.Config{PCI: phy.PCI(43 * i), TDD: i%2 == 1, ExtendedPrefix: i%4 > 1}); len(found) != 1 || found[0].Config != want || math.Abs(found[0].OffsetHz-wantHz) > 250 {
			t.Errorf("at %g Hz, with the cell at %.0f: found %+v", rateHz, wantHz, found)
		}
	}
}

func TestAWrongOrUnknownCentreHidesNoCell(t *testing.T) {
	tuning, raw := simulate(t, 0.025, "lte.prbs = 6\nradio = { rate_hz = 3.84e6, offset_hz = 987654, snr_db = 5 }")
	for _, tuning.CentreHz = range []float64{0, 1, 100e6, 2140.05e6, 60e9} {
		if found := findAll(ringOf(tuning, raw), Scope{Doubtful: true}); len(found) != 1 || math.Abs(found[0].OffsetHz+987654) > 50 {
			t.Errorf("at %g Hz, found %+v", tuning.CentreHz, found)
		}
	}
}

func TestOnlyTheScopesPointsAreSearched(t *testing.T) {
	tuning, raw := simulate(t, 0.025, "lte = { prbs = 6, earfcn = 1575 }\nradio = { rate_hz = 3.84e6, offset_hz = 1e6, snr_db = 5 }")
	for hz, want := range map[float64]int{1842.5e6: 1, 1844e6: 0} {
		if found := findAll(ringOf(tuning, raw), Scope{Points: []float64{hz}}); len(found) != want {
			t.Errorf("for %g Hz, found %+v", hz, found)
		}
	}
}

func TestSwappedIQIsFoundAndAnImageIsNot(t *testing.T) {
	for pci := range phy.PCI(3) {
		for _, swapped := range []bool{false, true} {
			tuning, raw := simulate(t, 0.025, fmt.Sprintf("cell.pci = %d\nlte.prbs = 6\nradio = { rate_hz = 3.84e6, offset_hz = 1e6, snr_db = 35 }", pci))
			for i := 0; i < len(raw); i += 2 {
				raw[i] = byte(int8(math.Round(0.85 * float64(int8(raw[i]))))) // an image 22 dB down
				if swapped {
					raw[i], raw[i+1] = raw[i+1], raw[i]
				}
			}
			if found := findAll(ringOf(tuning, raw), Scope{}); len(found) != 1 || found[0].Mirrored != swapped || math.Abs(found[0].OffsetHz+1e6) > 50 {
				t.Errorf("PCI %d, swapped %v: found %+v", pci, swapped, found)
			}
		}
	}
}

func TestAWeakCellIsFoundWhereItIsLikely(t *testing.T) {
	for _, c := range []struct{ offsetHz, nearHz float64 }{{0, 0}, {300e3, 806e6}} {
		tuning, raw := simulate(t, 0.18, fmt.Sprintf("cell.band = 20\nlte = { prbs = 6, earfcn = 6300 }\nradio = { offset_hz = %g, snr_db = -14, ppm = -21 }", c.offsetHz))
		if found := findAll(ringOf(tuning, raw), Scope{NearHz: c.nearHz}); !slices.Equal(pcis(found), []phy.PCI{42}) {
			t.Errorf("%+v: found %+v", c, found)
		}
	}
}

// PCI 45 shares its PSS and its timing with 42, and 48 has that PSS a few microseconds later.
func TestCellsThatShareACarrierAreAllFound(t *testing.T) {
	tuning, raw := simulate(t, 0.08, `lte.prbs = 6
radio = { snr_db = 15, ppm = 9 }
neighbour = [
	{ rat = "lte", cell = { pci = 43, power_db = -3 }, lte.prbs = 6 },
	{ rat = "lte", cell = { pci = 45, power_db = -3 }, lte.prbs = 6 },
	{ rat = "lte", cell = { pci = 48, power_db = -3, delay_ms = 0.006 }, lte.prbs = 6 },
	{ rat = "lte", cell = { pci = 200, power_db = -9, delay_ms = 2.2 }, lte.prbs = 6 },
]`)
	p := NewPlanner(ringOf(tuning, raw), Scope{})
	p.Settle(Hypothesis{OffsetHz: -9e-6 * tuning.CentreHz, Drift: 9e-6}, false)
	if found := pcis(findWith(p)); !slices.Equal(found, []phy.PCI{42, 43, 45, 48, 200}) {
		t.Errorf("found %v", found)
	}
}
