package broadcast_test

import (
	"slices"
	"testing"

	. "github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// Each letter of a script is an SI window: its block decodes (+), or fails on a clear signal (x), on an
// unclear one (?), before a repeat that decodes (r), beside a SIB1 that fails (s) or beside a gap (g).
func TestOnlyClearFailuresMakeSIUndecodable(t *testing.T) {
	sib1, block := scheduled(), segments("TEST", 1)[0]
	for script, want := range map[string]string{
		"xxx":              finding.SIUndecodable,
		"+x+x+x+x+x+x+x+x": finding.SIUndecodable,
		"+xxx+":            "",
		"rrrrrrrrrr":       "",
		"xx":               finding.SignalTooShort,
		"??????":           finding.SignalTooWeak,
		"xsxsxs":           finding.SignalTooWeak,
		"xgxgxg":           finding.SignalTooWeak,
	} {
		r := newRun(Config{})
		s := r.camp(0, 1, sib1)
		for i, letter := range script {
			frame := 8 * (i + 1)
			if letter != '+' {
				s.Failed(Failure{At: at(frame, 0), Clear: letter != '?'})
			}
			switch letter {
			case '+', 'r':
				s.Block(at(frame, 2), false, block, 1)
			case 's':
				s.Failed(Failure{At: at(frame+2, 1), SIB1: true})
			case 'g':
				s.Unheard(at(frame, 5).T, Gap{FromS: at(frame, 0).T, ToS: at(frame, 5).T, Partial: true})
			}
			s.Block(at(frame+6, 1), true, sib1, 1)
		}
		r.Finish(at(8*len(script)+7, 0).T)
		got := slices.DeleteFunc(r.codes(), func(code string) bool { return code == finding.NoShortMessage })
		if len(got) > 1 || append(got, "")[0] != want {
			t.Errorf("%s: got %v, want %q", script, got, want)
		}
	}
}

func TestABlockThatTheNextSIB1MayAllowIsNoFault(t *testing.T) {
	for _, changes := range []bool{false, true} {
		r := newRun(Config{})
		s := r.camp(0, 1, scheduled())
		s.Session.Block(Block{At: at(8, 0), Payload: segments("TEST", 1)[0], Faults: []Fault{{Code: finding.WrongTimeTable}}})
		next := scheduled()
		if changes {
			next = unscheduled()
		}
		if s.Block(at(10, 1), true, next, 1); slices.Contains(r.codes(), finding.WrongTimeTable) == changes {
			t.Errorf("SIB1 changes: %v, and the findings are %v", changes, r.codes())
		}
	}
}
