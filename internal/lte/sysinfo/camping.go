package sysinfo

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// refusals returns why no ordinary phone would camp on the cell (TS 36.331 5.2.2.7). The carrier may be unknown.
func refusals(sib1 *rrc.SIB1, carrier Carrier) (faults []broadcast.Fault) {
	refuse := func(code, format string, args ...any) {
		faults = append(faults, broadcast.Fault{Code: code, Message: fmt.Sprintf(format, args...) + ": no ordinary phone camps on it, so none hears its warnings"})
	}
	if sib1.Barred {
		refuse(finding.CellBarred, "SIB1 bars the cell")
	}
	open := func(n rrc.Network) bool {
		return slices.ContainsFunc(n.PLMNs, func(p rrc.PLMN) bool { return !p.ReservedForOperator })
	}
	if sib1.CSG {
		refuse(finding.CellReserved, "SIB1 keeps the cell for a closed subscriber group")
	} else if !slices.ContainsFunc(sib1.Networks, open) {
		refuse(finding.CellReserved, "each PLMN reserves the cell for its operator's use")
	}

	var inBand, inDuplex, inWidth bool
	for _, b := range phoneBands {
		if slices.Contains(sib1.Bands, b.number) {
			row, _ := band.ByNumber(b.number)
			suits := row.TDD == carrier.TDD
			inBand, inDuplex = true, inDuplex || suits
			inWidth = inWidth || suits && carrier.PRBs >= b.fewestPRBs && carrier.PRBs <= b.mostPRBs
		}
	}
	switch {
	case !inBand:
		refuse(finding.BandUnusable, "of the cell's bands %v, none has both an uplink and a downlink", sib1.Bands)
	case carrier == Carrier{}:
	case !inDuplex:
		refuse(finding.BandUnusable, "the cell's bands %v are not for %s", sib1.Bands, map[bool]string{false: "FDD", true: "TDD"}[carrier.TDD])
	case !inWidth:
		refuse(finding.BandwidthUnusable, "the cell's bands %v allow no carrier of %d PRBs", sib1.Bands, carrier.PRBs)
	}
	return faults
}
