package engine

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

const (
	// lostSeconds of silence end a cell: a dozen of the longest SSB periods, and longer than a fade.
	lostSeconds = 2
	// A weak cell may take weakLostSeconds to be found again after a retuning.
	weakLostSeconds = 5.5
	// heardSeconds is the longest silence of a cell that still counts as heard: three such periods.
	heardSeconds = 0.5
	// A cell that has given no SIB1 for this long is not listened to: a dozen of its longest
	// periods, beyond the pause between a phone policy's probes. The weakest cell takes 6 s to add one up.
	overdueSeconds, weakOverdueSeconds = broadcast.ProbeSeconds + 2, broadcast.ProbeSeconds + 7
)

// A presence says whether a cell is being heard. Only time in which the radio
// could have heard it counts as the cell's silence: our own retuning loses no cell.
type presence struct {
	heardSeconds   float64 // when it last was
	excusedSeconds float64 // the time since then for which the radio was elsewhere
	lost           bool
	// away is set from a retuning until the cell is found again, and toldAway once a status has said so.
	away, toldAway bool
	// confirmed is set once it has been tracked in a tuning that was made for a cell, and not only in a step of a scan.
	confirmed bool
	// arriving is set from a retuning until a SIB1 later than leftSIB1: a warning may have been scheduled meanwhile.
	arriving bool
	leftSIB1 float64
}

func (c *record) leave() {
	c.toldAway = c.toldAway && c.away
	c.away = true
	c.arriving, c.leftSIB1 = c.state.HoldsSIB1 && !c.state.Narrow.Cut, c.state.LastSIB1
}

func (c *record) arrive(seconds float64) {
	if c.lost && seconds-c.heardSeconds > broadcast.AfreshSeconds {
		clear(c.told)
	}
	c.lost, c.away, c.heardSeconds, c.excusedSeconds = false, false, seconds, 0
}

func (c *record) weak() bool { return c.state.SNRdB < broadcast.WeakDB }

// mayBeAlias reports whether a scan heard a sound cell that was then not there. A strong carrier
// on the slope of a radio's filter shows a whole sample rate away from where it is.
func (c *record) mayBeAlias(seconds float64) bool {
	return c.away && !c.confirmed && !c.weak() && seconds-c.heardSeconds-c.excusedSeconds > heardSeconds
}

// listening reports whether a warning from the cell would be heard.
func (c *record) listening(seconds float64) bool {
	s, overdue := &c.state, float64(overdueSeconds)
	if c.weak() {
		overdue = weakOverdueSeconds
	}
	heard := c.tracker != nil && c.tracker.Lock().SilentSeconds < heardSeconds
	return heard && !c.arriving && s.HoldsSIB1 && !s.Narrow.Deaf && (s.Narrow.Cut || seconds-s.LastSIB1 < overdue)
}

// seeks reports whether the present tuning should find a cell that is away. A steered radio
// must have come for it: beside another cell, or in a step of a scan, the search is too slight.
func (r *roster) seeks(c *record) bool {
	if r.steered {
		return c.key == r.aimedAt
	}
	t := r.input.ring.Tuning
	return t.CentreHz == 0 || c.state.Narrow.Cut || math.Abs(float64(c.state.ID.Hz)-t.CentreHz) < t.RateHz/2
}

// review notes which cells are heard, and reports those that no longer are.
func (r *roster) review() {
	now := r.input.seconds
	for _, c := range r.records {
		patience := float64(lostSeconds)
		switch {
		case c.tracker != nil:
			r.noteTracked(c)
		case c.away && !r.seeks(c):
			c.excusedSeconds += now - r.reviewedSeconds
			continue
		case c.away && c.weak():
			patience = weakLostSeconds
		}
		if now-c.heardSeconds-c.excusedSeconds > patience {
			r.lose(c)
		}
	}
	r.reviewedSeconds = now
	r.settle()
}

func (r *roster) noteTracked(c *record) {
	now, lock := r.input.seconds, c.tracker.Lock()
	c.heardSeconds = max(c.heardSeconds, now-lock.SilentSeconds)
	c.trackedSeconds += stepSeconds
	c.confirmed = c.confirmed || r.aimedAt != 0
	c.heldShare = c.state.Passband.ShareIn(r.input.ring.Tuning, float64(c.state.ID.Hz)-lock.OffsetHz)
	c.arriving = c.arriving && c.state.LastSIB1 == c.leftSIB1
}

// lose reports that a cell is no longer heard, once.
func (r *roster) lose(c *record) {
	if c.lost {
		return
	}
	if c.lost = true; c.tracker != nil {
		r.drop(c)
	}
	r.shared.Listener.CellLost(r.input.now(), c.state.ID)
}
