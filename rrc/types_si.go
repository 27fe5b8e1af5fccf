package rrc

// SystemInformation is one SI message. Of its SIBs, only warnings are kept.
type SystemInformation struct {
	// SIBs holds the number of each SIB that was read, in order: 0 for one
	// after SIB21. It is empty for a message of positioning SIBs.
	SIBs []int  `json:"sibs"`
	SIB6 []SIB6 `json:"sib6,omitempty"`
	SIB7 []SIB7 `json:"sib7,omitempty"`
	SIB8 []SIB8 `json:"sib8,omitempty"`
}

// SIB6 is an ETWS primary notification.
type SIB6 struct {
	MessageID    int `json:"message_id"`
	SerialNumber int `json:"serial_number"`
	// WarningType is the two octets of TS 23.041 9.3.24, the first one high.
	WarningType uint16 `json:"warning_type"`
	// Area is the warning area coordinates of Release 19, or nil.
	Area          []byte `json:"area,omitempty"`
	LateExtension []byte `json:"late_extension,omitempty"` // lateNonCriticalExtension
}

// SIB7 is one segment of an ETWS secondary notification.
type SIB7 = Segment

// SIB8 is one segment of a CMAS notification.
type SIB8 = Segment

// Segment is a piece of a warning, as SIB7 and SIB8 carry it.
type Segment struct {
	MessageID    int    `json:"message_id"`
	SerialNumber int    `json:"serial_number"`
	Number       int    `json:"number"` // 0 to 63
	Last         bool   `json:"last"`
	Data         []byte `json:"data"`
	// DCS is the data coding scheme, 0 to 255. Only segment 0 need have it.
	DCS *int `json:"dcs,omitempty"`
	// Area is a piece of the warning area coordinates, or nil. SIB7 has it
	// from Release 19.
	Area          []byte `json:"area,omitempty"`
	LateExtension []byte `json:"late_extension,omitempty"` // lateNonCriticalExtension
}
