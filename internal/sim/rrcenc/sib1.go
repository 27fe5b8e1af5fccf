package rrcenc

import (
	"fmt"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/nr/rrcasn"
	"github.com/pwsrx/pwsrx/rrc"
)

// SIB1 returns a BCCH-DL-SCH message, or an error that names a value with no encoding.
func SIB1(sib1 *rrc.SIB1) ([]byte, error) {
	var ordered, positioned []rrc.SIMessage
	for _, message := range sib1.SI.Messages {
		if message.WindowPosition == 0 {
			ordered = append(ordered, message)
		} else {
			positioned = append(positioned, message)
		}
	}
	w := &uper.Writer{}
	w.Bools(false, true) // c1, systemInformationBlockType1
	w.Bools(true, false, ordered != nil, sib1.Serving != nil)
	w.Bits(0, 5) // nothing on emergency calls, timers, barring or resuming
	w.Bools(sib1.LateExtension != nil, positioned != nil)
	w.Bits(0, 4) // cellSelectionInfo
	w.Int("q-RxLevMin", -70, -70, -22)
	w.Bools(sib1.ReservedForFutureUse, sib1.ReservedForOtherUse)
	uper.WriteList(w, "networks", sib1.Networks, 1, 12, writeNetwork)
	if sib1.ReservedForFutureUse {
		w.FirstExtension(2, func(*uper.Writer) {})
	}
	if ordered != nil {
		w.Bools(notExtended, false, false, sib1.SI.AreaID != nil)
		uper.WriteList(w, "SI messages", ordered, 1, 32, writeSIMessage)
		w.Enum("si-WindowLength", sib1.SI.WindowSlots, rrcasn.SIWindowSlots)
		w.OptionalInt("systemInformationAreaID", sib1.SI.AreaID, 0, 1<<24-1)
	}
	if sib1.Serving != nil {
		writeServingCell(w, sib1.Serving)
	}
	w.OptionalOctets("lateNonCriticalExtension", sib1.LateExtension)
	if positioned != nil {
		w.Bits(0b0001, 4)            // SIB1-v1610-IEs
		w.Bits(0b01, 2)              // SIB1-v1630-IEs
		w.Bits(0b0000_0100_0000, 12) // SIB1-v1700-IEs
		w.Bools(false)               // no si-RequestConfigRedCap
		uper.WriteList(w, "SI messages with a position", positioned, 1, 32, writeSIMessage)
	}
	return w.Bytes()
}

func writeNetwork(w *uper.Writer, network rrc.Network) {
	w.Bools(notExtended, network.TAC != nil, false)
	uper.WriteList(w, "PLMNs", network.PLMNs, 1, 12, func(w *uper.Writer, plmn rrc.PLMN) {
		w.Bools(true)
		writeDigits(w, "the MCC", plmn.MCC, 3)
		writeDigits(w, "the MNC", plmn.MNC, 2)
	})
	w.OptionalInt("trackingAreaCode", network.TAC, 0, 1<<24-1)
	if network.NCI>>36 != 0 {
		w.Fail(fmt.Errorf("cellIdentity is %d, and must fit 36 bits", network.NCI))
	}
	w.Bits(uint64(network.NCI), 36)
	w.Bools(!network.ReservedForOperator)
}

func writeDigits(w *uper.Writer, name, digits string, fewest int) {
	w.Int("the length of "+name, len(digits), fewest, 3)
	w.Digits(name, digits)
}

// writeSIMessage writes a SchedulingInfo or, with a window position, a SchedulingInfo2-r17.
func writeSIMessage(w *uper.Writer, message rrc.SIMessage) {
	w.Bools(!message.Broadcasting)
	if message.WindowPosition != 0 {
		w.Int("si-WindowPosition", message.WindowPosition, 1, 256)
	}
	w.Enum("si-Periodicity", message.PeriodFrames, rrcasn.SIPeriodFrames)
	uper.WriteList(w, "SIBs in one message", message.SIBs, 1, 32, func(w *uper.Writer, sib rrc.SIBInfo) {
		w.Bools(sib.ValueTag != nil, sib.AreaScope)
		first, last := 2, 14
		if message.WindowPosition != 0 {
			w.Bools(false) // type1-r17
			first, last = 15, 21
		}
		w.Bools(notExtended)
		index := sib.Type - first
		if sib.Type == 0 {
			index = 15 // spare1
		} else if sib.Type < first || sib.Type > last {
			w.Fail(fmt.Errorf("SIB%d cannot be scheduled in the list for SIB%d to SIB%d", sib.Type, first, last))
		}
		w.Bits(uint64(index), 4)
		w.OptionalInt("valueTag", sib.ValueTag, 0, 31)
	})
}
