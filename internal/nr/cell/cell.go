// Package cell decodes one NR cell's broadcast, slot by slot. The cell owns its
// MIB, its SIB1 and its schedule. It asks its session what to listen to, and
// gives it the blocks and Short Messages.
package cell

import (
	"encoding/hex"
	"fmt"
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/cancel"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/rrc"
)

const (
	// lookBackSeconds reaches the SIB1 that was sent before the first SSB.
	lookBackSeconds = 0.022
	// regainSeconds is the most that is decoded again once a cell's timing is regained: about the time that takes.
	regainSeconds = 0.1
	// Above maxKSSB a cell has no SIB1 (TS 38.213 4.1).
	maxKSSB = 23
	// reportedPPMStep is as event.Cell documents it.
	reportedPPMStep = 0.5
)

// A Cell lasts for a run. Its trackers come and go with tunings and gaps.
type Cell struct {
	shared  *engine.Shared
	tracker *track.Tracker // nil while the cell is not heard
	session *broadcast.Session
	info    sysinfo.Info

	continuity *engine.Continuity
	pilots     controlPilots
	shift      float64 // the samples by which the present slot lies later than the tracker puts it

	report event.Cell  // the latest
	pbch   ssb.Payload // without its SFN
	noSIB1 string      // why the cell sends none
	fault  error       // why its channels cannot be followed
	grants int

	layouts []*layout
	// guessed is set if the layouts were made without a sure frequency.
	guessed bool
	sent    cancel.Log[transmission]

	slot         int64 // the next to decode, from the tracker's frame 0
	pace         combine.Pace
	occasions    []schedule.Occasion
	decodedThese []decodedGrant
	readings     []reading
}

// New returns a cell that has no tracker yet.
func New(shared *engine.Shared) *Cell {
	c := &Cell{shared: shared}
	c.session = shared.Listener.NewSession(&c.info)
	c.continuity = engine.NewContinuity(shared, c.session)
	return c
}

// Attach decodes by a locked tracker from now on. announce repeats the Cell event even if nothing changed.
func (c *Cell) Attach(t *track.Tracker, announce bool) {
	lookBack := lookBackSeconds
	if c.tracker != nil {
		lookBack = min(c.tracker.SilentSeconds(), regainSeconds) // no further than it was deaf
	}
	c.tracker, c.slot = t, math.MinInt64
	c.refresh(announce, true)
	c.rewind(lookBack)
	c.continuity.Attach()
	c.followMark()
}

// rewind puts the next slot some seconds before the tracker's latest burst.
func (c *Cell) rewind(seconds float64) {
	if len(c.layouts) > 0 {
		c.seek(c.tracker.BurstStart()-seconds*c.tracker.View().RateHz, func(slots float64) float64 { return math.Floor(slots + 0.01) })
	}
}

// seek puts the next slot at a sample, or at the oldest one that is held.
func (c *Cell) seek(sample float64, round func(slots float64) float64) {
	l := c.layouts[0]
	c.slot = c.tracker.Frame() * int64(l.zero.SCS.SlotsPerFrame())
	here := c.place(l, c.slot)
	c.slot += int64(round((max(sample, float64(c.tracker.View().Start())) - here.Start) / here.Duration))
}

// Detach says that the cell is out of hearing.
func (c *Cell) Detach(seconds float64) {
	if c.tracker != nil {
		c.tracker, c.sent = nil, cancel.Log[transmission]{}
		c.continuity.Detach()
		c.session.Lost(seconds)
	}
}

// refresh follows what the tracker now says of the cell, and reports a change.
func (c *Cell) refresh(announce, attached bool) {
	t := c.tracker
	pbch := t.Payload.WithSFN(0)
	pbch.SecondHalf = false
	ssbHz, ppm := int64(math.Round(t.SSBHz())), math.Round(t.Drift()*1e8)/100+0 // not -0
	changed := c.report.MIBHex == "" || pbch != c.pbch
	announce = announce || changed || ssbHz != c.report.SSBHz || math.Abs(ppm-c.report.PPM) >= reportedPPMStep
	redo := changed || c.info.SIB1() == nil && (attached || !c.guessed && !t.PhaseKnown())
	if !announce && !attached && !redo {
		return
	}
	mib, err := rrc.ParseMIB(t.Payload.Message[:])
	mib.SFN = 0
	report := c.describe(mib, err == nil)
	if report.SSBHz, report.PPM = ssbHz, ppm; announce {
		c.report = report
		c.shared.Emit(report)
	}
	c.session.Found(sysinfo.SightingOf(report, changed))
	if !redo {
		if attached {
			c.configure()
		}
		return
	}
	c.info.SetMIB(mib)
	c.pbch, c.layouts, c.fault, c.guessed, c.noSIB1 = pbch, nil, err, !t.PhaseKnown(), ""
	if report.HasSIB1 {
		c.layouts, c.fault = newLayouts(t, mib, report.KSSB)
	} else {
		c.noSIB1 = fmt.Sprintf("has no SIB1 (k_SSB %d): it is a non-standalone cell and cannot carry warnings; they will be on LTE: try `pwsrx scan --rat lte`", report.KSSB)
	}
	if changed || c.slot == math.MinInt64 {
		c.rewind(0)
	}
}

