package cell

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/grid"
	"github.com/pwsrx/pwsrx/internal/lte/narrow"
	"github.com/pwsrx/pwsrx/internal/lte/track"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/phy"
)

// aside is a cell's state while a narrow radio is tuned away from its centre.
type aside struct {
	*track.Aside // nil at other times
	numbering    narrow.Numbering
	// firstSFN is that of the tracker's frame 0 if the retuning lost no whole frame.
	firstSFN int
	jumps    int
}

// NewAside returns a tracker for a tuning that holds a part of the carrier but not its centre, and else nil.
func (c *Cell) NewAside(r *ring.Ring) *track.Aside {
	if !c.part.Cut || !c.part.bearing.IsAside(r.Tuning) {
		return nil
	}
	return track.NewAside(r, c.part.bearing)
}

// AttachAside is Attach for a tracker from NewAside.
func (c *Cell) AttachAside(t *track.Aside, announce bool) {
	c.next = t.FirstSubframe()
	start := t.Subframe(c.next).Start
	const slack = 0.05 // of a frame, for a radio that loses nothing
	first := int(math.Ceil(t.Frames + start/t.View().RateHz/phy.FrameSeconds - slack))
	c.aside = aside{Aside: t, firstSFN: first & (phy.FramesPerCycle - 1), jumps: t.Jumps}
	c.aside.numbering.Reset()
	c.grid = grid.New(c.config, t.View())
	c.enterPart(t.Bearing, t.View())

	report := c.report
	if report.T = c.shared.Seconds(start); announce {
		c.shared.Emit(report)
	}
	c.session.Found(c.info.Follow(report))
	c.session.Confirm(report.T)
	c.tellGap(report.T)
}

func (c *Cell) tellGap(toSeconds float64) {
	c.session.Unheard(toSeconds, broadcast.Gap{FromS: min(c.decoded, toSeconds), ToS: toSeconds})
}

func (c *Cell) detachAside(seconds float64) {
	c.part.bearing = c.aside.Onward(c.aside.firstSFN + c.aside.numbering.Lost())
	c.aside = aside{}
	c.session.Lost(seconds)
}

// advanceAside is Advance.
func (c *Cell) advanceAside() {
	a := &c.aside
	for a.Find() {
		if a.Jumps != a.jumps {
			a.jumps, c.next = a.Jumps, a.FirstSubframe()
			a.numbering.Reset()
			c.session.Renumber()
			c.tellGap(c.shared.Seconds(a.Subframe(c.next).Start))
		}
		switch c.place = a.Subframe(c.next); {
		case c.place.Start+c.place.Duration > float64(a.View().End()):
			return
		case a.NextStep() < c.place.Start+1.5*c.place.Duration && a.NextStep() <= float64(a.View().End()):
			a.Step()
			c.shared.Need(c.place.Start, c.place.Start+c.place.Duration/float64(c.config.Symbols()))
		default:
			c.decodeAside()
			c.next++
		}
	}
}

// unlost returns the number that the present subframe would have if the retuning had lost no whole frame.
func (c *Cell) unlost() int {
	return int((int64(c.aside.firstSFN*frame.SubframesPerFrame) + c.next) % (phy.FramesPerCycle * frame.SubframesPerFrame))
}

// number gives a subframe its likeliest SFN.
func (c *Cell) number(s *subframe) {
	s.SFN, s.Slot = (c.unlost()/frame.SubframesPerFrame+c.aside.numbering.Lost())%phy.FramesPerCycle, c.unlost()%frame.SubframesPerFrame
	s.inCycle = s.SFN*frame.SubframesPerFrame + s.Slot
}

func (c *Cell) decodeAside() {
	n := &c.aside.numbering
	s := subframe{At: broadcast.At{T: c.shared.Seconds(c.place.Start + c.place.Duration)}}
	if n.Settled() && c.part.SI.Overdue(s.T) {
		c.aside.Doubt() // the CRS go on matching after a loss of whole frames, or of a third of a symbol
		return
	}
	c.number(&s)
	c.decoded = s.T
	c.pace.Step(s.inCycle, frame.SubframesPerFrame)
	s.sib1, s.symbols = n.MayBeSIB1(c.unlost()), c.config.DownlinkSymbols(c.schedule.TDD(), s.Slot)
	if c.decodePart(&s); n.Settled() {
		c.session.Confirm(s.T)
	}
}
