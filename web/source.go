package web

import (
	"context"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// A Source holds what a Server shows. Its methods are called concurrently, and
// the Server changes nothing that they return.
type Source interface {
	// State returns what is going on now. It must not wait.
	State() State
	// Alerts returns the alerts that q selects, newest first. A history that
	// cannot be read gives an error, together with what is known without it.
	Alerts(ctx context.Context, q Query) ([]Alert, error)
}

// A Counter is a Source that can say how many stored alerts a Query selects on all
// its pages. The page's history then gives a total.
type Counter interface {
	Count(ctx context.Context, q Query) (int, error)
}

// StatusLife is how long a status is believed. One is due each second.
const StatusLife = 5 * time.Second

// State is what a page needs to catch up, apart from the alerts.
type State struct {
	Origin  string // of the alerts that the page shows: "air", "replay" or "sim"
	Started time.Time

	Status    *event.Status // the latest; nil before the first. Of several radios, it sums them up
	StatusAge time.Duration
	Radios    []Radio // only if there are several
	Ended     bool    // the receiver has stopped
	Viewing   bool    // the signal is a recording, and the page outlasts it
	// Events holds, newest first, the latest MIB and SIB1 event of each cell, and
	// the latest Segment of each warning that is incomplete.
	Events []event.Event

	HistoryProblem string // why alerts are not being saved, or ""
	BrokerProblem  string // why a single receiver cannot reach its MQTT broker, or ""
	Hub            *Hub   // nil for a single receiver
}

// CurrentStatus returns Status, or nil if it can no longer be believed.
func (s State) CurrentStatus() *event.Status {
	if s.Ended || s.StatusAge > StatusLife {
		return nil
	}
	return s.Status
}

// A Radio is one of a station's several.
type Radio struct {
	Name    string
	Healthy bool          // it reports, and its samples flow
	Ended   bool          // its signal is over, as a file's comes to be
	Status  *event.Status // its latest; nil before the first
}

// Hub is the state of a server that gathers many stations, and has no receiver.
type Hub struct {
	// Listening stations would hear a warning, Deaf ones report that they would
	// not, and Silent ones do not report.
	Listening, Deaf, Silent int
	Awaited                 int    // have had no time to report since the hub came back
	OffAir                  int    // those of Listening that hear a replay or a simulation
	BrokerProblem           string // why the stations cannot be heard, or ""
}

// An Alert is an alert event with all that is known of it. Its JSON is the
// event's, with the other fields added.
type Alert struct {
	event.Alert
	// Seq rises with each stored alert, and is the cursor for Query.Before. The
	// page marks an alert with none as not saved.
	Seq int64 `json:"seq"`
	// Key names this announcement for ever. Unlike ID it tells the origins
	// apart, and a warning that is broadcast again a day or a month later.
	Key        string     `json:"key"`
	FirstHeard time.Time  `json:"first_heard"`
	LastHeard  time.Time  `json:"last_heard"`
	Sightings  []Sighting `json:"sightings"` // oldest first
	Evidence   Evidence   `json:"evidence"`
	// ReplacedBy is the ID of the update that has taken its place, if one has.
	ReplacedBy string `json:"replaced_by,omitempty"`
}

// A Sighting says that one station heard an alert in one cell. The cell's fields
// are those of event.Heard.
type Sighting struct {
	Station string    `json:"station"`
	RAT     string    `json:"rat,omitempty"`
	PCI     int       `json:"pci"`
	SSBHz   int64     `json:"ssb_hz,omitempty"`
	PLMNs   []string  `json:"plmns,omitempty"`
	NCI     int64     `json:"nci,omitempty"`
	Time    time.Time `json:"time"` // when it first did
	// Radio heard it first, at Position.
	Radio    string      `json:"radio,omitempty"`
	Position *[2]float64 `json:"position,omitempty"`

	// The rest sums up the cell's event.Broadcast over all runs and radios. State is "" if there has been none.
	State     string    `json:"state,omitempty"`
	FirstPage time.Time `json:"first_page,omitzero"`
	LastHeard time.Time `json:"last_heard,omitzero"`
	Repeats   int       `json:"repeats,omitempty"`
	PeriodS   float64   `json:"period_s,omitempty"`
	// These are FirstPage, Time and LastHeard in seconds of the signal in which each was heard.
	FirstPageT *float64 `json:"first_page_t,omitempty"`
	FirstT     *float64 `json:"first_t,omitempty"`
	LastT      *float64 `json:"last_t,omitempty"`
}

// Evidence is what can be said for and against an alert. It is never a verdict:
// broadcasts carry no signature.
type Evidence struct {
	Level     string    `json:"level"` // "corroborated", "single" or "unchecked"
	Cells     int       `json:"cells"`
	Operators int       `json:"operators"`
	Stations  int       `json:"stations"`
	OddSigns  []OddSign `json:"odd_signs"`
}

// An OddSign is a reason to look twice at an alert.
type OddSign struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}
