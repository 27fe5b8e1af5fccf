package event

// Cell reports an NR cell's decoded MIB: the first, a changed one, a cell that is
// back after CellLost, a corrected SSBHz, or a PPM that has moved by 0.5.
type Cell struct {
	T        float64 `json:"t"`
	PCI      int     `json:"pci"`
	SSBHz    int64   `json:"ssb_hz"`         // nominal; the offset from the centre if that is not known
	GSCN     int     `json:"gscn,omitempty"` // absent off the raster
	Band     int     `json:"band,omitempty"` // the likeliest by frequency; SIB1 has the true one
	SCSkHz   int     `json:"scs_khz"`        // of the SSB
	SSBIndex int     `json:"ssb_index"`
	MaxSSBs  int     `json:"max_ssbs"` // L_max: 4 or 8
	SNRdB    float64 `json:"snr_db"`
	PPM      float64 `json:"ppm"` // the radio's crystal; positive is fast
	SFN      int     `json:"sfn"`
	KSSB     int     `json:"k_ssb"`
	HasSIB1  bool    `json:"has_sib1"` // false for a non-standalone cell, which cannot warn
	MIBHex   string  `json:"mib_hex"`  // the BCCH-BCH message
	// The MIB's other fields.
	CommonSCSkHz         int  `json:"common_scs_khz"`
	Coreset0             int  `json:"coreset0"`
	SearchSpace0         int  `json:"search_space0"`
	Barred               bool `json:"barred,omitempty"`
	DMRSTypeAPosition    int  `json:"dmrs_type_a_position,omitempty"`
	IntraFreqReselection bool `json:"intra_freq_reselection,omitempty"` // it is allowed
	Stamp
}

// CellLost reports that a cell is no longer heard. It is not sent for a cell that the radio has tuned away from.
type CellLost struct {
	T     float64 `json:"t"`
	PCI   int     `json:"pci"`
	SSBHz int64   `json:"ssb_hz"`
	RAT   string  `json:"rat,omitempty"` // "lte", or empty for NR
	Stamp
}

// Stage is how far reception has got.
type Stage string

// The stages, in order.
const (
	StageNoSamples Stage = "no-samples" // the radio gives nothing
	StageSearching Stage = "searching"  // samples, but no synchronisation signal
	StageSSB       Stage = "ssb"        // an SSB, or LTE's PSS and SSS, but no MIB
	StageMIB       Stage = "mib"        // a MIB, but no SIB1
	StageListening Stage = "listening"  // SIB1 is read: a warning would be heard
)

// CellState says how a cell is being heard.
type CellState struct {
	PCI           int      `json:"pci"`
	SSBHz         int64    `json:"ssb_hz"`
	Stage         Stage    `json:"stage"`
	Reason        string   `json:"reason,omitempty"` // why it got no further, why phones do not use it, or why it was lost
	Lost          bool     `json:"lost,omitempty"`
	SNRdB         float64  `json:"snr_db"`
	PPM           float64  `json:"ppm"`
	SIB1s         int      `json:"sib1s"`
	SIMessages    int      `json:"si_messages"`
	ShortMessages int      `json:"short_messages"` // on LTE, the pages that had a flag
	LastSIB1      *float64 `json:"last_sib1_t,omitempty"`
	RAT           string   `json:"rat,omitempty"`  // "lte", or empty for NR
	PLMN          string   `json:"plmn,omitempty"` // the first that SIB1 lists
	NCI           int64    `json:"nci,omitempty"`
	// Away is set while the radio is tuned elsewhere. Stage is then StageSearching.
	Away bool `json:"away,omitempty"`
	// Listened is the latest unbroken span, from one T to another, in which a warning of
	// this cell would have been heard. It is zero until there is one.
	Listened [2]float64 `json:"listened_t,omitzero"`
}

