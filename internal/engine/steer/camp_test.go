package steer

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/radio"
)

// Two technologies with two common bands each, and a point in every megahertz.
var (
	nrHigh, nrLow   = Band{cellid.NR, 1, Span{3000e6, 3060e6}}, Band{cellid.NR, 2, Span{600e6, 630e6}}
	lteHigh, lteLow = Band{cellid.LTE, 1, Span{1800e6, 1830e6}}, Band{cellid.LTE, 2, Span{800e6, 830e6}}
	rasters         = []Raster{rasterOf(1.8e6, nrHigh, nrLow), rasterOf(0.54e6, lteHigh, lteLow)}
)

func rasterOf(halfWidthHz float64, bands ...Band) Raster {
	return Raster{RAT: bands[0].RAT, Common: len(bands), Bands: func() []Band { return bands }, Points: func(lowHz, highHz float64, number int) (points []Point) {
		for _, b := range bands {
			for hz := math.Ceil(max(lowHz, b.LowHz)/1e6) * 1e6; hz <= min(highHz, b.HighHz) && (number == 0 || number == b.Number); hz += 1e6 {
				points = append(points, Point{b.RAT, hz, halfWidthHz})
			}
		}
		return points
	}}
}

func TestWhereThePilotCamps(t *testing.T) {
	strong, weak := site{hz: 3005e6, snrDB: 30}, site{hz: 3050e6, snrDB: 10}
	shunned := site{hz: strong.hz, snrDB: 30, shunned: true}
	for name, c := range map[string]struct {
		target      Target
		world       world
		want        int // the site that has most of 40 s
		onlyShunned bool
	}{
		"the strongest":                    {world: world{sites: []site{weak, strong}}, want: 1},
		"past a cell that phones shun":     {world: world{sites: []site{shunned, weak}}, want: 1},
		"in another band if need be":       {world: world{sites: []site{shunned, {hz: 810e6}}}, want: 1},
		"on a shunned one for want of any": {world: world{sites: []site{shunned}}, onlyShunned: true},
		"until a better one starts":        {world: world{sites: []site{shunned, {hz: weak.hz, startsAt: 5}}}, want: 1, onlyShunned: true},
		"on a shunned one that was named":  {target: Target{NearHz: strong.hz}, world: world{sites: []site{shunned, weak}}, onlyShunned: true},
		"past one beside the named place":  {target: Target{NearHz: 3015e6}, world: world{sites: []site{shunned, weak}}, want: 1},
		"away from a SIB1 that stops":      {world: world{sites: []site{{hz: strong.hz, snrDB: 30, sib1StopsAt: 4}, weak}}, want: 1},
		"away from a cell that is barred":  {world: world{sites: []site{{hz: strong.hz, snrDB: 30, barsAt: 4}, weak}}, want: 1},
		"on LTE for a non-standalone cell": {target: Target{Bands: []Band{nrHigh}}, world: world{sites: []site{{hz: strong.hz, anchored: true}, {hz: 810e6}}}, want: 1},
		"beyond a refused range":           {world: world{sites: []site{weak}, refuses: Span{3000e6, 3030e6}}},
		"beside a refused centre":          {world: world{sites: []site{weak}, refuses: Span{weak.hz - 1, weak.hz + 1}}},
	} {
		w := fly(c.target, 40, c.world)
		if w.err != nil || w.listened[c.want] < 25 || w.onlyShunned != c.onlyShunned {
			t.Errorf("%s: listened for %.1f s, only shunned %v, %v", name, w.listened, w.onlyShunned, w.err)
		}
	}
}

func TestARadioThatRefusesEveryTuningEndsTheRun(t *testing.T) {
	if w := fly(Target{}, 1, world{refuses: Span{0, 6e9}}); !errors.Is(w.err, radio.ErrRefused) {
		t.Error(w.err)
	}
}

func TestAScanTakesOnlyWhatTheRadioCanTuneToAndHold(t *testing.T) {
	dongle := radio.Limits{MinHz: 24e6, MaxHz: 1764e6, MaxRateHz: 2.4e6}
	if sweeps := bandSweeps(rasters, nil, dongle); len(sweeps) != 1 || sweeps[0].band != lteLow {
		t.Errorf("a dongle sweeps %+v", sweeps)
	}
	narrowFilter := radio.Limits{MaxHz: 2e9, MaxRateHz: 10.66e6, MaxFilterHz: 8e6}
	for _, s := range bandSweeps(rasters, []Band{nrLow}, narrowFilter)[0].steps {
		if slices.ContainsFunc(s.points, func(p Point) bool { return math.Abs(p.Hz-s.tuning.CentreHz)+p.HalfWidthHz > 4e6 }) {
			t.Errorf("the filter cuts a point of %+v", s)
		}
	}
}
