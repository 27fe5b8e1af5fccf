package lab

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lab/expect"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pws"
)

const pass, fail, open = "PASS", "FAIL", "INCONCLUSIVE"

// gives wants a verdict that opens with a word, and something in it or in its findings.
func (s signal) gives(t *testing.T, expect Expectations, word, says string) {
	t.Helper()
	verdict, findings := s.check(t, expect)
	words := VerdictInWords(verdict)
	for _, f := range findings {
		words += f.Code + ": " + f.Message + "\n"
	}
	if !strings.HasPrefix(words, word) || !strings.Contains(words, says) || verdict.Pass != (word == pass) {
		t.Errorf("want %s and %q, got %s", word, says, words)
	}
}

// with adds events after the first.
func (s signal) with(events ...event.Event) signal {
	return func(t *testing.T, handle func(event.Event)) {
		t.Helper()
		left := events
		s(t, func(e event.Event) {
			for handle(e); len(left) > 0; left = left[1:] {
				handle(left[0])
			}
		})
	}
}

func asking(t *testing.T, text string) Expectations {
	t.Helper()
	list, err := expect.Parse([]byte(text))
	must(t, err)
	return Expectations{Asked: list}
}

func quiet(prefix string, seconds float64) signal {
	return changed(prefix+"standard", func(s *sim.Scenario) { s.Duration, s.Warnings = seconds, nil })
}

func TestWhatWasNotHeardLeavesTheAnswerOpen(t *testing.T) {
	faint := event.Cell{PCI: 42, SSBHz: 1842150000, SCSkHz: 15, CommonSCSkHz: 15, HasSIB1: true}
	gap := event.Gap{PCI: 42, SSBHz: 1842150000, From: 1, To: 2}
	quiet("", 3).gives(t, Expectations{}, fail, finding.NoWarning)
	quiet("", 0.2).gives(t, Expectations{}, open, "heard for only")
	quiet("lte:", 0.2).gives(t, Expectations{IDs: []int{4370}}, open, "heard for only")
	quiet("", 3).with(faint).gives(t, Expectations{IDs: []int{4370}}, open, "too weak")
	quiet("", 3).with(gap).gives(t, Expectations{}, open, "gaps")
	quiet("", 3).with(gap).gives(t, asking(t, ""), open, "gaps")
	changed("standard", func(s *sim.Scenario) {
		s.Duration, s.Losses = 3, []sim.Loss{{Kind: sim.LossSignal, Start: 0.4}}
	}).gives(t, Expectations{}, open, "was lost at 0.4 s")
	changed("standard-drain", func(s *sim.Scenario) { s.Duration = 0.75 }).gives(t, Expectations{}, open, "5 of 8 paging occasions")
	named("updates").with(event.Finding{Code: wrongBand, Level: finding.Warning, Message: "n78"}).gives(t, Expectations{}, open, "n78")
	overload := event.Finding{Code: "overload", Level: finding.Warning}
	named("fault-paging-incomplete").with(overload).gives(t, Expectations{}, open, "overloaded")
	named("fault-segment-missing").with(overload).gives(t, Expectations{}, open, "overloaded")
	named("updates").with(overload).gives(t, Expectations{}, pass, "")
	// A fault that was heard outweighs any doubt.
	named("fault-no-tracking-area").with(faint).gives(t, Expectations{}, fail, "8 of 8 miss a warning.")
}

func TestFailOn(t *testing.T) {
	overrun := event.Finding{Code: "radio-overrun", Level: finding.Warning, Message: "samples were dropped"}
	named("unpaged-second").gives(t, Expectations{FailOn: []string{finding.NotPaged}}, fail, "FAIL: warning-not-paged\n")
	named("unpaged-second").gives(t, Expectations{FailOn: []string{"warning"}}, fail, "FAIL: warning-not-paged\n")
	named("updates").gives(t, Expectations{FailOn: []string{"warning", finding.NotPaged}}, pass, "")
	named("updates").gives(t, Expectations{FailOn: []string{finding.TestPLMN}}, fail, "FAIL: test-plmn\n")
	named("updates").with(overrun).gives(t, Expectations{FailOn: []string{"warning"}}, open, "dropped")
}

func TestTheVerdictPromisesNoMoreThanAPhoneDoes(t *testing.T) {
	recorded("ocudu-fdd15-cmas").gives(t, Expectations{}, pass, "would have shown the warning")
	named("fault-identifier-hidden").gives(t, Expectations{}, pass, "shows nothing unless")
	named("unpaged-second").gives(t, Expectations{}, pass, "8 of 8 were never paged for a warning, so no latency")
	named("fault-paging-incomplete").gives(t, Expectations{}, fail, "4 of 8 were never paged")
	undecodable := event.Finding{Code: finding.SIUndecodable, PCI: new(42), SSBHz: 1842150000}
	if verdict, _ := named("updates").with(undecodable).check(t, Expectations{}); verdict.AllUEs != nil {
		t.Errorf("a latency beside windows that did not decode: %+v", verdict.AllUEs)
	}
	named("unpaged-second").gives(t, Expectations{Within: time.Minute}, fail, "too-late: 8 of 8 paging occasions were never paged")
}

