package broadcast

import (
	"encoding/hex"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// sameCellHz is the furthest that a cell's frequency is corrected: three raster points.
const sameCellHz = 300_000

// CellID tells the cells of a run apart.
type CellID struct {
	PCI   int
	SSBHz int64
}

// Same reports whether other is this cell, perhaps with its frequency corrected.
func (c CellID) Same(other CellID) bool {
	return c.PCI == other.PCI && max(c.SSBHz-other.SSBHz, other.SSBHz-c.SSBHz) <= sameCellHz
}

// MIBOf returns a cell's MIB without its frame number, or the zero value if it does not parse.
func MIBOf(cell event.Cell) rrc.MIB {
	octets, _ := hex.DecodeString(cell.MIBHex)
	mib, err := rrc.ParseMIB(octets)
	if err != nil {
		return rrc.MIB{}
	}
	mib.SFN = 0
	return mib
}

// Faint reports whether a cell is too weak for each single transmission to be decoded.
func Faint(cell event.Cell) bool { return cell.SNRdB < 0 }

// ScheduleOf returns a cell's timetable under sib1, which may be nil.
func ScheduleOf(cell event.Cell, sib1 *rrc.SIB1) *schedule.Schedule {
	mib, coresetSymbols := MIBOf(cell), 0
	for _, table := range pdcch.Coreset0Tables(phy.SCS(cell.SCSkHz), phy.SCS(mib.SCSkHz), float64(cell.SSBHz)) {
		if zero, err := pdcch.Coreset0(table, mib.CORESETZero, cell.KSSB, phy.PCI(cell.PCI)); err == nil {
			coresetSymbols = zero.Symbols
			break
		}
	}
	return schedule.New(mib, sib1, coresetSymbols, cell.MaxSSBs)
}
