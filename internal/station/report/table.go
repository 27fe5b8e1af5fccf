package report

import (
	"cmp"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

// The states of a row.
const (
	sent         = "sent"
	silent       = "silent"
	notListening = "not_listening"
)

// Why a cell is not_listening, if it is not that we were elsewhere.
const (
	tooShort    = "too_short"
	notRecorded = "not_recorded"
	undated     = "undated"
)

const (
	// minPatienceMs is the least listening that makes a silence. OCUDU repeats in bursts, once a second.
	minPatienceMs = 1000
	// patiencePeriods allows for arriving just after a warning's first segment.
	patiencePeriods = 2
	// twinMs is how far apart two operators may send what is taken for one warning.
	twinMs = 15 * 60_000
)

// A table is one warning, and what each cell did about it.
type table struct {
	*store.Aired
	rows     []row           // the senders in the order in which they were heard, then the silent cells, then the rest
	airings  []*store.Airing // of all the senders, as each station heard them
	onAir    []interval      // when any cell was sending it; each lasts at least patience
	patience int64           // how long it takes to hear it from a cell that is sending it
}

// A row is one cell in a table.
type row struct {
	// Of a cell that did not send, it has only Station, Cell, PLMNs and Position.
	store.Airing
	known         *cell // nil for a sender of which the history has only the sighting
	operator      string
	state, reason string
	listened      int64        // while the warning was on air
	sentAs        *store.Aired // the twin that it sent in the warning's place, or nil
	delay         delay
}

// fill makes t the table of an alert, and returns it.
func (t *table) fill(alert *store.Aired, neighbours []store.Aired, nearby cells) *table {
	t.Aired, t.rows, t.airings = alert, t.rows[:0], t.airings[:0]
	t.addSenders(alert, nearby)
	for i := range neighbours {
		if other := &neighbours[i]; other.TextHash == alert.TextHash && other != alert && t.isTwin(other) {
			t.addSenders(other, nearby)
		}
	}
	slices.SortStableFunc(t.rows, func(a, b row) int { return cmp.Compare(a.First, b.First) })
	t.timeSenders()
	t.addOthers(nearby)
	return t
}

// isTwin reports whether an alert with the same text is this warning under another
// serial number. Each operator's cell broadcast centre numbers warnings by itself.
func (t *table) isTwin(other *store.Aired) bool {
	sib, messageID, _ := t.Warning.Parts()
	otherSIB, otherMessageID, _ := other.Warning.Parts()
	own := interval{t.Airings[0].First, t.Airings[0].Last}
	for _, a := range t.Airings {
		own = own.hull(interval{a.First, a.Last})
	}
	return sib == otherSIB && messageID == otherMessageID && other.ID != t.ID && other.Text == t.Text &&
		slices.ContainsFunc(other.Airings, func(a store.Airing) bool { return own.widened(twinMs).meets(interval{a.First, a.Last}) })
}

// addSenders gives a row to each cell that sent the warning itself, or else a twin.
func (t *table) addSenders(alert *store.Aired, nearby cells) {
	var twin *store.Aired
	if alert != t.Aired {
		twin = alert
	}
	for i, a := range alert.Airings {
		t.airings = append(t.airings, &alert.Airings[i])
		if r := t.rowOf(a); r != nil {
			if r.sentAs == twin {
				r.merge(a)
			}
			continue
		}
		r := row{Airing: a, known: nearby.sameAs(a.Cell), state: sent, sentAs: twin}
		if c := r.known; c != nil && (len(a.PLMNs) == 0 || slices.Equal(a.PLMNs, c.plmns)) {
			r.Cell.Global, r.PLMNs, r.operator = c.id.Global, c.plmns, c.operator
		} else {
			r.operator = operatorOf(a.PLMNs)
		}
		t.rows = append(t.rows, r)
	}
}

func (t *table) rowOf(a store.Airing) *row {
	for i := range t.rows {
		if t.rows[i].Cell.Same(a.Cell) {
			return &t.rows[i]
		}
	}
	return nil
}

// merge adds what another station heard of the same cell. Both may have heard the same repeats.
func (r *row) merge(a store.Airing) {
	if a.First < r.First {
		r.Station, r.Position, r.First, r.FirstT = a.Station, a.Position, a.First, a.FirstT
	}
	if a.FirstPage != 0 && (r.FirstPage == 0 || a.FirstPage < r.FirstPage) {
		r.FirstPage, r.FirstPageT = a.FirstPage, a.FirstPageT
	}
	// One station may have left just after the last repeat, and another have stayed to hear no more.
	if stayed := a.State != "" && r.State == event.BroadcastNotListening && a.Last > r.Last-minPatienceMs; stayed ||
		a.Last > r.Last && (a.State != event.BroadcastNotListening || a.Last > r.Last+minPatienceMs) {
		r.State = a.State
	}
	if a.Last > r.Last {
		r.Last, r.LastT = a.Last, a.LastT
	}
	if a.Repeats > r.Repeats {
		r.Repeats, r.PeriodMs = a.Repeats, a.PeriodMs
	}
}

// onAirOf returns when a sender is known to have had the warning on air, and no less than patience.
func (t *table) onAirOf(a *store.Airing) interval {
	began := min(cmp.Or(a.FirstPage, a.First), a.First)
	return interval{began, max(a.Last, began+t.patience)}
}

// timeSenders works out when the warning was on air, and each sender's delay.
func (t *table) timeSenders() {
	t.patience, t.onAir = minPatienceMs, t.onAir[:0]
	for i := range t.rows {
		t.patience = max(t.patience, patiencePeriods*t.rows[i].PeriodMs)
	}
	for i := range t.rows {
		t.onAir = append(t.onAir, t.onAirOf(&t.rows[i].Airing))
	}
	t.onAir = union(t.onAir)
	var lead start
	for i := range t.rows {
		r := &t.rows[i]
		own := start{never, r.First}
		if r.known != nil {
			own.earliest = r.known.listening.quietUntil(r.First, t.patience)
			r.listened, _ = t.listenedTo(r.known)
		}
		switch {
		case i == 0:
			lead = own
		case store.SameClock(r.Station, t.rows[0].Station):
			r.delay = own.behind(lead)
		default:
			r.delay = delay{atMost: unbounded, guessed: true}
		}
	}
}

func (t *table) whole() interval { return t.onAir[0].hull(t.onAir[len(t.onAir)-1]) }

// listenedTo returns how long a cell was listened to while the warning was on air: in all, and at most at a stretch.
func (t *table) listenedTo(c *cell) (total, best int64) {
	for _, i := range t.onAir {
		all, most := c.listening.within(i)
		total, best = total+all, max(best, most)
	}
	return total, best
}

// addOthers gives a row to each cell that did not send, unless it is of another time or place.
func (t *table) addOthers(nearby cells) {
	senders, whole := t.rows, t.whole()
	// A release that keeps broadcasts also keeps listening, so the history had that at the time.
	recorded := slices.ContainsFunc(senders, func(r row) bool { return r.State != "" })
	for _, c := range nearby.all {
		if sentBy(c, senders) {
			continue
		}
		total, best := t.listenedTo(c)
		h := c.bestHearer(whole)
		r := row{known: c, operator: c.operator, state: notListening, listened: total}
		r.Station, r.Cell, r.PLMNs, r.Position = h.Station, c.id, c.plmns, h.Position
		switch {
		case total > 0 && t.IsFull(h.Station):
			r.reason = notRecorded
		case best >= t.patience && t.silenceIsGuessed(c):
			r.reason, r.listened = undated, 0
		case best >= t.patience:
			r.state = silent
		case total > 0:
			r.reason = tooShort
		case !c.heardAround(whole.widened(nearMs)) || isFar(h.Position, senders):
			continue
		case c.unrecorded || !recorded:
			r.reason = notRecorded
		}
		t.rows = append(t.rows, r)
	}
	slices.SortStableFunc(t.rows[len(senders):], func(a, b row) int {
		return cmp.Or(cmp.Compare(b.state, a.state), cmp.Compare(b.listened, a.listened))
	})
}

// sentBy also holds for each cell that a sighting with no SIB1 could have been of.
func sentBy(c *cell, senders []row) bool {
	for i := range senders {
		if senders[i].Cell.Same(c.id) {
			return true
		}
	}
	return false
}

// isFar reports whether a position is known to be far from everywhere that the warning was heard.
func isFar(position *[2]float64, senders []row) bool {
	return position != nil && !slices.ContainsFunc(senders, func(r row) bool {
		return r.Position == nil || cbs.Contains(event.Area{Circles: []event.Circle{{Lat: r.Position[0], Lon: r.Position[1], RadiusM: nearM}}}, *position)
	})
}
