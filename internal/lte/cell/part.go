package cell

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/narrow"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/internal/lte/track"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/phy"
)

const (
	// Below mostShare of the carrier, the pilots foretell too much of a PDCCH for pdcch.Repeats to judge it.
	mostShare = 0.8
	// eagerSeconds is how long the search is eager for what has just become wanted.
	eagerSeconds = 10
)

// part is what a cell keeps for a radio that is narrower than its carrier. It is unused unless Cut is set.
type part struct {
	steer.Narrow
	finder   *narrow.Finder
	subframe narrow.Subframe
	bearing  track.Bearing // as of the latest tuning
	// These are of the present tuning.
	centreHz, sinceSeconds float64
	slight                 bool // under mostShare is in sight
	// siCentreHz is that of the tuning which last gave an SI message.
	siCentreHz float64
	// scheduledSeconds is when SIB1 began to schedule a warning.
	scheduledSeconds float64
	warningSubframe  int64 // of the latest warning, by the tracker's count
}

// enterPart follows a new tuning, or a new grid.
func (c *Cell) enterPart(b track.Bearing, view ring.View) {
	p := &c.part
	p.Cut = b.IsCut(view.Tuning)
	if c.session.SetPartial(p.Cut); !p.Cut {
		p.slight = false
		return
	}
	if p.finder == nil {
		p.finder = narrow.NewFinder(c.config, c.control, c.data)
	}
	low, high := b.InSight(view.Tuning)
	p.finder.Tune(c.grid, low, high)
	p.bearing, p.centreHz, p.sinceSeconds = b, view.CentreHz, c.shared.Seconds(0)
	p.slight, p.ShiftHz = float64(high-low) < mostShare*float64(c.config.Subcarriers()), b.ApparentHz-float64(b.ID.Hz)
	p.SIB1.PeriodSeconds = schedule.SIB1Period * frame.SubframeSeconds
}

// narrowState returns what steering and health need.
func (c *Cell) narrowState() steer.Narrow {
	p := &c.part
	heard := c.tracker != nil || c.aside.Aside != nil && !c.aside.Lost()
	p.Deaf = p.Cut && (!heard || p.centreHz != p.siCentreHz || p.SI.Overdue(c.decoded))
	return p.Narrow
}

// decodePart searches a subframe. Whatever the UE wants, it looks for SIB1 and the first SI
// message, since only they show that the radio is tuned to where a warning would come.
func (c *Cell) decodePart(s *subframe) {
	p := &c.part
	s.wanted = c.session.ToDecode(s.At)
	s.window, s.inWindow = c.schedule.WindowAt(s.inCycle)
	eager := p.SI.Seconds <= p.sinceSeconds && s.T < p.sinceSeconds+eagerSeconds ||
		p.Warning.PeriodSeconds > 0 && p.Warning.Seconds < p.scheduledSeconds && s.T < p.scheduledSeconds+eagerSeconds
	p.finder.Pass(eager)
	// Until the SFN is known, any subframe that MBSFN could take may as well hold SI.
	if s.want = c.possible(s); s.want == 0 && (c.numbered() || c.info.SIB1() == nil || s.symbols <= frame.ShortestDwPTS) {
		return
	}
	effort := c.effort(s)
	pages := c.tracker != nil && s.wanted&s.want&broadcast.WantPaging != 0
	// A SIB1 that is out of sight may have scheduled a warning anywhere.
	if effort == narrow.Routine && !pages && s.wanted&broadcast.WantSI == 0 && !p.SIB1.Overdue(s.T) {
		return
	}
	c.locate(s)
	// A grant of what is overdue says where to tune, even if its block is out of sight.
	if c.grid.Move(s.Slot, &c.place); effort < narrow.Overdue && p.finder.Empty() || effort == narrow.Routine && !pages && !p.finder.Affords() {
		return
	}
	s.want = s.want&s.wanted&broadcast.WantPaging | broadcast.WantSIB1 | broadcast.WantSI
	if c.search(s) && !s.granted {
		c.guess(s, effort)
	}
	c.followSchedule()
}

func (c *Cell) numbered() bool { return c.tracker != nil || c.aside.numbering.Settled() }

// effort says what may be due in a subframe.
func (c *Cell) effort(s *subframe) (effort narrow.Effort) {
	p := &c.part
	raise := func(sight *steer.Sight) {
		if effort = max(effort, narrow.Due); sight.Overdue(s.T) || sight.Seconds <= p.sinceSeconds {
			effort = narrow.Overdue
		}
	}
	if s.sib1 {
		raise(&p.SIB1)
	}
	if c.mayBeIn(s, 0) {
		if raise(&p.SI); c.info.SIB2() == nil {
			effort = narrow.Overdue
		}
	}
	switch period := max(int64(p.Warning.PeriodSeconds/frame.SubframeSeconds+0.5), 1); {
	case !c.mayWarn(s):
	case p.Warning.Seconds > p.sinceSeconds && (c.next-p.warningSubframe)%period == 0:
		return narrow.Expected
	default:
		return narrow.Overdue // another segment, or another warning, may have another grant
	}
	return effort
}

