package sim

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lte/sysinfo"
	"github.com/pwsrx/pwsrx/receiver"
)

const roundTripText = "TEST. Round trip."

// briefCell is a cell, given as TOML, that pages and sends a warning from the start.
func briefCell(t *testing.T, settings string) *Scenario {
	t.Helper()
	text := fmt.Sprintf("%s\n[[warning]]\nmessage_id = 4370\ntext = %q", settings, roundTripText)
	scenario := must(Parse([]byte(text)))(t)
	if scenario.Duration == 0 {
		scenario.Duration = 0.11
		if scenario.IsLTE() {
			scenario.Duration = 0.21
		}
	}
	return scenario
}

// sent returns the time of each block and page, by a description of it.
func sent(t *testing.T, scenario *Scenario) map[string]float64 {
	t.Helper()
	network, all := must(NewNetwork(scenario))(t), map[string]float64{}
	for {
		slot, err := network.Next()
		if errors.Is(err, io.EOF) {
			return all
		}
		for _, block := range must(slot, err)(t).Blocks {
			// The receiver names a block by the slot of its DCI.
			perFrame := network.scs.SlotsPerFrame()
			dci := slot.SFN*perFrame + slot.Number - block.allocation.SlotOffset
			all[describeBlock(dci/perFrame, dci%perFrame, block.SIB1, hex.EncodeToString(block.Payload))] = slot.T
		}
		for _, message := range slot.ShortMessages {
			all[describePage(slot.SFN, slot.Number, message.PWS)] = slot.T
		}
		if page, flagged := sysinfo.IndicationOf(slot.Paging); flagged {
			all[describePage(slot.SFN, slot.Number, page.CMAS)] = slot.T
		}
	}
}

func describeBlock(sfn, slot int, sib1 bool, payload string) string {
	return fmt.Sprintf("%d.%d block (SIB1 %v) %s", sfn, slot, sib1, payload)
}

func describePage(sfn, slot int, pws bool) string {
	return fmt.Sprintf("%d.%d page (PWS %v)", sfn, slot, pws)
}

func roundTrip(t *testing.T, name, settings string) {
	t.Run(name, func(t *testing.T) {
		t.Parallel()
		receiveAll(t, briefCell(t, settings))
	})
}

// receiveAll wants the cell, its warning, nothing that was not sent, and all
// that was from 80 ms on.
func receiveAll(t *testing.T, scenario *Scenario) {
	source, want := must(NewSource(scenario, false))(t), sent(t, scenario)
	got := map[string]bool{}
	var cell event.Cell // or as much of an LTE cell
	var alerts []string
	var summary event.Summary
	err := receiver.Run(t.Context(), source, receiver.Options{RATs: []string{scenario.RAT}, Trace: true}, func(e event.Event) {
		switch e := e.(type) {
		case event.Cell:
			cell = e
		case event.Block:
			got[describeBlock(e.SFN, e.Slot, e.Kind == "sib1", e.Hex)] = true
		case event.ShortMessage:
			got[describePage(e.SFN, e.Slot, e.PWS)] = true
		case event.LTECell:
			cell = event.Cell{PCI: e.PCI, SSBHz: e.CentreHz, PPM: e.PPM}
		case event.LTEBlock:
			got[describeBlock(e.SFN, e.Subframe, e.Kind == "sib1", e.Hex)] = true
		case event.LTEPaging:
			got[describePage(e.SFN, e.Subframe, e.CMAS)] = true
		case event.Alert:
			alerts = append(alerts, e.Text)
		case event.Summary:
			summary = e
		}
	})
	if err != nil || len(alerts) != 1 || alerts[0] != roundTripText {
		t.Fatalf("got alerts %q, error %v, stage %s: %s", alerts, err, summary.Stage, summary.Reason)
	}
	var hz float64
	switch modem := source.waveform.cells[0].modem.(type) {
	case *nrModem:
		hz = modem.cell.raster.Hz
	case *lteModem:
		hz = modem.cell.centreHz
	}
	if cell.PCI != scenario.Cell.PCI || float64(cell.SSBHz) != hz || math.Abs(cell.PPM-scenario.Radio.PPM) > 1 {
		t.Errorf("got %+v, want it at %.0f Hz", cell, hz)
	}
	for message := range got {
		if _, ok := want[message]; !ok {
			t.Errorf("never sent: %.60s", message)
		}
	}
	for message, at := range want {
		if at >= 0.08-timeSlack && !got[message] {
			t.Errorf("missed: %.60s", message)
		}
	}
}

func TestRoundTripOfEveryCoreset0Row(t *testing.T) {
	for _, table := range []struct {
		name, cell string
		rows       int
		kSSBs      []int
	}{
		{"13-1", "band = 3", 15, []int{0, 5, 11}},
		{"13-2", "band = 66, scs_khz = 30", 14, []int{0, 7, 23}},
		{"13-3", "band = 66, ssb_pattern = 'B', scs_khz = 15", 9, []int{0, 3, 10}},
		{"13-4", "band = 78", 16, []int{0, 8, 22}},
		{"13-5", "band = 79, scs_khz = 15", 9, []int{0, 6}},
		{"13-6", "band = 79", 10, []int{0, 16, 2}},
	} {
		for row := range table.rows {
			// Search space zero 4 keeps SIB1 out of the SSB's slot.
			roundTrip(t, fmt.Sprintf("%s/%d", table.name, row), fmt.Sprintf(
				"cell = { %s, coreset0 = %d, k_ssb = %d, pci = %d, search_space0 = 4, dmrs_type_a_position = %d }\ngrants.aggregation_level = %d",
				table.cell, row, table.kSSBs[row%len(table.kSSBs)], 1007-67*row, 2+row%2, 4<<(row%3)))
		}
	}
}

