package receiver_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/receiver"
)

// lastBroadcasts returns the last event of each warning and cell, in the order of their first.
func lastBroadcasts(events []event.Event) (last []event.Broadcast) {
	for _, b := range all[event.Broadcast](events) {
		if i := slices.IndexFunc(last, func(other event.Broadcast) bool { return other.ID == b.ID && other.PCI == b.PCI }); i >= 0 {
			last[i] = b
		} else {
			last = append(last, b)
		}
	}
	return last
}

// The figures are counted from each recording's truth, with the copies in one window as one.
func TestBroadcastsOfRealCells(t *testing.T) {
	for _, c := range []struct {
		rat, name string
		want      []string
	}{
		{"nr", "ocudu-fdd15-cmas", []string{"not_listening: paged 0.89, 1.15 to 2.43, 4 × 0.32"}},
		{"nr", "ocudu-tdd30-etws", []string{
			"ended: paged 0.69, 0.83 to 1.15, 3 × 0.16", "ended: paged 0.69, 1.00 to 1.32, 2 × 0.32",
			"not_listening: paged 1.79, 1.79 to 2.11, 3 × 0.16", "not_listening: paged 1.79, 1.80 to 2.12, 3 × 0.16",
		}},
		{"lte", "lte/srsenb-fdd25-etws", []string{"not_listening: paged 0.08, 0.05 to 2.29, 15 × 0.16", "not_listening: paged 0.08, 0.25 to 2.17, 7 × 0.32"}},
	} {
		var got []string
		for _, b := range lastBroadcasts(receive(t, open(t, c.name), receiver.Options{RATs: []string{c.rat}})) {
			got = append(got, fmt.Sprintf("%s: paged %.2f, %.2f to %.2f, %d × %g", b.State, *b.FirstPageT, b.FirstT, b.LastT, b.Repeats, b.PeriodS))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %q, want %q", c.name, got, c.want)
		}
	}
}

func TestABroadcastIsFollowedAcrossVisits(t *testing.T) {
	tuner, err := sim.NewTuner(scenario(t, `duration = 8
radio = { rate_hz = 7.68e6, snr_db = 20 }
neighbour = [{ rat = "lte", cell = { pci = 137, plmns = ["001-02"] }, lte = { earfcn = 1675 } }]
warning = [{ message_id = 4371, text = "TEST", end = 5.5, cells = [0] }]`))
	if err != nil {
		t.Fatal(err)
	}
	events := receive(t, tuner, receiver.Options{Watch: []float64{1842.15e6, 1852.5e6}})
	var states []string
	for _, b := range all[event.Broadcast](events) {
		states = append(states, b.State)
	}
	// Two visits of 1.5 s hold about 37 windows.
	got := lastBroadcasts(events)[0]
	if !slices.Equal(slices.Compact(states), []string{event.BroadcastOnAir, event.BroadcastEnded}) || got.PeriodS != 0.08 || got.Repeats < 34 || got.Repeats > 48 {
		t.Errorf("%v, and at last %+v", states, got)
	}
	cells := summary(events).Cells
	for _, c := range cells {
		if lengthS := c.Listened[1] - c.Listened[0]; len(cells) != 2 || math.Abs(lengthS-1.3) > 0.5 {
			t.Errorf("of %d cells, %d was last listened to in %v", len(cells), c.PCI, c.Listened)
		}
	}
}
