package sim

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
)

// Limits of a scenario, far above what a test needs.
const (
	maxSeconds    = 1e7
	maxBroadcasts = 4096
	maxNeighbours = 7
	maxListed     = 64 // of pages, losses and the like
)

// A checker keeps the first fault that it finds.
type checker struct{ err error }

func (c *checker) require(ok bool, format string, args ...any) {
	if !ok && c.err == nil {
		c.err = fmt.Errorf(format, args...)
	}
}

func within[T int | int64 | float64](c *checker, key string, value, low, high T) {
	c.require(value >= low && value <= high, "%s is %v: give %v to %v", key, value, low, high)
}

func eachWithin[T int | int64](c *checker, key string, values []T, low, high T) {
	within(c, "the number of "+key, len(values), 0, maxListed)
	for _, value := range values {
		within(c, key, value, low, high)
	}
}

func oneOf[T comparable](c *checker, key string, value T, allowed ...T) {
	c.require(slices.Contains(allowed, value), "%s is %#v: give one of %v", key, value, allowed)
}

func rising(c *checker, key string, values []int, highest int) {
	ok := len(values) > 0 && values[0] >= 0 && values[len(values)-1] <= highest
	for i := 1; i < len(values); i++ {
		ok = ok && values[i] > values[i-1]
	}
	c.require(ok, "%s must be a rising list of numbers from 0 to %d", key, highest)
}

// validate checks each value alone; building the cell checks them together.
func (s *Scenario) validate() error {
	c := &checker{}
	within(c, "duration", s.Duration, 0, maxSeconds)
	s.Radio.validate(c)
	s.Radio.validateInterference(c)
	within(c, "the number of neighbours", len(s.Neighbours), 0, maxNeighbours)
	for _, warning := range s.Warnings {
		for _, cell := range warning.Cells {
			within(c, "warning.cells", cell, 0, len(s.Neighbours))
		}
	}
	s.Site.validate(c)
	c.require(s.Cell.DelayMs == 0, "cell.delay_ms is for a neighbour: the first cell sets the time")
	for i := 0; i < len(s.Neighbours) && c.err == nil; i++ {
		s.Neighbours[i].validate(c)
		for _, loss := range s.Neighbours[i].Losses {
			c.require(loss.Kind != LossSamples && loss.Kind != LossUnannounced, "the radio loses samples, not a neighbour: give that in [[loss]]")
		}
		c.err = inCell(i+1, c.err)
	}
	return c.err
}

func (s *Site) validate(c *checker) {
	oneOf(c, "rat", s.RAT, "nr", "lte")
	for _, name := range s.Proposals {
		oneOf(c, "proposals", name, stopOnClear, carousel, endFlag, sib1List, sib1Current, valueTag, valueTagLong)
	}
	s.Cell.validate(c)
	s.Grants.validate(c)
	s.Schedule.validate(c, s.IsLTE())
	s.Paging.validate(c, s.IsLTE())
	if s.IsLTE() {
		s.validateLTE(c)
	}
	within(c, "the number of pages", len(s.Pages), 0, maxListed)
	for _, page := range s.Pages {
		within(c, "page.at", page.At, 0, maxSeconds)
	}
	within(c, "the number of losses", len(s.Losses), 0, maxListed)
	for _, loss := range s.Losses {
		loss.validate(c)
	}
}

func (cell *Cell) validate(c *checker) {
	within(c, "cell.power_db", cell.PowerDB, -40, 40)
	within(c, "cell.delay_ms", cell.DelayMs, 0, 100)
	oneOf(c, "cell.ssb_pattern", cell.SSBPattern, "", "A", "B", "C")
	oneOf(c, "cell.ssb_period_ms", cell.SSBPeriodMs, 5, 10, 20, 40, 80, 160)
	oneOf(c, "cell.scs_khz", cell.SCSkHz, 0, 15, 30)
	within(c, "cell.k_ssb", cell.KSSB, 0, 31)
	within(c, "cell.search_space0", cell.SearchSpace0, 0, 15)
	oneOf(c, "cell.dmrs_type_a_position", cell.TypeAPosition, 2, 3)
	within(c, "cell.coreset0_crb", cell.Coreset0CRB, 0, 170)
	within(c, "cell.tac", cell.TAC, 0, 1<<24-1)
	within(c, "the number of cell.plmns", len(cell.PLMNs), 1, 12)
	testPLMN := regexp.MustCompile(`^(001-\d\d\d?|999-999?)$`)
	for _, plmn := range cell.PLMNs {
		c.require(testPLMN.MatchString(plmn), "cell.plmns has %.20q: the simulator takes only test networks, such as 001-01 or 999-99", plmn)
	}
	rising(c, "cell.search_space.symbols", cell.SearchSpace.Symbols, 13)
	within(c, "cell.search_space.duration_slots", cell.SearchSpace.DurationSlots, 1, max(1, cell.SearchSpace.PeriodSlots-1))
	if cell.CommonCoreset != nil {
		rising(c, "cell.common_coreset.groups", cell.CommonCoreset.Groups, 44)
	}
	if cell.TDD != nil {
		oneOf(c, "cell.tdd.period_ms", cell.TDD.PeriodMs, 0.5, 1, 2, 2.5, 4, 5, 10)
	}
}

