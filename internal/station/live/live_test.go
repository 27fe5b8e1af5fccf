package live

import (
	"fmt"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

func TestAFloodOfCellsAndSegmentsIsBounded(t *testing.T) {
	s := New("air", false, time.Now)
	for n := range 300 {
		s.Note("", event.Cell{PCI: n})
		s.Note("", event.LTESIB1{PCI: n})
		s.Note("", event.Segment{MessageID: n})
	}
	if got := len(s.State().Events); got != 2*maxCells+maxSegments {
		t.Errorf("%d events are held", got)
	}
}

func TestOnlyTheSameCellIsSuperseded(t *testing.T) {
	s := New("air", false, time.Now)
	for _, e := range []event.Event{
		event.Cell{PCI: 1, SSBHz: 780e6}, event.Cell{PCI: 1, SSBHz: 787.2e6}, event.LTECell{PCI: 1, CentreHz: 780e6}, event.Cell{PCI: 1, SSBHz: 780.1e6},
	} {
		s.Note("", e)
	}
	got := ""
	for _, e := range s.State().Events {
		got += fmt.Sprint(cellid.Of(e).Name(), " at ", cellid.Of(e).Hz/1000, "; ")
	}
	if got != "cell 1 at 780100; LTE cell 1 at 780000; cell 1 at 787200; " {
		t.Errorf("got %s", got)
	}
}
