// Package cell decodes one cell's broadcast, slot by slot: it asks the cell's
// session what to listen to, and gives it the blocks and Short Messages.
package cell

import (
	"encoding/hex"
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/rrc"
)

const (
	// lookBackSeconds reaches the SIB1 that was sent before the first SSB.
	lookBackSeconds = 0.022
	maxKSSB         = 23
	reportedPPMStep = 0.5
)

// Config is what the cells of a run share.
type Config struct {
	Listener *broadcast.Listener
	Emit     func(event.Event)
	// Seconds returns the time to give to an event that is complete at a sample.
	Seconds func(sample float64) float64
	// EverySlot decodes all occasions, whatever the session wants.
	EverySlot bool
	// Strict drops what was decoded beside the wanted, as a phone would never see it.
	Strict      bool
	NoCombining bool
	// Overlaps is set while there are several cells. They must then advance strongest first.
	Overlaps *Overlaps
}

// Counts says what a cell has given.
type Counts struct {
	Grants, SIB1s, SIMessages, ShortMessages int
	LastSIB1                                 float64 // seconds
}

// Span is a range of frequencies.
type Span struct{ LowHz, HighHz float64 }

// Holds reports whether a frequency is in the span.
func (s Span) Holds(hz float64) bool { return hz >= s.LowHz && hz <= s.HighHz }

func (s Span) plus(hz float64) Span { return Span{s.LowHz + hz, s.HighHz + hz} }

// A Cell lasts for a run. Its trackers come and go with tunings and gaps.
type Cell struct {
	Counts
	// Report is the latest Cell event.
	Report event.Cell
	// Fault says why the cell's channels cannot be followed, if they cannot.
	Fault error

	config  *Config
	tracker *track.Tracker // nil while the cell is not heard
	session *broadcast.Session
	mib     ssb.Payload // without its SFN
	parsed  rrc.MIB
	sib1    *rrc.SIB1
	layouts []*layout
	// guessed is set if the layouts were made without a sure frequency.
	guessed bool
	clean   func([]complex64, phy.SCS, ofdm.Symbol) // cancelOthers, bound once

	slot      int64 // the next to decode, from the tracker's frame 0
	turnBase  int64 // counts slots on, through wraps of the SFN
	lastCycle int
	// struggling counts down the slots for which to combine, after a sign of weakness.
	struggling   int
	patrol       patrol
	sinceSIB1    int // slots
	occasions    []schedule.Occasion
	decodedThese []decodedGrant
	readings     []pdsch.Allocation
}

// New returns a cell that has no tracker yet.
func New(config *Config) *Cell {
	c := &Cell{config: config}
	c.clean = c.cancelOthers
	return c
}

// Tracker returns the present tracker, or nil.
func (c *Cell) Tracker() *track.Tracker { return c.tracker }

// SIB1 returns the latest SIB1, or nil.
func (c *Cell) SIB1() *rrc.SIB1 { return c.sib1 }

// Attach decodes by a locked tracker from now on. announce repeats the Cell event even if nothing changed.
func (c *Cell) Attach(t *track.Tracker, announce bool) {
	lookBack := lookBackSeconds
	if c.tracker != nil {
		lookBack = min(c.tracker.SilentSeconds(), 0.1) // no further than it was deaf
	}
	c.tracker, c.slot = t, math.MinInt64
	c.refresh(announce, true)
	c.rewind(lookBack)
}

// rewind puts the next slot some seconds before the tracker's latest burst.
func (c *Cell) rewind(seconds float64) {
	if len(c.layouts) == 0 {
		return
	}
	l, view := c.layouts[0], c.tracker.View()
	c.slot = c.tracker.Frame() * int64(l.zero.SCS.SlotsPerFrame())
	here := c.place(l, c.slot)
	from := max(c.tracker.BurstStart()-seconds*view.RateHz, float64(view.Start()))
	c.slot += int64(math.Floor((from-here.Start)/here.Duration + 0.01))
}

// Detach says that the cell is out of hearing.
func (c *Cell) Detach(seconds float64) {
	if c.tracker != nil {
		c.tracker = nil
		c.session.Lost(seconds)
	}
}

