package pdcch

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/phy"
)

const (
	maxPCI = 1007
	// k_SSB and offsetToPointA count in this spacing throughout FR1.
	referenceSCS = phy.SCS15
)

// ErrNoCoreset0 is returned for a cell whose k_SSB says that it has no SIB1.
var ErrNoCoreset0 = errors.New("the cell has no CORESET#0")

// Zero is CORESET#0 and its place beside the SSB.
type Zero struct {
	Coreset
	// OffsetHz leads from the SSB's subcarrier 120 to subcarrier 0 of RB 0.
	OffsetHz float64
	// The SSB overlaps the RBs from SSBFirstRB up to, not including, SSBEndRB.
	SSBFirstRB, SSBEndRB int
}

// Size returns the RBs that are sent, on which DCI 1_0 and its allocations rest.
func (z *Zero) Size() int { return len(z.RBs) - z.Punctured }

// FirstCRB returns the common resource block that is RB 0, given SIB1's
// offsetToPointA (TS 38.211 4.4.4.2).
func (z *Zero) FirstCRB(offsetToPointA int) (int, error) {
	crb := offsetToPointA>>z.SCS.Mu() - z.SSBFirstRB
	if crb < 0 || crb > maxCRB {
		return 0, fmt.Errorf("offsetToPointA %d puts CORESET#0 outside the carrier", offsetToPointA)
	}
	return crb, nil
}

// Coreset0Tables returns the tables that a cell with these spacings of SSB and
// PDCCH may use, likeliest first. The SSB's frequency gives the band, which
// nearly always leaves one. If it is 0, or in no band, all that fit are returned.
func Coreset0Tables(ssb, common phy.SCS, ssbHz float64) []Table {
	var tables []Table
	for _, band := range phy.BandsAt(ssbHz) {
		if table, ok := BandTable(ssb, common, band); ok && !slices.Contains(tables, table) {
			tables = append(tables, table)
		}
	}
	if len(tables) > 0 {
		if tables[0] == table1515 && phy.OnNarrowRaster(ssbHz) {
			return []Table{tableNarrow, table1515}
		}
		return tables
	}
	for _, table := range coreset0Tables {
		if table.ssb == ssb && table.common == common {
			tables = append(tables, table.name)
		}
	}
	return tables
}

// BandTable returns the table of a band, in channels of 5 MHz and more.
func BandTable(ssb, common phy.SCS, band phy.Band) (Table, bool) {
	allowed := []Table{table1515, table1530, table3015, table3030}
	switch {
	case band.SharedSpectrum:
		allowed = []Table{tableShared15, tableShared30}
	case band.WideChannels:
		allowed = []Table{tableWide3015, tableWide3030}
	}
	for _, table := range coreset0Tables {
		if table.ssb == ssb && table.common == common && slices.Contains(allowed, table.name) {
			return table.name, true
		}
	}
	return "", false
}

// Coreset0 returns the CORESET that a MIB's controlResourceSetZero and k_SSB
// name in a table (TS 38.213 clause 13, TS 38.211 7.3.2.2).
func Coreset0(table Table, index, kSSB int, pci phy.PCI) (Zero, error) {
	if kSSB < 0 || kSSB > 23 {
		return Zero{}, fmt.Errorf("%w (k_SSB %d)", ErrNoCoreset0, kSSB)
	}
	if pci < 0 || pci > maxPCI {
		return Zero{}, fmt.Errorf("PCI %d is not from 0 to %d", pci, maxPCI)
	}
	for _, t := range coreset0Tables {
		if t.name != table || index < 0 || index >= len(t.rows) {
			continue
		}
		row := t.rows[index]
		z := Zero{Coreset: Coreset{
			SCS: t.common, RBs: make([]int, row.rbs), Symbols: row.symbols,
			BundleSize: REGsPerCCE, InterleaverRows: 2, Shift: int(pci), ScramblingID: int(pci),
		}}
		for rb := range z.RBs {
			z.RBs[rb] = rb
		}
		ssbSubcarriers := 240
		switch table {
		case tableNarrow:
			ssbSubcarriers = z.narrow(index)
		case tableShared15, tableShared30:
			kSSB &^= 1 // TS 38.211 7.4.3.1
		}
		z.place(row.offsetRBs, kSSB, ssbSubcarriers*int(t.ssb))
		return z, nil
	}
	return Zero{}, fmt.Errorf("controlResourceSetZero %d is reserved in table %s of TS 38.213", index, table)
}

// narrow applies the rules for a row of Table 13-0, and returns the SSB's width
// in subcarriers.
func (z *Zero) narrow(index int) int {
	if index >= 10 {
		z.Punctured = 4
		return 240
	}
	if index >= 2 {
		z.Punctured = 9
	}
	if index >= 6 {
		z.InterleaverRows = 0
	}
	return 144
}

func (z *Zero) place(offsetRBs, kSSB, ssbKHz int) {
	rbKHz := phy.SubcarriersPerRB * int(z.SCS)
	ssbStartKHz := offsetRBs*rbKHz + kSSB*int(referenceSCS)
	z.OffsetHz = -1e3 * float64(ssbStartKHz+ssbKHz/2)
	z.SSBFirstRB = offsetRBs
	z.SSBEndRB = (ssbStartKHz + ssbKHz + rbKHz - 1) / rbKHz
}
