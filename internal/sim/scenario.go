// Package sim is a simulated NR cell that broadcasts test warnings. A Scenario
// describes it, a Network says what goes in each slot, and a Source turns that
// into samples. It writes to memory only: nothing here can transmit.
package sim

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// A Scenario is the content of a scenario file. docs/simulator.md explains each
// key. Times are seconds from the start of the signal.
type Scenario struct {
	Name        string    `toml:"-"`
	Description string    `toml:"description"`
	Duration    float64   `toml:"duration"` // 0 is for ever
	Seed        uint64    `toml:"seed"`
	Proposals   []string  `toml:"proposals"` // the policies whose signalling the cell sends
	Cell        Cell      `toml:"cell"`
	Grants      Grants    `toml:"grants"`
	Schedule    Schedule  `toml:"schedule"`
	Paging      Paging    `toml:"paging"`
	Radio       Radio     `toml:"radio"`
	Faults      Faults    `toml:"faults"`
	Warnings    []Warning `toml:"warning"`
	Pages       []Page    `toml:"page"`
	Losses      []Loss    `toml:"loss"`
}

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
	NCI           int64          `toml:"nci"`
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
	LikeSIB1     bool `toml:"like_sib1"` // in search space 0, other SI takes SIB1's DM-RS reference

	Messages []Message `toml:"message"`
}

// Message is one SI message.
type Message struct {
	SIBs         []int `toml:"sibs"`
	PeriodFrames int   `toml:"period_frames"`
}

// Paging says where Short Messages go (TS 38.304 7.1).
type Paging struct {
	CycleFrames  int `toml:"cycle_frames"`
	FrameSpacing int `toml:"frame_spacing"`
	FrameOffset  int `toml:"frame_offset"`
	Occasions    int `toml:"occasions"`
	SearchSpace  int `toml:"search_space"`
	Cycles       int `toml:"cycles"` // for which each Short Message is repeated
}

// Radio describes the air and the receiving radio.
type Radio struct {
	RateHz        float64  `toml:"rate_hz"`   // 0 is the lowest usual rate that holds the cell
	OffsetHz      float64  `toml:"offset_hz"` // of the centre, from CORESET#0's
	SNRdB         *float64 `toml:"snr_db"`    // of an SSS resource element; nil is no noise
	PPM           float64  `toml:"ppm"`
	DopplerHz     float64  `toml:"doppler_hz"`
	DelaySpreadNs float64  `toml:"delay_spread_ns"`
}

// Faults are mistakes of the whole cell.
type Faults struct {
	Barred              bool `toml:"barred"`
	SkipPagingOccasions bool `toml:"skip_paging_occasions"` // every second one
	Unscheduled         bool `toml:"unscheduled"`           // SIB1 does not list the warnings
	OutsideWindow       bool `toml:"outside_window"`
	NeverSent           bool `toml:"never_sent"`
}

// A Warning is broadcast from Start to End.
type Warning struct {
	SIB          int           `toml:"sib"` // 0 is 8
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

// A Page is a Short Message beyond those that the warnings cause.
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

// Default returns the cell that a scenario file starts from. It has no warnings.
func Default() *Scenario {
	return &Scenario{
		Seed: 1,
		Cell: Cell{
			Band: 3, SSBPeriodMs: 20, Beams: []int{0}, PCI: 42, Coreset0: 2, TypeAPosition: 2, Coreset0CRB: 1,
			PLMNs: []string{"001-01"}, TAC: 1, NCI: 1,
			SearchSpace: SearchSpace{PeriodSlots: 1, DurationSlots: 1, Symbols: []int{0}},
		},
		Grants:   Grants{AggregationLevel: 4, MCS: 4, RVs: []int{0}},
		Schedule: Schedule{SIB1PeriodMs: 20, WindowSlots: 20, SearchSpace: 1, Repeats: 1},
		Paging:   Paging{CycleFrames: 32, FrameSpacing: 4, Occasions: 1, SearchSpace: 1, Cycles: 1},
	}
}

const (
	maxScenarioBytes = 256 << 10
	maxBrackets      = 20000 // bounds the parser's depth
)

// Parse reads a scenario file, and refuses one that no cell could follow.
func Parse(text []byte) (*Scenario, error) {
	if len(text) > maxScenarioBytes || bytes.Count(text, []byte("["))+bytes.Count(text, []byte("{")) > maxBrackets {
		return nil, fmt.Errorf("it is over %d KiB or %d brackets; use count to repeat a warning", maxScenarioBytes>>10, maxBrackets)
	}
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	if err := checkKeys(text); err != nil {
		return nil, err
	}
	scenario := Default()
	if err := toml.Unmarshal(text, scenario); err != nil {
		return nil, explainTOML(err)
	}
	if err := scenario.rehearse(); err != nil {
		return nil, err
	}
	return scenario, nil
}

// rehearse plays the first seconds, so that most messages that will find no room
// are refused before any sample is made.
func (s *Scenario) rehearse() error {
	const seconds = 3
	network, err := NewNetwork(s)
	for err == nil {
		var slot *Slot
		if slot, err = network.Next(); errors.Is(err, io.EOF) || err == nil && slot.T >= seconds {
			return nil
		}
	}
	return err
}

func explainTOML(err error) error {
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	if at, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := at.Position()
		return fmt.Errorf("line %d: %.200q", line, cause)
	}
	return fmt.Errorf("it is not TOML: %.200q", cause)
}