// refresh follows what the tracker now says of the cell, and reports a change.
func (c *Cell) refresh(announce, attached bool) {
	t := c.tracker
	mib := t.Payload.WithSFN(0)
	mib.SecondHalf = false
	ssbHz, ppm := int64(math.Round(t.SSBHz())), math.Round(t.Drift()*1e8)/100+0 // not -0
	changed := c.session == nil || mib != c.mib
	announce = announce || changed || ssbHz != c.Report.SSBHz || math.Abs(ppm-c.Report.PPM) >= reportedPPMStep
	redo := changed || c.sib1 == nil && (attached || !c.guessed && !t.PhaseKnown())
	if !announce && !attached && !redo {
		return
	}
	parsed, err := rrc.ParseMIB(t.Payload.Message[:])
	parsed.SFN = 0
	kSSB := parsed.SubcarrierOffset
	if mib.KSSBHigh {
		kSSB += 16
	}
	report := event.Cell{
		T: c.config.Seconds(t.BurstStart()), PCI: int(t.PCI), SSBHz: ssbHz, SCSkHz: int(t.SCS), SSBIndex: t.Index, MaxSSBs: t.MaxSSBs,
		SNRdB: c.SNRdB(), PPM: ppm, SFN: t.Payload.SFN(), KSSB: kSSB, HasSIB1: err == nil && kSSB <= maxKSSB,
		MIBHex: hex.EncodeToString(t.Payload.Message[:]),
	}
	if point, ok := t.Point(); ok {
		report.GSCN, report.Band = point.GSCN, point.Band
	}
	if announce {
		c.Report = report
		c.config.Emit(report)
	}
	c.session = c.config.Listener.Camp(report)
	if redo {
		c.mib, c.parsed, c.sib1, c.layouts, c.Fault, c.guessed = mib, parsed, nil, nil, err, !t.PhaseKnown()
		if report.HasSIB1 {
			c.layouts, c.Fault = newLayouts(t, parsed, kSSB)
		}
		if changed || c.slot == math.MinInt64 {
			c.rewind(0)
		}
	} else if attached {
		c.configure()
	}
}

func (c *Cell) configure() {
	for _, l := range c.layouts {
		c.Fault = l.configure(c.tracker, c.parsed, c.sib1)
	}
}

// SNRdB returns the SSB's SNR, or the last one reported.
func (c *Cell) SNRdB() float64 {
	if c.tracker == nil {
		return c.Report.SNRdB
	}
	return math.Round(10*ring.Decibels(c.tracker.SNR())) / 10
}

func (c *Cell) place(l *layout, slot int64) track.Slot {
	return c.tracker.Slot(l.pattern, l.zero.SCS, slot)
}

// Advance works through the samples up to the ring's end. last says that no more will come.
func (c *Cell) Advance(last bool) {
	t := c.tracker
	end := float64(t.View().End())
	for {
		slotEnd := math.Inf(1)
		ready := false
		if len(c.layouts) > 0 {
			// Another pattern may put the slot up to six symbols later.
			l := c.layouts[0]
			next := c.place(l, c.slot)
			slotEnd = next.Start + next.Duration*float64(len(c.layouts)/2+l.lookahead+1)
			ready = slotEnd <= end || last && next.Start < end
		}
		switch {
		case t.Ready(last) && (!ready || t.NextBurst() < slotEnd):
			t.Step()
			c.refresh(false, false)
		case ready:
			c.decodeSlot()
			c.slot++
		default:
			return
		}
	}
}

// Passband returns the nominal frequencies that a radio must hold to decode the cell.
func (c *Cell) Passband() Span {
	half := ssb.Centre * phy.SCS(c.Report.SCSkHz).Hz()
	all := Span{-half, half}
	if len(c.layouts) > 0 {
		coreset := c.layouts[0].span(0, c.layouts[0].zero.Size())
		all = Span{min(all.LowHz, coreset.LowHz), max(all.HighHz, coreset.HighHz)}
	}
	return all.plus(float64(c.Report.SSBHz))
}

// Carrier returns the frequencies of the whole carrier, as far as SIB1 gives them.
func (c *Cell) Carrier() Span {
	if c.sib1 == nil || c.sib1.Serving == nil || len(c.layouts) == 0 {
		return c.Passband()
	}
	l := c.layouts[0]
	carrier := l.carrier(c.sib1.Serving)
	return l.span(carrier.OffsetRBs-l.firstCRB, carrier.RBs).plus(float64(c.Report.SSBHz))
}
