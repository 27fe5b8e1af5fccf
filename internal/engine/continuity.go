package engine

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/phy"
)

const (
	cycleSeconds = phy.FramesPerCycle * phy.FrameSeconds
	// sameSeconds is how far two timings may differ while slots decode by both: about the longest usual prefix.
	sameSeconds = 5e-6
	// Marks that are more than silentPeriods apart leave a gap.
	silentPeriods = 3.5
	// regainSeconds is about the time that a new search takes to regain a cell, and the most that is decoded again.
	regainSeconds = 0.1
	// coastSeconds after its latest Mark, slots are no longer searched for: the cell has probably gone.
	coastSeconds = 0.06
)

// A Continuity compares one cell's Marks, and so learns where its timing has jumped. It tells
// the cell's session of gaps and stale frame numbers, and the cell where its slots may lie.
//
// After a jump the cell is shaky for a while. Its slots then wait for the next
// Mark, since each must lie between where the Marks before and after it would put it.
type Continuity struct {
	shared  *Shared
	session *broadcast.Session

	mark        timing.Mark // the latest; the zero Mark if it is not of this tuning
	markSeconds float64
	newTracker  bool
	// steadySeconds is the time of the first Mark since the last jump or gap.
	steadySeconds float64
	shakyUntil    float64 // a sample
	// slip is the most samples by which an undecoded slot before the Mark lies later than the Mark puts it.
	slip float64
	// decoded is the sample at which the latest slot that gave something ends, and decodedSeconds is the cell's time there.
	decoded, decodedSeconds float64
}

// NewContinuity returns the Continuity of a cell that has no tracker yet.
func NewContinuity(shared *Shared, session *broadcast.Session) *Continuity {
	return &Continuity{shared: shared, session: session}
}

// Attach says that the next Mark comes from another tracker.
func (c *Continuity) Attach() { c.newTracker = true }

// Detach says that the cell is out of hearing.
func (c *Continuity) Detach() {
	c.shared.losses.forget(c)
	*c = Continuity{shared: c.shared, session: c.session, markSeconds: c.markSeconds}
}

// Follow takes a tracker's latest Mark after each of its steps. missed says that a later one was
// due, at the sample now. After a jump, the slots from the sample again on are to be decoded anew,
// by the present timing; otherwise again is infinite.
func (c *Continuity) Follow(mark timing.Mark, missed bool, now float64) (again float64) {
	again = math.Inf(1)
	if (mark.Sample != c.mark.Sample || c.newTracker) && mark.RateHz > 0 {
		seconds := c.shared.losses.secondsOf(mark)
		if c.mark.RateHz == 0 {
			c.begin(mark, seconds)
		} else {
			again = c.compare(mark, seconds)
		}
		c.mark, c.markSeconds, c.newTracker = mark, seconds, false
		c.session.Confirm(seconds)
	}
	if missed && c.mark.RateHz > 0 {
		c.session.Doubt(c.markSeconds + (now-c.mark.Sample)/c.mark.RateHz)
	}
	return again
}

// begin takes the first Mark of a tuning. The time since the cell was last heard is a gap.
func (c *Continuity) begin(mark timing.Mark, seconds float64) {
	c.shared.losses.watch(c)
	if c.steadySeconds = seconds; c.markSeconds > 0 && seconds > c.markSeconds {
		c.tell(broadcast.Gap{FromS: c.markSeconds, ToS: seconds})
	}
	if mark.Jumps > 0 {
		c.shakyUntil = mark.Sample + timing.ShakySeconds*mark.RateHz
	}
}

