package cellid

import (
	"strconv"

	"github.com/pwsrx/pwsrx/event"
)

// Of returns the cell that an event is about, as far as the event tells. It is
// the zero ID for an event about no one cell.
func Of(e event.Event) ID {
	switch e := e.(type) {
	case event.Cell:
		return ID{NR, e.PCI, e.SSBHz, Global{}}
	case event.SIB1:
		return ID{NR, e.PCI, e.SSBHz, GlobalOf(e.PLMNs, e.NCI)}
	case event.ShortMessage:
		return ID{NR, e.PCI, e.SSBHz, Global{}}
	case event.Block:
		return ID{NR, e.PCI, e.SSBHz, Global{}}
	case event.LTECell:
		return ID{LTE, e.PCI, e.CentreHz, Global{}}
	case event.LTESIB1:
		return ID{LTE, e.PCI, e.CentreHz, GlobalOf(e.PLMNs, e.ECI)}
	case event.LTEPaging:
		return ID{LTE, e.PCI, e.CentreHz, Global{}}
	case event.LTEBlock:
		return ID{LTE, e.PCI, e.CentreHz, Global{}}
	case event.CellLost:
		return ID{RAT(e.RAT), e.PCI, e.SSBHz, Global{}}
	case event.Gap:
		return ID{RAT(e.RAT), e.PCI, e.SSBHz, Global{}}
	case event.Segment:
		return ID{RAT(e.RAT), e.PCI, e.SSBHz, Global{}}
	case event.Constellation:
		return ID{RAT(e.RAT), e.PCI, e.SSBHz, Global{}}
	case event.Alert:
		return ID{RAT(e.RAT), e.PCI, e.SSBHz, GlobalOf(e.PLMNs, e.NCI)}
	case event.Heard:
		return ID{RAT(e.RAT), e.PCI, e.SSBHz, GlobalOf(e.PLMNs, e.NCI)}
	case event.Broadcast:
		return ID{RAT(e.RAT), e.PCI, e.SSBHz, GlobalOf(e.PLMNs, e.NCI)}
	case event.Finding:
		if e.PCI != nil {
			return ID{RAT(e.RAT), *e.PCI, e.SSBHz, Global{}}
		}
	}
	return ID{}
}

// OfState returns the cell of one entry of a status or a summary.
func OfState(c event.CellState) ID { return ID{RAT(c.RAT), c.PCI, c.SSBHz, Global{c.PLMN, c.NCI}} }

// BeforeSIB1 returns id without SIB1's identity, so that its frequency decides in Same.
func (id ID) BeforeSIB1() ID { return ID{id.RAT, id.PCI, id.Hz, Global{}} }

// BandName returns "n3" for NR and "b3" for LTE, as --band takes them.
func (r RAT) BandName(band int) string {
	if r == LTE {
		return "b" + strconv.Itoa(band)
	}
	return "n" + strconv.Itoa(band)
}
