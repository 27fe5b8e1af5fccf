package sim

import (
	"cmp"
	"encoding/hex"
	"errors"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/sim/lteenc"
)

// LTECell returns the event that a receiver would give for the MIB in a subframe's frame, in an LTE cell.
func (n *Network) LTECell(slot *Slot) (event.LTECell, error) {
	s, ok := n.scheduler.(*lteScheduler)
	if !ok {
		return event.LTECell{}, errors.New("the cell is not an LTE one")
	}
	c, duplex := s.cell, "fdd"
	if c.TDD {
		duplex = "tdd"
	}
	message, err := c.encodeMIB(slot.SFN)
	return event.LTECell{
		T: slot.T, PCI: int(c.PCI), CentreHz: int64(c.centreHz), EARFCN: new(c.earfcn), Band: c.band.Number, PRBs: c.PRBs, Ports: c.Ports,
		Duplex: duplex, SNRdB: perfectDB, ExtendedCP: c.ExtendedPrefix, SFN: slot.SFN, MIBHex: hex.EncodeToString(message),
	}, err
}

func (c *lteCell) encodeMIB(sfn int) ([]byte, error) {
	mib := c.mib
	mib.SFN = sfn
	return lteenc.MIB(mib)
}

// describeSIB1 returns SIB1 with those SI messages.
func (n *lteScheduler) describeSIB1(messages []Message) *rrc.SIB1 {
	const maxPLMNs = 6
	s := n.scenario
	network := rrc.Network{TAC: s.Cell.TAC, ECI: s.Cell.NCI}
	for _, plmn := range s.Cell.PLMNs[:min(len(s.Cell.PLMNs), maxPLMNs)] {
		network.PLMNs = append(network.PLMNs, rrc.PLMN{MCC: plmn[:3], MNC: plmn[4:], ReservedForOperator: s.Faults.Reserved})
	}
	sib1 := &rrc.SIB1{
		Networks: []rrc.Network{network}, Barred: s.Faults.Barred, Bands: []int{cmp.Or(s.Faults.Band, s.Cell.Band)},
		WindowMs: s.Schedule.WindowSlots, ValueTag: n.content.valueTag % 32,
	}
	if n.cell.TDD {
		sib1.TDD = &rrc.TDD{Assignment: n.cell.tdd.Assignment, SpecialSubframe: n.cell.tdd.Special}
	}
	for _, message := range messages {
		sib1.Messages = append(sib1.Messages, rrc.SIMessage{PeriodFrames: message.PeriodFrames, SIBs: n.numbers(message.SIBs)})
	}
	return sib1
}

// numbers returns LTE's numbers for some SIBs.
func (n *lteScheduler) numbers(kinds []int) (numbers []int) {
	for _, kind := range kinds {
		numbers = append(numbers, n.scenario.sibNumber(kind))
	}
	return numbers
}

// encodeSIB1 adds the proposals and the faults.
func (n *lteScheduler) encodeSIB1(messages []Message) ([]byte, error) {
	if n.scenario.Faults.Unscheduled {
		messages = without(messages, isWarning)
	}
	sib1, signalled := n.describeSIB1(messages), n.content.proposals()
	for _, message := range messages {
		for _, sib := range message.SIBs {
			if isWarning(sib) {
				signalled.ShortTags[sib-6] = n.content.shortTag(sib)
			}
		}
	}
	_, sizes := n.placer.format()
	return encodeSIB1(signalled, slices.Max(sizes), func(container []byte) ([]byte, error) {
		sib1.LateExtension = container
		return lteenc.SIB1(sib1)
	})
}

// nextMessage returns what an SI message with these SIBs holds in its next window, or nil.
func (n *lteScheduler) nextMessage(sibs []int) ([]byte, error) {
	content := n.content.nextMessage(sibs)
	if len(content.SIBs) == 0 {
		return nil, nil
	}
	si := rrc.SystemInformation{SIBs: n.numbers(content.SIBs), SIB2: &n.cell.sib2}
	for _, sib := range content.SIB6 {
		si.SIB10 = append(si.SIB10, rrc.SIB10(sib))
	}
	for _, segment := range content.SIB7 {
		si.SIB11 = append(si.SIB11, rrc.Segment(segment))
	}
	for _, segment := range content.SIB8 {
		si.SIB12 = append(si.SIB12, rrc.Segment(segment))
	}
	return lteenc.SystemInformation(&si, uper.Least)
}
