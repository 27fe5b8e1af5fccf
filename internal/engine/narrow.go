package engine

import (
	"fmt"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// tourSeconds let a dongle try each slice of the widest carrier, for SIB1 and for the other SI.
const tourSeconds = 15

// A Sliced is a Cell that can be heard through a radio which is narrower than its carrier.
type Sliced interface {
	// NewSearcher looks for this cell alone. It is nil unless the
	// ring's tuning holds a slice of the carrier without the synchronisation signals.
	NewSearcher(*ring.Ring) Searcher
}

// enterSlice starts the search of a tuning that is a slice of a known cell, and reports whether it is.
// That is the cell that the pilot named or, in a recording, the strongest of those that were heard last.
func (r *roster) enterSlice() bool {
	var best *record
	for _, c := range r.records {
		if c.state.Narrow.Cut && (c.key == r.aimedAt || !r.steered && (best == nil || c.heardSeconds > best.heardSeconds+heardSeconds ||
			c.heardSeconds > best.heardSeconds-heardSeconds && c.state.SNRdB > best.state.SNRdB)) {
			best = c
		}
	}
	if best == nil {
		return false
	}
	searcher := best.Cell.(Sliced).NewSearcher(r.input.ring)
	if searcher != nil {
		r.searches = append(r.searches, r.searchBy(searcher, best.technology))
	}
	return searcher != nil
}

// diagnoseNarrow says why a cell that is wider than a steered radio is not listened to.
func (h *health) diagnoseNarrow(c *record) (code, reason string) {
	s, name := &c.state, h.name(c.state.ID)
	missing := "SIB1"
	if s.HoldsSIB1 {
		missing = "SI message"
	}
	const sureGrants = 3
	if s.Narrow.Distributed >= sureGrants {
		return finding.SIOutOfSight, fmt.Sprintf("no %s from %s: it spreads its system information over a carrier that is wider than the radio; try another cell", missing, name)
	}
	return finding.SIOutOfSight, fmt.Sprintf("no %s from %s in the part of its carrier that the radio holds: it lies elsewhere, or is too weak", missing, name)
}

// tellNarrow says once what a narrow radio cannot hear.
func (h *health) tellNarrow(c *record) {
	if h.toldNarrow {
		return
	}
	h.toldNarrow = true
	f := finding.New(h.input.now(), finding.RadioNarrow,
		"the carrier of %s is %s wide, which is more than the radio holds: pwsrx can hear system information that lies in one part of it, but may miss pages and distributed grants",
		h.name(c.state.ID), units.FormatHz(rounded(c.state.Carrier.HighHz-c.state.Carrier.LowHz, 1e-5)))
	if h.phone {
		f.Level, f.Message = finding.Warning, f.Message+"; a phone's policy waits for pages, and so will miss warnings: use --policy monitor"
	}
	h.emit(f)
}
