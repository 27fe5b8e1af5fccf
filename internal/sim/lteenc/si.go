package lteenc

import (
	"fmt"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
)

// SystemInformation returns a BCCH-DL-SCH message with the SIBs in the order of
// si.SIBs. Each of 10, 11 and 12 takes the next of its list. choose fills SIB3
// to SIB9 and the uplink's part of SIB2.
func SystemInformation(si *rrc.SystemInformation, choose uper.Chooser) ([]byte, error) {
	left := *si
	w := &uper.Writer{}
	w.Bits(0, 4) // c1, systemInformation, its first version, no extension
	uper.WriteList(w, "SIBs in one message", si.SIBs, 1, 32, func(w *uper.Writer, number int) {
		writeSIBNumber(w, number, 2, 10)
		switch {
		case number == 2 && si.SIB2 != nil:
			writeSIB2(w, si.SIB2, choose)
		case number >= 3 && number <= 9:
			w.Fill(choose, rrcasn.OtherSIBs[number])
		case number == 10 && len(left.SIB10) > 0:
			writeSIB10(w, take(&left.SIB10))
		case number == 11 && len(left.SIB11) > 0:
			writeSIB11(w, take(&left.SIB11))
		case number == 12 && len(left.SIB12) > 0:
			w.Wrap("SIB12", func(w *uper.Writer) { writeSIB12(w, take(&left.SIB12)) })
		case number == 16:
			w.Octets("SIB16", []byte{0}) // all its fields are optional
		default:
			w.Fail(fmt.Errorf("there is no content for SIB%d", number))
		}
	})
	if n := len(left.SIB10) + len(left.SIB11) + len(left.SIB12); n > 0 {
		w.Fail(fmt.Errorf("%d warnings have no place among the SIBs %v", n, si.SIBs))
	}
	return w.Bytes()
}

func take[T any](list *[]T) T {
	first := (*list)[0]
	*list = (*list)[1:]
	return first
}

func writeSIB2(w *uper.Writer, sib2 *rrc.SIB2, choose uper.Chooser) {
	barring := choose(0, 1) == 1
	if w.Bools(notExtended, barring, len(sib2.MBSFN) > 0); barring {
		w.Fill(choose, rrcasn.BarringInfo)
	}
	w.Bools(notExtended) // RadioResourceConfigCommonSIB
	w.Fill(choose, rrcasn.RACHConfig)
	w.Enum("modificationPeriodCoeff", sib2.ModificationCoeff, rrcasn.ModificationCoeff)
	w.Enum("defaultPagingCycle", sib2.PagingCycleFrames, rrcasn.PagingCycleFrames)
	w.Enum("nB, for 32 frames,", 32*sib2.PagingOccasions/max(1, sib2.PagingCycleFrames), rrcasn.PagingOccasionsIn32Frames)
	w.Fill(choose, rrcasn.PRACHConfig)
	w.Int("referenceSignalPower", sib2.ReferencePowerDBm, -60, 50)
	w.Int("p-b", sib2.PB, 0, 3)
	w.Fill(choose, rrcasn.UplinkConfig, rrcasn.Timers, rrcasn.FrequencyInfo)
	if len(sib2.MBSFN) > 0 {
		uper.WriteList(w, "MBSFN configurations", sib2.MBSFN, 1, 8, writeMBSFN)
	}
	w.Int("timeAlignmentTimerCommon", 7, 0, 7)
}

func writeMBSFN(w *uper.Writer, config rrc.MBSFN) {
	w.Enum("radioframeAllocationPeriod", config.PeriodFrames, rrcasn.MBSFNPeriodFrames)
	w.Int("radioframeAllocationOffset", config.OffsetFrames, 0, 7)
	w.Enum("the frames of an MBSFN pattern", config.Frames, []int{1, 4})
	w.Set("subframeAllocation", config.Places, 6*config.Frames)
}

func writeSIB10(w *uper.Writer, sib rrc.SIB10) {
	w.Bools(sib.LateExtension != nil || sib.Area != nil, false)
	w.Int("messageIdentifier", sib.MessageID, 0, 65535)
	w.Int("serialNumber", sib.SerialNumber, 0, 65535)
	w.Bits(uint64(sib.WarningType), 16)
	writeETWSExtensions(w, sib.LateExtension, sib.Area)
}

func writeSIB11(w *uper.Writer, segment rrc.Segment) {
	w.Bools(segment.LateExtension != nil || segment.Area != nil, segment.DCS != nil)
	writeSegment(w, segment)
	writeETWSExtensions(w, segment.LateExtension, segment.Area)
}

func writeSIB12(w *uper.Writer, segment rrc.Segment) {
	w.Bools(segment.Area != nil, segment.DCS != nil, segment.LateExtension != nil)
	writeSegment(w, segment)
	w.OptionalOctets("lateNonCriticalExtension", segment.LateExtension)
	if segment.Area != nil {
		w.Extensions(areaGroup(segment.Area))
	}
}

// writeSegment writes the fields that SIB11 and SIB12 start with.
func writeSegment(w *uper.Writer, segment rrc.Segment) {
	w.Int("messageIdentifier", segment.MessageID, 0, 65535)
	w.Int("serialNumber", segment.SerialNumber, 0, 65535)
	w.Bools(segment.Last)
	w.Int("warningMessageSegmentNumber", segment.Number, 0, 63)
	w.Octets("warningMessageSegment", segment.Data)
	w.OptionalInt("dataCodingScheme", segment.DCS, 0, 255)
}

func writeETWSExtensions(w *uper.Writer, late, area []byte) {
	if late != nil {
		w.Extensions(func(w *uper.Writer) { w.Octets("lateNonCriticalExtension", late) }, areaGroup(area))
	} else if area != nil {
		w.Extensions(nil, areaGroup(area))
	}
}

// areaGroup returns the extension group that holds an area, or nil for no area.
func areaGroup(area []byte) func(*uper.Writer) {
	if area == nil {
		return nil
	}
	return func(w *uper.Writer) {
		w.Bools(true)
		w.Octets("warningAreaCoordinates", area)
	}
}
