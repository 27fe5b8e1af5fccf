package sim

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/receiver"
)

func TestLTERoundTripOfEveryBandwidthAndPortCount(t *testing.T) {
	for i, prbs := range frame.Bandwidths {
		for j, ports := range []int{1, 2, 4} {
			roundTrip(t, fmt.Sprint(prbs, "/", ports), onLTE+fmt.Sprintf(
				"cell.pci = %d\ngrants.aggregation_level = %d\n"+
					"lte = { prbs = %d, ports = %d, extended_prefix = %v, phich_extended = %v, phich_resource = %q, cfis = [1, 2, 3], first_vrb = %d }",
				503-29*(3*i+j), 4<<(i%2), prbs, ports, (i+j)%3 == 0, (i+j)%2 == 1, phichResources[(i+3*j)%4], prbs/7*j))
		}
	}
}

func TestLTERoundTripOfEveryTDDConfiguration(t *testing.T) {
	for assignment := range 7 {
		roundTrip(t, fmt.Sprint("assignment", assignment), onLTE+fmt.Sprintf(
			"cell.band = %d\npaging = { frame_spacing = 1, occasions = 4 }\nschedule.repeats = 8\n"+
				"lte = { prbs = 15, subframe_assignment = %d, phich_extended = %v, phich_resource = '1', load = 0.5 }",
			[]int{38, 40, 41, 48}[assignment%4], assignment, assignment%2 == 1))
	}
	// SI goes in the DwPTS wherever that has a PDSCH.
	for extended, subframes := range map[bool][]string{
		false: {"0", "1", "6", "1, 6", "1", "0", "6", "1", "6"},
		true:  {"0", "1", "6", "1", "0", "6", "1"},
	} {
		for special, allowed := range subframes {
			roundTrip(t, fmt.Sprint("special", special, "/", extended), onLTE+fmt.Sprintf(
				"cell.band = 40\nlte = { prbs = 15, ports = %d, special_subframe = %d, extended_prefix = %v, si_subframes = [%s], distributed = %v }",
				1<<(special%3), special, extended, allowed, special%2 == 1))
		}
	}
}

func TestLTERoundTripOfGrantsAndSchedules(t *testing.T) {
	for name, settings := range map[string]string{
		"1C":             "lte.format = '1C'\nschedule.repeats = 4",
		"1C-narrow":      "lte = { prbs = 6, format = '1C' }",
		"1C-second-gap":  "lte = { prbs = 50, format = '1C', second_gap = true, first_vrb = 8 }",
		"1A-first-gap":   "lte = { prbs = 50, distributed = true, first_vrb = 20 }",
		"1A-second-gap":  "lte = { prbs = 75, distributed = true, second_gap = true, first_vrb = 29 }",
		"rv-cycle":       "grants.rvs = [0, 2, 3, 1]\nschedule.repeats = 4",
		"high-rate":      "lte.code_rate = 0.8",
		"over-centre":    "lte = { first_vrb = 8, si_subframes = [0] }",
		"mbsfn":          "lte = { mbsfn_subframes = [1, 2, 3, 6, 7, 8], load = 1, ports = 4 }\nschedule.repeats = 4",
		"mbsfn-sometime": "cell.band = 38\nlte = { mbsfn_subframes = [3, 9], mbsfn_period_frames = 2, si_subframes = [3, 9] }",
		"csi-rs":         "lte = { csi_rs_subframes = [1, 6], si_subframes = [1, 6] }",
		"loaded":         "lte = { load = 0.9, paged_tmsis = [1, 2], paged_imsis = ['001010123456789'] }",
		"one-message":    "schedule.message = [{ sibs = [2, 3, 4, 5, 9, 16, 12], period_frames = 8 }]",
		"short-window":   "schedule = { window_slots = 2, message = [{ sibs = [2, 3], period_frames = 8 }, { sibs = [12], period_frames = 8 }] }",
		"four-occasions": "paging = { frame_spacing = 1, occasions = 4 }",
		"high-band":      "cell.band = 71",
		"hackrf":         "lte.prbs = 100\nradio = { rate_hz = 20e6, snr_db = 10, ppm = -25 }",
		"dongle":         "cell.band = 20\nlte.prbs = 6\nradio = { rate_hz = 2.4e6, offset_hz = 234567, ppm = 40, snr_db = 15 }",
		"fading":         "radio = { snr_db = 30, doppler_hz = 50, delay_spread_ns = 300 }",
	} {
		roundTrip(t, name, onLTE+settings)
	}
}

