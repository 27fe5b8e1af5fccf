package rrc

// SIB1 says who a cell is, and when it sends its other SI.
type SIB1 struct {
	// Networks has at least one entry. Those after the first are from
	// cellAccessRelatedInfoList-r14.
	Networks []Network `json:"networks"`
	Barred   bool      `json:"barred"`
	// CSG is csg-Indication: only members of a closed subscriber group may use the cell.
	CSG         bool `json:"csg,omitempty"`
	CSGIdentity *int `json:"csg_identity,omitempty"`
	// Bands holds those that the cell belongs to, from 1 to 256, as a phone ranks
	// them: freqBandIndicator comes before multiBandInfoList, or after it under
	// freqBandIndicatorPriority.
	Bands []int `json:"bands"`
	// TDD is nil in FDD.
	TDD *TDD `json:"tdd,omitempty"`
	// Messages has at least one entry. Their windows follow each other in this order.
	Messages []SIMessage `json:"si_messages"`
	WindowMs int         `json:"si_window_ms"`
	// ValueTag, 0 to 31, changes with any SI but the warnings and a few others.
	ValueTag int `json:"value_tag"`
	// LateExtension is the lateNonCriticalExtension of SystemInformationBlockType1-v10x0-IEs,
	// which has no content of the standard's. It lies inside SIB1's outer one.
	LateExtension []byte `json:"late_extension,omitempty"`
}

// Network is the PLMNs that know the cell by one identity.
type Network struct {
	PLMNs []PLMN `json:"plmns"`
	TAC   int    `json:"tac"`
	ECI   int64  `json:"eci"` // 28 bits
}

// PLMN is a PLMN-IdentityInfo. It names a network by decimal digits: three of
// MCC, two or three of MNC.
type PLMN struct {
	MCC                 string `json:"mcc"`
	MNC                 string `json:"mnc"`
	ReservedForOperator bool   `json:"reserved_for_operator,omitempty"`
}

// String returns the form "001-01".
func (p PLMN) String() string { return p.MCC + "-" + p.MNC }

// PLMNs returns the PLMNs of all networks, in order, in the form "001-01".
func (s *SIB1) PLMNs() []string {
	var all []string
	for _, network := range s.Networks {
		for _, plmn := range network.PLMNs {
			all = append(all, plmn.String())
		}
	}
	return all
}

// TDD is TDD-Config.
type TDD struct {
	// Assignment is the uplink-downlink configuration of TS 36.211 Table 4.2-2, 0 to 6.
	Assignment int `json:"subframe_assignment"`
	// SpecialSubframe is the configuration of TS 36.211 Table 4.2-1 that every
	// phone understands, 0 to 8.
	SpecialSubframe int `json:"special_subframe"`
	// LaterSpecialSubframe replaces it for phones from Release 11 or 14: 7, 9 or 10. It is 0 if absent.
	LaterSpecialSubframe int `json:"later_special_subframe,omitempty"`
}

// SIMessage is the schedule of one SI message.
type SIMessage struct {
	PeriodFrames int `json:"period_frames"`
	// SIBs holds their numbers, and 0 for one of a later release. The first
	// message starts with 2, which SIB1 implies (TS 36.331 5.2.1.2).
	SIBs []int `json:"sibs"`
}
