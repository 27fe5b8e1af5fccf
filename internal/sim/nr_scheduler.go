package sim

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// A control is one PDCCH.
type control struct {
	coreset   *pdcch.Coreset
	candidate pdcch.Candidate
	symbol    int
	dci       pdcch.DCI
}

// An nrScheduler is the scheduler of an NR cell.
type nrScheduler struct {
	*Network
	cell   *cell
	placer placer
	ahead  []Slot // a ring: this slot, and those that a grant can reach

	sib1      *rrc.SIB1
	schedule  *schedule.Schedule
	quietTo   int // no window opens before this slot, while a new schedule spreads
	sib1Round round
	siRound   round
	window    schedule.Window
	occasions []schedule.Occasion
	// paged holds, by beam and i_s, one more than the paging frame last served.
	paged [8][4]int
}

// A round is the sending of one payload on every beam.
type round struct {
	payload []byte
	left    [8]int // transmissions, by SSB index
	sent    [8]int
	firstRV int // an index into the scenario's cycle
}

func startNR(network *Network) error {
	cell, err := newCell(network.scenario)
	if err != nil {
		return err
	}
	grants := network.scenario.Grants
	n := &nrScheduler{
		Network: network, cell: cell, ahead: make([]Slot, grants.K0+1),
		placer: placer{cell: cell, grants: grants, oversized: network.scenario.Faults.Oversized, known: map[request]*placement{}},
	}
	network.scheduler, network.scs = n, cell.zero.SCS
	if err := n.publish(); err != nil {
		return err
	}
	n.reset()
	for slot := range cell.SSBPeriodMs << cell.zero.SCS.Mu() {
		if cell.ssbSymbols(slot)&pdsch.SymbolSet(n.schedule.UplinkSymbols(slot)) != 0 {
			return fmt.Errorf("an SSB falls on the uplink in slot %d: change cell.tdd or cell.beams", slot)
		}
	}
	return nil
}

func (n *nrScheduler) reset() {
	n.quietTo, n.window = 0, schedule.Window{}
	n.sib1Round.left, n.siRound.left = [8]int{}, [8]int{}
	n.paged = [8][4]int{}
	for slot := range n.ahead {
		n.empty(slot)
	}
}

func (n *nrScheduler) pagingCycleSlots() int { return n.schedule.PagingCycleSlots() }

func (n *nrScheduler) nextModification(slot int) int { return n.schedule.NextModification(slot) }

func (n *nrScheduler) at(slot int) *Slot { return &n.ahead[slot%len(n.ahead)] }

func (n *nrScheduler) open() *Slot {
	n.empty(n.slot + len(n.ahead) - 1)
	return n.at(n.slot)
}

func (n *nrScheduler) empty(slot int) {
	s, perFrame := n.at(slot), n.cell.zero.SCS.SlotsPerFrame()
	s.SFN, s.Number = slot/perFrame%phy.FramesPerCycle, slot%perFrame
	s.Blocks, s.ShortMessages, s.controls = s.Blocks[:0], s.ShortMessages[:0], s.controls[:0]
	s.grid = grid{ssb: n.cell.ssbSymbols(slot), uplink: pdsch.SymbolSet(n.schedule.UplinkSymbols(slot))}
}

func (n *nrScheduler) fill(slot *Slot) error {
	if !n.cell.standalone {
		return nil
	}
	if n.slot%(n.scenario.Schedule.SIB1PeriodMs<<n.cell.zero.SCS.Mu()) == 0 {
		if err := n.beginSIB1Period(slot); err != nil {
			return err
		}
	}
	if err := n.followWindows(); err != nil {
		return err
	}
	n.sendShortMessages(slot)
	n.occasions = n.schedule.AppendSIB1Occasions(n.occasions[:0], n.slot)
	n.send(slot, &n.sib1Round, &n.cell.sib1, LossSIB1)
	if n.siRound.left != [8]int{} {
		n.occasions = n.schedule.AppendSIOccasions(n.occasions[:0], n.window, n.slot-n.windowShift())
		n.send(slot, &n.siRound, &n.cell.otherSI, LossSI)
	}
	return nil
}

// beginSIB1Period is the only time at which the broadcast changes.
func (n *nrScheduler) beginSIB1Period(slot *Slot) error {
	if err := n.sib1Round.finish("SIB1"); err != nil {
		return err
	}
	if err := n.update(slot); err != nil {
		return err
	}
	n.sib1Round.begin(n.sib1Round.payload, n.cell.Beams, 1)
	n.sib1Round.firstRV = n.slot / (n.scenario.Schedule.SIB1PeriodMs << n.cell.zero.SCS.Mu())
	return nil
}

