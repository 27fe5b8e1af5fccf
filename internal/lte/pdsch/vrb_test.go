package pdsch

import (
	"testing"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
)

// byFormula is TS 36.211 6.2.3.2 as the standard writes it.
func byFormula(prbs int, secondGap bool, vrb, slot int) int {
	g, p := gap(prbs, secondGap), groupSize(prbs)
	unit := 2 * min(g, prbs-g)
	if secondGap {
		unit = 2 * g
	}
	rows := (unit + 4*p - 1) / (4 * p) * p
	nulls, n, base := 4*rows-unit, vrb%unit, vrb/unit*unit
	once, twice := 2*rows*(n%2)+n/2+base, rows*(n%4)+n/4+base
	prb := twice
	switch {
	case nulls != 0 && n >= unit-nulls && n%2 == 1:
		prb = once - rows
	case nulls != 0 && n >= unit-nulls:
		prb = once - rows + nulls/2
	case nulls != 0 && n%4 >= 2:
		prb = twice - nulls/2
	}
	if slot == 1 {
		prb = (prb+unit/2)%unit + base
	}
	if prb >= unit/2 {
		prb += g - unit/2
	}
	return prb
}

func TestDistributedVRBs(t *testing.T) {
	counts := [][2]int{{6, 0}, {14, 0}, {24, 0}, {46, 36}, {64, 64}, {96, 96}}
	for i, prbs := range frame.Bandwidths {
		for which, second := range []bool{false, true} {
			if got := DistributedVRBs(prbs, second); got != counts[i][which] {
				t.Fatalf("%d PRBs, gap %d: %d VRBs", prbs, which+1, got)
			}
			for slot := range 2 {
				taken := make([]bool, prbs)
				for vrb := range counts[i][which] {
					prb := distribute(prbs, second, vrb, slot)
					if want := byFormula(prbs, second, vrb, slot); prb != want || taken[prb] {
						t.Fatalf("%d PRBs, gap %d, slot %d: VRB %d is on PRB %d, want %d", prbs, which+1, slot, vrb, prb, want)
					}
					taken[prb] = true
				}
			}
		}
	}
}

func TestElementCounts(t *testing.T) {
	for _, c := range []struct {
		name   string
		config frame.Config
		at     Place
		prb    int
		want   int
	}{
		{"one port", frame.Config{PRBs: 25, Ports: 1}, Place{1, 3, 14}, 0, 132 - 6},
		{"four ports after one control symbol", frame.Config{PRBs: 25, Ports: 4}, Place{1, 1, 14}, 0, 156 - 20},
		{"four ports, extended prefix", frame.Config{PRBs: 25, Ports: 4, ExtendedPrefix: true}, Place{1, 2, 12}, 0, 120 - 16},
		{"under PSS, SSS and PBCH", frame.Config{PRBs: 50, Ports: 2}, Place{0, 2, 14}, 22, 6*12 - 8},
		{"half under PSS and SSS", frame.Config{PRBs: 15, Ports: 2}, Place{5, 2, 14}, 4, 144 - 12 - 12},
		{"under TDD's SSS and PBCH", frame.Config{PRBs: 50, Ports: 1, TDD: true}, Place{0, 3, 14}, 27, 6*12 - 4},
		{"DwPTS under the PSS", frame.Config{PRBs: 50, Ports: 2, TDD: true}, Place{6, 2, 10}, 25, 7*12 - 8},
	} {
		if got := len(AppendElements(nil, c.config, c.at, Grant{FirstVRB: c.prb, VRBs: 1})); got != c.want {
			t.Errorf("%s: %d elements, want %d", c.name, got, c.want)
		}
	}
}
