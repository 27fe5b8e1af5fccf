package sim

import (
	"errors"
	"io"

	"github.com/pwsrx/pwsrx/event"
	lteinfo "github.com/pwsrx/pwsrx/internal/lte/sysinfo"
	nrinfo "github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// Play gives a Listener the cell's messages to their end, with no waveform, and
// emits the event of finding the cell. decode is told what the UE
// wants of each slot, and returns what it gets; with nil it gets everything.
func (n *Network) Play(listener *broadcast.Listener, emit func(event.Event), decode func(*Slot, broadcast.Want) broadcast.Want) error {
	session, find := n.newSession(listener)
	for heard := false; ; {
		slot, err := n.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		switch was := heard; {
		case slot.Outage != "":
			if heard = false; was {
				session.Lost(slot.T)
				listener.CellLost(slot.T, session.ID())
			}
			continue
		case !was:
			cell, sighting, err := find(slot)
			if err != nil {
				return err
			}
			emit(cell)
			session.Found(sighting)
			heard = true
		}
		at := broadcast.At{T: slot.T, SFN: slot.SFN, Slot: slot.Number}
		wanted, given := session.Wants(at), ^broadcast.Want(0)
		if decode != nil {
			given = decode(slot, wanted)
		}
		slot.deliver(session, at, given)
	}
}

// newSession also returns a function that gives the cell's event and Sighting in a slot.
func (n *Network) newSession(listener *broadcast.Listener) (*broadcast.Session, func(*Slot) (event.Event, broadcast.Sighting, error)) {
	if n.IsLTE() {
		info := new(lteinfo.Info)
		return listener.NewSession(info), func(slot *Slot) (event.Event, broadcast.Sighting, error) {
			cell, err := n.LTECell(slot)
			return cell, info.Follow(cell), err
		}
	}
	info := new(nrinfo.Info)
	return listener.NewSession(info), func(slot *Slot) (event.Event, broadcast.Sighting, error) {
		cell, err := n.Cell(slot)
		return cell, info.Follow(cell), err
	}
}

func (s *Slot) deliver(session *broadcast.Session, at broadcast.At, given broadcast.Want) {
	if given&broadcast.WantPaging != 0 {
		for _, message := range s.ShortMessages {
			session.Paged(broadcast.At{T: at.T, SFN: at.SFN, Slot: at.Slot, Symbol: message.Symbol}, nrinfo.IndicationOf(message.Bits()))
		}
		if page, flagged := lteinfo.IndicationOf(s.Paging); flagged {
			session.Paged(at, page)
		}
	}
	for _, block := range s.Blocks {
		if block.SIB1 && given&broadcast.WantSIB1 != 0 || !block.SIB1 && given&broadcast.WantSI != 0 {
			session.Block(broadcast.Block{At: at, SIB1: block.SIB1, Payload: block.Payload})
		}
	}
}