// describe returns a Cell event, but for its frequency and ppm.
func (c *Cell) describe(mib rrc.MIB, valid bool) event.Cell {
	t, kSSB := c.tracker, mib.SubcarrierOffset
	if t.Payload.KSSBHigh {
		kSSB += 16
	}
	report := event.Cell{
		T: c.shared.Seconds(t.BurstStart()), PCI: int(t.PCI), SCSkHz: int(t.SCS), SSBIndex: t.Index, MaxSSBs: t.MaxSSBs,
		SNRdB: c.snrDB(), SFN: t.Payload.SFN(), KSSB: kSSB, HasSIB1: valid && kSSB <= maxKSSB, MIBHex: hex.EncodeToString(t.Payload.Message[:]),
		CommonSCSkHz: mib.SCSkHz, Coreset0: mib.CORESETZero, SearchSpace0: mib.SearchSpaceZero, Barred: mib.Barred,
		DMRSTypeAPosition: mib.DMRSTypeAPosition, IntraFreqReselection: mib.IntraFreqReselection,
	}
	if point, ok := t.Point(); ok {
		report.GSCN, report.Band = point.GSCN, point.Band
	}
	return report
}

// configure follows a new SIB1 or a new tracker. From SIB1 on there is one layout, and its schedule is the cell's.
func (c *Cell) configure() {
	for _, l := range c.layouts {
		if c.info.SIB1() != nil {
			l.schedule = c.info.Schedule()
		}
		c.fault = l.configure(c.tracker, c.info.SIB1())
	}
}

// snrDB returns the SSB's SNR, or the last one reported.
func (c *Cell) snrDB() float64 {
	if c.tracker == nil {
		return c.report.SNRdB
	}
	return math.Round(10*ring.Decibels(c.tracker.SNR())) / 10
}

func (c *Cell) place(l *layout, slot int64) track.Slot {
	place := c.tracker.Slot(l.pattern, l.zero.SCS, slot)
	place.Start += c.shift
	return place
}

// Advance works through the samples up to the ring's end. last says that no more will come.
func (c *Cell) Advance(last bool) {
	t := c.tracker
	end := t.View().ClearEnd(last)
	for {
		slotEnd := math.Inf(1)
		ready := false
		if len(c.layouts) > 0 {
			// Another pattern may put the slot up to six symbols later.
			l := c.layouts[0]
			next := c.place(l, c.slot)
			slotEnd = next.Start + next.Duration*float64(len(c.layouts)/2+l.lookahead+1)
			ready = slotEnd <= end || last && next.Start < end
			if c.continuity.Awaits(next.Start, t.BurstStart()) && !t.Doubtful() && (!last || t.Ready(last)) {
				ready = false
			}
		}
		switch {
		case t.Ready(last) && (!ready || t.NextBurst() < slotEnd):
			t.Step()
			c.shared.Need(t.BurstStart(), t.BurstStart()+ssb.Symbols*t.SCS.SymbolSeconds()*t.View().RateHz)
			c.refresh(false, false)
			c.followMark()
		case ready:
			c.decodeSlot()
			c.slot, c.shift = c.slot+1, 0
		default:
			return
		}
	}
}

// State returns what is known of the cell.
func (c *Cell) State() engine.State {
	id := c.session.ID()
	id.Hz = c.report.SSBHz
	passband, carrier := c.spans()
	return engine.State{
		ID: id, Counts: c.session.Counts, Access: c.session.Access(), Gaps: c.session.Gaps(), Grants: c.grants, SNRdB: c.snrDB(), PPM: c.report.PPM, HoldsSIB1: c.info.SIB1() != nil,
		NoSIB1: c.noSIB1, Anchored: c.noSIB1 != "" && c.fault == nil, Fault: c.fault,
		Passband: passband.Plus(float64(id.Hz)), Carrier: carrier.Plus(float64(id.Hz)),
	}
}

// spans returns, from the SSB's centre, the SSB with CORESET#0, and the whole carrier as far as SIB1 gives it.
func (c *Cell) spans() (passband, carrier steer.Span) {
	half := ssb.Centre * phy.SCS(c.report.SCSkHz).Hz()
	passband = steer.Span{LowHz: -half, HighHz: half}
	if len(c.layouts) == 0 {
		return passband, passband
	}
	l := c.layouts[0]
	coreset := l.span(0, l.zero.Size())
	passband = steer.Span{LowHz: min(passband.LowHz, coreset.LowHz), HighHz: max(passband.HighHz, coreset.HighHz)}
	if sib1 := c.info.SIB1(); sib1 != nil && sib1.Serving != nil {
		grid := l.carrier(sib1.Serving)
		return passband, l.span(grid.OffsetRBs-l.firstCRB, grid.RBs)
	}
	return passband, passband
}
