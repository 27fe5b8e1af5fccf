package store

import (
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/web"
)

// The history keeps what the page shows, in the page's own types.
type (
	// A Record is an alert with all that is known of it.
	Record = web.Alert
	// A Sighting says that one station heard an alert in one cell.
	Sighting = web.Sighting
	// A Query selects alerts. Its Origin "" is the one that the store was opened
	// for, and its Limit 0 is DefaultLimit.
	Query = web.Query
)

// CellOf returns the cell of a sighting.
func CellOf(s Sighting) cellid.ID {
	return cellid.ID{RAT: cellid.RAT(s.RAT), PCI: s.PCI, Hz: s.SSBHz, Global: cellid.GlobalOf(s.PLMNs, s.NCI)}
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
	// Recorded is set if Time is a recording's own. Such times come in any order, and more than once.
	Recorded bool
}

func pageSize(limit int) int {
	if limit <= 0 {
		return DefaultLimit
	}
	return min(limit, MaxLimit)
}

func fromMillis(ms int64) time.Time { return time.UnixMilli(ms).UTC() }

func millisOrNull(t time.Time) *int64 {
	if t.IsZero() {
		return nil
	}
	return new(t.UnixMilli())
}

func earlier(a, b time.Time) time.Time { return slices.MinFunc([]time.Time{a, b}, time.Time.Compare) }

func later(a, b time.Time) time.Time { return slices.MaxFunc([]time.Time{a, b}, time.Time.Compare) }
