package lab

import (
	"slices"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// losing leaves out the blocks and pages at the times that lost picks, and reports some gaps.
func (s signal) losing(lost func(t float64) bool, gaps ...event.Gap) signal {
	return func(t *testing.T, handle func(event.Event)) {
		t.Helper()
		s(t, func(e event.Event) {
			switch e := e.(type) {
			case event.Block:
				if lost(e.T) {
					return
				}
			case event.ShortMessage:
				if lost(e.T) {
					return
				}
			}
			handle(e)
			for _, gap := range gaps {
				if _, found := e.(event.Cell); found {
					gap.PCI, gap.SSBHz = cellid.Of(e).PCI, cellid.Of(e).Hz
					handle(gap)
				}
			}
		})
	}
}

func codesOf(findings []event.Finding) (codes []string) {
	for _, f := range findings {
		if f.Level != finding.Note {
			codes = append(codes, f.Code)
		}
	}
	return codes
}

// The cell pages from 0.89 s to 1.2 s and from 1.89 s to 2.2 s, and sends four segments each time.
func TestWhatFellInAGapIsNotHeldAgainstTheCell(t *testing.T) {
	for _, c := range []struct {
		from, to float64
		within   time.Duration
		blamed   string
		open     bool
	}{
		{1.1, 1.2, 0, finding.PagingIncomplete, false},
		{0.85, 2.25, 0, finding.NoShortMessage, true},
		{1, 1.5, 700 * time.Millisecond, finding.TooLate, true},
	} {
		lost := func(t float64) bool { return t > c.from && t < c.to }
		if _, findings := recorded("ocudu-fdd15-cmas").losing(lost).check(t, Expectations{Within: c.within}); !slices.Contains(codesOf(findings), c.blamed) {
			t.Errorf("%+v with no gap: %v", c, codesOf(findings))
		}
		verdict, findings := recorded("ocudu-fdd15-cmas").losing(lost, event.Gap{From: c.from, To: c.to}).check(t, Expectations{Within: c.within})
		blames := slices.ContainsFunc(codesOf(findings), func(code string) bool { return code != finding.SamplesLost && code != finding.SignalInterrupted })
		if blames || verdict.Pass == c.open {
			t.Errorf("%+v: %+v, from %+v", c, verdict, findings)
		}
	}
}

// stutter is a short gap in each 20 ms.
func stutter() (gaps []event.Gap) {
	for i := range 500 {
		gaps = append(gaps, event.Gap{From: 0.02 * float64(i), To: 0.02 * float64(i+1), Partial: true})
	}
	return gaps
}

func TestFaultsAreFoundDespiteGaps(t *testing.T) {
	never := func(float64) bool { return false }
	for name, c := range map[string]struct {
		signal
		code string
	}{
		"never paged, in a stutter":    {recorded("oai-tdd30-beams").losing(never, stutter()...), finding.NoShortMessage},
		"paged briefly, in a stutter":  {recorded("ocudu-fdd15-cmas").losing(func(t float64) bool { return t > 0.95 && t < 1.6 }, stutter()...), finding.PagingIncomplete},
		"paged in part, beside a gap":  {recorded("ocudu-fdd15-cmas").losing(func(t float64) bool { return t > 1.1 && t < 1.4 }, event.Gap{From: 1.1, To: 1.2}), finding.PagingIncomplete},
		"ended too soon, beside a gap": {recorded("ocudu-tdd30-etws").losing(never, event.Gap{From: 0.1, To: 0.15}), finding.UEMisses},
	} {
		if _, findings := c.check(t, Expectations{}); !slices.Contains(codesOf(findings), c.code) {
			t.Errorf("%s: %v", name, codesOf(findings))
		}
	}
}

// The cell fails a few UEs. With short gaps everywhere, they may as well have been paged in one.
func TestAFewUEsOfUnknownFateAreNoPass(t *testing.T) {
	if verdict, findings := recorded("ocudu-tdd30-etws").losing(func(float64) bool { return false }, stutter()...).check(t, Expectations{}); verdict.Pass {
		t.Errorf("%+v, from %v", verdict, codesOf(findings))
	}
}
