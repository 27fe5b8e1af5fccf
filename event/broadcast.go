package event

import "encoding/json"

// SIB1 reports an NR cell's SIB1: the first, or one whose content changed.
type SIB1 struct {
	T      float64     `json:"t"`
	PCI    int         `json:"pci"`
	SSBHz  int64       `json:"ssb_hz,omitempty"`
	PLMNs  []string    `json:"plmns"`
	TAC    *int        `json:"tac"`
	NCI    int64       `json:"nci"`
	Bands  []int       `json:"bands"`
	Barred bool        `json:"barred,omitempty"`
	SI     []SIMessage `json:"si,omitempty"`
	// WindowSlots is the length of each SI window.
	WindowSlots int    `json:"si_window_slots,omitempty"`
	Hex         string `json:"hex"`
	// Full is all that was read of the message. Its fields may change from release to release.
	Full json.RawMessage `json:"full,omitempty"`
	Stamp
}

// SIMessage is one entry of SIB1's schedule.
type SIMessage struct {
	SIBs         []int `json:"sibs"`
	PeriodFrames int   `json:"period_frames"`
	Broadcasting bool  `json:"broadcasting"`
}

// ShortMessage reports a Short Message of a P-RNTI DCI.
type ShortMessage struct {
	T        float64 `json:"t"`
	PCI      int     `json:"pci"`
	SSBHz    int64   `json:"ssb_hz,omitempty"`
	SFN      int     `json:"sfn"`
	Slot     int     `json:"slot"`
	Symbol   int     `json:"symbol"` // the first of its PDCCH
	PWS      bool    `json:"pws"`
	SIChange bool    `json:"si_change"`
	Stamp
}

// Block reports an SI-RNTI transport block that passed its CRC.
type Block struct {
	T     float64 `json:"t"`
	PCI   int     `json:"pci"`
	SSBHz int64   `json:"ssb_hz,omitempty"`
	SFN   int     `json:"sfn"`
	Slot  int     `json:"slot"`
	Kind  string  `json:"kind"` // "sib1" or "si"
	Hex   string  `json:"hex"`
	// Combined counts the transmissions that it took, if more than one.
	Combined int `json:"combined,omitempty"`
	DCI      DCI `json:"dci,omitzero"`
	Stamp
}

// DCI is the grant of an NR block: format 1_0, where it was, and what it was taken to mean.
type DCI struct {
	Symbol   int `json:"symbol"` // the first of its PDCCH
	Level    int `json:"aggregation_level"`
	FirstCCE int `json:"first_cce"`
	// Its fields, as they were sent.
	Frequency   int  `json:"frequency"` // a resource indication value
	Time        int  `json:"time"`      // a row of the time-domain table, from 0
	Interleaved bool `json:"interleaved"`
	MCS         int  `json:"mcs"`
	RV          int  `json:"rv"`
	// The PDSCH.
	RBs         int `json:"rbs"`
	FirstSymbol int `json:"first_symbol"`
	Symbols     int `json:"symbols"`
}

// Gap reports a span in which what a cell sent may not have been heard: samples
// were lost, or the cell's timing was in doubt. Gaps may overlap.
type Gap struct {
	T     float64 `json:"t"`
	RAT   string  `json:"rat,omitempty"`
	PCI   int     `json:"pci"`
	SSBHz int64   `json:"ssb_hz"`
	From  float64 `json:"from"`
	To    float64 `json:"to"` // it may lie a little after T, since what is left of the span is decoded next
	// LostS is the cell's time that is missing from the signal, somewhere in the span.
	// A loss that the radio announces is part of T, and not of this.
	LostS float64 `json:"lost_s,omitempty"`
	// Partial is set if only the slots that a drop of samples cut through are lost.
	Partial bool `json:"partial,omitempty"`
	Stamp
}

// Type returns "gap".
func (Gap) Type() string { return "gap" }

// Type returns "sib1".
func (SIB1) Type() string { return "sib1" }

// Type returns "short_message".
func (ShortMessage) Type() string { return "short_message" }

// Type returns "block".
func (Block) Type() string { return "block" }
