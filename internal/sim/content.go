package sim

import (
	"fmt"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/sim/rrcenc"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/rrc"
)

// The proposals, under the names of the policies that need them.
const (
	stopOnClear  = "stop-on-clear"
	carousel     = "carousel"
	endFlag      = "end-flag"
	sib1List     = "sib1-list"
	sib1Current  = "sib1-current"
	valueTag     = "value-tag"
	valueTagLong = "value-tag-long"
)

func (s *Scenario) signals(proposal string) bool { return slices.Contains(s.Proposals, proposal) }

func (s *Scenario) messages() []Message {
	if len(s.Schedule.Messages) > 0 {
		return s.Schedule.Messages
	}
	return []Message{{[]int{6}, 8}, {[]int{7}, 8}, {[]int{8}, 8}}
}

// content knows which warnings are on the air, and writes SIB1 and the SI messages.
type content struct {
	scenario   *Scenario
	cell       *cell
	broadcasts []Broadcast
	started    int      // counts the broadcasts that have begun
	cycles     [3]cycle // of SIB6, SIB7 and SIB8
	nextChange float64
	sib2Tag    int
}

// A cycle sends the segments of one SIB's warnings in turn.
type cycle struct {
	active []int // indexes of broadcasts, oldest first
	tag    int   // counts the broadcasts that have begun
	// The next to be sent:
	broadcast, turn, segment int
}

// A change says what update did.
type change struct{ any, paged, ended bool }

// update starts and ends the warnings that are due.
func (c *content) update(now float64) (did change) {
	if now < c.nextChange {
		return did
	}
	for ; c.started < len(c.broadcasts) && c.broadcasts[c.started].Start <= now; c.started++ {
		b := &c.broadcasts[c.started]
		cycle := &c.cycles[b.SIB-6]
		if b.SIB != 8 {
			cycle.active = nil // ETWS has one warning at a time
		}
		cycle.active = append(cycle.active, c.started)
		cycle.tag++
		did.any, did.paged = true, did.paged || !b.unpaged
	}
	c.nextChange = math.Inf(1)
	if c.started < len(c.broadcasts) {
		c.nextChange = c.broadcasts[c.started].Start
	}
	for i := range c.cycles {
		c.cycles[i].active = slices.DeleteFunc(c.cycles[i].active, func(index int) bool {
			b := &c.broadcasts[index]
			if b.End > now {
				c.nextChange = min(c.nextChange, b.End)
				return false
			}
			did.any, did.ended = true, did.ended || !b.unpaged
			return true
		})
	}
	return did
}

func (c *content) idle() bool {
	return len(c.cycles[0].active)+len(c.cycles[1].active)+len(c.cycles[2].active) == 0
}

// sib1 returns SIB1 with every SIB that has a window.
func (c *content) sib1() *rrc.SIB1 {
	sib1 := &rrc.SIB1{Serving: &c.cell.serving}
	for _, plmn := range c.cell.PLMNs {
		sib1.Networks = append(sib1.Networks, rrc.Network{PLMNs: []rrc.PLMN{{MCC: plmn[:3], MNC: plmn[4:]}}, TAC: &c.cell.TAC, NCI: c.cell.NCI})
	}
	for _, message := range c.scenario.messages() {
		entry := rrc.SIMessage{Broadcasting: true, PeriodFrames: message.PeriodFrames}
		for _, sib := range message.SIBs {
			info := rrc.SIBInfo{Type: sib}
			switch {
			case sib == 2:
				info.ValueTag = new(c.sib2Tag % 32)
			case len(c.cycles[sib-6].active) == 0 && !c.scenario.Schedule.Dormant:
				continue
			case c.scenario.signals(valueTag):
				info.ValueTag = new(c.cycles[sib-6].tag % 32)
			}
			entry.SIBs = append(entry.SIBs, info)
		}
		if len(entry.SIBs) > 0 {
			sib1.SI.WindowSlots = c.scenario.Schedule.WindowSlots
			sib1.SI.Messages = append(sib1.SI.Messages, entry)
		}
	}
	return sib1
}

