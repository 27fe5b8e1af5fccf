package warning

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/bounded"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

const (
	duplicateWindowS = float64(cbs.DuplicateWindow / 1e9)
	// maxRemembered is an hour of the fastest flood that one cell's quotas let through.
	maxRemembered = 16384
	// MaxSightings is the most cells that are reported for one alert.
	MaxSightings = 32
)

// A Ledger decides whether a complete warning is new. The Machines of a run
// share one, so that a warning is one alert however many cells send it.
type Ledger struct {
	alerts *bounded.Table[string, *sightings]
}

// sightings holds when an alert was given, and the cells in which it was heard.
type sightings struct {
	t     float64
	cells []cellid.ID
}

// NewLedger returns a Ledger that knows no warning.
func NewLedger() *Ledger { return &Ledger{bounded.NewTable[string, *sightings](maxRemembered)} }

// find returns nil for an alert that is new at t.
func (l *Ledger) find(id string, t float64) *sightings {
	if known, found := l.alerts.Get(id); found && t-known.t < duplicateWindowS {
		return known
	}
	return nil
}

// add reports whether the cell is a further one.
func (s *sightings) add(cell cellid.ID) bool {
	if len(s.cells) == MaxSightings || slices.ContainsFunc(s.cells, cell.Same) {
		return false
	}
	s.cells = append(s.cells, cell)
	return true
}
