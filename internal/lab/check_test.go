package lab

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

func TestRealCells(t *testing.T) {
	for name, want := range map[string][]string{
		"ocudu-fdd15-cmas":        nil,
		"ocudu-fdd15-steady":      nil,
		"ocudu-fdd15-neighbour":   nil,
		"ocudu-tdd30-interleaved": nil,
		// Its second SIB6 ends before the UEs that are paged last can read SIB1.
		"ocudu-tdd30-etws":    {finding.UEMisses},
		"oai-fdd15-shared-si": {finding.NoShortMessage},
		"oai-tdd30-beams":     {finding.NoShortMessage},
	} {
		verdict, findings := recorded(name).check(t, Expectations{})
		findings = slices.DeleteFunc(findings, func(f event.Finding) bool { return f.Level == finding.Note })
		if verdict.Pass != (want == nil) || !slices.Equal(verdict.Errors, want) || len(findings) != len(want) {
			t.Errorf("%s: %+v, from %+v", name, verdict, findings)
		}
	}
}

func TestEachFaultIsFound(t *testing.T) {
	harmless := []string{"area-malformed", "identifier-hidden", "language-dependent", "language-prefix-missing", "cell-silent"}
	inWaveform := []string{"cell-silent", "si-too-large", "si-undecodable", "wrong-search-space", "wrong-dmrs-reference", "wrong-time-table", "wrong-redundancy-version"}
	foreignTerms := map[string]*regexp.Regexp{"nr": regexp.MustCompile(`TS 36|SIB1[012]|eNB`), "lte": regexp.MustCompile(`TS 38|SIB[678]|gNB|Short Message|slot`)}
	for _, name := range sim.Names() {
		code, isFault := strings.CutPrefix(name, "fault-")
		if !isFault {
			continue
		}
		for _, prefix := range []string{"", "lte:"} {
			scenario, err := sim.Load(prefix + name)
			if err != nil && strings.Contains(err.Error(), "sets rat itself") {
				continue
			}
			must(t, err)
			foreign, signal := foreignTerms[scenario.RAT], named(prefix+name)
			if slices.Contains(inWaveform, code) {
				signal = received(prefix+name, func(s *sim.Scenario) { s.Duration, s.Warnings[0].Start = 0.6, 0.05 })
			}
			verdict, findings := signal.check(t, Expectations{})
			found := slices.ContainsFunc(findings, func(f event.Finding) bool {
				return f.Code == code && (f.Clause != "" || code == finding.CellSilent) && f.Fix != "" && f.PCI != nil
			})
			if !found || verdict.Pass != slices.Contains(harmless, code) || foreign.MatchString(fmt.Sprint(findings)) {
				t.Errorf("%s%s: %+v, from %+v", prefix, name, verdict, findings)
			}
		}
	}
}

func TestSoundAndDoubtfulCells(t *testing.T) {
	for _, c := range []struct {
		name   string
		signal signal
		want   []string
	}{
		{"four beams", named("tdd-beams"), nil},
		{"64 warnings wait their turn", named("sib1-list-overflow"), nil},
		{"updates", named("updates"), nil},
		{"updates on LTE", named("lte:updates"), nil},
		{"a second warning with no page on LTE", named("lte:unpaged-second"), []string{finding.NotPaged}},
		{"a second warning with no page", named("unpaged-second"), []string{finding.NotPaged}},
	} {
		verdict, findings := c.signal.check(t, Expectations{})
		var got []string
		for _, f := range findings {
			if f.Level != finding.Note {
				got = append(got, f.Code)
			}
		}
		if !verdict.Pass || !slices.Equal(got, c.want) {
			t.Errorf("%s: %+v", c.name, findings)
		}
	}
}

func TestExpectations(t *testing.T) {
	for _, c := range []struct {
		expect Expectations
		want   []string
	}{
		{Expectations{PCI: new(1), IDs: []int{4371}, Text: "Flash flood", Within: 300 * time.Millisecond}, nil},
		{Expectations{IDs: []int{4371, 4370}}, []string{finding.NotAsExpected}},
		{Expectations{Text: "Tornado"}, []string{finding.NotAsExpected}},
		{Expectations{Within: 200 * time.Millisecond}, []string{finding.TooLate}},
		{Expectations{PCI: new(2)}, []string{finding.NoCell}},
	} {
		if verdict, findings := recorded("ocudu-fdd15-cmas").check(t, c.expect); !slices.Equal(verdict.Errors, c.want) {
			t.Errorf("%+v: %+v", c.expect, findings)
		}
	}
}

func TestAWeakSignalIsNotBlamedOnTheCell(t *testing.T) {
	verdict, _ := signal(func(t *testing.T, handle func(event.Event)) {
		recorded("oai-fdd15-shared-si")(t, func(e event.Event) {
			if block, is := e.(event.Block); is {
				block.Combined = 3
				e = block
			}
			handle(e)
		})
	}).check(t, Expectations{})
	if !slices.Equal(verdict.Errors, []string{finding.SignalTooWeak}) || !verdict.Inconclusive {
		t.Errorf("%+v", verdict)
	}
}

func TestSilenceFails(t *testing.T) {
	for want, events := range map[string][]event.Event{
		finding.NoCell: {event.Finding{Code: "overrun", Level: finding.Error}},
		finding.NoSIB1: {event.Cell{PCI: 3}, event.CellLost{PCI: 3}},
	} {
		verdict, _ := signal(func(_ *testing.T, handle func(event.Event)) {
			for _, e := range events {
				handle(e)
			}
		}).check(t, Expectations{})
		if verdict.Pass || !slices.Equal(verdict.Errors, []string{want}) {
			t.Errorf("%+v, want %s", verdict, want)
		}
	}
}

func TestTheManualListsEveryFinding(t *testing.T) {
	manual, err := os.ReadFile("../../docs/lab.md")
	must(t, err)
	for _, kind := range finding.Catalogue {
		if start := fmt.Sprintf("| `%s` | %s |", kind.Code, kind.Level); !strings.Contains(string(manual), start) {
			t.Errorf("docs/lab.md has no row %s", start)
		}
	}
}
