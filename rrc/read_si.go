package rrc

import (
	"fmt"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/nr/rrcasn"
)

// lastNumberedSIB is the last SIB of Release 17.
const lastNumberedSIB = 21

// readSystemInformation returns the SIBs up to the first fault, and never nil.
func readSystemInformation(r *uper.Reader) (*SystemInformation, error) {
	si := &SystemInformation{}
	if r.Bool() { // criticalExtensionsFuture-r16
		if r.Bool() {
			return si, fmt.Errorf("%w: it is a criticalExtensionsFuture of SystemInformation", ErrUnsupported)
		}
		return si, nil // posSystemInformation-r16
	}
	fields := r.Sequence(2)
	for range r.Int(1, 32) {
		number := 2 + r.ExtensibleIndex(8)
		if r.Err() != nil {
			break
		}
		si.readSIB(r, number)
		if r.Err() != nil {
			return si, fault(r, fmt.Sprintf("SIB%d", number))
		}
	}
	fields.NextOctets() // lateNonCriticalExtension
	return si, fault(r, "SystemInformation")
}

// readSIB adds a SIB to si if its root is whole. A fault in a warning's
// extensions thus does not hide it. Being whole is also the last safeguard against
// a false alert; TestRandomBlocksRarelyHoldAWarning holds it.
func (si *SystemInformation) readSIB(r *uper.Reader, number int) {
	var whole bool
	switch number {
	case 6:
		var sib SIB6
		if sib, whole = readSIB6(r); whole {
			si.SIB6 = append(si.SIB6, sib)
		}
	case 7, 8:
		var segment Segment
		if segment, whole = readSegment(r, number); whole && number == 7 {
			si.SIB7 = append(si.SIB7, segment)
		} else if whole {
			si.SIB8 = append(si.SIB8, segment)
		}
	case 2, 3, 4, 5, 9:
		r.Skip(rrcasn.OtherSIBs[number])
		whole = r.Err() == nil
	default:
		whole = r.Octets() != nil
	}
	if whole {
		si.SIBs = append(si.SIBs, knownSIB(number))
	}
}

func knownSIB(number int) int {
	if number > lastNumberedSIB {
		return 0
	}
	return number
}

func readSIB6(r *uper.Reader) (sib SIB6, whole bool) {
	fields := r.ExtensibleSequence(1)
	sib = SIB6{
		MessageID:     int(r.Bits(16)),
		SerialNumber:  int(r.Bits(16)),
		WarningType:   uint16(r.Bits(16)),
		LateExtension: fields.NextOctets(),
	}
	whole = r.Err() == nil
	sib.Area = readRelease19Area(fields.FirstExtension())
	return sib, whole
}

// readSegment reads a SIB7 or a SIB8. They differ in where the area stands.
func readSegment(r *uper.Reader, number int) (segment Segment, whole bool) {
	optionals := 2
	if number == 8 {
		optionals = 3
	}
	fields := r.ExtensibleSequence(optionals)
	segment = Segment{
		MessageID:    int(r.Bits(16)),
		SerialNumber: int(r.Bits(16)),
		Last:         r.Bool(),
		Number:       r.Int(0, 63),
		Data:         r.Octets(),
		DCS:          fields.NextInt(0, 255),
	}
	if number == 8 {
		segment.Area = fields.NextOctets()
	}
	segment.LateExtension = fields.NextOctets()
	whole = r.Err() == nil
	if extension := fields.FirstExtension(); number == 7 {
		segment.Area = readRelease19Area(extension)
	}
	return segment, whole
}

func readRelease19Area(extension uper.Reader) []byte {
	fields := extension.Sequence(1)
	return fields.NextOctets()
}
