package sysinfo

import (
	"testing"

	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/rrc"
)

func TestWhatMakesAPhoneRefuseACell(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*rrc.SIB1)
		want   string
	}{
		"nothing":                {func(*rrc.SIB1) {}, ""},
		"one PLMN is open":       {func(s *rrc.SIB1) { s.Networks = append(s.Networks, rrc.Network{ReservedForOperator: true}) }, ""},
		"one band is good":       {func(s *rrc.SIB1) { s.Serving.Bands = []int{29, 3} }, ""},
		"a carrier between two":  {func(s *rrc.SIB1) { s.Serving.Carriers[0].RBs = 60 }, ""},
		"future use":             {func(s *rrc.SIB1) { s.ReservedForFutureUse = true }, finding.CellReserved},
		"other use":              {func(s *rrc.SIB1) { s.ReservedForOtherUse = true }, finding.CellReserved},
		"the open PLMN, no TAC":  {func(s *rrc.SIB1) { s.Networks = []rrc.Network{{}, {TAC: new(1), ReservedForOperator: true}} }, finding.CellReserved},
		"no serving cell":        {func(s *rrc.SIB1) { s.Serving = nil }, finding.BandUnusable},
		"no such band":           {func(s *rrc.SIB1) { s.Serving.Bands = []int{4} }, finding.BandUnusable},
		"an uplink in SDL":       {func(s *rrc.SIB1) { s.Serving.Uplink.Bands = []int{75} }, finding.BandUnusable},
		"a carrier under 10 MHz": {func(s *rrc.SIB1) { s.Serving.Carriers[0].RBs = 51 }, finding.BandwidthUnusable},
		"too wide for the band":  {func(s *rrc.SIB1) { s.Serving.Bands = []int{51} }, finding.BandwidthUnusable},
		"a BWP over the edge":    {func(s *rrc.SIB1) { s.Serving.InitialBWP.StartRB = 5 }, finding.BandwidthUnusable},
		"another spacing":        {func(s *rrc.SIB1) { s.Serving.Uplink.Carriers[0].SCSkHz = 30 }, finding.BandwidthUnusable},
		"no searchSpaceSIB1":     {func(s *rrc.SIB1) { s.Serving.PDCCH.SIB1SearchSpace = nil }, finding.NoSearchSpace},
	} {
		bwp := rrc.BWP{SCSkHz: 15, RBs: 48}
		sib1 := &rrc.SIB1{
			Networks: []rrc.Network{{TAC: new(1)}}, SI: rrc.SIScheduling{Messages: []rrc.SIMessage{{SIBs: []rrc.SIBInfo{{Type: 8}}}}},
			Serving: &rrc.ServingCell{
				Bands: []int{3}, Carriers: []rrc.Carrier{{SCSkHz: 15, RBs: 52}}, InitialBWP: bwp, PDCCH: rrc.PDCCH{SIB1SearchSpace: new(0)},
				Uplink: &rrc.Uplink{Carriers: []rrc.Carrier{{SCSkHz: 15, RBs: 52}}, InitialBWP: bwp},
			},
		}
		c.change(sib1)
		got := ""
		for _, fault := range refusals(sib1, PlanOf(sib1)) {
			got += fault.Code
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
