package broadcast

import (
	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/siwindow"
)

// SystemInfo is what one cell has said of itself: its MIB, its SIB1 and the
// schedule that follows from them. Each technology has one, and the cell owns it.
type SystemInfo interface {
	// Read parses a BCCH-DL-SCH message, and follows it if it changes the schedule.
	// The payload is only borrowed. A repeat allocates nothing.
	Read(payload []byte) Message
	// Timetable returns the present schedule. Before SIB1 it has only SIB1's occasions.
	Timetable() Timetable
	// SIB1Event describes the SIB1 that was last read, from this payload.
	SIB1Event(cell cellid.ID, t float64, payload []byte) event.Event
	BlockEvent(cell cellid.ID, block Block) event.Event
	PageEvent(cell cellid.ID, at At, page warning.Indication) event.Event
}

// At is a place in a cell's signal.
type At struct {
	T float64
	// Slot counts within the frame: NR's slots in the MIB's common spacing, or LTE's subframes.
	SFN, Slot, Symbol int
}

// A Block is an SI-RNTI transport block that passed its CRC.
type Block struct {
	At
	SIB1          bool // by its DCI or its place, not by its content
	Payload       []byte
	Transmissions int // that were added up to decode it
	// Faults says why a phone would not have decoded it.
	Faults []Fault
	// The grant, in the one that fits the technology.
	DCI    event.DCI
	LTEDCI event.LTEDCI
}

// A Fault is a finding's code and message.
type Fault struct{ Code, Message string }

// Kind returns the "kind" of the block's event.
func (b Block) Kind() string {
	if b.SIB1 {
		return "sib1"
	}
	return "si"
}

// Combined returns the "combined" of the block's event: 0 if it decoded alone.
func (b Block) Combined() int {
	if b.Transmissions > 1 {
		return b.Transmissions
	}
	return 0
}

// A Message is a BCCH-DL-SCH message in terms of neither technology.
type Message struct {
	// SIB1 or SI is set unless nothing of the message could be read.
	SIB1, SI bool
	// Plan is the cell's after this message, or nil before its SIB1. The pointer
	// changes only when the content does.
	Plan     *Plan
	Segments []warning.Segment
	// Err says what could not be read. An SI message keeps the SIBs that stood before the fault.
	Err error
}

// A Plan is a warning.Plan with the times at which to listen for it. It never changes.
// Where an SI message refines the times, as LTE's SIB2 does, a new Plan holds the same warning.Plan.
type Plan struct {
	*warning.Plan
	Timetable Timetable
	// Refusals says why ordinary phones, having read SIB1, would not use the cell.
	Refusals []Fault
	Bands    []int
	// NoPaging and NoOtherSI are set if SIB1 names no search space for them, so that a phone does not listen.
	NoPaging, NoOtherSI bool
	// AwaitsFirstSI is set until the first SI message has told where paging is.
	// Until then the Timetable gives every place where it may be.
	AwaitsFirstSI bool
	// Problems says, a sentence each, where the cell breaks a rule of scheduling.
	Problems []string
}

// AnyUE, in place of a UE identity, asks for the paging occasions of all UEs.
const AnyUE = -1

// A Timetable says when a cell may send what. A slot counts from the start of
// frame 0; the count may run past frame 1023, and results follow it. No method allocates.
type Timetable interface {
	SlotsPerFrame() int
	// Occasions returns which of WantSIB1 and WantSI have a PDCCH monitoring
	// occasion in a slot, whether or not a window is open.
	Occasions(slot int) Want
	// Window returns the last window of an SI message that starts in or before slot.
	Window(message, slot int) Window
	WindowAt(slot int) (Window, bool)
	// Pages reports whether a slot has a paging occasion of a UE, or of AnyUE.
	Pages(ueID, slot int) bool
	// AppendPOs appends the paging occasions that a page in this slot, from this symbol, reaches.
	AppendPOs(pos []PO, slot, symbol int) []PO
	// POsPerCycle returns N × Ns. The UE identities from 0 up to it have a PO each.
	POsPerCycle() int
	PagingCycleSlots() int
	// NextModification returns the first slot of the modification period after the one that holds slot.
	NextModification(slot int) int
}

// A Window is one SI window.
type Window = siwindow.Window

// A PO names one paging occasion.
type PO struct {
	FrameStart int // the first slot of its paging frame
	Index      int // i_s
}

const frameS, framesPerCycle = 0.01, 1024

// SlotOf returns a place's slot from the start of frame 0.
func (p *Plan) SlotOf(at At) int { return at.SFN*p.Timetable.SlotsPerFrame() + at.Slot }

// PagingCycleS returns the length of the default paging cycle.
func (p *Plan) PagingCycleS() float64 {
	return float64(p.Timetable.PagingCycleSlots()/p.Timetable.SlotsPerFrame()) * frameS
}
