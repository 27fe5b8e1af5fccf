package sysinfo

import (
	"encoding/hex"
	"encoding/json"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// Follow takes the carrier from an LTECell event, and returns what that tells a Session.
func (i *Info) Follow(cell event.LTECell) broadcast.Sighting {
	changed := i.SetCarrier(Carrier{PRBs: cell.PRBs, Ports: cell.Ports, TDD: cell.Duplex == "tdd"})
	return broadcast.Sighting{T: cell.T, ID: cellid.ID{RAT: cellid.LTE, PCI: cell.PCI, Hz: cell.CentreHz}, SNRdB: cell.SNRdB, NewMIB: changed}
}

// SIB1Event returns an event.LTESIB1.
func (i *Info) SIB1Event(cell cellid.ID, t float64, payload []byte) event.Event {
	first := i.sib1.Networks[0]
	e := event.LTESIB1{
		T: t, PCI: cell.PCI, CentreHz: cell.Hz, PLMNs: i.sib1.PLMNs(), TAC: first.TAC, ECI: first.ECI,
		Bands: []int{i.sib1.Bands[0]}, OtherBands: append([]int(nil), i.sib1.Bands[1:]...),
		Barred: i.sib1.Barred, WindowMs: i.sib1.WindowMs, Hex: hex.EncodeToString(payload),
	}
	for _, message := range i.sib1.Messages {
		sibs := slices.DeleteFunc(append([]int{}, message.SIBs...), func(sib int) bool { return sib == 0 })
		e.SI = append(e.SI, event.SIMessage{SIBs: sibs, PeriodFrames: message.PeriodFrames, Broadcasting: true})
	}
	e.Full, _ = json.Marshal(i.sib1) // it holds only numbers, strings and lists
	return e
}

// BlockEvent returns an event.LTEBlock.
func (*Info) BlockEvent(cell cellid.ID, b broadcast.Block) event.Event {
	return event.LTEBlock{
		T: b.T, PCI: cell.PCI, CentreHz: cell.Hz, SFN: b.SFN, Subframe: b.Slot, Kind: b.Kind(), Hex: hex.EncodeToString(b.Payload), Combined: b.Combined(),
		DCI: b.LTEDCI,
	}
}

// PageEvent returns an event.LTEPaging.
func (*Info) PageEvent(cell cellid.ID, at broadcast.At, page warning.Indication) event.Event {
	return event.LTEPaging{T: at.T, PCI: cell.PCI, CentreHz: cell.Hz, SFN: at.SFN, Subframe: at.Slot, ETWS: page.ETWS, CMAS: page.CMAS, SIChange: page.SIChange}
}
