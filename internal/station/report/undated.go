package report

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/station/store"
)

// silenceIsGuessed reports whether a cell seems silent only by the guessed date of
// a recording: its own, or that of the one in which the warning was heard.
func (t *table) silenceIsGuessed(c *cell) bool {
	if !slices.ContainsFunc(c.hearers, func(h hearer) bool { return store.IsUndated(h.Station) }) &&
		!slices.ContainsFunc(t.airings, func(a *store.Airing) bool { return store.IsUndated(a.Station) }) {
		return false
	}
	for _, h := range c.hearers {
		for _, a := range t.airings {
			if _, best := h.listening.within(t.onAirOf(a)); best >= t.patience && store.SameClock(h.Station, a.Station) {
				return false
			}
		}
	}
	return true
}