// encodeSIB1 adds the proposals and the faults. A list that does not fit is left out.
func (c *content) encodeSIB1(sib1 rrc.SIB1) ([]byte, error) {
	if c.scenario.Faults.Unscheduled {
		sib1.SI.Messages = slices.DeleteFunc(slices.Clone(sib1.SI.Messages), func(m rrc.SIMessage) bool {
			return slices.ContainsFunc(m.SIBs, func(sib rrc.SIBInfo) bool { return sib.Type != 2 })
		})
	}
	signalled := c.proposals()
	for {
		var err error
		sib1.LateExtension = nil
		if signalled.HasList || signalled.Current != nil || signalled.Tags != nil {
			if sib1.LateExtension, err = signalled.Encode(); err != nil {
				return nil, err
			}
		}
		payload, err := rrcenc.SIB1(&sib1)
		if err != nil {
			return nil, fmt.Errorf("SIB1 cannot hold the cell: %w", err)
		}
		if 8*len(payload) <= pdsch.MaxSIBits || !signalled.HasList {
			return payload, nil
		}
		signalled.HasList, signalled.List = false, nil
	}
}

func (c *content) proposals() (signalled proposal.SIB1) {
	var list []proposal.Warning
	var current, tags proposal.PerSIB
	for i, cycle := range c.cycles {
		for _, index := range cycle.active {
			b := &c.broadcasts[index]
			warning := proposal.Warning{MessageID: uint16(b.MessageID), SerialNumber: uint16(b.SerialNumber)}
			list = append(list, warning)
			current[i] = &proposal.Current{Warning: warning}
			tags[i] = &proposal.Current{Warning: warning, Tag: uint8(cycle.tag % 32)}
		}
	}
	if c.scenario.signals(sib1List) && len(list) <= proposal.MaxListed {
		signalled.HasList, signalled.List = true, list
	}
	if c.scenario.signals(sib1Current) {
		signalled.Current = &current
	}
	if c.scenario.signals(valueTagLong) {
		signalled.Tags = &tags
	}
	return signalled
}

// nextMessage returns what an SI message holds in its next window, or nil.
func (c *content) nextMessage(entry rrc.SIMessage) ([]byte, error) {
	var si rrc.SystemInformation
	for _, sib := range entry.SIBs {
		if sib.Type != 2 {
			cycle := &c.cycles[sib.Type-6]
			if len(cycle.active) == 0 || c.scenario.Faults.NeverSent {
				continue
			}
			segment, last := cycle.next(c.broadcasts)
			switch sib.Type {
			case 6:
				si.SIB6 = []rrc.SIB6{{MessageID: segment.MessageID, SerialNumber: segment.SerialNumber, WarningType: testWarningType}}
			case 7:
				si.SIB7 = []rrc.SIB7{segment}
			default:
				if c.scenario.signals(endFlag) {
					segment.LateExtension = proposal.EncodeEndFlag(last)
				}
				si.SIB8 = []rrc.SIB8{segment}
			}
		}
		si.SIBs = append(si.SIBs, sib.Type)
	}
	if len(si.SIBs) == 0 {
		return nil, nil
	}
	return rrcenc.SystemInformation(&si)
}

// next returns the next segment, and whether it ends the cycle.
func (c *cycle) next(broadcasts []Broadcast) (segment rrc.Segment, last bool) {
	place, found := slices.BinarySearch(c.active, c.broadcast)
	if !found {
		place %= len(c.active)
		c.broadcast, c.turn, c.segment = c.active[place], 0, 0
	}
	b := &broadcasts[c.broadcast]
	segment = b.segments[c.segment]
	if c.segment++; c.segment == len(b.segments) {
		c.segment = 0
		if c.turn++; c.turn == b.turns {
			c.broadcast, c.turn = c.active[(place+1)%len(c.active)], 0
			last = place == len(c.active)-1
		}
	}
	return segment, last
}
