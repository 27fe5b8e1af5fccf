package sim

import (
	"encoding/hex"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/sim/rrcenc"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// A Slot holds what a perfect receiver would get in one slot.
type Slot struct {
	T      float64 // seconds from the start of the scenario
	SFN    int
	Number int // within the frame
	// Outage is set while nothing of the cell is heard.
	Outage        LossKind
	Blocks        []Block
	ShortMessages []ShortMessage

	controls []control
	grid     grid
}

// A Block is a transport block with SI-RNTI.
type Block struct {
	SIB1    bool
	SSB     int    // the beam
	Payload []byte // a BCCH-DL-SCH message, and its padding

	allocation pdsch.Allocation
}

// A ShortMessage is the field of that name in a DCI with P-RNTI.
type ShortMessage struct {
	Symbol        int // the first of its PDCCH
	SSB           int
	PWS, SIChange bool
}

// A control is one PDCCH.
type control struct {
	coreset   *pdcch.Coreset
	candidate pdcch.Candidate
	symbol    int
	dci       pdcch.DCI
}

// A Network plays a scenario slot by slot, with no waveform.
type Network struct {
	scenario *Scenario
	cell     *cell
	content  content
	placer   placer
	losses   losses
	pager    pager

	elapsed int // slots since the scenario began
	slot    int // slots since the cell began: SFN 0, slot 0
	outage  LossKind
	ahead   []Slot // a ring: this slot, and those that a grant can reach

	sib1      *rrc.SIB1
	schedule  *schedule.Schedule
	quietTo   int // no window opens before this slot, while a new schedule spreads
	sib1Round round
	siRound   round
	window    schedule.Window
	occasions []schedule.Occasion
}

// A round is the sending of one payload on every beam.
type round struct {
	payload []byte
	left    [8]int // transmissions, by SSB index
	sent    [8]int
	firstRV int // an index into the scenario's cycle
}

// NewNetwork checks a scenario, which must not change afterwards, and starts it.
func NewNetwork(scenario *Scenario) (*Network, error) {
	if err := scenario.validate(); err != nil {
		return nil, err
	}
	cell, err := newCell(scenario)
	if err != nil {
		return nil, err
	}
	all, err := broadcasts(scenario.Warnings)
	if err != nil {
		return nil, err
	}
	for _, b := range all {
		if !slices.ContainsFunc(scenario.messages(), func(m Message) bool { return slices.Contains(m.SIBs, b.SIB) }) {
			return nil, fmt.Errorf("a warning needs SIB%d: add it to a schedule.message", b.SIB)
		}
	}
	n := &Network{
		scenario: scenario, cell: cell,
		content: content{scenario: scenario, cell: cell, broadcasts: all},
		placer:  placer{cell: cell, grants: scenario.Grants, known: map[request]*placement{}},
		losses:  losses{scenario.Losses, rand.New(rand.NewPCG(scenario.Seed, 1))},
		pager:   pager{extra: slices.Clone(scenario.Pages)},
		ahead:   make([]Slot, scenario.Grants.K0+1),
	}
	if err := n.publish(); err != nil {
		return nil, err
	}
	n.reset()
	for slot := range cell.SSBPeriodMs << cell.zero.SCS.Mu() {
		if cell.ssbSymbols(slot)&pdsch.SymbolSet(n.schedule.UplinkSymbols(slot)) != 0 {
			return nil, fmt.Errorf("an SSB falls on the uplink in slot %d: change cell.tdd or cell.beams", slot)
		}
	}
	return n, nil
}

// Cell returns the event that a receiver would give for the MIB in a slot's frame.
func (n *Network) Cell(slot *Slot) (event.Cell, error) {
	const perfectDB = 40 // the most that a receiver reports
	c, mib := n.cell, n.cell.mib
	mib.SFN = slot.SFN
	message, err := rrcenc.MIB(mib)
	return event.Cell{
		T: slot.T, PCI: c.PCI, SSBHz: int64(c.raster.Hz), GSCN: c.raster.GSCN, Band: c.Band, SCSkHz: int(c.raster.Pattern.SCS()),
		SSBIndex: c.Beams[0], MaxSSBs: c.raster.MaxSSBs, SFN: slot.SFN, KSSB: c.KSSB, HasSIB1: c.standalone, MIBHex: hex.EncodeToString(message),
		SNRdB: perfectDB, CommonSCSkHz: mib.SCSkHz, Coreset0: mib.CORESETZero, SearchSpace0: mib.SearchSpaceZero, Barred: mib.Barred,
	}, err
}

// Broadcasts returns every version of every warning, by start.
func (n *Network) Broadcasts() []Broadcast { return slices.Clone(n.content.broadcasts) }

// Next returns the next slot, which is valid until the next call. It returns
// io.EOF at the scenario's end, and another error if a message finds no room.
func (n *Network) Next() (*Slot, error) {
	scs := n.cell.zero.SCS
	now := float64(n.elapsed) * scs.SlotSeconds()
	if n.elapsed%(1<<scs.Mu()) == 0 {
		if n.scenario.Duration > 0 && now+timeSlack >= n.scenario.Duration {
			return nil, io.EOF
		}
		was := n.outage
		if n.outage = n.losses.outage(now); was == LossRestart && n.outage != was {
			n.reset()
		}
	}
	n.open(n.slot + len(n.ahead) - 1)
	slot := n.at(n.slot)
	slot.T, slot.Outage = now, n.outage
	if n.cell.standalone {
		if err := n.fill(slot); err != nil {
			return nil, fmt.Errorf("at %.3f s %w", now, err)
		}
	}
	if n.outage != "" {
		slot.Blocks, slot.ShortMessages, slot.controls = nil, nil, nil
	}
	n.elapsed++
	n.slot++
	return slot, nil
}

// reset starts the cell's count of frames anew.
func (n *Network) reset() {
	n.slot, n.quietTo, n.window = 0, 0, schedule.Window{}
	n.sib1Round.left, n.siRound.left = [8]int{}, [8]int{}
	n.pager.done = [8][4]int{}
	for slot := range n.ahead {
		n.open(slot)
	}
}

func (n *Network) at(slot int) *Slot { return &n.ahead[slot%len(n.ahead)] }

func (n *Network) open(slot int) {
	s, perFrame := n.at(slot), n.cell.zero.SCS.SlotsPerFrame()
	s.SFN, s.Number = slot/perFrame%phy.FramesPerCycle, slot%perFrame
	s.Blocks, s.ShortMessages, s.controls = s.Blocks[:0], s.ShortMessages[:0], s.controls[:0]
	s.grid = grid{ssb: n.cell.ssbSymbols(slot), uplink: pdsch.SymbolSet(n.schedule.UplinkSymbols(slot))}
}

func (n *Network) fill(slot *Slot) error {
	if n.slot%(n.scenario.Schedule.SIB1PeriodMs<<n.cell.zero.SCS.Mu()) == 0 {
		if err := n.beginSIB1Period(slot.T + timeSlack); err != nil {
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
func (n *Network) beginSIB1Period(now float64) error {
	if err := n.sib1Round.finish("SIB1"); err != nil {
		return err
	}
	did := n.content.update(now)
	modified := n.updatePages(now, did)
	if did.any || modified {
		if err := n.publish(); err != nil {
			return err
		}
	}
	n.sib1Round.begin(n.sib1Round.payload, n.cell.Beams, 1)
	n.sib1Round.firstRV = n.slot / (n.scenario.Schedule.SIB1PeriodMs << n.cell.zero.SCS.Mu())
	return nil
}

// publish writes a new SIB1.
func (n *Network) publish() (err error) {
	old := n.sib1
	n.sib1 = n.content.sib1()
	if n.sib1Round.payload, err = n.content.encodeSIB1(*n.sib1); err != nil {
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
func (n *Network) windowShift() int {
	if n.scenario.Faults.OutsideWindow {
		return 4 * n.schedule.SlotsPerFrame()
	}
	return 0
}

func (n *Network) followWindows() error {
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
	payload, err := n.content.nextMessage(n.sib1.SI.Messages[window.Message])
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
func (n *Network) send(slot *Slot, r *round, ch *channel, kind LossKind) {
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
		block.allocation.RV = rv
		copy(block.Payload, r.payload)
		target.Blocks = append(target.Blocks, block)
		slot.controls = append(slot.controls, control{ch.coreset, candidate, occasion.FirstSymbol, pdcch.DCI{
			RNTI: pdcch.SIRNTI, Frequency: found.grant.Frequency, Time: found.grant.Time, Interleaved: found.grant.Interleaved,
			MCS: found.grant.MCS, RV: rv, OtherSI: !isSIB1,
		}})
	}
}
