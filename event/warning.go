package event

// Alert is one complete warning. Broadcasts carry no signature: an Alert says
// what was heard, never that it is genuine. Its Text is untrusted.
type Alert struct {
	T float64 `json:"t"`
	// ID is the same wherever and whenever this warning is heard: a hash of SIB,
	// identifier, serial and content.
	ID           string   `json:"id"`
	PCI          int      `json:"pci"`
	SSBHz        int64    `json:"ssb_hz,omitempty"`
	PLMNs        []string `json:"plmns,omitempty"`
	TAC          *int     `json:"tac,omitempty"`
	NCI          int64    `json:"nci,omitempty"`
	SIB          int      `json:"sib"`
	MessageID    int      `json:"message_id"`
	SerialNumber int      `json:"serial_number"`
	Name         string   `json:"name"`     // of the identifier, as the cell's country has it
	System       string   `json:"system"`   // "ETWS", "WEA", "EU-Alert", "KPAS" or ""
	Severity     string   `json:"severity"` // "extreme", "severe", "moderate", "minor" or "unknown"
	Urgency      string   `json:"urgency,omitempty"`
	Certainty    string   `json:"certainty,omitempty"`
	Test         bool     `json:"test"` // the identifier or warning type is for tests and exercises
	Text         string   `json:"text"`
	Language     string   `json:"language,omitempty"`
	WarningType  string   `json:"warning_type,omitempty"`
	DCS          *int     `json:"dcs,omitempty"`
	Area         *Area    `json:"area,omitempty"`
	Inside       *bool    `json:"inside,omitempty"` // whether the user's location is in Area
	// Group is shared by an alert's updates and languages, and by an ETWS
	// primary and its secondary.
	Group    string `json:"group"`
	Replaces string `json:"replaces,omitempty"` // the ID of the alert that this updates
	// Defects holds the finding codes of what was malformed in it.
	Defects  []string `json:"defects,omitempty"`
	Segments []string `json:"segments_hex,omitempty"` // the raw bytes
	AreaHex  string   `json:"area_hex,omitempty"`     // the raw bytes of the area
	Origin   string   `json:"origin"`                 // "air", "replay" or "sim"
	RAT      string   `json:"rat,omitempty"`          // "lte", or empty for NR
	LTESIB   int      `json:"lte_sib,omitempty"`      // 10, 11 or 12 on LTE, where SIB is still 6, 7 or 8
	Exercise bool     `json:"exercise,omitempty"`     // a Test in which people take part
	Stamp
}

// Area is where a warning applies. A point is [latitude, longitude].
type Area struct {
	Polygons [][][2]float64 `json:"polygons"`
	Circles  []Circle       `json:"circles"`
	MaxWaitS *int           `json:"max_wait_s,omitempty"`
}

// Circle is a round part of an Area.
type Circle struct {
	Lat     float64 `json:"lat"`
	Lon     float64 `json:"lon"`
	RadiusM float64 `json:"radius_m"`
}

// Segment reports a new piece of a warning that is not yet complete.
type Segment struct {
	T            float64 `json:"t"`
	PCI          int     `json:"pci"`
	SIB          int     `json:"sib"`
	MessageID    int     `json:"message_id"`
	SerialNumber int     `json:"serial_number"`
	Held         []int   `json:"held"`
	Total        int     `json:"total,omitempty"` // absent until the last segment is heard
	Origin       string  `json:"origin"`
	SSBHz        int64   `json:"ssb_hz,omitempty"`
	RAT          string  `json:"rat,omitempty"`     // "lte", or empty for NR
	LTESIB       int     `json:"lte_sib,omitempty"` // 10, 11 or 12 on LTE, where SIB is still 6, 7 or 8
	Stamp
}

// Heard reports that a warning already given as an Alert was heard in another cell.
type Heard struct {
	T      float64  `json:"t"`
	ID     string   `json:"id"`
	PCI    int      `json:"pci"`
	SSBHz  int64    `json:"ssb_hz,omitempty"`
	PLMNs  []string `json:"plmns,omitempty"`
	TAC    *int     `json:"tac,omitempty"`
	NCI    int64    `json:"nci,omitempty"`
	Origin string   `json:"origin"`
	RAT    string   `json:"rat,omitempty"` // "lte", or empty for NR
	Stamp
}

// The states of a Broadcast.
const (
	BroadcastOnAir        = "on_air"
	BroadcastEnded        = "ended"         // the cell stopped while we listened
	BroadcastNotListening = "not_listening" // we stopped first, so the end is not known
)

