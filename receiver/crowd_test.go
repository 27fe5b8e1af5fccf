package receiver_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/receiver"
)

// under adds a weaker cell to a scenario.
func under(rat string, pci int, powerDB, delayMs float64) string {
	return fmt.Sprintf("\n[[neighbour]]\nrat = %q\ncell = { pci = %d, power_db = %g, delay_ms = %g }", rat, pci, powerDB, delayMs)
}

func pcisOf(s event.Summary) (pcis []int) {
	for _, c := range s.Cells {
		pcis = append(pcis, c.PCI)
	}
	slices.Sort(pcis)
	return pcis
}

// The strongest cell has PCI 42, and so shares its PSS with 45.
func TestCellsUnderAStrongerOneAreHeardWithoutCombining(t *testing.T) {
	const lte, still, fading = "rat = \"lte\"\n", "radio = { snr_db = 32 }", "radio = { snr_db = 35, doppler_hz = 30, delay_spread_ns = 300 }"
	for name, c := range map[string]struct {
		text string
		pcis []int
	}{
		"NR with one PSS":    {still + under("nr", 45, -20, 0), []int{42, 45}},
		"NR fading":          {fading + under("nr", 100, -15, 0.002), []int{42, 100}},
		"NR out of step":     {still + under("nr", 100, -20, 0.03), []int{42, 100}},
		"NR precoded":        {still + "\ngrants = { precoder_cycling = true }" + under("nr", 100, -18, 0.002), []int{42, 100}},
		"two NR under one":   {still + under("nr", 45, -10, 0.001) + under("nr", 100, -20, 0.003), []int{42, 45, 100}},
		"LTE with one PSS":   {lte + still + under("lte", 45, -18, 0), []int{42, 45}},
		"LTE fading":         {lte + fading + under("lte", 100, -15, 0.002), []int{42, 100}},
		"LTE out of step":    {lte + still + under("lte", 100, -20, 0.03), []int{42, 100}},
		"two LTE under one":  {lte + still + under("lte", 43, -10, 0.001) + under("lte", 44, -20, 0.003), []int{42, 43, 44}},
		"LTE TDD with ports": {lte + still + "\ncell = { band = 38 }\nlte = { ports = 4 }\n[[neighbour]]\nrat = \"lte\"\ncell = { band = 38, pci = 100, power_db = -15 }", []int{42, 100}},
		"LTE under NR":       {still + under("lte", 100, -20, 0), []int{42, 100}},
		"NR under LTE":       {lte + still + under("nr", 100, -20, 0), []int{42, 100}},
	} {
		text := fmt.Sprintf("duration = 0.2\n%s%scells = [%d]", c.text, oneWarning, len(c.pcis)-1)
		got := summary(receive(t, simulate(t, scenario(t, text)), receiver.Options{NoCombining: true}))
		// Each cell sends ten SIB1s.
		if !slices.Equal(pcisOf(got), c.pcis) || got.Alerts != 1 || slices.ContainsFunc(got.Cells, func(c event.CellState) bool { return c.SIB1s < 7 }) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestTheRemainsOfACellAreNoCell(t *testing.T) {
	for _, rat := range []string{"nr", "lte"} {
		signal := record(t, simulate(t, scenario(t, fmt.Sprintf("duration = 0.25\nrat = %q\nradio = { snr_db = 40, doppler_hz = 100, delay_spread_ns = 300 }", rat))), 1)
		for fault, spoil := range map[string]func(i, q float32) complex64{
			"IQ imbalance": func(i, q float32) complex64 { return complex(i, 1.05*q+0.05*i) },
			"clipping":     func(i, q float32) complex64 { return complex(min(max(i, -0.08), 0.08), min(max(q, -0.08), 0.08)) },
		} {
			got := summary(play(t, signal.floats(func(x []complex64) {
				for n := range x {
					x[n] = spoil(real(x[n]), imag(x[n]))
				}
			}), receiver.Options{}))
			if !slices.Equal(pcisOf(got), []int{42}) {
				t.Errorf("%s with %s: %+v", rat, fault, got.Cells)
			}
		}
	}
}
