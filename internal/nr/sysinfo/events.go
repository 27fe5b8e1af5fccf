package sysinfo

import (
	"encoding/hex"
	"encoding/json"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// SightingOf returns what a Cell event tells a Session.
func SightingOf(cell event.Cell, newMIB bool) broadcast.Sighting {
	return broadcast.Sighting{
		T: cell.T, ID: cellid.ID{RAT: cellid.NR, PCI: cell.PCI, Hz: cell.SSBHz}, SNRdB: cell.SNRdB, NewMIB: newMIB, Barred: cell.Barred && cell.HasSIB1,
	}
}

// Follow takes the MIB from a Cell event, for a reader that has events and no signal.
func (i *Info) Follow(cell event.Cell) broadcast.Sighting {
	mib := rrc.MIB{SCSkHz: cell.CommonSCSkHz, CORESETZero: cell.Coreset0, SearchSpaceZero: cell.SearchSpace0, Barred: cell.Barred}
	i.Geometry = Geometry{MaxSSBs: cell.MaxSSBs}
	for _, table := range pdcch.Coreset0Tables(phy.SCS(cell.SCSkHz), phy.SCS(mib.SCSkHz), float64(cell.SSBHz)) {
		if zero, err := pdcch.Coreset0(table, mib.CORESETZero, cell.KSSB, phy.PCI(cell.PCI)); err == nil {
			i.Geometry.Coreset0Symbols = zero.Symbols
			break
		}
	}
	changed := mib != i.mib
	if changed {
		i.SetMIB(mib)
	}
	return SightingOf(cell, changed)
}

// SIB1Event returns an event.SIB1.
func (i *Info) SIB1Event(cell cellid.ID, t float64, payload []byte) event.Event {
	e := event.SIB1{
		T: t, PCI: cell.PCI, SSBHz: cell.Hz, PLMNs: i.sib1.PLMNs(), TAC: i.plan.TAC, NCI: i.plan.Cell.Cell, Bands: []int{},
		Barred: i.mib.Barred, WindowSlots: i.sib1.SI.WindowSlots, Hex: hex.EncodeToString(payload),
	}
	if i.sib1.Serving != nil {
		e.Bands = append(e.Bands, i.sib1.Serving.Bands...)
	}
	for _, message := range i.sib1.SI.Messages {
		sibs := []int{}
		for _, info := range message.SIBs {
			if info.Type != 0 {
				sibs = append(sibs, info.Type)
			}
		}
		e.SI = append(e.SI, event.SIMessage{SIBs: sibs, PeriodFrames: message.PeriodFrames, Broadcasting: message.Broadcasting})
	}
	e.Full, _ = json.Marshal(i.sib1) // it holds only numbers, strings and lists
	return e
}

// BlockEvent returns an event.Block.
func (*Info) BlockEvent(cell cellid.ID, b broadcast.Block) event.Event {
	return event.Block{
		T: b.T, PCI: cell.PCI, SSBHz: cell.Hz, SFN: b.SFN, Slot: b.Slot, Kind: b.Kind(), Hex: hex.EncodeToString(b.Payload), Combined: b.Combined(),
		DCI: b.DCI,
	}
}

// PageEvent returns an event.ShortMessage.
func (*Info) PageEvent(cell cellid.ID, at broadcast.At, page warning.Indication) event.Event {
	return event.ShortMessage{T: at.T, PCI: cell.PCI, SSBHz: cell.Hz, SFN: at.SFN, Slot: at.Slot, Symbol: at.Symbol, PWS: page.Warns(), SIChange: page.SIChange}
}
