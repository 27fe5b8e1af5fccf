package sysinfo

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/rrc"
)

// refusals returns why every ordinary phone would take the cell as barred (TS 38.331 5.2.2.4.2,
// TS 38.304 5.3.1), or would not act on its Short Messages (TS 38.331 5.2.2.2.2).
func refusals(sib1 *rrc.SIB1, plan *warning.Plan) (faults []broadcast.Fault) {
	refuse := func(code, cause string) {
		faults = append(faults, broadcast.Fault{Code: code, Message: cause + ": phones take the cell as barred"})
	}
	if sib1.ReservedForOtherUse {
		refuse(finding.CellReserved, "SIB1 sets cellReservedForOtherUse")
	}
	if sib1.ReservedForFutureUse {
		refuse(finding.CellReserved, "SIB1 sets cellReservedForFutureUse")
	}
	switch {
	case !slices.ContainsFunc(sib1.Networks, func(n rrc.Network) bool { return n.TAC != nil }):
		refuse(finding.NoTrackingArea, "SIB1 gives no PLMN a tracking area code")
	case !slices.ContainsFunc(sib1.Networks, func(n rrc.Network) bool { return n.TAC != nil && !n.ReservedForOperator }):
		refuse(finding.CellReserved, "SIB1 sets cellReservedForOperatorUse for each PLMN that has a tracking area")
	}
	cell := sib1.Serving
	if cell == nil {
		refuse(finding.BandUnusable, "SIB1 has no servingCellConfigCommon, and so names no band")
		return faults
	}
	if code, cause := judgeChannel("downlink", cell.Bands, cell.Carriers, cell.InitialBWP); code != "" {
		refuse(code, cause)
	} else if uplink := cell.Uplink; uplink != nil {
		bands := uplink.Bands
		if len(bands) == 0 {
			bands = cell.Bands
		}
		if code, cause := judgeChannel("uplink", bands, uplink.Carriers, uplink.InitialBWP); code != "" {
			refuse(code, cause)
		}
	}
	if cell.PDCCH.SIB1SearchSpace == nil && slices.ContainsFunc(plan.Entries[:], func(e warning.Entry) bool { return e.Scheduled }) {
		faults = append(faults, broadcast.Fault{Code: finding.NoSearchSpace, Message: "SIB1 gives no searchSpaceSIB1: phones do not act on a Short Message"})
	}
	return faults
}

// judgeChannel returns a finding's code and its cause, unless some phone may support one direction of a cell.
func judgeChannel(direction string, bands []int, carriers []rrc.Carrier, bwp rrc.BWP) (code, cause string) {
	if !slices.ContainsFunc(phoneBands, func(b phoneBand) bool { return slices.Contains(bands, b.number) }) {
		return finding.BandUnusable, fmt.Sprintf("of SIB1's %s bands %v, none is an FR1 band with both an uplink and a downlink", direction, bands)
	}
	i := slices.IndexFunc(carriers, func(c rrc.Carrier) bool { return c.SCSkHz == bwp.SCSkHz })
	if i < 0 {
		return finding.BandwidthUnusable, fmt.Sprintf("SIB1 has no %s carrier at the initial BWP's %d kHz", direction, bwp.SCSkHz)
	}
	carrierRBs := carriers[i].RBs
	if bwp.StartRB+bwp.RBs > carrierRBs {
		return finding.BandwidthUnusable, fmt.Sprintf("the initial %s BWP, %d RBs from RB %d, does not fit in the carrier's %d", direction, bwp.RBs, bwp.StartRB, carrierRBs)
	}
	for _, band := range bands {
		if rbs, found := NarrowestChannel(band, bwp.SCSkHz, bwp.RBs); found && rbs <= carrierRBs {
			return "", ""
		}
	}
	return finding.BandwidthUnusable, fmt.Sprintf("at %d kHz, bands %v have no channel from the %d RBs of the initial %s BWP to the carrier's %d",
		bwp.SCSkHz, bands, bwp.RBs, direction, carrierRBs)
}

// NarrowestChannel returns the RBs of a band's narrowest channel that holds so many.
func NarrowestChannel(band, scsKHz, leastRBs int) (rbs int, found bool) {
	row := slices.IndexFunc(phoneBands, func(b phoneBand) bool { return b.number == band })
	column := slices.Index([]int{15, 30}, scsKHz)
	if row < 0 || column < 0 {
		return 0, false
	}
	widths := [...][]int{phoneBands[row].at15k, phoneBands[row].at30k}[column]
	for _, c := range channels {
		if c.rbs[column] >= leastRBs && slices.Contains(widths, c.mhz) {
			return c.rbs[column], true
		}
	}
	return 0, false
}
