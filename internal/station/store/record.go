package store

import (
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// A Record is an alert with all that is known of it. Its JSON is the alert
// event, "type" included, with the other fields added.
type Record struct {
	event.Alert
	Kind string `json:"type"` // always "alert"
	// Seq rises with each stored alert. It is the cursor for Query.Before.
	Seq int64 `json:"seq"`
	// Key names this announcement for ever. Unlike ID it tells the origins
	// apart, and a warning that is broadcast again a day or a month later.
	Key        string     `json:"key"`
	FirstHeard time.Time  `json:"first_heard"`
	LastHeard  time.Time  `json:"last_heard"`
	Sightings  []Sighting `json:"sightings"` // oldest first
	Evidence   Evidence   `json:"evidence"`
}

// A Sighting says that one station heard an alert in one cell.
type Sighting struct {
	Station string    `json:"station"`
	PCI     int       `json:"pci"`
	SSBHz   int64     `json:"ssb_hz,omitempty"`
	PLMNs   []string  `json:"plmns,omitempty"`
	NCI     int64     `json:"nci,omitempty"`
	Time    time.Time `json:"time"` // when it first did
}

// A Cell is the latest that one station knows of a cell. Its JSON is the cell
// event, "type" included, with the other fields added.
type Cell struct {
	event.Cell
	Kind       string      `json:"type"` // always "cell"
	Origin     string      `json:"origin"`
	Station    string      `json:"station"`
	FirstHeard time.Time   `json:"first_heard"`
	LastHeard  time.Time   `json:"last_heard"`
	SIB1       *event.SIB1 `json:"sib1,omitempty"`
}

// A Finding is a finding event, with when and how often it was raised.
type Finding struct {
	event.Finding
	Kind    string    `json:"type"` // always "finding"
	Origin  string    `json:"origin"`
	Station string    `json:"station"`
	First   time.Time `json:"first"`
	Last    time.Time `json:"last"`
	Count   int       `json:"count"`
}

// A DeafSpan is a time in which a station would not have heard a warning.
type DeafSpan struct {
	Station string    `json:"station"`
	Start   time.Time `json:"start"`
	End     time.Time `json:"end,omitzero"` // zero while it lasts
	Reason  string    `json:"reason"`
}

// A Query selects alerts, always of a single origin.
type Query struct {
	Origin string // "" is the origin that the store was opened for
	// Text holds words that must all be in the alert's text, name or identifier.
	// The last may be only a beginning. Case and accents do not count.
	Text         string
	Since, Until time.Time // FirstHeard is in [Since, Until); zero is no limit
	Before       int64     // the Seq of the previous page's last alert; 0 starts at the newest
	Limit        int       // 0 is DefaultLimit; at most MaxLimit
	SkipFlood    bool      // leave out those with the flood sign, unless they are corroborated
}

// The sizes of a page.
const (
	DefaultLimit = 50
	MaxLimit     = 1000
)

// A Stamp says who heard something, and when.
type Stamp struct {
	Origin  string
	Station string
	Time    time.Time
}

func pageSize(limit int) int {
	if limit <= 0 {
		return DefaultLimit
	}
	return min(limit, MaxLimit)
}

func fromMillis(ms int64) time.Time { return time.UnixMilli(ms).UTC() }
