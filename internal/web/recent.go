package web

import (
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// History is the store of past alerts.
type History any

const maxRecent = 1000

// recentAlerts holds the alerts of this run, newest first.
type recentAlerts []dated[event.Alert]

func (r *recentAlerts) add(station string, alert event.Alert, now time.Time) event.Event {
	*r = pushNewest(*r, dated[event.Alert]{alert, now}, maxRecent, func(old event.Alert) bool { return old.ID == alert.ID })
	return alert
}

func (r recentAlerts) heard(station string, heard event.Heard, now time.Time) (event.Alert, bool) {
	i := slices.IndexFunc(r, func(d dated[event.Alert]) bool { return d.Event.ID == heard.ID })
	if i < 0 {
		return event.Alert{}, false
	}
	return r[i].Event, true
}