func TestRoundTripOfEverySearchSpaceZero(t *testing.T) {
	for index := range 16 {
		roundTrip(t, fmt.Sprint("15kHz/", index), fmt.Sprintf("cell = { search_space0 = %d, beams = [3] }\npaging.search_space = 0", index))
		roundTrip(t, fmt.Sprint("30kHz/", index), fmt.Sprintf(
			"cell = { band = 78, coreset0 = 4, search_space0 = %d, beams = [0, 5], tdd = { period_ms = 10, downlink_slots = 19, uplink_slots = 1 } }\n"+
				"schedule = { search_space = 0, window_slots = 40 }\npaging.frame_offset = 1\ngrants.mcs = 8", index))
	}
}

func TestRoundTripOfEverySSBCaseAndPeriod(t *testing.T) {
	for name, cell := range map[string]string{
		"A":      "band = 28, beams = [0, 1, 2, 3]",
		"A-TDD":  "band = 41, beams = [1, 2]",
		"B":      "band = 5, ssb_pattern = 'B', beams = [0, 1, 2, 3]",
		"B-last": "band = 66, ssb_pattern = 'B', beams = [3]",
		"C-4":    "band = 50, beams = [1, 3]",
		"C-8":    "band = 41, ssb_pattern = 'C', beams = [4, 6]",
		"C-all":  "band = 77, beams = [0, 1, 2, 3, 4, 5, 6, 7], tdd = { period_ms = 10, downlink_slots = 19, uplink_slots = 1 }",
	} {
		roundTrip(t, name, fmt.Sprintf("cell = { %s, search_space0 = 4 }", cell))
	}
	for _, period := range []int{5, 10, 40, 80, 160} {
		roundTrip(t, fmt.Sprint(period, "ms"), fmt.Sprintf("duration = %v\ncell.ssb_period_ms = %d\nradio = { ppm = 10, snr_db = 20 }", 0.11+0.16*float64(period/40), period))
	}
}

func TestRoundTripOfCommonCoresets(t *testing.T) {
	for name, coreset := range map[string]string{
		"plain":      "groups = [0, 1], symbols = 2",
		"one-symbol": "groups = [1, 2, 4, 6], symbols = 1, bundle_size = 2, interleaver_size = 6, shift = 274",
		"three":      "groups = [2, 3], symbols = 3, bundle_size = 3, interleaver_size = 3, scrambling_id = 65535",
		"wideband":   "groups = [0, 1, 2, 3], symbols = 2, interleaver_size = 2, wideband = true",
	} {
		for _, interleaved := range []bool{false, true} {
			roundTrip(t, fmt.Sprint(name, "/", interleaved), fmt.Sprintf(
				"cell = { coreset0 = 6, coreset0_crb = 5, search_space0 = 4, dmrs_type_a_position = 3, common_coreset = { %s } }\ngrants.interleaved = %v", coreset, interleaved))
		}
	}
	roundTrip(t, "sparse", "cell.search_space = { period_slots = 5, offset_slots = 2, duration_slots = 2, symbols = [3, 7] }")
}

func TestRoundTripOfEveryTimeRow(t *testing.T) {
	for row := range 16 {
		roundTrip(t, fmt.Sprint(row), fmt.Sprintf("cell = { coreset0 = 6, dmrs_type_a_position = %d }\ngrants = { time_row = %d, interleaved = %v }", 2+row/2%2, row, row%2 == 1))
	}
	for name, grants := range map[string]string{
		"SIB1-type-B": "mapping_type = 'B'",
		"list-A":      "time_list = [{ mapping_type = 'A', start = 2, length = 6 }]",
		"list-B":      "time_list = [{ mapping_type = 'B', start = 3, length = 10 }]",
		"list-K0":     "k0 = 2, time_list = [{ mapping_type = 'A', start = 0, length = 14 }]",
	} {
		roundTrip(t, name, "grants = { "+grants+" }")
	}
	roundTrip(t, "around-the-SSB", "cell = { beams = [1], search_space0 = 4 }\ngrants = { time_row = 3, mcs = 2 }")
}

func TestRoundTripOfGrantsAndSchedules(t *testing.T) {
	for rv := range 4 {
		roundTrip(t, fmt.Sprint("rv", rv), fmt.Sprintf("cell = { coreset0 = 6, search_space0 = 4, beams = [2] }\ngrants = { mcs = 0, rvs = [%d] }", rv))
	}
	for name, settings := range map[string]string{
		"rv-cycle":         "cell.search_space0 = 4\ngrants = { mcs = 1, rvs = [0, 2, 3, 1] }\nschedule.repeats = 4",
		"highest-mcs":      "grants.mcs = 9",
		"precoder-cycling": "grants = { precoder_cycling = true, interleaved = true }",
		"space-0":          "schedule.search_space = 0\ngrants.interleaved = true",
		"space-0-as-SIB1":  "schedule = { search_space = 0, like_sib1 = true }\ngrants.interleaved = true",
		"shared-message":   "schedule.message = [{ sibs = [2, 8], period_frames = 8 }]",
		"four-occasions":   "paging = { frame_spacing = 2, frame_offset = 1, occasions = 4 }",
		"rare-SIB1":        "duration = 0.35\nschedule.sib1_period_ms = 160",
		"hackrf":           "cell = { band = 78, coreset0 = 12 }\nradio = { rate_hz = 20e6, snr_db = 10, ppm = -25 }",
		"off-centre":       "radio = { rate_hz = 10e6, offset_hz = 1234567, ppm = 17, snr_db = 15 }",
		"fading":           "radio = { snr_db = 30, doppler_hz = 50, delay_spread_ns = 300 }",
	} {
		roundTrip(t, name, settings)
	}
}