// Watched is a frequency of a watch list, or a cell that was chosen for its
// operators, and the share of the time for which a cell was heard there.
type Watched struct {
	Hz    int64        `json:"hz"`
	Share float64      `json:"share"`
	Cell  *WatchedCell `json:"cell,omitempty"` // once one has been heard there
}

// WatchedCell names the cell of a Watched.
type WatchedCell struct {
	PCI   int      `json:"pci"`
	RAT   string   `json:"rat,omitempty"` // "lte", or empty for NR
	PLMNs []string `json:"plmns,omitempty"`
}

// Status is the receiver's health. It comes once a second, when Stage changes,
// and when the radio reaches or leaves a cell.
type Status struct {
	T         float64     `json:"t"`
	Origin    string      `json:"origin"`
	Device    string      `json:"device"`
	Stage     Stage       `json:"stage"`            // of the cell that got furthest
	Reason    string      `json:"reason,omitempty"` // why that is not StageListening, or that phones use none of its cells
	CentreHz  int64       `json:"centre_hz"`
	RateHz    float64     `json:"rate_hz"`
	GainDB    float64     `json:"gain_db"`
	LevelDBFS float64     `json:"level_dbfs"`
	Overruns  int         `json:"overruns"`
	Scan      *Scan       `json:"scan,omitempty"`
	Watched   []Watched   `json:"watched,omitempty"`
	Cells     []CellState `json:"cells"`
	Stamp
}

// Scan is the progress of a band scan.
type Scan struct {
	Band  int    `json:"band"`
	Step  int    `json:"step"`
	Steps int    `json:"steps"`
	RAT   string `json:"rat,omitempty"` // "lte", or empty for NR
}

// Summary is the last event of a run.
type Summary struct {
	T             float64     `json:"t"`
	Origin        string      `json:"origin"`
	Stage         Stage       `json:"stage"`            // the furthest reached
	Reason        string      `json:"reason,omitempty"` // why that is not StageListening, or that phones use none of its cells
	Alerts        int         `json:"alerts"`
	Findings      int         `json:"findings"`
	SIB1s         int         `json:"sib1s"`
	SIMessages    int         `json:"si_messages"`
	ShortMessages int         `json:"short_messages"`
	Overruns      int         `json:"overruns"`
	LostSamples   int64       `json:"lost_samples"`
	Watched       []Watched   `json:"watched,omitempty"`
	Cells         []CellState `json:"cells"`
	Stamp
}

// Spectrum is the power across the passband, from its lowest frequency up. It
// is made only while someone is looking.
type Spectrum struct {
	T        float64   `json:"t"`
	CentreHz int64     `json:"centre_hz"`
	RateHz   float64   `json:"rate_hz"`
	DBFS     []float32 `json:"dbfs"`
	// Removed holds the interference in DBFS that the receiver takes out, and
	// Clicks is set while it also blanks clicks.
	Removed []Removed `json:"removed,omitempty"`
	Clicks  bool      `json:"clicks,omitempty"`
	Stamp
}

// Removed is a tone or a narrow carrier in a Spectrum.
type Removed struct {
	Hz      int64 `json:"hz"`
	WidthHz int64 `json:"width_hz"` // 0 for a tone
}

// Constellation holds equalised PBCH symbols as [I, Q]. It is made only while
// someone is looking.
type Constellation struct {
	T      float64      `json:"t"`
	PCI    int          `json:"pci"`
	Points [][2]float32 `json:"points"`
	SSBHz  int64        `json:"ssb_hz,omitempty"`
	RAT    string       `json:"rat,omitempty"` // "lte", or empty for NR
	Stamp
}

// Type returns "cell".
func (Cell) Type() string { return "cell" }

// Type returns "cell_lost".
func (CellLost) Type() string { return "cell_lost" }

// Type returns "status".
func (Status) Type() string { return "status" }

// Type returns "summary".
func (Summary) Type() string { return "summary" }

// Type returns "spectrum".
func (Spectrum) Type() string { return "spectrum" }

// Type returns "constellation".
func (Constellation) Type() string { return "constellation" }