func (n *nrScheduler) publish() (err error) {
	old := n.sib1
	n.sib1 = n.describeSIB1()
	if n.sib1Round.payload, err = n.encodeSIB1(*n.sib1); err != nil {
		return err
	}
	if old != nil && slices.EqualFunc(old.SI.Messages, n.sib1.SI.Messages, sameSIBs) {
		return nil
	}
	n.schedule = schedule.New(n.cell.mib, n.sib1, n.cell.zero.Symbols, n.cell.raster.MaxSSBs)
	if len(n.schedule.Problems) > 0 {
		return fmt.Errorf("the schedule breaks a rule: %s", n.schedule.Problems[0])
	}
	n.quietTo, n.siRound.left = n.slot+2*n.schedule.SlotsPerFrame(), [8]int{}
	return nil
}

func sameSIBs(a, b rrc.SIMessage) bool {
	return slices.EqualFunc(a.SIBs, b.SIBs, func(a, b rrc.SIBInfo) bool { return a.Type == b.Type })
}

// windowShift returns the slots by which a faulty cell sends its SI late.
func (n *nrScheduler) windowShift() int {
	if n.scenario.Faults.OutsideWindow {
		return 4 * n.schedule.SlotsPerFrame()
	}
	return 0
}

func (n *nrScheduler) followWindows() error {
	slot := n.slot - n.windowShift()
	if slot == n.window.End {
		if err := n.siRound.finish("an SI message"); err != nil {
			return err
		}
	}
	window, open := n.schedule.WindowAt(slot)
	if !open || window.Start != slot || slot < n.quietTo {
		return nil
	}
	payload, err := n.nextMessage(n.sib1.SI.Messages[window.Message])
	if payload != nil {
		n.window = window
		n.siRound.begin(payload, n.cell.Beams, n.scenario.Schedule.Repeats)
	}
	return err
}

func (r *round) begin(payload []byte, beams []int, times int) {
	*r = round{payload: payload}
	for _, beam := range beams {
		r.left[beam] = times
	}
}

func (r *round) finish(name string) error {
	for beam, left := range r.left {
		if left > 0 && r.sent[beam] == 0 {
			return fmt.Errorf("%s of %d bytes found no room on beam %d: try a wider cell.coreset0, a higher grants.mcs, "+
				"another cell.search_space0, a longer schedule.window_slots or smaller segments", name, len(r.payload), beam)
		}
	}
	r.left = [8]int{}
	return nil
}

// send tries a round's payload in each of n.occasions whose beam still wants it.
func (n *nrScheduler) send(slot *Slot, r *round, ch *channel, kind LossKind) {
	for _, occasion := range n.occasions {
		if r.left[occasion.SSB] > 0 {
			slot.grid.control |= pdsch.SymbolRange(occasion.FirstSymbol, ch.coreset.Symbols)
		}
	}
	isSIB1, target := kind == LossSIB1, slot
	if !isSIB1 {
		target = n.at(n.slot + n.scenario.Grants.K0)
	}
	for _, occasion := range n.occasions {
		beam, symbols := occasion.SSB, pdsch.SymbolRange(occasion.FirstSymbol, ch.coreset.Symbols)
		if r.left[beam] == 0 {
			continue
		}
		candidate, free := n.placer.findCandidate(&slot.grid, ch, symbols)
		if !free {
			continue
		}
		found := n.placer.findBlock(request{target.grid, isSIB1, len(r.payload), symbols})
		if found == nil {
			continue
		}
		n.placer.takeCandidate(&slot.grid, ch, candidate, symbols)
		target.grid.takeBlock(&found.allocation)
		rvs := n.scenario.Grants.RVs
		rv := rvs[(r.firstRV+r.sent[beam])%len(rvs)]
		r.left[beam]--
		r.sent[beam]++
		if n.losses.take(kind, slot.T) {
			continue
		}
		block := Block{SIB1: isSIB1, SSB: beam, Payload: make([]byte, found.allocation.TBSize/8), allocation: found.allocation}
		block.allocation.RV = n.scenario.Faults.codedRV(rv, kind)
		copy(block.Payload, r.payload)
		target.Blocks = append(target.Blocks, block)
		slot.controls = append(slot.controls, control{ch.coreset, candidate, occasion.FirstSymbol, pdcch.DCI{
			RNTI: pdcch.SIRNTI, Frequency: found.grant.Frequency, Time: found.grant.Time, Interleaved: found.grant.Interleaved,
			MCS: found.grant.MCS, RV: rv, OtherSI: !isSIB1,
		}})
	}
}
