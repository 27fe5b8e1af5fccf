package rrc

// SIB1 says who a cell is, and where and when it sends other SI and paging.
type SIB1 struct {
	// Networks has at least one entry.
	Networks             []Network `json:"networks"`
	ReservedForOtherUse  bool      `json:"reserved_for_other_use,omitempty"`
	ReservedForFutureUse bool      `json:"reserved_for_future_use,omitempty"`
	// Serving is nil if SIB1 has no servingCellConfigCommon.
	Serving *ServingCell `json:"serving_cell,omitempty"`
	// SI is the zero value if the cell schedules no other SI.
	SI            SIScheduling `json:"si_scheduling,omitzero"`
	LateExtension []byte       `json:"late_extension,omitempty"` // lateNonCriticalExtension
}

// Network is a PLMN-IdentityInfo: the PLMNs that know the cell by one identity.
type Network struct {
	PLMNs               []PLMN `json:"plmns"`
	TAC                 *int   `json:"tac"` // nil where the cell serves only as a secondary
	NCI                 int64  `json:"nci"`
	ReservedForOperator bool   `json:"reserved_for_operator,omitempty"`
}

// PLMN names a network by decimal digits: three of MCC, two or three of MNC.
type PLMN struct {
	MCC string `json:"mcc"`
	MNC string `json:"mnc"`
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

// ServingCell is ServingCellConfigCommonSIB, without the channels of the uplink.
type ServingCell struct {
	Bands []int `json:"bands"`
	// OffsetToPointA counts 15 kHz resource blocks, in FR1, from point A to the
	// common resource block in which the SSB starts (TS 38.211 4.4.4.2).
	OffsetToPointA int       `json:"offset_to_point_a"`
	Carriers       []Carrier `json:"carriers"`
	InitialBWP     BWP       `json:"initial_bwp"`
	PDCCH          PDCCH     `json:"pdcch"`
	// TimeAllocations is pdsch-TimeDomainAllocationList. If it is empty, the
	// default table applies.
	TimeAllocations []TimeAllocation `json:"pdsch_time_allocations,omitempty"`
	// ModificationCoeff is the modification period in paging cycles: 2, 4, 8 or 16.
	ModificationCoeff int    `json:"modification_coeff"`
	Paging            Paging `json:"paging"`
	// SSBs holds the indices of the SSBs that are sent, in rising order. Where a
	// burst has only four SSBs, those from 4 up mean nothing.
	SSBs        []int `json:"ssbs"`
	SSBPeriodMs int   `json:"ssb_period_ms"`
	SSBPowerDBm int   `json:"ssb_power_dbm"`
	TDD         *TDD  `json:"tdd,omitempty"`
	// Uplink is nil if SIB1 has no uplinkConfigCommon.
	Uplink *Uplink `json:"uplink,omitempty"`
}

// Uplink is what a phone must support of UplinkConfigCommonSIB to camp on the cell.
type Uplink struct {
	Bands      []int     `json:"bands,omitempty"` // only FDD has them
	Carriers   []Carrier `json:"carriers"`
	InitialBWP BWP       `json:"initial_bwp"`
}

// Carrier is the resource grid of one subcarrier spacing.
type Carrier struct {
	SCSkHz    int `json:"scs_khz"`
	OffsetRBs int `json:"offset_rbs"` // from point A
	RBs       int `json:"rbs"`
}

// BWP is a bandwidth part.
type BWP struct {
	SCSkHz     int  `json:"scs_khz"`
	StartRB    int  `json:"start_rb"` // from the start of the Carrier of the same spacing
	RBs        int  `json:"rbs"`
	ExtendedCP bool `json:"extended_cp,omitempty"`
}

// PDCCH is PDCCH-ConfigCommon. Search space 0 and CORESET 0 are the MIB's.
type PDCCH struct {
	CORESETZero     *int          `json:"coreset_zero,omitempty"`
	SearchSpaceZero *int          `json:"search_space_zero,omitempty"`
	CommonCORESET   *CORESET      `json:"common_coreset,omitempty"`
	SearchSpaces    []SearchSpace `json:"search_spaces,omitempty"`
	// These three are search space identities, nil where SIB1 names none.
	SIB1SearchSpace    *int `json:"sib1_search_space,omitempty"`
	OtherSISearchSpace *int `json:"other_si_search_space,omitempty"`
	PagingSearchSpace  *int `json:"paging_search_space,omitempty"`
	// FirstPagingOccasions is as Paging.FirstOccasions, but for a BWP other
	// than the initial one. Some cells send it in SIB1 nonetheless.
	FirstPagingOccasions []int `json:"first_paging_occasions,omitempty"`
}

// CORESET is a ControlResourceSet (TS 38.211 7.3.2.2).
type CORESET struct {
	ID int `json:"id"`
	// RBGroups holds the groups of six resource blocks that are used, in rising
	// order, 0 to 44. Group 0 starts at the BWP's first common resource block
	// whose number is a multiple of six (TS 38.213 10.1).
	RBGroups []int `json:"rb_groups"`
	Symbols  int   `json:"symbols"` // 1 to 3
	// Without interleaving, BundleSize is 6 and InterleaverSize is 0.
	Interleaved     bool `json:"interleaved"`
	BundleSize      int  `json:"bundle_size"`
	InterleaverSize int  `json:"interleaver_size,omitempty"`
	ShiftIndex      *int `json:"shift_index,omitempty"` // nil: the PCI
	// WidebandPrecoding is precoderGranularity allContiguousRBs.
	WidebandPrecoding bool `json:"wideband_precoding,omitempty"`
	ScramblingID      *int `json:"scrambling_id,omitempty"` // nil: the PCI
}

// SearchSpace says when a CORESET is monitored (TS 38.213 10.1).
type SearchSpace struct {
	ID      int `json:"id"`
	CORESET int `json:"coreset"`
	// It is monitored in DurationSlots slots from each slot whose number is
	// OffsetSlots modulo PeriodSlots. Both lengths are at least 1.
	PeriodSlots   int `json:"period_slots"`
	OffsetSlots   int `json:"offset_slots"`
	DurationSlots int `json:"duration_slots"`
	// FirstSymbols holds the first symbol of each occasion in a slot, in rising order.
	FirstSymbols []int `json:"first_symbols"`
	// Candidates counts them for aggregation levels 1, 2, 4, 8 and 16.
	Candidates [5]int `json:"candidates"`
}

// TimeAllocation is a row of the PDSCH time-domain table.
type TimeAllocation struct {
	K0           int  `json:"k0"` // slots from the PDCCH
	MappingTypeB bool `json:"mapping_type_b"`
	// SLIV is startSymbolAndLength (TS 38.214 5.1.2.1), 0 to 127.
	SLIV int `json:"sliv"`
}

// Paging is PCCH-Config (TS 38.304 7.1).
type Paging struct {
	CycleFrames int `json:"cycle_frames"` // T: 32, 64, 128 or 256
	// FrameSpacing is T/N, the frames from one paging frame to the next: 1 to 16.
	FrameSpacing int `json:"frame_spacing"`
	FrameOffset  int `json:"frame_offset"` // PF_offset
	Occasions    int `json:"occasions"`    // Ns, for each paging frame: 1, 2 or 4
	// FirstOccasions is firstPDCCH-MonitoringOccasionOfPO, or nil.
	FirstOccasions []int `json:"first_occasions,omitempty"`
	// OccasionsPerSSB is nrofPDCCH-MonitoringOccasionPerSSB-InPO, 2 to 4, or 0 if absent.
	OccasionsPerSSB int `json:"occasions_per_ssb,omitempty"`
}

// TDD is TDD-UL-DL-ConfigCommon (TS 38.213 11.1).
type TDD struct {
	SCSkHz   int          `json:"scs_khz"`  // in which the patterns count
	Patterns []TDDPattern `json:"patterns"` // one, or two that alternate
}

// TDDPattern opens with downlink and ends with uplink; between them it is flexible.
type TDDPattern struct {
	PeriodMicros    int `json:"period_us"`
	DownlinkSlots   int `json:"downlink_slots"`
	DownlinkSymbols int `json:"downlink_symbols"`
	UplinkSlots     int `json:"uplink_slots"`
	UplinkSymbols   int `json:"uplink_symbols"`
}

// SIScheduling is SI-SchedulingInfo, with si-SchedulingInfo-v1700.
type SIScheduling struct {
	WindowSlots int         `json:"window_slots"`
	Messages    []SIMessage `json:"messages"`
	AreaID      *int        `json:"area_id,omitempty"` // systemInformationAreaID
}

// SIMessage is the schedule of one SI message.
type SIMessage struct {
	Broadcasting bool `json:"broadcasting"` // false: sent only on request
	PeriodFrames int  `json:"period_frames"`
	// WindowPosition is si-WindowPosition, from 1, for an entry of
	// si-SchedulingInfo-v1700. It is 0 for the others, which stand first and
	// whose windows follow their order.
	WindowPosition int       `json:"window_position,omitempty"`
	SIBs           []SIBInfo `json:"sibs"`
}

// SIBInfo is SIB-TypeInfo.
type SIBInfo struct {
	// Type is the SIB's number, or 0 for a positioning SIB or one of a later release.
	Type      int  `json:"type"`
	ValueTag  *int `json:"value_tag,omitempty"` // 0 to 31
	AreaScope bool `json:"area_scope,omitempty"`
}
