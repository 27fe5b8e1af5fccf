package rrc

import (
	"errors"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/nr/rrcasn"
)

func readSIB1(r *uper.Reader) (*SIB1, error) {
	sib1 := &SIB1{}
	fields := r.Sequence(11)
	fields.SkipNext(rrcasn.CellSelectionInfo)
	sib1.readAccessInfo(r)
	fields.SkipNext(rrcasn.ConnEstFailureControl)
	if fields.Next() {
		sib1.SI = readSIScheduling(r)
	}
	if fields.Next() {
		sib1.Serving = readServingCell(r)
	}
	fields.Next() // ims-EmergencySupport
	fields.Next() // eCallOverIMS-Support
	fields.SkipNext(rrcasn.Timers)
	fields.SkipNext(rrcasn.BarringInfo)
	fields.Next() // useFullResumeID
	sib1.LateExtension = fields.NextOctets()
	if err := fault(r, "SIB1"); err != nil {
		return nil, err
	}
	// A Release 15 phone reads no further, so a fault from here on does not cost it the cell.
	if fields.Next() {
		if messages := readSchedulingV1700(r); r.Err() == nil {
			sib1.SI.Messages = append(sib1.SI.Messages, messages...)
		}
	}
	return sib1, nil
}

// readAccessInfo reads CellAccessRelatedInfo.
func (s *SIB1) readAccessInfo(r *uper.Reader) {
	fields := r.ExtensibleSequence(1)
	mcc := "" // an entry without one takes that of the entry before it
	s.Networks = uper.ReadList(r, 1, 12, func(r *uper.Reader) Network { return readNetwork(r, &mcc) })
	s.ReservedForOtherUse = fields.Next()
	extension := fields.FirstExtension()
	s.ReservedForFutureUse = extension.Bool()
}

func readNetwork(r *uper.Reader, mcc *string) Network {
	fields := r.ExtensibleSequence(2)
	network := Network{PLMNs: uper.ReadList(r, 1, 12, func(r *uper.Reader) PLMN {
		if r.Bool() {
			*mcc = r.Digits(3)
		} else if *mcc == "" {
			r.Fail(errors.New("its first PLMN has no MCC"))
		}
		return PLMN{MCC: *mcc, MNC: r.Digits(r.Int(2, 3))}
	})}
	network.TAC = fields.NextInt(0, 1<<24-1)
	fields.NextInt(0, 255) // ranac
	network.NCI = int64(r.Bits(36))
	network.ReservedForOperator = !r.Bool()
	fields.End()
	return network
}

func readSIScheduling(r *uper.Reader) SIScheduling {
	fields := r.ExtensibleSequence(3)
	scheduling := SIScheduling{
		Messages:    uper.ReadList(r, 1, 32, readSIMessage),
		WindowSlots: r.Enum(rrcasn.SIWindowSlots),
	}
	fields.SkipNext(rrcasn.SIRequestConfig)
	fields.SkipNext(rrcasn.SIRequestConfig) // for the supplementary uplink
	scheduling.AreaID = fields.NextInt(0, 1<<24-1)
	fields.End()
	return scheduling
}

func readSIMessage(r *uper.Reader) SIMessage {
	return SIMessage{
		Broadcasting: !r.Bool(),
		PeriodFrames: r.Enum(rrcasn.SIPeriodFrames),
		SIBs:         uper.ReadList(r, 1, 32, readSIBInfo),
	}
}

func readSIBInfo(r *uper.Reader) SIBInfo {
	fields := r.Sequence(2)
	number := 2 + r.ExtensibleIndex(16)
	if number > 14 { // a spare
		number = 0
	}
	return SIBInfo{Type: number, ValueTag: fields.NextInt(0, 31), AreaScope: fields.Next()}
}

// readSchedulingV1700 follows SIB1's chain of extensions as far as schedulingInfoList2.
func readSchedulingV1700(r *uper.Reader) []SIMessage {
	v1610 := r.Sequence(4)
	v1610.Next() // idleModeMeasurementsEUTRA
	v1610.Next() // idleModeMeasurementsNR
	v1610.SkipNext(rrcasn.PosSchedulingInfo)
	if !v1610.Next() {
		return nil
	}
	v1630 := r.Sequence(2)
	v1630.SkipNext(rrcasn.BarringInfoV1630)
	if !v1630.Next() {
		return nil
	}
	v1700 := r.Sequence(12)
	v1700.Next() // hsdn-Cell
	v1700.SkipNext(rrcasn.BarringInfoV1700)
	v1700.SkipNext(rrcasn.SDTConfig)
	v1700.SkipNext(rrcasn.RedCapConfig)
	v1700.SkipNext(rrcasn.FeaturePriorities)
	if !v1700.Next() {
		return nil
	}
	r.Sequence(1)
	return uper.ReadList(r, 1, 32, func(r *uper.Reader) SIMessage {
		return SIMessage{
			Broadcasting:   !r.Bool(),
			WindowPosition: r.Int(1, 256),
			PeriodFrames:   r.Enum(rrcasn.SIPeriodFrames),
			SIBs:           uper.ReadList(r, 1, 32, readSIBInfoV1700),
		}
	})
}

func readSIBInfoV1700(r *uper.Reader) SIBInfo {
	fields := r.Sequence(2)
	number := 0
	if r.Bool() {
		r.Skip(rrcasn.PosSIBType)
	} else {
		number = knownSIB(15 + r.ExtensibleIndex(16))
	}
	return SIBInfo{Type: number, ValueTag: fields.NextInt(0, 31), AreaScope: fields.Next()}
}