func (c *Continuity) compare(mark timing.Mark, seconds float64) (again float64) {
	elapsed := (mark.Sample - c.mark.Sample) / mark.RateHz
	jump := math.Remainder(mark.CycleSeconds-c.mark.CycleSeconds-elapsed, cycleSeconds)
	period := max(mark.PeriodSeconds, c.mark.PeriodSeconds)
	if c.newTracker {
		period = c.mark.PeriodSeconds // it does not know the period yet
	}
	gap := broadcast.Gap{FromS: c.markSeconds, ToS: max(seconds, c.markSeconds)}
	silent := elapsed > silentPeriods*period
	again = max(c.mark.Sample, c.decoded, mark.Sample-max(regainSeconds, 2*period)*mark.RateHz)
	if c.slip = 0; mark.Jumps == c.mark.Jumps && !c.newTracker || math.Abs(jump) < sameSeconds/10 {
		if silent {
			c.steadySeconds = seconds
			c.tell(gap)
		}
		if c.newTracker {
			return again
		}
		return math.Inf(1)
	}

	// The signal's time already holds the gaps that the radio announced.
	lost := math.Remainder(jump-c.shared.losses.announcedBetween(c.mark.Sample, mark.Sample), cycleSeconds)
	if elapsed < regainSeconds+silentPeriods*period {
		c.shared.losses.jumped(c, gap, lost)
	}
	slipped := jump > 0 && jump < timing.LongestSlipSeconds
	gap.LostS, gap.Partial = rounded(max(lost, 0), 1e7), math.Abs(jump) < timing.LongestSlipSeconds && !silent && !c.newTracker
	switch {
	case slipped:
		c.slip, c.shakyUntil = jump*mark.RateHz, mark.Sample+timing.ShakySeconds*mark.RateHz
		if again -= c.slip; c.decoded > c.mark.Sample {
			again = max(again, mark.Sample+math.Remainder(c.decodedSeconds-mark.CycleSeconds, cycleSeconds)*mark.RateHz)
		}
	case math.Abs(jump) < timing.LongestSlipSeconds:
	case math.Abs(math.Remainder(jump, phy.FrameSeconds)) < 2*sameSeconds, c.decoded > c.mark.Sample+period*mark.RateHz:
		// After whole frames, slots decode on both sides of the jump, and none says on which side
		// it is. So they do once a tracker has made up for the part of a frame.
		c.session.Renumber()
		again = max(mark.Sample, c.decoded)
	}
	c.steadySeconds = seconds
	c.tell(gap)
	return again
}

func (c *Continuity) tell(gap broadcast.Gap) {
	c.session.Unheard(c.shared.Seconds(math.Inf(-1)), gap)
}

// Shaky reports whether the cell has jumped lately, as of a sample.
func (c *Continuity) Shaky(sample float64) bool { return sample < c.shakyUntil }

// Awaits reports whether a slot that starts at a sample should wait for the next Mark, now that the tracker is at another.
func (c *Continuity) Awaits(sample, now float64) bool {
	return c.Shaky(sample) && sample >= c.mark.Sample && now-sample < (c.mark.PeriodSeconds+coastSeconds)*c.mark.RateHz
}

// Range returns by how many samples something may lie later than the tracker
// puts it, at a sample. ok is false if it is simply where the tracker puts it.
func (c *Continuity) Range(sample float64) (earliest, latest float64, ok bool) {
	since := (sample - c.mark.Sample) / c.mark.RateHz
	switch {
	case !c.Shaky(sample) || since > coastSeconds:
		return 0, 0, false
	case since > 0:
		return -timing.MostSlipSeconds(since) * c.mark.RateHz, 0, true
	}
	return 0, c.slip, c.slip > 0
}

// Decoded notes a slot that gave something. It ends at a sample, and so many seconds
// after the start of SFN 0. It lay shift samples later than the tracker put it.
func (c *Continuity) Decoded(end, endSeconds, shift float64) {
	const marginSeconds = 10e-6 // by another timing, the next slot may start a little before this one ends
	c.decoded, c.decodedSeconds = end-marginSeconds*c.mark.RateHz, endSeconds-marginSeconds
	if shift >= 0 && end < c.mark.Sample {
		c.slip = min(c.slip, shift+1)
	}
}
