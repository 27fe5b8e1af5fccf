// Package sim simulates NR and LTE cells that broadcast test warnings. A Scenario
// describes them, a Network says what one sends in each slot, and a Source turns
// that into samples. It writes to memory only: nothing here can transmit.
package sim

// A Scenario is the content of a scenario file. docs/simulator.md explains each
// key. Times are seconds from the start of the signal.
type Scenario struct {
	Name        string    `toml:"-"`
	Description string    `toml:"description"`
	Duration    float64   `toml:"duration"` // 0 is for ever
	Seed        uint64    `toml:"seed"`
	Radio       Radio     `toml:"radio"`
	Warnings    []Warning `toml:"warning"`
	Site                  // the first cell
	Neighbours  []Site    `toml:"neighbour"`
}

// A Site is all that each cell of a scenario has of its own. It ignores the keys
// that only the other technology has, so that one file can be played on both.
type Site struct {
	RAT       string   `toml:"rat"`       // "nr" or "lte"
	Proposals []string `toml:"proposals"` // the policies whose signalling the cell sends
	Cell      Cell     `toml:"cell"`
	LTE       LTE      `toml:"lte"`
	Grants    Grants   `toml:"grants"`
	Schedule  Schedule `toml:"schedule"`
	Paging    Paging   `toml:"paging"`
	Faults    Faults   `toml:"faults"`
	Pages     []Page   `toml:"page"`
	Losses    []Loss   `toml:"loss"`
}

// IsLTE reports whether the cell is an LTE one.
func (s *Site) IsLTE() bool { return s.RAT == "lte" }

// Cell gives the cell's identity and its place in time and frequency.
type Cell struct {
	Band          int            `toml:"band"`
	GSCN          int            `toml:"gscn"`        // 0 is the middle of the band
	SSBPattern    string         `toml:"ssb_pattern"` // "" is the band's first
	SSBPeriodMs   int            `toml:"ssb_period_ms"`
	Beams         []int          `toml:"beams"` // SSB indexes
	PCI           int            `toml:"pci"`
	SCSkHz        int            `toml:"scs_khz"` // of all but the SSB; 0 is the SSB's
	KSSB          int            `toml:"k_ssb"`
	Coreset0      int            `toml:"coreset0"`
	SearchSpace0  int            `toml:"search_space0"`
	TypeAPosition int            `toml:"dmrs_type_a_position"`
	Coreset0CRB   int            `toml:"coreset0_crb"` // its lowest RB, from point A
	PLMNs         []string       `toml:"plmns"`
	TAC           int            `toml:"tac"`
	NCI           int64          `toml:"nci"`      // in LTE, the ECI
	PowerDB       float64        `toml:"power_db"` // of a resource element, over the one that radio.snr_db is for
	DelayMs       float64        `toml:"delay_ms"` // of a neighbour's frames, after the first cell's
	TDD           *TDD           `toml:"tdd"`
	CommonCoreset *CommonCoreset `toml:"common_coreset"`
	SearchSpace   SearchSpace    `toml:"search_space"`
}

// TDD is a pattern of downlink and uplink, in the cell's own slots.
type TDD struct {
	PeriodMs        float64 `toml:"period_ms"`
	DownlinkSlots   int     `toml:"downlink_slots"`
	DownlinkSymbols int     `toml:"downlink_symbols"`
	UplinkSlots     int     `toml:"uplink_slots"`
	UplinkSymbols   int     `toml:"uplink_symbols"`
}

// CommonCoreset is a CORESET that holds search space 1 in place of CORESET#0.
type CommonCoreset struct {
	Groups          []int `toml:"groups"` // of six RBs
	Symbols         int   `toml:"symbols"`
	BundleSize      int   `toml:"bundle_size"`
	InterleaverSize int   `toml:"interleaver_size"` // 0 is not interleaved
	Shift           *int  `toml:"shift"`
	ScramblingID    *int  `toml:"scrambling_id"`
	Wideband        bool  `toml:"wideband"`
}

