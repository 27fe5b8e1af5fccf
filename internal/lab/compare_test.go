package lab

import (
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/pws"
)

func (c *Comparison) of(name string) event.Policy {
	return c.Policies[slices.Index(pws.Policies(), name)]
}

func TestEachProposalCatchesAllAndSleepsMore(t *testing.T) {
	for _, policy := range pws.Policies()[2:] {
		for _, scenario := range []string{policy, "all-proposals"} {
			c := named(scenario).compare(t, pws.UE{})
			got, standard := c.of(policy), c.of("standard")
			gains := got.AwakeSlots < standard.AwakeSlots || got.Alerts > standard.Alerts
			if got.Alerts == 0 || got.Missed > 0 || got.FellBack || !got.Proposal || !gains {
				t.Errorf("on %s: %+v, against %+v", scenario, got, standard)
			}
		}
	}
}

func TestEachWeakPointShows(t *testing.T) {
	for _, c := range []struct {
		scenario string
		missing  []string
		missed   int
		sound    string
	}{
		{"monitor", []string{"standard"}, 1, "monitor"},
		{"stop-on-clear-si-change", []string{"stop-on-clear"}, 1, "standard"},
		{"carousel-uneven", []string{"carousel"}, 1, "standard"},
		{"end-flag", []string{"carousel"}, 1, "end-flag"},
		{"sib1-current-concurrent", []string{"sib1-current"}, 1, "standard"},
		{"value-tag-wrap", []string{"value-tag"}, 32, "standard"},
		{"value-tag-long", []string{"standard", "value-tag"}, 1, "value-tag-long"},
		{"unpaged-second", pws.Policies()[3:], 1, "standard"},
	} {
		got := named(c.scenario).compare(t, pws.UE{})
		for _, policy := range c.missing {
			if got.of(policy).Missed != c.missed || got.of(c.sound).Missed != 0 {
				t.Errorf("on %s: %+v, against %+v", c.scenario, got.of(policy), got.of(c.sound))
			}
		}
	}
	if list := named("sib1-list-overflow").compare(t, pws.UE{}).of("sib1-list"); !list.FellBack || list.Alerts != 64 || list.SIB1Bits != 2048 {
		t.Errorf("a list that overflows: %+v", list)
	}
	if drain := named("standard-drain").compare(t, pws.UE{}); drain.of("standard").AwakeSlots < 2*drain.of("carousel").AwakeSlots {
		t.Errorf("standard does not drain: %+v", drain.Policies)
	}
	long := changed("value-tag-wrap", func(s *sim.Scenario) { s.Proposals = []string{"value-tag-long"} }).compare(t, pws.UE{})
	if got := long.of("value-tag-long"); got.Missed != 0 || got.FellBack {
		t.Errorf("the long tag should see the wrap: %+v", got)
	}
}

func TestOnARealCellTheSignalledProposalsActAsStandard(t *testing.T) {
	c := recorded("ocudu-fdd15-cmas").compare(t, pws.UE{ID: 9})
	standard := c.of("standard")
	for _, p := range c.Policies {
		fallsBack := p.Proposal && p.Name != "carousel"
		if p.Alerts != 1 || p.FellBack != fallsBack || fallsBack && p.AwakeSlots != standard.AwakeSlots {
			t.Errorf("%+v", p)
		}
	}
	// The log has the first page in frame 102, and the second segment in frame 128.
	if standard.LatencyS != 0.26 || standard.AllUEs.Occasions != 32 || standard.Slots < 2750 || standard.Slots > 2800 {
		t.Errorf("%+v", standard)
	}
}

func TestLatencyOverAllUEsSpansAPagingCycle(t *testing.T) {
	all := named("standard").compare(t, pws.UE{}).of("standard").AllUEs
	var latencies []float64
	for id := range all.Occasions {
		latencies = append(latencies, named("standard").compare(t, pws.UE{ID: 512 + id}).of("standard").LatencyS)
	}
	if all.BestS != slices.Min(latencies) || all.WorstS != slices.Max(latencies) || all.MedianS <= all.BestS || all.MedianS >= all.WorstS {
		t.Errorf("%+v, from %v", all, latencies)
	}
	if spread := all.WorstS - all.BestS; spread < 0.24 || spread > 0.4 {
		t.Errorf("the spread is %g s, and the cycle 0.32 s", spread)
	}
}

func TestSlotsAreCountedAcrossWrapsAndRestarts(t *testing.T) {
	c := changed("standard-drain", func(s *sim.Scenario) {
		s.Duration, s.Losses = 14, []sim.Loss{{Kind: sim.LossRestart, Start: 11, End: 12}}
	}).compare(t, pws.UE{})
	if got := c.of("standard"); got.Slots < 12_990 || got.Slots > 13_010 || got.Alerts != 1 {
		t.Errorf("%+v", got)
	}
}

func TestAHugeGapTakesNoTime(t *testing.T) {
	c := signal(func(t *testing.T, handle func(event.Event)) {
		named("standard")(t, handle)
		handle(event.Summary{T: 1e12})
	}).compare(t, pws.UE{})
	if got := c.of("standard"); got.Alerts != 1 || got.Slots > 20_000 {
		t.Errorf("%+v", got)
	}
}

func TestReportKeepsTextAsTextAndLoadsNothing(t *testing.T) {
	var page strings.Builder
	must(t, recorded("ocudu-tdd30-interleaved").compare(t, pws.UE{}).WriteReport(&page, "<i>name"))
	for _, want := range append(pws.Policies(), "&lt;b&gt;Kosten&lt;/b&gt;", "&lt;i&gt;name", "Warning 1 received after 0.170 s", `d="M`, ">replay<") {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	for _, unwanted := range []string{"<b>Kosten", "<script", "src=", "href=", "url(", "ZgotmplZ"} {
		if strings.Contains(page.String(), unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
}

func TestAFullLogSaysSo(t *testing.T) {
	var log Log
	for pci := range maxCells + 1 {
		log.Add(event.Cell{PCI: pci})
	}
	if log.Err() == nil {
		t.Error("it took a cell too many")
	}
}

func TestReportOpensWithItsConclusion(t *testing.T) {
	silence := signal(func(_ *testing.T, handle func(event.Event)) { handle(event.Summary{T: 2}) })
	for want, s := range map[string]signal{"No cell was heard in 2.0 s": silence, "carousel was awake least": named("carousel")} {
		var page strings.Builder
		must(t, s.compare(t, pws.UE{ID: 17, State: "inactive"}).WriteReport(&page, "name"))
		if text := page.String(); !strings.Contains(text, want) || !strings.Contains(text, "UE identity 17, RRC state inactive") ||
			strings.Contains(text, "Missed") == strings.HasPrefix(want, "No cell") {
			t.Errorf("wanted %q: %.400s", want, text[strings.Index(text, "<h1>"):])
		}
	}
}
