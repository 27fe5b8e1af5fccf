// Package cell decodes one LTE cell's broadcast, subframe by subframe. The cell owns its
// MIB, its SIB1 and its schedule. It asks its session what to listen to, and gives it the
// blocks of system information and the flags of pages.
package cell

import (
	"encoding/hex"
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/grid"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/internal/lte/sysinfo"
	"github.com/pwsrx/pwsrx/internal/lte/track"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// reportedPPMStep is as event.LTECell documents it.
const reportedPPMStep = 0.5

// A Cell lasts for a run. Its trackers come and go with tunings and gaps.
type Cell struct {
	shared  *engine.Shared
	tracker *track.Tracker // nil while the cell is not heard
	session *broadcast.Session
	info    sysinfo.Info
	report  event.LTECell // the latest
	grants  int

	continuity *engine.Continuity

	config   frame.Config
	schedule *schedule.Schedule // the one that the tracker was told of
	grid     *grid.Grid
	control  *pdcch.Decoder
	repeats  *pdcch.Repeats
	data     *pdsch.Decoder
	sent     sent
	part     part
	aside    aside

	next    int64          // the subframe to decode, from the tracker's frame 0
	place   track.Subframe // the one being decoded
	decoded float64        // the time up to which subframes are decoded, in seconds
	pace    combine.Pace
	weak    bool // the latest channel estimate was
}

// New returns a cell that has no tracker yet.
func New(shared *engine.Shared) *Cell {
	c := &Cell{shared: shared}
	c.session = shared.Listener.NewSession(&c.info)
	c.continuity = engine.NewContinuity(shared, c.session)
	return c
}

// Attach decodes by a locked tracker from now on. announce repeats the LTECell event even if nothing changed.
func (c *Cell) Attach(t *track.Tracker, announce bool) {
	// What the old tracker heard is not decoded twice, but what it missed is.
	from := c.decoded
	if c.tracker != nil {
		from -= c.tracker.SilentSeconds()
	}
	c.tracker, c.next = t, t.FirstSubframe()
	for c.next < t.Frame()*frame.SubframesPerFrame && c.shared.Seconds(t.Subframe(c.next).Start) < from-frame.SubframeSeconds/2 {
		c.next++
	}
	c.refresh(announce, true)
	c.continuity.Attach()
	c.followMark()
}

// followMark passes on the tracker's latest Mark. After a jump it goes back to the first subframe that may have been missed.
func (c *Cell) followMark() {
	t := c.tracker
	first := t.Frame() * frame.SubframesPerFrame
	here := t.Subframe(first)
	mark, missed := t.Mark()
	if again := c.continuity.Follow(mark, missed, here.Start); !math.IsInf(again, 1) {
		const slack = 0.01 // of a subframe, since a Mark is at the very start of one
		c.next = first + int64(math.Ceil((max(again, float64(t.View().Start()))-here.Start)/here.Duration-slack))
	}
}

// Detach says that the cell is out of hearing.
func (c *Cell) Detach(seconds float64) {
	if c.aside.Aside != nil {
		c.detachAside(seconds)
	}
	if c.tracker != nil {
		c.part.bearing = c.tracker.Bearing()
		c.tracker, c.sent = nil, sent{}
		c.continuity.Detach()
		c.session.Lost(seconds)
	}
}

// refresh follows what the tracker now says of the cell, and reports a change.
func (c *Cell) refresh(announce, attached bool) {
	t := c.tracker
	changed := t.Config != c.config
	if changed {
		c.part = part{}
		c.config, c.control, c.repeats, c.data = t.Config, pdcch.NewDecoder(t.Config), new(pdcch.Repeats), pdsch.NewDecoder(t.Config)
	}
	if changed || attached {
		c.grid, c.schedule, c.sent = grid.New(c.config, t.View()), nil, sent{}
		c.enterPart(t.Bearing(), t.View())
	}
	centreHz, ppm := int64(math.Round(t.CentreHz())), math.Round(t.Drift()*1e8)/100+0 // not -0
	announce = announce || changed || centreHz != c.report.CentreHz || math.Abs(ppm-c.report.PPM) >= reportedPPMStep
	if !announce && !attached {
		return
	}
	report := c.describe()
	if report.CentreHz, report.PPM = centreHz, ppm; announce {
		c.report = report
		c.shared.Emit(report)
	}
	c.session.Found(c.info.Follow(report))
	c.followSchedule()
}

// describe returns an LTECell event, but for its frequency and ppm.
func (c *Cell) describe() event.LTECell {
	t, mib := c.tracker, c.tracker.MIB()
	report := event.LTECell{
		T: c.shared.Seconds(t.Subframe(t.Frame() * frame.SubframesPerFrame).Start), PCI: int(t.PCI), Band: t.Band(), PRBs: t.PRBs, Ports: t.Ports,
		Duplex: "fdd", ExtendedCP: t.ExtendedPrefix, SNRdB: c.snrDB(), SFN: t.SFN(t.Frame()), MIBHex: hex.EncodeToString(mib[:]),
	}
	if fields, err := rrc.ParseMIB(mib[:]); err == nil {
		report.PHICHExtended, report.PHICHSixths = fields.PHICHExtended, fields.PHICHSixths
	}
	if t.TDD {
		report.Duplex = "tdd"
	}
	if report.Band != 0 {
		report.EARFCN = new(t.EARFCN())
	}
	return report
}

// followSchedule tells the tracker which subframes have reference signals, after a new SIB1 or SIB2.
func (c *Cell) followSchedule() {
	s := c.info.Schedule()
	if s == c.schedule {
		return
	}
	if c.schedule = s; c.tracker == nil {
		return
	}
	const longestMBSFNFrames = 32
	var mbsfn uint16
	for n := range longestMBSFNFrames * frame.SubframesPerFrame {
		if s.IsMBSFN(n) {
			mbsfn |= 1 << (n % frame.SubframesPerFrame)
		}
	}
	c.tracker.SetTDD(s.TDD())
	c.tracker.SetMBSFN(mbsfn)
	if sib1 := c.info.SIB1(); sib1 != nil && len(sib1.Bands) > 0 {
		c.tracker.SetBand(sib1.Bands[0])
	}
}

// snrDB returns the SNR of the SSS, or the last one reported.
func (c *Cell) snrDB() float64 {
	if c.tracker == nil {
		return c.report.SNRdB
	}
	return math.Round(10*ring.Decibels(c.tracker.SNR())) / 10
}

// Advance works through the samples up to the ring's end. last says that no more will come.
func (c *Cell) Advance(last bool) {
	t := c.tracker
	if t == nil {
		c.advanceAside()
		return
	}
	end := t.View().ClearEnd(last)
	for {
		c.place = t.Subframe(c.next)
		placeEnd := c.place.Start + c.place.Duration
		ready := placeEnd <= end || last && c.place.Start+c.place.Duration/2 < end
		if c.continuity.Awaits(c.place.Start+c.place.Duration/2, t.NextStep()) && !t.Doubtful() && (!last || t.Ready(last)) {
			ready = false
		}
		switch {
		case t.Ready(last) && (!ready || t.NextStep() < placeEnd):
			t.Step()
			first := t.Subframe(t.Frame() * frame.SubframesPerFrame) // it is always downlink
			c.shared.Need(first.Start, first.Start+first.Duration)
			c.refresh(false, false)
			c.followMark()
		case ready:
			c.decodeSubframe()
			c.next++
		default:
			return
		}
	}
}

// State returns what is known of the cell.
func (c *Cell) State() engine.State {
	id := c.session.ID()
	id.Hz = c.report.CentreHz
	// The PDCCH is spread over the whole carrier.
	half := c.config.OffsetHz(c.config.Subcarriers()-1) + frame.SpacingHz/2
	carrier := steer.Span{LowHz: -half, HighHz: half}.Plus(float64(id.Hz))
	return engine.State{
		ID: id, Counts: c.session.Counts, Access: c.session.Access(), Gaps: c.session.Gaps(), Grants: c.grants, SNRdB: c.snrDB(), PPM: c.report.PPM,
		HoldsSIB1: c.info.SIB1() != nil, Passband: carrier, Carrier: carrier, Narrow: c.narrowState(),
	}
}
