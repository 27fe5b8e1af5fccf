package steer

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/radio"
)

var (
	siteA, siteB, siteC = site{hz: 3005e6, snrDB: 20, plmns: "A"}, site{hz: 1810e6, snrDB: 20, plmns: "B"}, site{hz: 810e6, snrDB: 20, plmns: "C"}
	lowBandRadio        = radio.Limits{MinHz: 24e6, MaxHz: 1e9, MaxRateHz: 10e6}
)

func watchOver(t *testing.T, mission Mission, limits radio.Limits, sites ...site) *world {
	mission.EveryOperator = true
	w := (&world{sites: sites}).start(mission, limits)
	t.Cleanup(w.pilot.Stop)
	return w
}

func TestEveryOperatorIsWatched(t *testing.T) {
	other := func(change func(*site)) site {
		s := site{hz: 615e6, snrDB: 30, plmns: "A"}
		change(&s)
		return s
	}
	for name, c := range map[string]struct {
		fourth site
		want   []int
	}{
		"on its best cell":             {other(func(*site) {}), []int{1, 2, 3}},
		"and not on a second":          {other(func(s *site) { s.snrDB = 10 }), []int{0, 1, 2}},
		"with two on one cell":         {other(func(s *site) { s.plmns = "B A" }), []int{2, 3}},
		"on a cell that a guest needs": {other(func(s *site) { s.plmns, s.snrDB = "A D", 10 }), []int{1, 2, 3}},
		"but not on a barred cell":     {other(func(s *site) { s.shunned = true }), []int{0, 1, 2}},
		"nor one that becomes barred":  {other(func(s *site) { s.barsAt = 20 }), []int{0, 1, 2}},
		"nor a non-standalone one":     {other(func(s *site) { s.anchored = true }), []int{0, 1, 2}},
		"nor one of a wrong bandwidth": {other(func(s *site) { s.offBand = true }), []int{0, 1, 2}},
		"unless there is no other":     {other(func(s *site) { s.offBand, s.plmns = true, "D" }), []int{0, 1, 2, 3}},
		"nor one with no SIB1":         {other(func(s *site) { s.sib1StopsAt = 1e-3 }), []int{0, 1, 2}},
		"nor one whose SIB1 stops":     {other(func(s *site) { s.sib1StopsAt = 20 }), []int{0, 1, 2}},
		"nor one that has gone":        {other(func(s *site) { s.endsAt = 20 }), []int{0, 1, 2}},
		"also if it comes late":        {other(func(s *site) { s.plmns, s.startsAt = "D", 15 }), []int{0, 1, 2, 3}},
	} {
		w := watchOver(t, Mission{}, hackRF, siteA, siteB, siteC, c.fourth)
		if w.runTo(120); w.err != nil || !slices.Equal(w.watched(), c.want) {
			t.Errorf("%s: sites %v are watched, %v", name, w.watched(), w.err)
		}
		if w.longestGap[2] > 7.5 || w.listened[2] < 0.75*120/float64(len(c.want)) {
			t.Errorf("%s: C is heard for %.1f s, with a gap of %.1f s", name, w.listened[2], w.longestGap[2])
		}
	}
}

func TestALoneCellKeepsMostOfTheTime(t *testing.T) {
	w := watchOver(t, Mission{}, hackRF, siteA)
	w.runTo(600)
	if share := w.pilot.Progress().Watched(600)[0].Share; share < 0.97 || share > w.listened[0]/600+0.001 || w.longestGap[0] > 1 {
		t.Errorf("a share of %g for %g s, with a gap of %g s", share, w.listened[0], w.longestGap[0])
	}
}

func TestALossStartsAScanAtOnce(t *testing.T) {
	behind, ahead := siteA, site{hz: 615e6, snrDB: 20, plmns: "A", startsAt: 1000}
	behind.endsAt = 1000
	w := watchOver(t, Mission{}, hackRF, behind, siteB, ahead)
	if w.runTo(1015); !slices.Equal(w.watched(), []int{1, 2}) || !w.view.Cells[0].Lost {
		t.Errorf("sites %v are watched", w.watched())
	}
}

