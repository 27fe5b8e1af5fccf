package sim

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"github.com/pwsrx/pwsrx/phy"
)

// randomCell draws a cell from all that the standard allows. Not every draw has
// room for its messages.
func randomCell(rng *rand.Rand) *Scenario {
	s := Default()
	s.Seed, s.Warnings = rng.Uint64()>>1, []Warning{{MessageID: 4370, Text: roundTripText}}
	c := &s.Cell
	c.Band = pick(rng, pick(rng, phy.Bands()...).Number, pick(rng, 5, 41, 66, 78, 79))
	point := pick(rng, append(phy.RasterPoints(0, math.Inf(1), c.Band), phy.RasterPoint{MaxSSBs: 1})...)
	c.GSCN, c.SSBPattern, c.SSBPeriodMs = point.GSCN, string(point.Pattern), pick(rng, 5, 10, 20, 20, 20, 40, 80, 160)
	c.Beams = nil
	for index := range point.MaxSSBs {
		if rng.IntN(3) == 0 {
			c.Beams = append(c.Beams, index)
		}
	}
	c.PCI, c.SCSkHz, c.KSSB = rng.IntN(1008), pick(rng, 0, 0, 15, 30), rng.IntN(24)
	c.Coreset0, c.SearchSpace0, c.TypeAPosition, c.Coreset0CRB = rng.IntN(16), rng.IntN(16), pick(rng, 2, 3), edge(rng, 0, 170)
	c.SearchSpace.Symbols = pick(rng, []int{0}, []int{0}, []int{1}, []int{0, 7})
	if rng.IntN(3) == 0 {
		c.CommonCoreset = &CommonCoreset{
			Groups: pick(rng, []int{0, 1, 2}, []int{1, 2}, []int{0, 2, 4, 6}), Symbols: edge(rng, 1, 3), BundleSize: pick(rng, 2, 3, 6),
			InterleaverSize: pick(rng, 0, 2, 3), ScramblingID: pick(rng, nil, new(rng.IntN(65536))), Wideband: rng.IntN(2) == 0,
		}
	}
	s.Grants = Grants{
		AggregationLevel: pick(rng, 4, 8, 16), MCS: rng.IntN(7), MappingType: pick(rng, "", "A", "B"),
		Interleaved: rng.IntN(2) == 0, PrecoderCycling: rng.IntN(3) == 0, RVs: []int{0},
	}
	if rng.IntN(3) == 0 {
		s.Grants.K0, s.Grants.TimeList = rng.IntN(3), []TimeListRow{{"A", 2, 5 + rng.IntN(8)}, {"B", 4, 2 + rng.IntN(9)}, {"B", 10, 4}}
	}
	s.Schedule.SearchSpace, s.Schedule.WindowSlots = rng.IntN(2), 40
	s.Paging.SearchSpace, s.Paging.Cycles = rng.IntN(2), 8
	s.Radio = Radio{SNRdB: new(20.0), PPM: 60*rng.Float64() - 30, OffsetHz: float64(rng.IntN(1e6) - 5e5)}
	s.Duration = 0.29 + 0.16*float64(c.SSBPeriodMs/40)
	return s
}

// FuzzRandomCell mixes the settings that the round trips take one at a time.
func FuzzRandomCell(f *testing.F) { fuzzCells(f, randomCell, 1, 2, 10, 14, 79, 154, 164, 454) }

func fuzzCells(f *testing.F, draw func(*rand.Rand) *Scenario, seeds ...uint64) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		rng := rand.New(rand.NewPCG(seed, 0))
		scenario := draw(rng)
		for scenario.rehearse() != nil {
			scenario = draw(rng)
		}
		t.Logf("%s", must(toml.Marshal(scenario))(t))
		receiveAll(t, scenario)
	})
}
