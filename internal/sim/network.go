package sim

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
)

// A Slot holds what a perfect receiver would get in one slot of NR, or one subframe of LTE.
type Slot struct {
	T      float64 // seconds from the start of the scenario
	SFN    int
	Number int // within the frame
	// Outage is set while nothing of the cell is heard.
	Outage        LossKind
	Blocks        []Block
	ShortMessages []ShortMessage // NR's
	Paging        []byte         // LTE's PCCH message and its padding, or nil

	controls []control // NR's
	grid     grid
	shape    *lteShape // LTE's
	grants   []lteGrant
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

// perfectDB is the SNR of a cell with no waveform: the most that a receiver reports.
const perfectDB = 40

// A Network plays one cell of a scenario slot by slot, with no waveform.
type Network struct {
	scenario  *Scenario // with this cell as its only one
	scheduler scheduler
	scs       phy.SCS
	content   content
	losses    losses
	pager     pager

	elapsed int // slots since the scenario began
	slot    int // slots since the cell began: SFN 0, slot 0
	outage  LossKind
}

// A scheduler is the part of a Network that knows the technology: it encodes the
// content, and finds room for it in the slots.
type scheduler interface {
	// reset follows a new start of the count of frames.
	reset()
	// open returns the present slot, before anything is scheduled in it.
	open() *Slot
	fill(*Slot) error
	// publish writes a new SIB1, from the content.
	publish() error
	pagingCycleSlots() int
	nextModification(slot int) int
	footprint() footprint
	newModem(rateHz float64, rng *rand.Rand) (modem, error)
}

// NewNetwork checks a scenario, which must not change afterwards, and starts its first cell.
func NewNetwork(scenario *Scenario) (*Network, error) {
	networks, err := NewNetworks(scenario)
	if err != nil {
		return nil, err
	}
	return networks[0], nil
}

// NewNetworks is like NewNetwork, and also starts the neighbours.
func NewNetworks(scenario *Scenario) ([]*Network, error) {
	if err := scenario.validate(); err != nil {
		return nil, err
	}
	all, err := broadcasts(scenario.Warnings)
	if err != nil {
		return nil, err
	}
	var networks []*Network
	for i, site := range slices.Concat([]Site{scenario.Site}, scenario.Neighbours) {
		alone := &Scenario{Duration: scenario.Duration, Seed: scenario.Seed + uint64(i), Site: site}
		own := slices.DeleteFunc(slices.Clone(all), func(b Broadcast) bool { return len(b.cells) > 0 && !slices.Contains(b.cells, i) })
		network, err := newNetwork(alone, own)
		if err != nil {
			return nil, inCell(i, err)
		}
		networks = append(networks, network)
	}
	return networks, nil
}

// inCell says which cell an error is of, unless it is the first.
func inCell(index int, err error) error {
	if index == 0 || err == nil {
		return err
	}
	return fmt.Errorf("neighbour %d: %w", index, err)
}

func newNetwork(scenario *Scenario, own []Broadcast) (*Network, error) {
	n := &Network{
		scenario: scenario,
		content:  content{scenario: scenario, messages: scenario.messages(), broadcasts: own},
		losses:   losses{scenario.Losses, rand.New(rand.NewPCG(scenario.Seed, 1))},
		pager:    pager{extra: slices.Clone(scenario.Pages)},
	}
	for _, b := range own {
		if !slices.ContainsFunc(n.content.messages, func(m Message) bool { return slices.Contains(m.SIBs, b.SIB) }) {
			return nil, fmt.Errorf("a warning needs SIB%d: add it to a schedule.message", scenario.sibNumber(b.SIB))
		}
	}
	if scenario.IsLTE() {
		return n, startLTE(n)
	}
	return n, startNR(n)
}

// IsLTE reports whether the cell is an LTE one.
func (n *Network) IsLTE() bool { return n.scenario.IsLTE() }

// Broadcasts returns every version of every warning that the cell sends, by start.
func (n *Network) Broadcasts() []Broadcast { return slices.Clone(n.content.broadcasts) }

// Next returns the next slot, which is valid until the next call. It returns
// io.EOF at the scenario's end, and another error if a message finds no room.
func (n *Network) Next() (*Slot, error) {
	now := float64(n.elapsed) * n.scs.SlotSeconds()
	if n.elapsed%(1<<n.scs.Mu()) == 0 {
		if n.scenario.Duration > 0 && now+timeSlack >= n.scenario.Duration {
			return nil, io.EOF
		}
		was := n.outage
		if n.outage = n.losses.outage(now); was == LossRestart && n.outage != was {
			n.slot = 0
			n.scheduler.reset()
		}
	}
	slot := n.scheduler.open()
	slot.T, slot.Outage = now, n.outage
	if err := n.scheduler.fill(slot); err != nil {
		return nil, fmt.Errorf("at %.3f s %w", now, err)
	}
	if n.outage != "" {
		slot.Blocks, slot.ShortMessages, slot.Paging, slot.controls, slot.grants = nil, nil, nil, nil, nil
	}
	n.elapsed++
	n.slot++
	return slot, nil
}

// update starts and ends the warnings and pages that are due. A scheduler calls
// it where SIB1 may change.
func (n *Network) update(slot *Slot) error {
	now := slot.T + timeSlack
	did := n.content.update(now)
	if modified := n.updatePages(now, did); did.any || modified {
		return n.scheduler.publish()
	}
	return nil
}
