package cellid

import (
	"testing"

	"github.com/pwsrx/pwsrx/event"
)

func TestEveryEventOfACellNamesIt(t *testing.T) {
	const hz = 806_000_000
	plmns := []string{"001-01", "001-02"}
	cell := ID{LTE, 42, hz, Global{"001-01", 7}}
	if got := OfState(event.CellState{RAT: "lte", PCI: 42, SSBHz: hz, PLMN: "001-01", NCI: 7}); got != cell {
		t.Errorf("a state gives %+v", got)
	}
	for want, events := range map[ID][]event.Event{
		cell: {
			event.LTESIB1{PCI: 42, CentreHz: hz, PLMNs: plmns, ECI: 7},
			event.Alert{RAT: "lte", PCI: 42, SSBHz: hz, PLMNs: plmns, NCI: 7}, event.Heard{RAT: "lte", PCI: 42, SSBHz: hz, PLMNs: plmns, NCI: 7},
			event.Broadcast{RAT: "lte", PCI: 42, SSBHz: hz, PLMNs: plmns, NCI: 7},
		},
		cell.BeforeSIB1(): {
			event.LTECell{PCI: 42, CentreHz: hz}, event.LTEPaging{PCI: 42, CentreHz: hz}, event.LTEBlock{PCI: 42, CentreHz: hz},
			event.CellLost{RAT: "lte", PCI: 42, SSBHz: hz}, event.Segment{RAT: "lte", PCI: 42, SSBHz: hz},
			event.Finding{RAT: "lte", PCI: new(42), SSBHz: hz}, event.Constellation{RAT: "lte", PCI: 42, SSBHz: hz},
		},
		{NR, 42, hz, cell.Global}: {event.SIB1{PCI: 42, SSBHz: hz, PLMNs: plmns, NCI: 7}},
		{NR, 42, hz, Global{}}:    {event.Cell{PCI: 42, SSBHz: hz}, event.Block{PCI: 42, SSBHz: hz}, event.ShortMessage{PCI: 42, SSBHz: hz}},
		{}:                        {event.Finding{}, event.Status{}},
	} {
		for _, e := range events {
			if got := Of(e); got != want {
				t.Errorf("%s gives %+v, want %+v", e.Type(), got, want)
			}
		}
	}
}
