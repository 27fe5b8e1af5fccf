package warning

import "encoding/binary"

// A PrimarySIB is an ETWS primary notification as NR's SIB6 and LTE's SIB10 both have it.
type PrimarySIB = struct {
	MessageID    int `json:"message_id"`
	SerialNumber int `json:"serial_number"`
	// WarningType is the two octets of TS 23.041 9.3.24, the first one high.
	WarningType uint16 `json:"warning_type"`
	// Area is the warning area coordinates of Release 19, or nil.
	Area          []byte `json:"area,omitempty"`
	LateExtension []byte `json:"late_extension,omitempty"` // lateNonCriticalExtension
}

// A SegmentSIB is a piece of an ETWS secondary notification (SIB7, SIB11) or of a CMAS notification (SIB8, SIB12).
type SegmentSIB = struct {
	MessageID    int    `json:"message_id"`
	SerialNumber int    `json:"serial_number"`
	Number       int    `json:"number"` // 0 to 63
	Last         bool   `json:"last"`
	Data         []byte `json:"data"`
	// DCS is the data coding scheme, 0 to 255. Only segment 0 need have it.
	DCS *int `json:"dcs,omitempty"`
	// Area is a piece of the warning area coordinates, or nil. CMAS has it from Release 15, and ETWS from Release 19.
	Area          []byte `json:"area,omitempty"`
	LateExtension []byte `json:"late_extension,omitempty"` // lateNonCriticalExtension
}

// AppendSegments appends the warnings of an SI message of either technology. They share its memory.
// It is generic because NR's public package declares types of its own with these fields.
func AppendSegments[P ~PrimarySIB, S ~SegmentSIB](segments []Segment, primary []P, secondary, cmas []S) []Segment {
	for _, sib := range primary {
		p := PrimarySIB(sib)
		segment := Segment{Kind: Primary, MessageID: p.MessageID, SerialNumber: p.SerialNumber, Last: true, Area: p.Area}
		binary.BigEndian.PutUint16(segment.WarningType[:], p.WarningType)
		segments = append(segments, segment)
	}
	for kind, sibs := range [...][]S{Secondary: secondary, CMAS: cmas} {
		for _, sib := range sibs {
			p := SegmentSIB(sib)
			segments = append(segments, Segment{
				Kind: Kind(kind), MessageID: p.MessageID, SerialNumber: p.SerialNumber, Number: p.Number, Last: p.Last,
				Data: p.Data, Area: p.Area, DCS: p.DCS, LateExtension: p.LateExtension,
			})
		}
	}
	return segments
}
