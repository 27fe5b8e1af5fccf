package sim

import (
	"encoding/hex"
	"errors"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/sim/rrcenc"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/rrc"
)

// Cell returns the event that a receiver would give for the MIB in a slot's frame, in an NR cell.
func (n *Network) Cell(slot *Slot) (event.Cell, error) {
	s, ok := n.scheduler.(*nrScheduler)
	if !ok {
		return event.Cell{}, errors.New("the cell is not an NR one")
	}
	c, mib := s.cell, s.cell.mib
	mib.SFN = slot.SFN
	message, err := rrcenc.MIB(mib)
	return event.Cell{
		T: slot.T, PCI: c.PCI, SSBHz: int64(c.raster.Hz), GSCN: c.raster.GSCN, Band: c.Band, SCSkHz: int(c.raster.Pattern.SCS()),
		SSBIndex: c.Beams[0], MaxSSBs: c.raster.MaxSSBs, SFN: slot.SFN, KSSB: c.KSSB, HasSIB1: c.standalone, MIBHex: hex.EncodeToString(message),
		SNRdB: perfectDB, CommonSCSkHz: mib.SCSkHz, Coreset0: mib.CORESETZero, SearchSpace0: mib.SearchSpaceZero, Barred: mib.Barred,
	}, err
}

// describeSIB1 returns SIB1 with every SIB that has a window.
func (n *nrScheduler) describeSIB1() *rrc.SIB1 {
	sib1 := &rrc.SIB1{Serving: &n.cell.serving}
	for _, plmn := range n.cell.PLMNs {
		network := rrc.Network{PLMNs: []rrc.PLMN{{MCC: plmn[:3], MNC: plmn[4:]}}, NCI: n.cell.NCI, ReservedForOperator: n.scenario.Faults.Reserved}
		if !n.scenario.Faults.NoTrackingArea {
			network.TAC = &n.cell.TAC
		}
		sib1.Networks = append(sib1.Networks, network)
	}
	for _, message := range n.content.scheduled() {
		entry := rrc.SIMessage{Broadcasting: true, PeriodFrames: message.PeriodFrames}
		for _, sib := range message.SIBs {
			info := rrc.SIBInfo{Type: sib, ValueTag: n.content.shortTag(sib)}
			if sib == 2 {
				info.ValueTag = new(n.content.valueTag % 32)
			}
			entry.SIBs = append(entry.SIBs, info)
		}
		sib1.SI.WindowSlots = n.scenario.Schedule.WindowSlots
		sib1.SI.Messages = append(sib1.SI.Messages, entry)
	}
	return sib1
}

// encodeSIB1 adds the proposals and the faults.
func (n *nrScheduler) encodeSIB1(sib1 rrc.SIB1) ([]byte, error) {
	if n.scenario.Faults.Unscheduled {
		sib1.SI.Messages = slices.DeleteFunc(slices.Clone(sib1.SI.Messages), func(m rrc.SIMessage) bool {
			return slices.ContainsFunc(m.SIBs, func(sib rrc.SIBInfo) bool { return isWarning(sib.Type) })
		})
	}
	if n.scenario.Faults.WrongSearchSpace {
		serving, unused := *sib1.Serving, sib1.Serving.PDCCH.SearchSpaces[0]
		unused.ID, unused.FirstSymbols = 2, []int{10}
		serving.PDCCH.SearchSpaces, serving.PDCCH.OtherSISearchSpace = append(slices.Clip(serving.PDCCH.SearchSpaces), unused), &unused.ID
		sib1.Serving = &serving
	}
	return encodeSIB1(n.content.proposals(), pdsch.MaxSIBits, func(container []byte) ([]byte, error) {
		sib1.LateExtension = container
		return rrcenc.SIB1(&sib1)
	})
}

// nextMessage returns what an SI message holds in its next window, or nil.
func (n *nrScheduler) nextMessage(entry rrc.SIMessage) ([]byte, error) {
	var sibs []int
	for _, sib := range entry.SIBs {
		sibs = append(sibs, sib.Type)
	}
	si := n.content.nextMessage(sibs)
	if len(si.SIBs) == 0 {
		return nil, nil
	}
	payload, err := rrcenc.SystemInformation(&si)
	if n.scenario.Faults.Oversized && err == nil {
		payload = append(payload, make([]byte, max(pdsch.MaxSIBits/8+1-len(payload), 0))...)
	}
	return payload, err
}

func (n *nrScheduler) sendShortMessages(slot *Slot) {
	if len(n.pager.running) == 0 {
		return
	}
	ch := &n.cell.paging
	n.occasions = n.schedule.AppendPagingOccasions(n.occasions[:0], schedule.AnyUE, n.slot)
	for _, occasion := range n.occasions {
		po := occasion.PO
		flags, due := n.pager.flags(n.elapsed - n.slot + po.FrameStart)
		done := &n.paged[occasion.SSB][po.Index]
		if !due || *done == po.FrameStart+1 || n.skips(po) {
			continue
		}
		symbols := pdsch.SymbolRange(occasion.FirstSymbol, ch.coreset.Symbols)
		candidate, free := n.placer.findCandidate(&slot.grid, ch, symbols)
		if !free {
			continue // it lies under an SSB, where no UE monitors (TS 38.213 10)
		}
		n.placer.takeCandidate(&slot.grid, ch, candidate, symbols)
		*done = po.FrameStart + 1
		if n.losses.take(LossShortMessage, slot.T) {
			continue
		}
		message := ShortMessage{Symbol: occasion.FirstSymbol, SSB: occasion.SSB, PWS: flags.ETWS || flags.CMAS, SIChange: flags.SIChange}
		slot.ShortMessages = append(slot.ShortMessages, message)
		dci := pdcch.DCI{RNTI: pdcch.PRNTI, Indicator: pdcch.IndicatorShortMessage, ShortMessage: int(message.Bits())}
		slot.controls = append(slot.controls, control{ch.coreset, candidate, occasion.FirstSymbol, dci})
	}
}

func (n *nrScheduler) skips(po schedule.PO) bool {
	frameSlots := n.scenario.Paging.FrameSpacing * n.schedule.SlotsPerFrame()
	return n.scenario.Faults.SkipPagingOccasions && (po.FrameStart/frameSlots+po.Index)%2 == 1
}

// Bits returns the eight bits that are sent.
func (m ShortMessage) Bits() (bits byte) {
	if m.PWS {
		bits |= pdcch.ShortMessagePWS
	}
	if m.SIChange {
		bits |= pdcch.ShortMessageSIChange
	}
	return bits
}