// Broadcast reports how one cell sends one warning. It comes at each change of
// State, now and then while the warning is on air, and before the Summary.
type Broadcast struct {
	T     float64  `json:"t"`
	ID    string   `json:"id"` // the Alert's
	PCI   int      `json:"pci"`
	SSBHz int64    `json:"ssb_hz,omitempty"`
	RAT   string   `json:"rat,omitempty"` // "lte", or empty for NR
	PLMNs []string `json:"plmns,omitempty"`
	NCI   int64    `json:"nci,omitempty"`
	State string   `json:"state"`
	// FirstPageT is when the cell first paged for it, if that was heard.
	FirstPageT *float64 `json:"first_page_t,omitempty"`
	FirstT     float64  `json:"first_t"` // when it was first heard whole
	LastT      float64  `json:"last_t"`
	Repeats    int      `json:"repeats"`            // the times that it was heard whole
	PeriodS    float64  `json:"period_s,omitempty"` // the median time between those
	Origin     string   `json:"origin"`
	Stamp
}

// Finding reports something wrong with the broadcast, the radio or the file.
type Finding struct {
	T       float64 `json:"t"`
	Code    string  `json:"code"`
	Level   string  `json:"level"` // "note", "warning" or "error"
	Message string  `json:"message"`
	PCI     *int    `json:"pci,omitempty"`
	Clause  string  `json:"clause,omitempty"`
	Fix     string  `json:"fix,omitempty"` // what to change
	SSBHz   int64   `json:"ssb_hz,omitempty"`
	RAT     string  `json:"rat,omitempty"` // "lte", or empty for NR
	Stamp
}

// Policy reports how one reception policy fared on a signal.
type Policy struct {
	T          float64 `json:"t"`
	Name       string  `json:"name"`
	Alerts     int     `json:"alerts"`
	Missed     int     `json:"missed"`
	AwakeSlots int     `json:"awake_slots"`
	LatencyS   float64 `json:"latency_s"`
	FellBack   bool    `json:"fell_back"`
	// Proposal is true of every policy but monitor and standard.
	Proposal bool `json:"proposal"`
	// Slots is the length of the signal while a cell was heard, to set AwakeSlots against.
	Slots int `json:"slots"`
	// SIB1Bits is the most that the policy's signalling would add to this cell's SIB1.
	SIB1Bits  int      `json:"sib1_bits"`
	MissedIDs []string `json:"missed_ids,omitempty"`
	AllUEs    *AllUEs  `json:"all_ues,omitempty"` // for standard
	Stamp
}

// AllUEs says how a standard UE fares in each paging occasion of the cycle. The
// latency of one is its longest, over the warnings that it caught.
type AllUEs struct {
	Occasions int     `json:"occasions"`
	Missing   int     `json:"missing"` // the occasions in which a UE missed a warning
	BestS     float64 `json:"best_s"`
	MedianS   float64 `json:"median_s"`
	WorstS    float64 `json:"worst_s"`
	// Unpaged counts, in a Verdict, the occasions that were never paged for some warning. The times do not bind a real phone there.
	Unpaged int `json:"unpaged,omitempty"`
}

// Verdict is the outcome of `pwsrx check`: whether every standard UE would have
// received every warning.
type Verdict struct {
	T      float64  `json:"t"`
	Pass   bool     `json:"pass"`
	Alerts int      `json:"alerts"`
	Errors []string `json:"errors"` // the codes of the findings that failed it
	AllUEs *AllUEs  `json:"all_ues,omitempty"`
	// Inconclusive is set if the check did not pass, and yet found no fault in the cell. Reason says why.
	Inconclusive bool   `json:"inconclusive,omitempty"`
	Reason       string `json:"reason,omitempty"`
	// Hidden counts the Alerts that a phone does not show, or only under some settings.
	Hidden int `json:"hidden,omitempty"`
	Stamp
}

// Type returns "verdict".
func (Verdict) Type() string { return "verdict" }

// Type returns "alert".
func (Alert) Type() string { return "alert" }

// Type returns "segment".
func (Segment) Type() string { return "segment" }

// Type returns "heard".
func (Heard) Type() string { return "heard" }

// Type returns "broadcast".
func (Broadcast) Type() string { return "broadcast" }

// Type returns "finding".
func (Finding) Type() string { return "finding" }

// Type returns "policy".
func (Policy) Type() string { return "policy" }