func TestWithNoUsableCellTheScanGoesOn(t *testing.T) {
	w := watchOver(t, Mission{Target: Target{Bands: []Band{nrHigh}}}, hackRF,
		site{hz: 3005e6, plmns: "A", shunned: true}, site{hz: 3050e6, anchored: true}, site{hz: 810e6, plmns: "B", startsAt: 20})
	if w.runTo(15); len(w.watched()) > 0 || !w.onlyShunned {
		t.Errorf("sites %v are watched", w.watched())
	}
	if w.runTo(40); !slices.Equal(w.watched(), []int{2}) {
		t.Errorf("beside a non-standalone cell, sites %v are watched", w.watched())
	}
}

func TestARadioThatRefusesEveryTuningEndsAWatch(t *testing.T) {
	for _, mission := range []Mission{{EveryOperator: true}, {Watch: []float64{siteA.hz, siteB.hz}}} {
		w := (&world{refuses: Span{0, 6e9}}).start(mission, hackRF)
		if w.runTo(1); !errors.Is(w.err, radio.ErrRefused) {
			t.Errorf("%+v: %v", mission, w.err)
		}
	}
}

// together runs radios side by side for some seconds, and returns the sites of each.
func together(seconds float64, radios ...*world) string {
	from := radios[0].view.Seconds
	for now := from; now < from+seconds; now += 0.1 {
		for _, w := range radios {
			w.runTo(now)
		}
	}
	var sites [][]int
	for _, w := range radios {
		sites = append(sites, w.watched())
	}
	return fmt.Sprint(sites)
}

func TestRadiosShareTheWorkByWhatEachCanTune(t *testing.T) {
	for _, list := range [][]float64{nil, {siteA.hz, siteB.hz, siteC.hz}} {
		crew := new(Crew)
		wideSeat, lowSeat := crew.Join(), crew.Join()
		wide := watchOver(t, Mission{Seat: wideSeat, Watch: list}, hackRF, siteA, siteB, siteC)
		low := watchOver(t, Mission{Seat: lowSeat, Watch: list}, lowBandRadio, siteA, siteB, siteC)
		if got := together(15, wide, low); got != "[[0 1] [2]]" {
			t.Errorf("%v: shares of %s", list, got)
		}
		lowSeat.Leave()
		if got := together(5, wide); got != "[[0 1 2]]" {
			t.Errorf("%v: with one radio gone, shares of %s", list, got)
		}
		if got := together(5, wide, low); got != "[[0 1] [2]]" || wide.err != nil || low.err != nil || low.pilot.Progress().Unwatched != nil {
			t.Errorf("%v: with it back, shares of %s", list, got)
		}
	}
}

func TestASpareRadioTakesASecondCell(t *testing.T) {
	crew, second := new(Crew), site{hz: 615e6, snrDB: 10, plmns: "A"}
	one, two := watchOver(t, Mission{Seat: crew.Join()}, hackRF, siteA, second), watchOver(t, Mission{Seat: crew.Join()}, hackRF, siteA, second)
	if got := together(15, one, two); got != "[[0] [1]]" {
		t.Errorf("shares of %s", got)
	}
}

func TestAFrequencyThatNoRadioReachesIsTold(t *testing.T) {
	crew, list := new(Crew), []float64{siteA.hz, siteC.hz}
	one, two := watchOver(t, Mission{Seat: crew.Join(), Watch: list}, lowBandRadio, siteC), watchOver(t, Mission{Seat: crew.Join(), Watch: list}, lowBandRadio, siteC)
	if got := together(5, one, two); got != "[[0] [0]]" || one.pilot.Progress().Unwatched == nil {
		t.Errorf("shares of %s, and %v", got, one.pilot.Progress().Unwatched)
	}
}
