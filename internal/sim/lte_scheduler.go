package sim

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/mapper"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/internal/sim/lteenc"
	"github.com/pwsrx/pwsrx/phy"
)

// An lteScheduler is the scheduler of an LTE cell. Its slots are subframes.
type lteScheduler struct {
	*Network
	cell    *lteCell
	placer  ltePlacer
	rng     *rand.Rand
	present Slot

	sib1      []byte
	messages  []Message // those that have a window
	rounds    []lteRound
	schedule  *schedule.Schedule
	quietTo   int // no SI is sent before this subframe, by which SIB1 has told of a new schedule
	occasions int // counts the paging occasions
}

// An lteRound is the sending of one SI message in one window.
type lteRound struct {
	window  schedule.Window
	payload []byte
	sent    int
}

func startLTE(network *Network) error {
	site := &network.scenario.Site
	cell, err := newLTECell(site)
	if err != nil {
		return err
	}
	n := &lteScheduler{Network: network, cell: cell, placer: newLTEPlacer(cell, site), rng: rand.New(rand.NewPCG(network.scenario.Seed, 3))}
	network.scheduler, network.scs = n, phy.SCS15
	return n.publish()
}

func (n *lteScheduler) reset() {
	n.quietTo = 0
	clear(n.rounds)
}

func (n *lteScheduler) pagingCycleSlots() int { return n.schedule.PagingCycleSubframes() }

func (n *lteScheduler) nextModification(slot int) int { return n.schedule.NextModification(slot) }

func (n *lteScheduler) open() *Slot {
	s, cfis := &n.present, n.scenario.LTE.CFIs
	*s = Slot{
		SFN: n.slot / frame.SubframesPerFrame % phy.FramesPerCycle, Number: n.slot % frame.SubframesPerFrame,
		Blocks: s.Blocks[:0], grants: s.grants[:0],
	}
	s.shape = n.placer.shape(mapper.Subframe{Number: s.Number, CFI: cfis[n.slot%len(cfis)], TDD: n.cell.tdd, MBSFN: n.schedule.IsMBSFN(n.slot)})
	return s
}

func (n *lteScheduler) publish() (err error) {
	messages := n.content.scheduled()
	if n.sib1, err = n.encodeSIB1(messages); err != nil {
		return err
	}
	if slices.EqualFunc(messages, n.messages, func(a, b Message) bool { return slices.Equal(a.SIBs, b.SIBs) }) {
		return nil
	}
	n.schedule = schedule.New(n.cell.TDD, n.describeSIB1(messages), &n.cell.sib2)
	if len(n.schedule.Problems) > 0 {
		return fmt.Errorf("the schedule breaks a rule: %s", n.schedule.Problems[0])
	}
	const firstSIB1 = 5
	n.messages, n.rounds, n.quietTo = messages, make([]lteRound, len(messages)), n.slot+firstSIB1
	return nil
}

func (n *lteScheduler) fill(slot *Slot) error {
	if n.slot%(schedule.SIB1Repeats*schedule.SIB1Period) == 0 {
		if err := n.update(slot); err != nil {
			return err
		}
	}
	if err := n.sendPaging(slot); err != nil {
		return err
	}
	if schedule.IsSIB1(n.slot) {
		if turn := slot.SFN / 2; !n.send(slot, n.sib1, LossSIB1, turn, turn) {
			return noRoom("SIB1", n.sib1)
		}
	}
	for message := range n.rounds {
		if err := n.sendSI(slot, message); err != nil {
			return err
		}
	}
	// A lost message keeps its room until here, so that a loss moves no other.
	slot.grants = slices.DeleteFunc(slot.grants, func(g lteGrant) bool { return g.payload == nil })
	return nil
}

func noRoom(name string, payload []byte) error {
	return fmt.Errorf("%s of %d bytes found no room: try more lte.prbs, a higher lte.code_rate, "+
		"other subframes, fewer paging.occasions or smaller segments", name, len(payload))
}

// send adds SIB1 or an SI message, and reports whether it found room. turn picks
// the RV that format 1A states, and implied the one that 1C implies.
func (n *lteScheduler) send(slot *Slot, payload []byte, kind LossKind, turn, implied int) bool {
	grant := n.placer.place(slot, frame.SIRNTI, payload)
	if grant == nil {
		return false
	}
	rvs := n.scenario.Grants.RVs
	if grant.dci.RV = rvs[turn%len(rvs)]; grant.dci.Format == pdcch.Format1C {
		grant.dci.RV = pdsch.ImpliedRV(implied)
	}
	grant.rvError = n.scenario.Faults.codedRV(grant.dci.RV, kind) - grant.dci.RV
	if n.losses.take(kind, slot.T) {
		grant.payload = nil
	} else {
		slot.Blocks = append(slot.Blocks, Block{SIB1: kind == LossSIB1, Payload: grant.payload})
	}
	return true
}

// sendSI sends an SI message in the first subframes of its window that have room.
func (n *lteScheduler) sendSI(slot *Slot, message int) (err error) {
	at, round, sibs := n.slot, &n.rounds[message], n.messages[message].SIBs
	if n.scenario.Faults.OutsideWindow && slices.ContainsFunc(sibs, isWarning) {
		at -= 4 * frame.SubframesPerFrame
	}
	window := n.schedule.Window(message, at)
	if !window.Contains(at) || message == 0 && n.scenario.Faults.NoSIB2 || at < n.quietTo {
		return nil
	}
	if window != round.window {
		*round = lteRound{window: window}
		if round.payload, err = n.nextMessage(sibs); err != nil {
			return err
		}
	}
	if round.payload == nil || round.sent == n.scenario.Schedule.Repeats {
		return nil
	}
	wanted := n.scenario.LTE.SISubframes
	free := n.schedule.MayCarrySI(n.slot) && (len(wanted) == 0 || slices.Contains(wanted, slot.Number)) &&
		!slices.ContainsFunc(slot.grants, func(g lteGrant) bool { return g.dci.RNTI == frame.SIRNTI })
	if free && n.send(slot, round.payload, LossSI, round.sent, at-window.Start) {
		round.sent++
	}
	if at == window.End-1 && round.sent == 0 && window.Start >= n.quietTo {
		return noRoom("an SI message", round.payload)
	}
	return nil
}

// sendPaging sends a Paging message in an occasion for which a flag is due, or in which phones are paged.
func (n *lteScheduler) sendPaging(slot *Slot) error {
	if !n.schedule.IsPO(schedule.AnyUE, n.slot) {
		return nil
	}
	flags, due := n.pager.flags(n.elapsed - slot.Number)
	if n.occasions++; n.scenario.Faults.SkipPagingOccasions && n.occasions%2 == 0 {
		flags, due = pageFlags{}, false
	}
	if !due && n.rng.Float64() >= n.scenario.LTE.PagingLoad {
		return nil
	}
	payload, err := lteenc.Paging(n.cell.paged, rrc.PagingFlags(flags))
	if err != nil {
		return err
	}
	grant := n.placer.place(slot, frame.PRNTI, payload)
	switch {
	case grant == nil && slot.shape.place.EndSymbol <= frame.ShortestDwPTS:
		return errors.New("a paging occasion falls in a special subframe with no PDSCH: change lte.special_subframe or paging.occasions")
	case grant == nil:
		return noRoom("a Paging message", payload)
	case n.losses.take(LossShortMessage, slot.T):
		grant.payload = nil
	}
	slot.Paging = grant.payload
	return nil
}