// mayBeIn reports whether a subframe may be in the window of an SI message.
func (c *Cell) mayBeIn(s *subframe, message int) bool {
	switch {
	case message >= c.schedule.Messages():
		return false
	case c.tracker != nil:
		return !s.sib1 && c.schedule.Window(message, s.inCycle).Contains(s.inCycle)
	}
	return c.aside.numbering.MayBeIn(c.schedule, message, c.unlost())
}

// mayWarn reports whether a subframe may be in the window of a warning.
func (c *Cell) mayWarn(s *subframe) bool {
	if plan := c.info.Plan(); plan != nil {
		for _, entry := range plan.Entries {
			if entry.Scheduled && c.mayBeIn(s, entry.Message) {
				return true
			}
		}
	}
	return false
}

// guess looks for a grant that the control region did not give in the ordinary way.
func (c *Cell) guess(s *subframe, effort narrow.Effort) {
	at := &c.part.subframe
	*at = narrow.Subframe{Number: s.Slot, Symbols: s.symbols, Effort: effort, Estimated: s.estimated}
	found := c.part.finder.Find(at)
	switch s.estimated = at.Estimated; {
	case found.Payload != nil:
		c.grants++
		c.need(s.symbols)
		c.deliver(s, found.Found, found.Payload, 1)
	case found.Likely:
		c.receiveBlock(s, found.Found, true)
	}
}

// spanOf returns the nominal frequencies of a grant.
func (c *Cell) spanOf(found pdcch.Found) steer.Span {
	first, end := found.PRBs(c.config.PRBs)
	span := steer.Span{LowHz: c.config.OffsetHz(first*phy.SubcarriersPerRB) - frame.SpacingHz/2, HighHz: c.config.OffsetHz(end*phy.SubcarriersPerRB-1) + frame.SpacingHz/2}
	return span.Plus(float64(c.report.CentreHz))
}

// missPart notes a grant whose block did not decode alone. It reports whether any of that is in sight.
func (c *Cell) missPart(s *subframe, found pdcch.Found) bool {
	p := &c.part
	switch {
	case found.Distributed:
		p.Distributed++
	case s.sib1:
		p.SIB1.Hint = c.spanOf(found)
	case c.numbered() && c.mayWarn(s):
		p.Warning.Hint = c.spanOf(found)
	default:
		p.SI.Hint = c.spanOf(found)
	}
	return p.finder.InSight(found.Grant)
}

// notePart learns from a block where and when system information comes. It reports whether the UE is to have it.
func (c *Cell) notePart(s *subframe, found pdcch.Found, payload []byte) bool {
	p, n := &c.part, &c.aside.numbering
	p.finder.Learn(found)
	message, _ := rrc.Parse(payload)
	lost, span := n.Lost(), c.spanOf(found)
	if found.Distributed {
		span = steer.Span{} // no tuning suits it better than this one
	}
	switch message := message.(type) {
	case *rrc.SIB1:
		s.sib1 = true
		p.SIB1.Heard(s.T, span)
		if p.followSIB1(s.T, message); c.tracker == nil {
			n.HeardSIB1(c.unlost(), found.RV)
		}
	case *rrc.SystemInformation:
		if s.sib1 = false; len(message.SIB10)+len(message.SIB11)+len(message.SIB12) > 0 {
			p.Warning.Heard(s.T, span)
			span, p.warningSubframe = p.SI.Span, c.next
		}
		p.SI.Heard(s.T, span)
		if p.siCentreHz = p.centreHz; c.tracker == nil && c.info.SIB1() != nil {
			n.HeardSI(c.schedule, c.info.SIB1(), c.unlost(), message)
		}
	}
	if c.tracker == nil && n.Lost() != lost {
		c.number(s)
		c.session.Renumber()
	}
	return !c.session.Strict() || s.sib1 && s.wanted&broadcast.WantSIB1 != 0 || !s.sib1 && s.wanted&broadcast.WantSI != 0
}

// followSIB1 takes the periods of the first SI message and of the warnings.
func (p *part) followSIB1(seconds float64, sib1 *rrc.SIB1) {
	const firstWarningSIB, lastWarningSIB = 10, 12
	warningSeconds := 0.0
	for i, m := range sib1.Messages {
		period := float64(m.PeriodFrames) * phy.FrameSeconds
		if i == 0 {
			p.SI.PeriodSeconds = period
		}
		if slices.ContainsFunc(m.SIBs, func(sib int) bool { return sib >= firstWarningSIB && sib <= lastWarningSIB }) {
			warningSeconds = max(warningSeconds, period)
		}
	}
	if p.Warning.PeriodSeconds == 0 {
		p.scheduledSeconds = seconds
	}
	p.Warning.PeriodSeconds = warningSeconds
}
