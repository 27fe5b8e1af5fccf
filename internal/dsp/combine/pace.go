package combine

import "github.com/pwsrx/pwsrx/phy"

const (
	// Grants are combined for troubledFrames after a block has failed: long enough for the
	// usual SI periods to come round a few times.
	troubledFrames = 200
	// SIB1 is overdue after two of its longest periods, which are NR's.
	overdueFrames = 34
)

// A Pace counts a cell's slots, which gives each Stream its turn, and keeps the signs
// that a strong cell needs combining too. Its zero value is ready.
type Pace struct {
	perFrame      int
	inCycle       int
	cycleStart    int64 // in slots, through wraps of the SFN
	troubledSlots int   // that are left
	sinceSIB1     int   // slots
}

// Step goes on to a slot, counted from the start of SFN 0.
func (p *Pace) Step(slot, slotsPerFrame int) {
	if slot < p.inCycle {
		p.cycleStart += int64(phy.FramesPerCycle * slotsPerFrame)
	}
	p.inCycle, p.perFrame = slot, slotsPerFrame
	p.troubledSlots, p.sinceSIB1 = max(p.troubledSlots-1, 0), p.sinceSIB1+1
}

// Turn counts the periods of so many frames, up to one that began some slots ago.
func (p *Pace) Turn(slotsAgo, periodFrames int) int64 {
	return (p.cycleStart + int64(p.inCycle-slotsAgo)) / int64(max(periodFrames, 1)*p.perFrame)
}

// HeardSIB1 notes a SIB1 in the present slot.
func (p *Pace) HeardSIB1() { p.sinceSIB1 = 0 }

// Overdue reports whether SIB1 has stayed away.
func (p *Pace) Overdue() bool { return p.sinceSIB1 > overdueFrames*p.perFrame }

// Failed notes a block that did not decode alone.
func (p *Pace) Failed() { p.troubledSlots = troubledFrames * p.perFrame }

// Troubled reports whether a block has lately failed.
func (p *Pace) Troubled() bool { return p.troubledSlots > 0 }
