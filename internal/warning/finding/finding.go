// Package finding lists what can be wrong with a cell's warning broadcast: for
// each stable code its level, its clause, and what to change.
package finding

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

// The levels. Only an error fails the verdict of `pwsrx check`.
const (
	Note    = "note"
	Warning = "warning"
	Error   = "error"
)

// A Kind is one row of the catalogue.
type Kind struct {
	Code, Level, Clause, Fix string
}

// Lookup returns the row of code. A code that is not about the broadcast has none, and is a warning.
func Lookup(code string) (kind Kind, found bool) {
	if i := slices.IndexFunc(Catalogue, func(k Kind) bool { return k.Code == code }); i >= 0 {
		return Catalogue[i], true
	}
	return Kind{Code: code, Level: Warning}, false
}

// New returns a finding with the level, clause and fix that the catalogue has for code.
func New(t float64, code, format string, args ...any) event.Finding {
	kind, _ := Lookup(code)
	return event.Finding{T: t, Code: code, Level: kind.Level, Message: fmt.Sprintf(format, args...), Clause: kind.Clause, Fix: kind.Fix}
}

// About returns f as a finding on a cell, with the clause and the fix of that cell's technology.
func About(cell cellid.ID, f event.Finding) event.Finding {
	f.RAT, f.PCI, f.SSBHz, f.Fix = string(cell.RAT), new(cell.PCI), cell.Hz, cell.RAT.Reword(f.Fix)
	if other, differs := onLTE[f.Code]; differs && cell.RAT == cellid.LTE {
		f.Clause, f.Fix = other.clause, cmp.Or(other.fix, f.Fix)
	}
	return f
}

// OnWeakSignal returns f, unless f rests on something not being heard. That
// proves nothing on a weak signal, and becomes a SignalTooWeak.
func OnWeakSignal(f event.Finding) event.Finding {
	absences := []string{NoShortMessage, NotPaged, PagingIncomplete, SIBNeverSent, NoSIB2, SegmentMissing, NoLastSegment, UEMisses, TooLate}
	if !slices.Contains(absences, f.Code) {
		return f
	}
	doubt := New(f.T, SignalTooWeak, "the signal is too weak to tell the cell's faults from the receiver's losses; as heard, %s", f.Message)
	doubt.RAT, doubt.PCI, doubt.SSBHz = f.RAT, f.PCI, f.SSBHz
	return doubt
}

// InGaps returns what stands for a finding that gaps in the signal may explain.
func InGaps(f event.Finding) event.Finding {
	return New(f.T, SignalInterrupted, "the signal has too many gaps to tell the cell's faults from the receiver's losses; as heard, %s", f.Message)
}

// Name returns the words by which findings refer to a warning.
func Name(rat cellid.RAT, sib, messageID, serialNumber int) string {
	return fmt.Sprintf("%s warning %d (serial 0x%04X)", rat.SIBName(sib), messageID, serialNumber)
}
