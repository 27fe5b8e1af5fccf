// Package rrcenc encodes the messages that package rrc parses, for the
// simulator. What rrc does not keep is left out or given a fixed value. In
// particular SIB1 offers no uplink.
package rrcenc

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/nr/rrcasn"
	"github.com/pwsrx/pwsrx/rrc"
)

// notExtended is the first bit of a type that has an extension marker and uses no addition.
const notExtended = false

// MIB returns a BCCH-BCH message of three bytes. The low four bits of SFN are dropped.
func MIB(mib rrc.MIB) ([]byte, error) {
	var w uper.Writer
	w.Bools(false) // mib
	w.Int("the frame number over 16", mib.SFN>>4, 0, 63)
	w.Enum("subCarrierSpacingCommon", mib.SCSkHz, rrcasn.CommonSCSkHz)
	w.Int("ssb-SubcarrierOffset", mib.SubcarrierOffset, 0, 15)
	w.Int("dmrs-TypeA-Position", mib.DMRSTypeAPosition, 2, 3)
	w.Int("controlResourceSetZero", mib.CORESETZero, 0, 15)
	w.Int("searchSpaceZero", mib.SearchSpaceZero, 0, 15)
	w.Bools(!mib.Barred, !mib.IntraFreqReselection, false)
	return w.Bytes()
}

// SystemInformation returns a BCCH-DL-SCH message with the SIBs in the order
// of si.SIBs: 2 is a fixed SIB2, and 6, 7 and 8 take the next of their list. If
// si.SIBs is empty, it holds all of SIB6, then SIB7, then SIB8.
func SystemInformation(si *rrc.SystemInformation) ([]byte, error) {
	left := *si
	if len(left.SIBs) == 0 {
		left.SIBs = slices.Concat(
			slices.Repeat([]int{6}, len(si.SIB6)),
			slices.Repeat([]int{7}, len(si.SIB7)),
			slices.Repeat([]int{8}, len(si.SIB8)))
	}
	w := &uper.Writer{}
	w.Bits(0, 5) // c1, systemInformation, its first version, no extensions
	uper.WriteList(w, "SIBs in one message", left.SIBs, 1, 32, func(w *uper.Writer, number int) {
		w.Bools(notExtended)
		w.Int("the number of a SIB", number, 2, 9)
		switch {
		case number == 2:
			writeSIB2(w)
		case number == 6 && len(left.SIB6) > 0:
			writeSIB6(w, left.SIB6[0])
			left.SIB6 = left.SIB6[1:]
		case number == 7 && len(left.SIB7) > 0:
			writeSIB7(w, left.SIB7[0])
			left.SIB7 = left.SIB7[1:]
		case number == 8 && len(left.SIB8) > 0:
			writeSIB8(w, left.SIB8[0])
			left.SIB8 = left.SIB8[1:]
		default:
			w.Fail(fmt.Errorf("there is no content for SIB%d", number))
		}
	})
	if n := len(left.SIB6) + len(left.SIB7) + len(left.SIB8); n > 0 {
		w.Fail(fmt.Errorf("%d warnings have no place among the SIBs %v", n, left.SIBs))
	}
	return w.Bytes()
}

// writeSIB2 writes only the fields that SIB2 must have.
func writeSIB2(w *uper.Writer) {
	w.Bools(notExtended)
	w.Bits(0, 1+4) // cellReselectionInfoCommon
	w.Int("q-Hyst", 3, 0, 15)
	w.Bits(0, 1+4) // cellReselectionServingFreqInfo
	w.Int("threshServingLowP", 0, 0, 31)
	w.Int("cellReselectionPriority", 6, 0, 7)
	w.Bits(0, 1+9) // intraFreqCellReselectionInfo
	w.Int("q-RxLevMin", -70, -70, -22)
	w.Int("s-IntraSearchP", 31, 0, 31)
	w.Int("t-ReselectionNR", 1, 0, 7)
	w.Bools(true) // deriveSSB-IndexFromCell
}

func writeSIB6(w *uper.Writer, sib rrc.SIB6) {
	w.Bools(sib.Area != nil, sib.LateExtension != nil)
	w.Int("messageIdentifier", sib.MessageID, 0, 65535)
	w.Int("serialNumber", sib.SerialNumber, 0, 65535)
	w.Bits(uint64(sib.WarningType), 16)
	w.OptionalOctets("lateNonCriticalExtension", sib.LateExtension)
	writeRelease19Area(w, sib.Area)
}

func writeSIB7(w *uper.Writer, sib rrc.SIB7) {
	w.Bools(sib.Area != nil, sib.DCS != nil, sib.LateExtension != nil)
	writeSegment(w, sib)
	w.OptionalOctets("lateNonCriticalExtension", sib.LateExtension)
	writeRelease19Area(w, sib.Area)
}

func writeSIB8(w *uper.Writer, sib rrc.SIB8) {
	w.Bools(notExtended, sib.DCS != nil, sib.Area != nil, sib.LateExtension != nil)
	writeSegment(w, sib)
	w.OptionalOctets("warningAreaCoordinatesSegment", sib.Area)
	w.OptionalOctets("lateNonCriticalExtension", sib.LateExtension)
}

// writeSegment writes the fields that SIB7 and SIB8 share.
func writeSegment(w *uper.Writer, segment rrc.Segment) {
	w.Int("messageIdentifier", segment.MessageID, 0, 65535)
	w.Int("serialNumber", segment.SerialNumber, 0, 65535)
	w.Bools(segment.Last)
	w.Int("warningMessageSegmentNumber", segment.Number, 0, 63)
	w.Octets("warningMessageSegment", segment.Data)
	w.OptionalInt("dataCodingScheme", segment.DCS, 0, 255)
}

func writeRelease19Area(w *uper.Writer, area []byte) {
	if area != nil {
		w.FirstExtension(1, func(w *uper.Writer) { w.Octets("warningAreaCoordinates", area) })
	}
}
