package cell

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/nr/combining"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
)

var errNotQPSK = errors.New("its MCS is not QPSK, which is all that a phone takes with SI-RNTI")

// faultsOf returns why a phone would have missed a block that decoded.
func (c *Cell) faultsOf(l *layout, monitor *combining.PDCCH, s *slot, found pdcch.Found, r *reading, transmissions int) (faults []broadcast.Fault) {
	add := func(code, format string, args ...any) {
		faults = append(faults, broadcast.Fault{Code: code, Message: fmt.Sprintf(format, args...)})
	}
	if r.TBSize > pdsch.MaxSIBits {
		add(finding.SITooLarge, "a block of system information has %d bits: a phone need take only %d", r.TBSize, pdsch.MaxSIBits)
	}
	// A sum of transmissions may have decoded by its other parts.
	if !found.OtherSI || c.info.SIB1() == nil || transmissions > 1 || s.misplaced {
		return faults
	}
	if l.schedule.OtherSI.Configured && !l.inOtherSISpace(monitor, s, found) {
		add(finding.WrongSearchSpace, "an SI message was granted in slot %d of frame %d, symbol %d, outside searchSpaceOtherSystemInformation: phones do not look there",
			s.Slot, s.SFN, s.Symbol)
	}
	if r.fromCoreset0 {
		add(finding.WrongDMRS, "an SI message counts its DM-RS from CORESET#0, and a phone counts from point A, %d RBs lower", l.firstCRB)
	}
	if r.defaultTable {
		add(finding.WrongTimeTable, "an SI message lies in row %d of the default time-domain table, and a phone takes the row from SIB1's list", found.Time)
	}
	return faults
}

// inOtherSISpace reports whether a phone that monitors searchSpaceOtherSystemInformation has the DCI.
func (l *layout) inOtherSISpace(monitor *combining.PDCCH, s *slot, found pdcch.Found) bool {
	if l.schedule.FirstSymbols(&l.schedule.OtherSI, s.inCycle)>>s.Symbol&1 == 0 {
		return false
	}
	right := l.monitors[l.otherSI]
	if right == monitor {
		return true
	}
	// Two CORESETs can overlap, and both show one PDCCH.
	return right.Symbols == monitor.Symbols && slices.ContainsFunc(right.Candidates(pdcch.Type0Candidates()), func(candidate pdcch.Candidate) bool {
		return slices.Equal(right.AppendRBs(nil, candidate), found.RBs)
	})
}

// strong reports whether the cell is strong, and its slot surely in its place.
func (c *Cell) strong(s *slot) bool {
	return !s.misplaced && !c.tracker.Doubtful() && c.snrDB() >= broadcast.StrongDB
}

// shouldDecode reports whether nothing on the way can have spoilt a block, whose DM-RS foretold so much information.
func (c *Cell) shouldDecode(l *layout, s *slot, found pdcch.Found, a *pdsch.Allocation, information float64) bool {
	// Interference that is no stronger than the cell leaves the DM-RS far over noShare.
	const noShare, powerRatio = 0.1, 2
	if a.RV == 1 || a.RV == 2 {
		return false // it may need another to decode
	}
	share := information / float64(a.CodedBits())
	if share > noShare || a.SlotOffset > 0 {
		return share >= broadcast.ClearShare
	}
	// What is there at the cell's own power, and has no DM-RS that a phone knows, is the cell's doing.
	control, data := meanPower(l.grid.Row(s.Symbol), found.RBs), meanPower(l.grid.Row(a.FirstSymbol+a.Symbols-1), a.PRBs())
	return data < powerRatio*control && control < powerRatio*data
}

func meanPower(row []complex64, rbs []int) (power float32) {
	for _, rb := range rbs {
		for k := rb * phy.SubcarriersPerRB; k < min((rb+1)*phy.SubcarriersPerRB, len(row)); k++ {
			power += channel.Power(row[k])
		}
	}
	return power / float32(len(rbs))
}