func TestNeighboursSendTheirOwnWarnings(t *testing.T) {
	scenario := must(Parse([]byte(`duration = 0.5
radio = { snr_db = 20, ppm = 5 }
neighbour = [
	{ rat = "lte", cell = { pci = 7, delay_ms = 3.3, power_db = -3 }, lte = { prbs = 6, earfcn = 1612 } },
	{ rat = "lte", cell = { pci = 8, nci = 2 }, lte = { prbs = 6, earfcn = 1628 } },
]
warning = [
	{ message_id = 4370, text = "TEST on all" },
	{ message_id = 4371, text = "TEST on one", cells = [2] },
]`)))(t)
	texts, got := map[string]string{}, []string{}
	err := receiver.Run(t.Context(), must(NewSource(scenario, false))(t), receiver.Options{}, func(e event.Event) {
		switch e := e.(type) {
		case event.Alert:
			texts[e.ID], got = e.Text, append(got, fmt.Sprint(e.Text, " ", e.PCI))
		case event.Heard:
			got = append(got, fmt.Sprint(texts[e.ID], " ", e.PCI))
		}
	})
	slices.Sort(got)
	if want := []string{"TEST on all 42", "TEST on all 7", "TEST on all 8", "TEST on one 8"}; err != nil || len(texts) != 2 || !slices.Equal(got, want) {
		t.Errorf("got %d alerts, heard as %q, and error %v", len(texts), got, err)
	}
}

// randomLTECell is like randomCell.
func randomLTECell(rng *rand.Rand) *Scenario {
	either := func() bool { return rng.IntN(2) == 0 }
	some := func(of ...int) []int { return slices.DeleteFunc(of, func(int) bool { return either() }) }
	s := Default()
	s.RAT, s.Seed, s.Warnings = "lte", rng.Uint64()>>1, []Warning{{MessageID: 4370, Text: roundTripText}}
	b := pick(rng, pick(rng, band.All()...), pick(rng, band.At(pick(rng, 800e6, 2350e6, 2600e6))...))
	s.Cell.Band, s.Cell.PCI = b.Number, rng.IntN(frame.PCIs)
	s.LTE = LTE{
		EARFCN: new(b.FirstEARFCN + 7 + rng.IntN(max(1, int((b.HighHz-b.LowHz)/band.RasterHz)-14))),
		PRBs:   pick(rng, frame.Bandwidths[:]...), Ports: pick(rng, 1, 2, 4), ExtendedPrefix: rng.IntN(4) == 0,
		PHICHExtended: either(), PHICHResource: pick(rng, phichResources...), CFIs: some(1, 2, 3),
		Assignment: rng.IntN(7), SpecialSubframe: rng.IntN(9), Format: pick(rng, "1A", "1C"), Distributed: either(), SecondGap: either(),
		CodeRate: 0.1 + 0.2*rng.Float64(), SISubframes: some(0, 1, 2, 3, 4, 5, 6, 7, 8, 9),
		MBSFNSubframes: pick(rng, nil, some(schedule.MBSFNSubframes(b.TDD)...)), MBSFNPeriodFrames: pick(rng, 1, 2, 4),
		CSIRSSubframes: some(1, 3, 6, 8), Load: pick(rng, 0, rng.Float64()), PagedTMSIs: pick(rng, nil, []int64{1, 1<<40 - 1}),
	}
	s.LTE.FirstVRB = rng.IntN(s.LTE.PRBs/2 - 2)
	s.Grants.AggregationLevel, s.Grants.RVs = pick(rng, 4, 8), pick(rng, []int{0}, []int{0, 2, 3, 1})
	s.Schedule.WindowSlots, s.Schedule.Repeats = pick(rng, 5, 10, 15, 20, 40), edge(rng, 1, 4)
	s.Paging.FrameSpacing, s.Paging.Occasions, s.Paging.Cycles = pick(rng, 1, 1, 4, 32), pick(rng, 1, 2, 4), 8
	s.Radio = Radio{SNRdB: new(20.0), PPM: 60*rng.Float64() - 30, OffsetHz: float64(rng.IntN(1e6) - 5e5)}
	s.Duration = 0.3
	if s.LTE.PRBs == 6 {
		// The code rate is then so high that only a whole RV 0 decodes alone.
		s.LTE.Format, s.LTE.CSIRSSubframes, s.Grants.RVs = "1A", nil, []int{0}
	}
	return s
}

func FuzzRandomLTECell(f *testing.F) { fuzzCells(f, randomLTECell, 1, 2, 3, 4, 5, 6) }
