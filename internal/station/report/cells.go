package report

import (
	"math"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/operator"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// A cell that was not listened to is in a warning's table only if it was heard this near to it.
const (
	nearMs = int64(24 * time.Hour / time.Millisecond)
	nearM  = 15_000 // about the radius of a rural cell
)

// A cell is one cell, as all stations together know it.
type cell struct {
	id        cellid.ID
	plmns     []string
	operator  string
	hearers   []hearer
	listening listening // by all of them
	// unrecorded is set if it is known only to stations that keep no listening, as those of the first release.
	unrecorded bool
}

// A hearer is one station's knowledge of a cell.
type hearer struct {
	store.KnownCell
	listening listening
}

// heardAround reports whether the cell was heard within i.
func (c *cell) heardAround(i interval) bool {
	return len(c.listening.around(i)) > 0 || slices.ContainsFunc(c.hearers, func(h hearer) bool {
		first, last := interval{h.FirstHeard, h.FirstHeard}, interval{h.LastHeard, h.LastHeard}
		return i.meets(first) || i.meets(last) || !h.HasSpans && i.meets(first.hull(last))
	})
}

// bestHearer returns the station that listened longest within i.
func (c *cell) bestHearer(i interval) *hearer {
	best, longest := &c.hearers[0], int64(0)
	for n := 0; n < len(c.hearers) && len(c.hearers) > 1; n++ {
		if listened, _ := c.hearers[n].listening.within(i); listened > longest {
			best, longest = &c.hearers[n], listened
		}
	}
	return best
}

// cells holds the cells that could be in a table.
type cells struct {
	all   []*cell
	byPCI map[int][]*cell
}

// readCells reads the cells, with their spans in a time.
func (j *job) readCells(during interval) (cells, error) {
	origin := j.Query.Origin
	known, err := j.history.KnownCells(j.ctx, origin)
	if err != nil {
		return cells{}, err
	}
	spans, err := j.history.Stretches(j.ctx, origin, during.from, during.to)
	found, keepsSpans := cells{byPCI: map[int][]*cell{}}, map[string]bool{}
	for _, k := range known {
		keepsSpans[k.Station] = keepsSpans[k.Station] || k.HasSpans
	}
	for _, k := range known {
		c := found.sameAs(k.Cell)
		if c == nil {
			c = &cell{id: k.Cell, plmns: k.PLMNs, operator: operatorOf(k.PLMNs), unrecorded: true}
			found.add(c)
		}
		c.hearers = append(c.hearers, hearer{k, listeningOf(spans[k.Row])})
		c.unrecorded = c.unrecorded && !keepsSpans[k.Station]
	}
	for _, c := range found.all {
		var pooled []store.Stretch
		for _, h := range c.hearers {
			pooled = append(pooled, h.listening.spans...)
		}
		c.listening = listeningOf(pooled)
	}
	return found, err
}

func (cs *cells) add(c *cell) {
	cs.all, cs.byPCI[c.id.PCI] = append(cs.all, c), append(cs.byPCI[c.id.PCI], c)
}

// sameAs returns the cell with an ID, or nil.
func (cs cells) sameAs(id cellid.ID) *cell {
	for _, c := range cs.byPCI[id.PCI] {
		if c.id.Same(id) {
			return c
		}
	}
	return nil
}

// around returns the cells that were heard near the times of these alerts.
func (cs cells) around(alerts []store.Aired) cells {
	times := interval{math.MaxInt64 / 2, never}
	for _, a := range alerts {
		for _, airing := range a.Airings {
			times = times.hull(interval{airing.First, airing.Last})
		}
	}
	nearby := cells{byPCI: map[int][]*cell{}}
	for _, c := range cs.all {
		if c.heardAround(times.widened(nearMs)) {
			nearby.add(c)
		}
	}
	return nearby
}

// operatorOf returns the owners of a cell's networks, each once. One that is not known goes by its PLMN.
func operatorOf(plmns []string) (names string) {
	for n, plmn := range plmns {
		name := operator.Name(plmn)
		if name == "" {
			name = plmn
		} else if slices.ContainsFunc(plmns[:n], func(earlier string) bool { return operator.Name(earlier) == name }) {
			continue
		}
		if names != "" {
			names += ", "
		}
		names += name
	}
	return names
}