func (g *Grants) validate(c *checker) {
	oneOf(c, "grants.aggregation_level", g.AggregationLevel, 4, 8, 16)
	within(c, "grants.mcs", g.MCS, 0, highestMCS)
	oneOf(c, "grants.mapping_type", g.MappingType, "", "A", "B")
	within(c, "the number of grants.rvs", len(g.RVs), 1, maxListed)
	for _, rv := range g.RVs {
		within(c, "grants.rvs", rv, 0, 3)
	}
	within(c, "grants.k0", g.K0, 0, 32)
	c.require(g.K0 == 0 || len(g.TimeList) > 0, "grants.k0 needs a grants.time_list: the default table has only 0")
	for _, row := range g.TimeList {
		oneOf(c, "grants.time_list.mapping_type", row.MappingType, "A", "B")
		within(c, "grants.time_list.start", row.Start, 0, 12)
		within(c, "grants.time_list.length", row.Length, 2, 14-row.Start)
	}
	if g.TimeRow != nil {
		within(c, "grants.time_row", *g.TimeRow, 0, 15)
	}
}

func (s *Schedule) validate(c *checker, lte bool) {
	windows, sibs := []int{5, 10, 20, 40, 80, 160, 320, 640, 1280}, []int{2, 6, 7, 8, 10, 11, 12}
	if lte {
		windows, sibs = rrcasn.SIWindowMs, []int{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 16}
	}
	oneOf(c, "schedule.sib1_period_ms", s.SIB1PeriodMs, 20, 40, 80, 160)
	oneOf(c, "schedule.window_slots", s.WindowSlots, windows...)
	oneOf(c, "schedule.search_space", s.SearchSpace, 0, 1)
	within(c, "schedule.repeats", s.Repeats, 1, 8)
	var seen []int
	for _, message := range s.Messages {
		oneOf(c, "schedule.message.period_frames", message.PeriodFrames, 8, 16, 32, 64, 128, 256, 512)
		c.require(len(message.SIBs) > 0, "a schedule.message has no sibs")
		for _, sib := range message.SIBs {
			oneOf(c, "schedule.message.sibs", sib, sibs...)
			c.require(!slices.Contains(seen, sibKind(sib)), "SIB%d is in schedule.message twice", sib)
			c.require(!lte || sib != 2 || seen == nil, "LTE sends SIB2 first, in the first schedule.message")
			if c.err != nil {
				return
			}
			seen = append(seen, sibKind(sib))
		}
	}
}

func (p *Paging) validate(c *checker, lte bool) {
	spacings := []int{1, 2, 4, 8, 16}
	if lte {
		spacings = append(spacings, 32)
	}
	oneOf(c, "paging.cycle_frames", p.CycleFrames, 32, 64, 128, 256)
	oneOf(c, "paging.frame_spacing", p.FrameSpacing, spacings...)
	within(c, "paging.frame_offset", p.FrameOffset, 0, p.FrameSpacing-1)
	oneOf(c, "paging.occasions", p.Occasions, 1, 2, 4)
	oneOf(c, "paging.search_space", p.SearchSpace, 0, 1)
	within(c, "paging.cycles", p.Cycles, 1, 1000000)
}

func (r *Radio) validate(c *checker) {
	within(c, "radio.rate_hz", r.RateHz, 0, 61.44e6)
	within(c, "radio.offset_hz", r.OffsetHz, -30e6, 30e6)
	within(c, "radio.ppm", r.PPM, -150, 150)
	within(c, "radio.doppler_hz", r.DopplerHz, 0, 2000)
	within(c, "radio.delay_spread_ns", r.DelaySpreadNs, 0, 1000)
	if r.SNRdB != nil {
		within(c, "radio.snr_db", *r.SNRdB, -40, 60)
	}
}

func (l *Loss) validate(c *checker) {
	oneOf(c, "loss.kind", l.Kind, LossSignal, LossRestart, LossSamples, LossUnannounced, LossSIB1, LossSI, LossShortMessage)
	validateSpan(c, "loss", l.Start, l.End, l.Every)
	c.require(l.Every == 0 || l.End != 0 && l.Every >= l.End-l.Start+0.01, "loss.every must be at least 0.01 s longer than the loss")
	if l.Kind == LossSamples || l.Kind == LossUnannounced {
		c.require(l.End != 0 && l.End-l.Start <= 60, "a loss of samples needs an end within 60 s of its start")
	}
	if l.Probability != nil {
		within(c, "loss.probability", *l.Probability, 0, 1)
		oneOf(c, "the kind of a loss with a probability", l.Kind, LossSIB1, LossSI, LossShortMessage)
	}
}

func validateSpan(c *checker, table string, start, end, every float64) {
	within(c, table+".start", start, 0, maxSeconds)
	within(c, table+".end", end, 0, maxSeconds)
	within(c, table+".every", every, 0, maxSeconds)
	c.require(end == 0 || end > start, "%s.end is %v, which is not after its start", table, end)
}