// SearchSpace is search space 1.
type SearchSpace struct {
	PeriodSlots   int   `toml:"period_slots"`
	OffsetSlots   int   `toml:"offset_slots"`
	DurationSlots int   `toml:"duration_slots"`
	Symbols       []int `toml:"symbols"`
}

// Grants says how the cell sends its DCIs and blocks.
type Grants struct {
	AggregationLevel int    `toml:"aggregation_level"`
	MCS              int    `toml:"mcs"`          // raised where a block would not fit
	MappingType      string `toml:"mapping_type"` // "A", "B", or "" for whichever fits
	TimeRow          *int   `toml:"time_row"`     // for SI other than SIB1
	Interleaved      bool   `toml:"interleaved"`
	RVs              []int  `toml:"rvs"`
	// PrecoderCycling gives each REG bundle and each pair of PRBs a phase of its own.
	PrecoderCycling bool `toml:"precoder_cycling"`
	// TimeList is SIB1's own time-domain table, and K0 the slot offset of its rows.
	TimeList []TimeListRow `toml:"time_list"`
	K0       int           `toml:"k0"`
}

// TimeListRow is a row of SIB1's time-domain table.
type TimeListRow struct {
	MappingType string `toml:"mapping_type"`
	Start       int    `toml:"start"`
	Length      int    `toml:"length"`
}

// Schedule says when system information is sent.
type Schedule struct {
	SIB1PeriodMs int  `toml:"sib1_period_ms"`
	WindowSlots  int  `toml:"window_slots"`
	SearchSpace  int  `toml:"search_space"`
	Repeats      int  `toml:"repeats"`   // of a message in each window
	Dormant      bool `toml:"dormant"`   // SIB1 lists SIB6, 7 and 8 even while they are empty
	LikeSIB1     bool `toml:"like_sib1"` // other SI takes SIB1's DM-RS reference

	Messages []Message `toml:"message"`
}

// Message is one SI message.
type Message struct {
	SIBs         []int `toml:"sibs"`
	PeriodFrames int   `toml:"period_frames"`
}

// Paging says where pages go (TS 38.304 7.1, TS 36.304 7.1).
type Paging struct {
	CycleFrames  int `toml:"cycle_frames"`
	FrameSpacing int `toml:"frame_spacing"`
	FrameOffset  int `toml:"frame_offset"`
	Occasions    int `toml:"occasions"`
	SearchSpace  int `toml:"search_space"`
	Cycles       int `toml:"cycles"` // for which each page is repeated
}

// Radio describes the air and the receiving radio.
type Radio struct {
	RateHz        float64   `toml:"rate_hz"`   // 0 is the lowest usual rate that holds the cell
	OffsetHz      float64   `toml:"offset_hz"` // of the centre, from the middle of the cells
	SNRdB         *float64  `toml:"snr_db"`    // of an SSS resource element; nil is no noise
	PPM           float64   `toml:"ppm"`
	DopplerHz     float64   `toml:"doppler_hz"`
	DelaySpreadNs float64   `toml:"delay_spread_ns"`
	Tones         []Tone    `toml:"tone"`
	Traffic       []Traffic `toml:"traffic"`
	Clicks        Clicks    `toml:"clicks"`
	Stutter       Stutter   `toml:"stutter"`
}

// Faults are mistakes of the whole cell.
type Faults struct {
	Barred              bool `toml:"barred"`
	SkipPagingOccasions bool `toml:"skip_paging_occasions"` // every second one
	Unscheduled         bool `toml:"unscheduled"`           // SIB1 does not list the warnings
	OutsideWindow       bool `toml:"outside_window"`
	NeverSent           bool `toml:"never_sent"`
	Reserved            bool `toml:"reserved"` // for the operator's use
	Band                int  `toml:"band"`     // that SIB1 names, if not 0
	WrongRV             bool `toml:"wrong_rv"` // SI is coded with another redundancy version than its DCI's

	// These are NR's.
	NoTrackingArea   bool `toml:"no_tracking_area"`
	CarrierRBs       int  `toml:"carrier_rbs"`        // that SIB1 names, if not 0
	Oversized        bool `toml:"oversized"`          // SI messages are padded beyond the limit
	WrongSearchSpace bool `toml:"wrong_search_space"` // SIB1 names another for SI
	DefaultTimeTable bool `toml:"default_time_table"` // SI ignores grants.time_list

	NoSIB2 bool `toml:"no_sib2"` // LTE's
}

