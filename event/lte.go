package event

import "encoding/json"

// LTE has its own events for the MIB, SIB1, paging and blocks, since programs read
// the bytes of Cell, SIB1 and Block as NR's. The other events serve both
// technologies, and say which in RAT.

// LTECell reports an LTE cell's decoded MIB, at the same moments as Cell.
type LTECell struct {
	T          float64 `json:"t"`
	PCI        int     `json:"pci"`
	CentreHz   int64   `json:"centre_hz"`        // nominal; the offset from the radio's centre if that is not known
	EARFCN     *int    `json:"earfcn,omitempty"` // absent off the raster; 0 is a channel
	Band       int     `json:"band,omitempty"`   // the likeliest by frequency; SIB1 has the true one
	PRBs       int     `json:"prbs"`
	Ports      int     `json:"ports"`  // of the CRS: 1, 2 or 4
	Duplex     string  `json:"duplex"` // "fdd" or "tdd"
	ExtendedCP bool    `json:"extended_cp,omitempty"`
	SNRdB      float64 `json:"snr_db"`
	PPM        float64 `json:"ppm"` // the radio's crystal; positive is fast
	SFN        int     `json:"sfn"`
	MIBHex     string  `json:"mib_hex"` // the BCCH-BCH message
	// The MIB's other fields. PHICHSixths is N_g in sixths.
	PHICHExtended bool `json:"phich_extended,omitempty"`
	PHICHSixths   int  `json:"phich_sixths,omitempty"`
	Stamp
}

// LTESIB1 reports an LTE cell's SIB1: the first, or one whose content changed.
type LTESIB1 struct {
	T        float64  `json:"t"`
	PCI      int      `json:"pci"`
	CentreHz int64    `json:"centre_hz"`
	PLMNs    []string `json:"plmns"`
	TAC      int      `json:"tac"`
	ECI      int64    `json:"eci"` // the 28-bit cell identity
	// Bands has the one band that a phone ranks first, and OtherBands the rest
	// of those that the cell belongs to, by rank.
	Bands      []int `json:"bands"`
	OtherBands []int `json:"other_bands,omitempty"`
	Barred     bool  `json:"barred,omitempty"`
	// SI has LTE's own SIB numbers, so that a warning is in 10, 11 or 12.
	SI []SIMessage `json:"si,omitempty"`
	// WindowMs is the length of each SI window.
	WindowMs int    `json:"si_window_ms,omitempty"`
	Hex      string `json:"hex"`
	// Full is all that was read of the message. Its fields may change from release to release.
	Full json.RawMessage `json:"full,omitempty"`
	Stamp
}

// LTEPaging reports a Paging message that has at least one of these flags. The
// rest of that message names people's phones, and is never reported.
type LTEPaging struct {
	T        float64 `json:"t"`
	PCI      int     `json:"pci"`
	CentreHz int64   `json:"centre_hz"`
	SFN      int     `json:"sfn"`
	Subframe int     `json:"subframe"`
	ETWS     bool    `json:"etws"`
	CMAS     bool    `json:"cmas"`
	SIChange bool    `json:"si_change"`
	Stamp
}

// LTEBlock reports an SI-RNTI transport block of an LTE cell that passed its CRC.
type LTEBlock struct {
	T        float64 `json:"t"`
	PCI      int     `json:"pci"`
	CentreHz int64   `json:"centre_hz"`
	SFN      int     `json:"sfn"`
	Subframe int     `json:"subframe"`
	Kind     string  `json:"kind"` // "sib1" or "si"
	Hex      string  `json:"hex"`
	// Combined counts the transmissions that it took, if more than one.
	Combined int    `json:"combined,omitempty"`
	DCI      LTEDCI `json:"dci,omitzero"`
	Stamp
}

// LTEDCI is the grant of an LTE block, and where it was.
type LTEDCI struct {
	Format      string `json:"format"` // "1A" or "1C"
	Level       int    `json:"aggregation_level"`
	FirstCCE    int    `json:"first_cce"`
	FirstVRB    int    `json:"first_vrb"`
	RBs         int    `json:"rbs"`
	Distributed bool   `json:"distributed"`
	RV          int    `json:"rv"` // for format 1C, the one that its subframe implies
}

// Type returns "lte_cell".
func (LTECell) Type() string { return "lte_cell" }

// Type returns "lte_sib1".
func (LTESIB1) Type() string { return "lte_sib1" }

// Type returns "lte_paging".
func (LTEPaging) Type() string { return "lte_paging" }

// Type returns "lte_block".
func (LTEBlock) Type() string { return "lte_block" }
