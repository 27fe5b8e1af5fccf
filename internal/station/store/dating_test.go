package store

import (
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func TestAStampInTheFutureHidesNoAlert(t *testing.T) {
	for ahead, wantNew := range map[time.Duration]bool{time.Minute: false, time.Hour: true, 9000 * time.Hour: true} {
		s := inMemory(t, Options{})
		add(t, s, report(Alert(1), time.Now().Add(ahead)))
		s.run++
		if first, second := add(t, s, report(Alert(1), time.Now())), add(t, s, report(Alert(1), time.Now())); first.New != wantNew || second.New {
			t.Errorf("%v ahead: new is %t, then %t", ahead, first.New, second.New)
		}
	}
}

func TestAHubJudgesWhatItsStationsState(t *testing.T) {
	// A step's times are hours by the hub's clock, but first and last by the station's.
	type step struct {
		at          int
		station     string
		first, last int
		late, isNew bool
	}
	for name, c := range map[string]struct {
		steps       []step
		first, last int // of the latest announcement
	}{
		"a copy that waited 25 h":         {[]step{{0, "a", 0, 0, false, true}, {25, "b", 0, 0, false, false}}, 0, 0},
		"two such copies":                 {[]step{{25, "a", 0, 0, false, true}, {26, "b", 0, 0, false, false}, {26, "a", 0, 0, false, false}}, 25, 26},
		"a copy that turns a day old":     {[]step{{23, "a", 0, 0, false, true}, {25, "b", 0, 0, false, false}}, 0, 23},
		"a clock two days slow":           {[]step{{0, "a", -48, -48, false, true}, {0, "a", -48, -48, true, false}}, 0, 0},
		"a clock a day slow, on day two":  {[]step{{0, "a", -25, -25, false, true}, {24, "a", -1, -1, false, true}}, 24, 24},
		"a clock a year fast":             {[]step{{0, "a", 9000, 9000, false, true}, {1, "b", 1, 1, false, false}}, 0, 1},
		"heard again after a restart":     {[]step{{0, "a", 0, 0, false, true}, {30, "a", 0, 20, true, false}}, 0, 20},
		"the second day's, from the list": {[]step{{0, "a", 0, 0, false, true}, {30, "a", 24, 24, true, true}}, 24, 24},
	} {
		for _, restarts := range []bool{false, true} {
			s, hour := inMemory(t, Options{}), func(n int) time.Time { return noon.Add(time.Duration(n) * time.Hour) }
			for i, step := range c.steps {
				s.now, s.uptime = func() time.Time { return hour(step.at) }, func() time.Duration { return hour(step.at).Sub(noon) }
				if restarts {
					s.run++
				}
				r := Report{Stamp: Stamp{Origin: "air", Station: step.station, Time: hour(step.at)}, Alert: Alert(1), Late: step.late, Stated: Dates{hour(step.first), hour(step.last)}}
				if got := add(t, s, r).New; got != step.isNew {
					t.Errorf("%s, restarts %t, step %d: new is %t", name, restarts, i, got)
				}
			}
			if got := Must(s.Alert(t.Context(), "", Alert(1).ID)); got.FirstHeard != hour(c.first) || got.LastHeard != hour(c.last) {
				t.Errorf("%s, restarts %t: heard from %v to %v", name, restarts, got.FirstHeard, got.LastHeard)
			}
		}
	}
}

func TestAnUpdateReplacesWhatTheHistoryHas(t *testing.T) {
	for name, c := range map[string]struct {
		old, update int
		age         time.Duration
		change      func(*event.Alert)
		replaces    bool
	}{
		"the next":           {0x4010, 0x4011, time.Hour, nil, true},
		"across the wrap":    {0x401F, 0x4011, time.Hour, nil, true},
		"in another cell":    {0x4010, 0x4011, time.Hour, func(a *event.Alert) { a.PCI, a.NCI = 2, 8 }, true},
		"an earlier one":     {0x4011, 0x4010, time.Hour, nil, false},
		"another code":       {0x400F, 0x4010, time.Hour, nil, false},
		"two days on":        {0x4010, 0x4011, 48 * time.Hour, nil, false},
		"another identifier": {0x4010, 0x4011, time.Hour, func(a *event.Alert) { a.MessageID++ }, false},
		"another network":    {0x4010, 0x4011, time.Hour, func(a *event.Alert) { a.PLMNs = []string{"001-01"} }, false},
	} {
		s, old, update := inMemory(t, Options{}), Alert(c.old), Alert(c.update)
		if c.change != nil {
			c.change(&update)
		}
		add(t, s, report(old, noon.Add(-c.age)))
		replaces := add(t, s, report(update, noon)).Record.Replaces
		if by := Must(s.Alert(t.Context(), "", old.ID)).ReplacedBy; (replaces == old.ID) != c.replaces || (by == update.ID) != c.replaces {
			t.Errorf("%s: it replaces %q, and the old one is replaced by %q", name, replaces, by)
		}
	}
}