// codedRV returns the redundancy version that a block really has.
func (f *Faults) codedRV(granted int, kind LossKind) int {
	if f.WrongRV && kind == LossSI {
		return granted ^ 2
	}
	return granted
}

// A Warning is broadcast from Start to End.
type Warning struct {
	SIB          int           `toml:"sib"`   // 6, 7 or 8, or LTE's name for the same; 0 is 8
	Cells        []int         `toml:"cells"` // that send it: 0 is the first, 1 its first neighbour; none is all
	MessageID    uint16        `toml:"message_id"`
	SerialNumber uint16        `toml:"serial_number"`
	Text         string        `toml:"text"`
	Language     string        `toml:"language"`
	DCS          *uint8        `toml:"dcs"`
	Polygons     [][][]float64 `toml:"polygons"` // of latitude and longitude
	Circles      []Circle      `toml:"circles"`
	Trigger      [][]uint16    `toml:"trigger"` // of identifier and serial
	Start        float64       `toml:"start"`
	End          float64       `toml:"end"` // 0 is never
	Updates      []Update      `toml:"update"`
	SegmentBytes int           `toml:"segment_bytes"`
	Turns        int           `toml:"turns"` // in each cycle of its SIB
	Unpaged      bool          `toml:"unpaged"`
	Faults       ContentFaults `toml:"faults"`
	// Count copies, under serials of their own, start Every seconds apart.
	Count int     `toml:"count"`
	Every float64 `toml:"every"`
}

// A Circle is a round part of a warning's area.
type Circle struct {
	Lat     float64 `toml:"lat"`
	Lon     float64 `toml:"lon"`
	RadiusM float64 `toml:"radius_m"`
}

// An Update replaces a warning's text, and raises its update number.
type Update struct {
	At         float64 `toml:"at"`
	Text       string  `toml:"text"`
	KeepSerial bool    `toml:"keep_serial"`
}

// ContentFaults are mistakes in one warning.
type ContentFaults struct {
	DropSegments  []int  `toml:"drop_segments"`
	NoLastSegment bool   `toml:"no_last_segment"`
	NoPageCount   bool   `toml:"no_page_count"`
	PageCount     *uint8 `toml:"page_count"`
	PageLength    *uint8 `toml:"page_length"` // of the first page
	SentDCS       *uint8 `toml:"sent_dcs"`
	DataHex       string `toml:"data_hex"`
	AreaHex       string `toml:"area_hex"`
}

// A Page is a Short Message or Paging message beyond those that the warnings cause.
type Page struct {
	At       float64 `toml:"at"`
	PWS      bool    `toml:"pws"`
	SIChange bool    `toml:"si_change"`
}

// A Loss takes something from the receiver from Start to End, and again Every
// so many seconds.
type Loss struct {
	Kind        LossKind `toml:"kind"`
	Start       float64  `toml:"start"`
	End         float64  `toml:"end"` // 0 is never
	Every       float64  `toml:"every"`
	Probability *float64 `toml:"probability"` // for each message; nil is 1
}

// LossKind says what a Loss takes.
type LossKind string

// The kinds of loss.
const (
	LossSignal       LossKind = "signal"  // the cell is not heard, and goes on
	LossRestart      LossKind = "restart" // the cell is off, and comes back with new timing
	LossSamples      LossKind = "samples" // the radio drops samples, and says how many
	LossUnannounced  LossKind = "samples-unannounced"
	LossSIB1         LossKind = "sib1"
	LossSI           LossKind = "si"
	LossShortMessage LossKind = "short-message"
)
