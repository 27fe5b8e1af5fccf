package cell

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// dmrsComb is the distance between the subcarriers of a PDCCH's DM-RS, from subcarrier 1 (TS 38.211 7.4.1.3.2).
const dmrsComb = phy.SubcarriersPerRB / pdcch.DMRSPerREG

// controlPilots is the DM-RS of all that an occasion may hold, as timing.Pilots.
type controlPilots struct {
	grid        *grid
	slot        track.Slot // where the tracker puts it
	coreset     *pdcch.Coreset
	firstSymbol int
	sent        []complex64 // symbol after symbol, from RB 0
}

func (p *controlPilots) perSymbol() int {
	return pdcch.DMRSPerREG * (p.coreset.RBs[len(p.coreset.RBs)-1] + 1)
}

func (p *controlPilots) generate(slot int) {
	n := p.perSymbol()
	p.sent = vec.Resized(p.sent, n*p.coreset.Symbols)
	for i := range p.coreset.Symbols {
		gold := seq.NewGold(p.coreset.DMRSInit(slot, p.firstSymbol+i))
		gold.Skip(2 * p.coreset.DMRSIndex(0))
		gold.QPSK(p.sent[i*n:][:n])
	}
}

func (p *controlPilots) Match(sum []complex64, shift float64) (energy float32) {
	slot := p.slot
	slot.Start += shift
	p.grid.move(slot)
	for i := range p.coreset.Symbols {
		row, sent := p.grid.Row(p.firstSymbol+i), p.sent[i*p.perSymbol():]
		for _, rb := range p.coreset.RBs {
			for n := pdcch.DMRSPerREG * rb; n < pdcch.DMRSPerREG*(rb+1); n++ {
				x := row[dmrsComb*n+1]
				sum[dmrsComb*n+1] += channel.MulConj(x, sent[n])
				energy += channel.Power(x)
			}
		}
	}
	return energy
}

// locate finds an occasion by its DM-RS, if samples may have been dropped since the
// SSB before it or until the next. It leaves the grid there.
func (c *Cell) locate(l *layout, coreset *pdcch.Coreset, s *slot) {
	here := c.tracker.Slot(l.pattern, l.zero.SCS, c.slot)
	from := here.Start + here.Duration*float64(s.Symbol)/phy.SymbolsPerSlot
	earliest, latest, unsure := c.continuity.Range(from)
	if !unsure && c.shift == 0 {
		return
	}
	if c.shift, s.misplaced = 0, false; unsure {
		if l.finder == nil {
			l.finder = timing.NewFinder(l.grid.view.RateHz, l.zero.SCS, len(l.grid.rows[0]), dmrsComb)
		}
		p := &c.pilots
		p.grid, p.slot, p.coreset, p.firstSymbol = l.grid, here, coreset, s.Symbol
		p.generate(s.Slot)
		l.grid.view.Prefetch(int64(from+earliest), int64(from+latest+here.Duration/2))
		found := l.finder.Find(p, earliest, latest)
		foreseen := min(found.Shift-earliest, latest-found.Shift) < l.zero.SCS.PrefixSeconds()*l.grid.view.RateHz
		c.shift, s.misplaced = found.Shift, found.Height < timing.LikelyHeight || found.Height < timing.SureHeight && !foreseen
		s.T = c.shared.Seconds(here.Start + c.shift + here.Duration)
	}
	l.grid.move(c.place(l, c.slot))
}

// noteDecoded tells the Continuity that the present slot gave a DCI, and so was in its place.
func (c *Cell) noteDecoded(l *layout, s *slot) {
	here := c.place(l, c.slot)
	c.continuity.Decoded(here.Start+here.Duration, float64(s.inCycle+1)*l.zero.SCS.SlotSeconds(), c.shift)
}

// followMark passes on the tracker's latest Mark. After a jump it goes back to the first slot that may have been missed.
func (c *Cell) followMark() {
	mark, missed := c.tracker.Mark()
	if again := c.continuity.Follow(mark, missed, c.tracker.BurstStart()); !math.IsInf(again, 1) && len(c.layouts) > 0 {
		c.seek(again, math.Ceil)
	}
}
