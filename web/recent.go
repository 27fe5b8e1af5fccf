package web

import (
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	maxRecent          = 1000
	maxRecentSightings = 64
	// repeatAfter is the age at which a warning that is announced again is a new one.
	repeatAfter = 23 * time.Hour
)

// recentAlerts holds the alerts of this run, oldest first, for when the history
// cannot store them or cannot be read. Their Seq is 0.
type recentAlerts []recentAlert

type recentAlert struct {
	store.Record
	saved bool // it has been seen in the history
}

func (all recentAlerts) find(origin, id string) *recentAlert {
	for i := range slices.Backward(all) {
		if all[i].ID == id && all[i].Origin == origin {
			return &all[i]
		}
	}
	return nil
}

// add returns the alert if it is new, or else a Heard event.
func (all *recentAlerts) add(station string, alert event.Alert, now time.Time) event.Event {
	heard := store.Report{Alert: alert}.Heard()
	var news event.Event = heard
	if known := all.find(alert.Origin, alert.ID); known == nil || now.Sub(known.FirstHeard) > repeatAfter {
		if len(*all) == maxRecent {
			i := all.leastMissed()
			*all = slices.Delete(*all, i, i+1)
		}
		*all = append(*all, recentAlert{Record: store.Record{Alert: alert, Kind: "alert", FirstHeard: now}})
		news = alert
	}
	all.heard(station, heard, now)
	return news
}

// heard adds a sighting, and returns the alert if it is held.
func (all recentAlerts) heard(station string, h event.Heard, now time.Time) (event.Alert, bool) {
	r := all.find(h.Origin, h.ID)
	if r == nil {
		return event.Alert{}, false
	}
	r.LastHeard = now
	if len(r.Sightings) < maxRecentSightings && !slices.ContainsFunc(r.Sightings, func(s store.Sighting) bool {
		return s.Station == station && s.PCI == h.PCI && s.SSBHz == h.SSBHz
	}) {
		r.Sightings = append(r.Sightings, store.Sighting{Station: station, PCI: h.PCI, SSBHz: h.SSBHz, PLMNs: h.PLMNs, NCI: h.NCI, Time: now.UTC()})
	}
	return r.Alert, true
}

// leastMissed chooses the alert that makes way for a new one. It is of the cell
// that sent the most, so a flood displaces only itself, and from the middle of
// them, so what came before the flood stays too.
func (all recentAlerts) leastMissed() int {
	type cell struct {
		pci   int
		ssbHz int64
	}
	sent := map[cell][]int{}
	var most []int
	for i := range all {
		if all[i].saved {
			return i
		}
		c := cell{all[i].PCI, all[i].SSBHz}
		sent[c] = append(sent[c], i)
		if len(sent[c]) > len(most) {
			most = sent[c]
		}
	}
	return most[len(most)/2]
}

// recent returns this run's alerts, newest first: all, or those not known to be saved.
func (l *live) recent(savedToo bool) []store.Record {
	l.mu.Lock()
	defer l.mu.Unlock()
	var records []store.Record
	for _, r := range slices.Backward(l.alerts) {
		if savedToo || !r.saved {
			r.FirstHeard, r.LastHeard, r.Sightings = r.FirstHeard.UTC(), r.LastHeard.UTC(), slices.Clone(r.Sightings)
			records = append(records, r.Record)
		}
	}
	return records
}

func (l *live) markSaved(r store.Record) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for i := range l.alerts {
		if held := &l.alerts[i]; held.ID == r.ID && held.Origin == r.Origin {
			held.saved = true
		}
	}
}
