package output

import (
	"maps"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

// An allowance is so many messages at once, and after those one in each period.
type allowance struct {
	burst  int
	period time.Duration
}

// A cell's burst holds a warning and its update in eight languages. One cell that
// floods leaves most of the phone's burst to the others, and gets less than it regains.
var (
	perCell  = allowance{burst: 16, period: 10 * time.Minute}
	perPhone = allowance{burst: 48, period: 3 * time.Minute}
)

// allows and spend are a token bucket, of which one time is all the state: when it is full again.
func (a allowance) allows(full, now time.Time) bool {
	return !full.After(now.Add(time.Duration(a.burst-1) * a.period))
}

func (a allowance) spend(full, now time.Time) time.Time {
	if full.Before(now) {
		full = now
	}
	return full.Add(a.period)
}

// A ration says which alerts a phone may get as messages of their own.
type ration struct {
	full     time.Time
	cellFull map[cellid.ID]time.Time
}

// A cell is known by its place in the spectrum, since one that floods may also change its identity.
func rationedCell(a event.Alert) cellid.ID { return cellid.Of(a).BeforeSIB1() }

func (r *ration) allows(a event.Alert, now time.Time) bool {
	return perPhone.allows(r.full, now) && perCell.allows(r.cellFull[rationedCell(a)], now)
}

func (r *ration) spend(a event.Alert, now time.Time) {
	if r.cellFull == nil {
		r.cellFull = map[cellid.ID]time.Time{}
	}
	maps.DeleteFunc(r.cellFull, func(_ cellid.ID, full time.Time) bool { return full.Before(now) })
	cell := rationedCell(a)
	r.full, r.cellFull[cell] = perPhone.spend(r.full, now), perCell.spend(r.cellFull[cell], now)
}
