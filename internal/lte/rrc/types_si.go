package rrc

import "github.com/pwsrx/pwsrx/internal/warning"

// SystemInformation is one SI message. Of its SIBs, only SIB2 and the warnings are kept.
type SystemInformation struct {
	// SIBs holds the number of each SIB that was read, in order: 0 for one
	// after SIB33. It is empty for a message of positioning SIBs.
	SIBs  []int     `json:"sibs"`
	SIB2  *SIB2     `json:"sib2,omitempty"`
	SIB10 []SIB10   `json:"sib10,omitempty"`
	SIB11 []Segment `json:"sib11,omitempty"`
	SIB12 []Segment `json:"sib12,omitempty"`
}

// SIB2 is the downlink half of a cell's common configuration.
type SIB2 struct {
	// ModificationCoeff is the modification period in paging cycles: 2, 4, 8 or 16.
	ModificationCoeff int `json:"modification_coeff"`
	// PagingCycleFrames is defaultPagingCycle, T: 32, 64, 128 or 256.
	PagingCycleFrames int `json:"paging_cycle_frames"`
	// PagingOccasions is nB, the paging occasions in a cycle: from T/32 to 4T.
	PagingOccasions int `json:"paging_occasions"`
	// ReferencePowerDBm is the energy of one resource element of the CRS.
	ReferencePowerDBm int `json:"reference_power_dbm"`
	// PB, 0 to 3, gives the PDSCH's power in symbols with a CRS (TS 36.213 Table 5.2-1).
	PB    int     `json:"p_b"`
	MBSFN []MBSFN `json:"mbsfn,omitempty"`
}

// MBSFN is an MBSFN-SubframeConfig: subframes that are kept for multicast.
type MBSFN struct {
	// The pattern starts in each frame whose number is OffsetFrames modulo PeriodFrames.
	PeriodFrames int `json:"period_frames"`
	OffsetFrames int `json:"offset_frames"`
	// Frames is the pattern's length: 1 or 4.
	Frames int `json:"frames"`
	// Places holds the places of the ones in subframeAllocation, from 0 at the
	// left. Which subframe a place stands for depends on the duplex mode.
	Places []int `json:"places"`
}

// SIB10 is an ETWS primary notification.
type SIB10 warning.PrimarySIB

// Segment is a piece of an ETWS secondary notification (SIB11) or of a CMAS notification (SIB12).
type Segment warning.SegmentSIB