func TestACellIsHeldToItsList(t *testing.T) {
	const w = "[[warning]]\n"
	for _, prefix := range []string{"", "lte:"} {
		// One segment, in each SI window from 1 s to 2 s.
		cell := changed(prefix+"standard", func(s *sim.Scenario) {
			s.Duration, s.Warnings = 4, []sim.Warning{{
				MessageID: 4371, SerialNumber: 0x4010, Text: "TEST. Leave the valley now, and go uphill.", Language: "en", Start: 1, End: 2,
				Circles: []sim.Circle{{Lat: 47.1, Lon: 8.2, RadiusM: 3000}},
			}}
		})
		for _, c := range []struct{ list, word, says string }{
			{w, pass, ""},
			{w + `message_id = 4371
				serial_number = 0x4010
				sib = 12
				text = "TEST. Leave the valley now,\nand go uphill."
				language = "en-GB"
				circles = [{ lat = 47.1, lon = 8.2, radius_m = 3000 }]
				cells = [42]
				start = 1
				end = 2
				repetition_period = 0.08`, pass, ""},
			{"", fail, "is not listed for cell 42"},
			{w + "serial_number = 0x4011", fail, "its serial is not 0x4011"},
			{w + `text = "TEST. Leave the valley now, and go uphill. Take water."`, fail, `from character 23 its text is " now, and go uphill.", not`},
			{w + `text_contains = "valley"`, pass, ""},
			{w + `language = "de"`, fail, `its language is "en", not "de"`},
			{w + "circles = [{ lat = 47.1, lon = 8.2, radius_m = 3100 }]", fail, "lacks circle 1"},
			{w + "polygons = []", fail, "number 0 and 1, not 0 and 0"},
			{w + w + "message_id = 4370", fail, "expected warning 2 (identifier 4370) was not sent whole by cell 42"},
			{w + w + "message_id = 4370\nstart = 9", open, "before it is due"},
			{w + "cells = [42, 7]", open, "cell 7 was not heard"},
			{w + "cells = [7]", fail, "is not listed for cell 42"},
			{w + "start = 2", fail, "starts at 1."},
			{w + "start = 2\ntolerance = 1.5", pass, ""},
			{w + "end = 1.2", fail, "is still sent"},
			{w + "end = 3.5", fail, "must go on until 3.50 s"},
			{w + "repetition_period = 1", fail, "is repeated every 0.08 s, not every 1.00 s"},
			{w + "broadcasts = 3", fail, "sent whole 12 times, not 3"},
			{w + "broadcasts = 12", pass, ""},
		} {
			cell.gives(t, asking(t, c.list), c.word, c.says)
		}
		quiet(prefix, 3).gives(t, asking(t, "# nothing"), pass, "none was expected")
		named(prefix+"fault-sib-never-sent").gives(t, asking(t, ""), fail, "pages for a warning")
		named(prefix+"fault-segment-missing").gives(t, asking(t, ""), fail, "a part of")
		// This warning never ends.
		named(prefix+"fault-identifier-hidden").gives(t, asking(t, w+"end = 9"), open, "too soon to tell")
		named(prefix+"fault-identifier-hidden").gives(t, asking(t, w+"broadcasts = 999"), open, "seen to stop")
	}
}

func TestBeamsDoNotCountAsBroadcasts(t *testing.T) {
	var counts []int
	for _, beams := range [][]int{{0}, {0, 1, 2, 3}} {
		var log Log
		changed("fault-identifier-hidden", func(s *sim.Scenario) {
			s.Cell.Beams, s.Cell.SearchSpace0, s.Schedule.Repeats = beams, 4, len(beams)/2+1
		})(t, log.Add)
		counts = append(counts, len(log.broadcastsOf(log.warnings(log.play(pws.UE{}))[0])))
	}
	if counts[0] != counts[1] || counts[0] < 50 {
		t.Errorf("broadcasts with one beam and with four: %v", counts)
	}
}

func TestAnETWSTextBringsItsPrimaryAlong(t *testing.T) {
	cell := changed("standard", func(s *sim.Scenario) {
		s.Duration, s.Warnings = 2, []sim.Warning{{SIB: 6, MessageID: 4352, Start: 0.5}, {SIB: 7, MessageID: 4352, Start: 0.5, Text: "TEST quake"}}
	})
	cell.gives(t, asking(t, "[[warning]]\ntext = 'TEST quake'"), pass, "")
	cell.gives(t, asking(t, "[[warning]]\ntext = 'TEST quake'\nsib = 7"), fail, "SIB6 warning 4352 (serial 0x0000) is not listed")
}

func TestASilentCellIsNamed(t *testing.T) {
	other := changed("standard", func(s *sim.Scenario) { s.Duration, s.Warnings, s.Cell.PCI = 5, nil, 7 })
	both := signal(func(t *testing.T, handle func(event.Event)) {
		named("fault-identifier-hidden")(t, handle)
		other(t, handle)
	})
	both.gives(t, Expectations{Text: "TEST"}, pass, "cell-silent: cell 7 was never heard to send the expected text, as cell 42 did")
	both.gives(t, asking(t, "[[warning]]"), pass, "cell-silent: cell 7")
	both.gives(t, asking(t, "[[warning]]\ncells = [7, 42]"), fail, "cell 7 did not send expected warning 1")
	if _, findings := both.check(t, asking(t, "[[warning]]\ncells = [42]")); slices.Contains(codesOf(findings), finding.CellSilent) {
		t.Errorf("a cell that was to be silent is named: %+v", findings)
	}
}

// The same fault on a weak signal may be the receiver's.
func TestSIIsUndecodableOnlyOnAStrongSignal(t *testing.T) {
	for _, prefix := range []string{"", "lte:"} {
		verdict, findings := received(prefix+"fault-si-undecodable", func(s *sim.Scenario) {
			s.Duration, s.Warnings[0].Start, s.Radio.SNRdB = 0.6, 0.05, new(6.0)
		}).check(t, Expectations{})
		if codes := codesOf(findings); !verdict.Inconclusive || slices.Contains(codes, finding.SIUndecodable) || slices.Contains(codes, finding.SIBNeverSent) {
			t.Errorf("%s%+v, from %v", prefix, verdict, codes)
		}
	}
}
