package warning

import (
	"math/bits"

	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

// A Name tells one warning from all others.
type Name struct {
	ID                      string // of its alert
	Kind                    Kind
	MessageID, SerialNumber int
}

// Supersedes reports whether a cell that starts to send this warning is expected to stop sending
// an earlier one: an update replaces what it updates, and phones take one ETWS warning at a time (TS 38.331 5.2.2.4.8).
func (n Name) Supersedes(earlier Name) bool {
	updates := n.MessageID == earlier.MessageID && n.SerialNumber&^cbs.UpdateMask == earlier.SerialNumber&^cbs.UpdateMask
	return n.Kind == earlier.Kind && (updates || n.Kind != CMAS)
}

// A Hearing says that segments of a complete warning were heard.
type Hearing struct {
	Name
	// Segments has a bit for each: one for a repeat, and all of the Total when the warning has just been assembled.
	Segments uint64
	Total    int
	// SinceS is when that assembly began. A repeat has the time of the alert.
	SinceS float64
}

// Completes reports whether the warning is whole with these segments and some earlier ones.
func (h Hearing) Completes(earlier uint64) bool {
	return bits.OnesCount64(h.Segments|earlier) == h.Total
}

// tell passes a Hearing to the observer. A geo-fencing trigger is no alert, and has none.
func (u *upperLayer) tell(id string, segment *Segment, total int, segments uint64, sinceS float64) {
	if u.observe != nil && !isTrigger(segment.Kind, segment.MessageID) {
		u.observe(Hearing{Name{id, segment.Kind, segment.MessageID, segment.SerialNumber}, segments, total, sinceS})
	}
}
