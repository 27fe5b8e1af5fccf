package sim

import (
	"fmt"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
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

// sibKind turns LTE's numbers for the warnings' SIBs into NR's, by which the
// simulator knows them in both, and leaves the others.
func sibKind(number int) int {
	if kind, warns := warning.KindOf(cellid.LTE, number); warns {
		return kind.SIB()
	}
	return number
}

// sibNumber is the reverse of sibKind in an LTE cell.
func (s *Site) sibNumber(kind int) int {
	if s.IsLTE() && isWarning(kind) {
		return cellid.LTE.SIBNumber(kind)
	}
	return kind
}

func isWarning(kind int) bool { return kind >= 6 && kind <= 8 }

// messages returns the cell's SI messages. LTE's first always starts with SIB2.
func (s *Site) messages() (messages []Message) {
	for _, given := range s.Schedule.Messages {
		message := Message{PeriodFrames: given.PeriodFrames}
		for _, number := range given.SIBs {
			message.SIBs = append(message.SIBs, sibKind(number))
		}
		messages = append(messages, message)
	}
	if messages == nil {
		messages = []Message{{[]int{6}, 8}, {[]int{7}, 8}, {[]int{8}, 8}}
	}
	if s.IsLTE() && messages[0].SIBs[0] != 2 {
		messages = slices.Insert(messages, 0, Message{[]int{2}, 16})
	}
	return messages
}

// content knows which warnings are on the air, and what SIB1 and the SI messages
// say of them, in either technology.
type content struct {
	scenario   *Scenario
	messages   []Message
	broadcasts []Broadcast
	started    int      // counts the broadcasts that have begun
	cycles     [3]cycle // of SIB6, SIB7 and SIB8
	nextChange float64
	valueTag   int // counts the changes of other SI
}

// A cycle sends the segments of one SIB's warnings in turn.
type cycle struct {
	active []int // indexes of broadcasts, oldest first
	tag    int   // counts the broadcasts that have begun
	// The next to be sent:
	broadcast, turn, segment int
}

// A change says what update did.
type change struct {
	any          bool
	paged, ended pageFlags // of the warnings that began and that ended, less the unpaged ones
}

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
		did.any, did.paged = true, joinFlags(did.paged, b.pageFlags())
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
			did.any, did.ended = true, joinFlags(did.ended, b.pageFlags())
			return true
		})
	}
	return did
}

func (c *content) idle() bool {
	return len(c.cycles[0].active)+len(c.cycles[1].active)+len(c.cycles[2].active) == 0
}

// scheduled returns the SI messages that have a window, with the SIBs that they now carry.
func (c *content) scheduled() []Message {
	return without(c.messages, func(sib int) bool {
		return isWarning(sib) && len(c.cycles[sib-6].active) == 0 && !c.scenario.Schedule.Dormant
	})
}

// without leaves some SIBs out of messages, and then each message that is empty.
func without(messages []Message, leaveOut func(sib int) bool) (left []Message) {
	for _, message := range messages {
		if message.SIBs = slices.DeleteFunc(slices.Clone(message.SIBs), leaveOut); len(message.SIBs) > 0 {
			left = append(left, message)
		}
	}
	return left
}

// shortTag returns the tag of the proposal value-tag for a warning's SIB, or nil.
func (c *content) shortTag(sib int) *int {
	if !isWarning(sib) || !c.scenario.signals(valueTag) {
		return nil
	}
	return new(c.cycles[sib-6].tag % 32)
}

// encodeSIB1 calls encode with the proposals' container, or with nil if nothing is
// signalled. A list that takes SIB1 over maxBits is left out.
func encodeSIB1(signalled proposal.SIB1, maxBits int, encode func(container []byte) ([]byte, error)) ([]byte, error) {
	for {
		var container []byte
		var err error
		if !signalled.IsEmpty() {
			if container, err = signalled.Encode(); err != nil {
				return nil, err
			}
		}
		payload, err := encode(container)
		if err != nil {
			return nil, fmt.Errorf("SIB1 cannot hold the cell: %w", err)
		}
		if 8*len(payload) <= maxBits || !signalled.HasList {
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
			name := proposal.Warning{MessageID: uint16(b.MessageID), SerialNumber: uint16(b.SerialNumber)}
			list = append(list, name)
			current[i] = &proposal.Current{Warning: name}
			tags[i] = &proposal.Current{Warning: name, Tag: uint8(cycle.tag % 32)}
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

// nextMessage returns what an SI message with these SIBs holds in its next window.
func (c *content) nextMessage(sibs []int) (si rrc.SystemInformation) {
	for _, sib := range sibs {
		if isWarning(sib) {
			cycle := &c.cycles[sib-6]
			if len(cycle.active) == 0 || c.scenario.Faults.NeverSent {
				continue
			}
			segment, last := cycle.next(c.broadcasts)
			switch sib {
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
		si.SIBs = append(si.SIBs, sib)
	}
	return si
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
