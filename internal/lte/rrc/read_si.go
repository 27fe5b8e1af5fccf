package rrc

import (
	"cmp"
	"fmt"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
)

// readSystemInformation returns the SIBs that can be read, and never nil, with the first fault.
func readSystemInformation(r *uper.Reader) (*SystemInformation, error) {
	si := &SystemInformation{}
	if r.Bool() { // criticalExtensionsFuture-r15
		if r.Bool() {
			return si, fmt.Errorf("%w: it is a criticalExtensionsFuture of SystemInformation", ErrUnsupported)
		}
		return si, nil // posSystemInformation-r15
	}
	r.Sequence(1) // nonCriticalExtension holds nothing that we need
	var first error
	for range r.Int(1, 32) {
		number := readSIBNumber(r, 2, 10)
		if r.Err() != nil {
			break
		}
		content := r
		if number < 2 || number > 11 {
			// The SIBs after Release 8 have a length in front, so a fault in one spares those behind it.
			content = uper.NewReader(r.Octets())
			content.Fail(r.Err())
		}
		if si.readSIB(content, number) {
			si.SIBs = append(si.SIBs, number)
		}
		if first == nil && content.Err() != nil {
			first = fault(content, fmt.Sprintf("SIB%d", number))
		}
	}
	return si, cmp.Or(first, fault(r, "SystemInformation"))
}

// readSIB adds a SIB to si if its root is whole. A fault in a warning's
// extensions thus does not hide it.
func (si *SystemInformation) readSIB(r *uper.Reader, number int) (whole bool) {
	switch number {
	case 2:
		return si.readSIB2(r)
	case 3, 4, 5, 6, 7, 8, 9:
		r.Skip(rrcasn.OtherSIBs[number])
	case 10:
		return si.readSIB10(r)
	case 11:
		return si.readSIB11(r)
	case 12:
		return si.readSIB12(r)
	}
	return r.Err() == nil
}

func (si *SystemInformation) readSIB2(r *uper.Reader) (whole bool) {
	fields := r.ExtensibleSequence(2)
	fields.SkipNext(rrcasn.BarringInfo)

	common := r.ExtensibleSequence(0) // RadioResourceConfigCommonSIB
	r.Skip(rrcasn.RACHConfig)
	sib2 := &SIB2{ModificationCoeff: r.Enum(rrcasn.ModificationCoeff), PagingCycleFrames: r.Enum(rrcasn.PagingCycleFrames)}
	sib2.PagingOccasions = r.Enum(rrcasn.PagingOccasionsIn32Frames) * sib2.PagingCycleFrames / 32
	r.Skip(rrcasn.PRACHConfig)
	sib2.ReferencePowerDBm, sib2.PB = r.Int(-60, 50), r.Int(0, 3)
	r.Skip(rrcasn.UplinkConfig)
	common.End()

	r.Skip(rrcasn.Timers)
	r.Skip(rrcasn.FrequencyInfo)
	if fields.Next() {
		sib2.MBSFN = uper.ReadList(r, 1, 8, readMBSFN)
	}
	r.Index(8) // timeAlignmentTimerCommon
	if r.Err() != nil {
		return false
	}
	fields.End()
	si.SIB2 = sib2
	return true
}

func readMBSFN(r *uper.Reader) MBSFN {
	config := MBSFN{PeriodFrames: r.Enum(rrcasn.MBSFNPeriodFrames), OffsetFrames: r.Int(0, 7), Frames: 1}
	if r.Bool() {
		config.Frames = 4
	}
	config.Places = r.Set(6 * config.Frames)
	return config
}

func (si *SystemInformation) readSIB10(r *uper.Reader) (whole bool) {
	fields := r.ExtensibleSequence(1)
	sib := SIB10{MessageID: int(r.Bits(16)), SerialNumber: int(r.Bits(16)), WarningType: uint16(r.Bits(16))}
	if fields.Next() {
		r.SkipBits(8 * 50) // dummy, which once held a signature
	}
	if r.Err() != nil {
		return false
	}
	sib.LateExtension, sib.Area = readETWSExtensions(&fields)
	si.SIB10 = append(si.SIB10, sib)
	return true
}

func (si *SystemInformation) readSIB11(r *uper.Reader) (whole bool) {
	fields := r.ExtensibleSequence(1)
	segment := readSegment(r, &fields)
	if r.Err() != nil {
		return false
	}
	segment.LateExtension, segment.Area = readETWSExtensions(&fields)
	si.SIB11 = append(si.SIB11, segment)
	return true
}

func (si *SystemInformation) readSIB12(r *uper.Reader) (whole bool) {
	fields := r.ExtensibleSequence(2)
	segment := readSegment(r, &fields)
	segment.LateExtension = fields.NextOctets()
	if r.Err() != nil {
		return false
	}
	segment.Area = readArea(fields.FirstExtension())
	si.SIB12 = append(si.SIB12, segment)
	return true
}

// readSegment reads the fields that SIB11 and SIB12 start with.
func readSegment(r *uper.Reader, fields *uper.Preamble) Segment {
	return Segment{
		MessageID:    int(r.Bits(16)),
		SerialNumber: int(r.Bits(16)),
		Last:         r.Bool(),
		Number:       r.Int(0, 63),
		Data:         r.Octets(),
		DCS:          fields.NextInt(0, 255),
	}
}

// readETWSExtensions ends a SIB10 or SIB11.
func readETWSExtensions(fields *uper.Preamble) (late, area []byte) {
	var additions [2]uper.Reader
	fields.Extensions(additions[:])
	return additions[0].Octets(), readArea(additions[1])
}

// readArea reads an extension group whose only field is a warning's area.
func readArea(group uper.Reader) []byte {
	fields := group.Sequence(1)
	return fields.NextOctets()
}
