package console

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

func megahertz(hz int64) string {
	return strconv.FormatFloat(float64(hz)/1e6, 'f', -1, 64) + " MHz"
}

// lowestCellHz is below every band. Under it, a frequency is an offset from an unknown centre.
const lowestCellHz = 200e6

// cellAt names a cell together with its frequency.
func cellAt(cell cellid.ID) string {
	switch {
	case cell.Hz == 0:
		return cell.Name()
	case cell.Hz < lowestCellHz:
		return cell.Name() + " at " + megahertz(cell.Hz) + " from the centre"
	}
	return cell.Name() + " at " + megahertz(cell.Hz)
}

func gscnName(c event.Cell) string {
	return when(c.GSCN != 0, fmt.Sprint("GSCN ", c.GSCN))
}

func earfcnName(c event.LTECell) string {
	if c.EARFCN == nil {
		return ""
	}
	return fmt.Sprint("EARFCN ", *c.EARFCN)
}

func bandNames(rat cellid.RAT, bands []int) string {
	names := make([]string, len(bands))
	for i, band := range bands {
		names[i] = rat.BandName(band)
	}
	return strings.Join(names, " ")
}

func quality(snrDB, ppm float64) string {
	return fmt.Sprintf("SNR %.1f dB, crystal %+.1f ppm", snrDB, ppm)
}

func describeCell(c event.Cell) string {
	return nonEmpty(fmt.Sprint(c.SCSkHz, " kHz"), gscnName(c), fmt.Sprint("beam ", c.SSBIndex), quality(c.SNRdB, c.PPM),
		when(!c.HasSIB1, "no SIB1, so it cannot carry warnings"))
}

func describeLTECell(c event.LTECell) string {
	return nonEmpty(count(c.PRBs, "PRB"), strings.ToUpper(c.Duplex), count(c.Ports, "port"), when(c.ExtendedCP, "extended prefix"),
		earfcnName(c), quality(c.SNRdB, c.PPM))
}

func describeSIB1(s event.SIB1) string {
	tac := ""
	if s.TAC != nil {
		tac = fmt.Sprint("TAC ", *s.TAC)
	}
	return nonEmpty("PLMN "+strings.Join(s.PLMNs, " "), tac, fmt.Sprint("NCI ", s.NCI), describeOffer(cellid.NR, s.Bands, s.SI, s.Barred))
}

func describeLTESIB1(s event.LTESIB1) string {
	return nonEmpty("PLMN "+strings.Join(s.PLMNs, " "), fmt.Sprint("TAC ", s.TAC), fmt.Sprint("ECI ", s.ECI),
		describeOffer(cellid.LTE, slices.Concat(s.Bands, s.OtherBands), s.SI, s.Barred))
}

// describeOffer is the part of SIB1 that both technologies share.
func describeOffer(rat cellid.RAT, bands []int, schedule []event.SIMessage, barred bool) string {
	sibs := ""
	for _, message := range schedule {
		for _, sib := range message.SIBs {
			sibs += fmt.Sprint(" SIB", sib)
		}
	}
	return nonEmpty(when(len(bands) > 0, "band "+bandNames(rat, bands)), when(sibs != "", "schedules"+sibs), when(barred, "barred"))
}

// describePage takes the words for the warning that a page announces, or "".
func describePage(warning string, siChange bool) string {
	change := when(siChange, "system information will change")
	if warning != "" && siChange {
		return warning + ", and " + change
	}
	return cmp.Or(warning, change, "no warning and no change")
}

func pagedWarning(p event.LTEPaging) string {
	switch {
	case p.ETWS && p.CMAS:
		return "ETWS and CMAS warnings are on air"
	case p.ETWS:
		return "an ETWS warning is on air"
	}
	return when(p.CMAS, "a CMAS warning is on air")
}

func when(holds bool, words string) string {
	if holds {
		return words
	}
	return ""
}
