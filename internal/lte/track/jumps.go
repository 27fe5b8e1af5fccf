package track

import (
	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
)

// oneSlotPRBs have so many reference signals that a subframe is found by its first slot.
const oneSlotPRBs = 24

// oddDrift is the error of a very poor crystal.
const oddDrift = 40e-6

// subframePilots is port 0's reference signals in one subframe, as timing.Pilots.
type subframePilots struct {
	tracker *Tracker
	finder  *timing.Finder
	prbs    int
	place   Subframe
	inFrame int
}

func (p *subframePilots) Match(sum []complex64, shift float64) (energy float32) {
	t, place := p.tracker, p.place
	place.Start += shift
	symbols := t.Symbols()
	if p.prbs >= oneSlotPRBs {
		symbols = t.SymbolsPerSlot()
	}
	for symbol := range symbols {
		offset, has := t.CRSOffset(0, symbol)
		if !has {
			continue
		}
		row := t.read(place, symbol, p.prbs)
		for i, sent := range t.pilots.sent(p.inFrame, symbol) {
			k := offset + i*frame.CRSSpacing
			sum[k+i/p.prbs] += channel.MulConj(row[k], sent) // the upper half lies beyond the empty centre
			energy += channel.Power(row[k])
		}
	}
	return energy
}

// seek prepares to look for a subframe, from so many samples later than its place to so many.
func (t *Tracker) seek(n int64, earliest, latest float64) *subframePilots {
	p := &t.sought
	if p.prbs != t.pilots.prbs {
		p.tracker, p.prbs = t, t.pilots.prbs
		p.finder = timing.NewFinder(t.view.RateHz, phy.SCS15, p.prbs*phy.SubcarriersPerRB, combSpacing)
	}
	p.place, p.inFrame = t.Subframe(n), int((n%frame.SubframesPerFrame+frame.SubframesPerFrame)%frame.SubframesPerFrame)
	t.view.Prefetch(int64(p.place.Start+earliest), int64(p.place.Start+latest+p.place.Duration))
	return p
}

// Locate finds a subframe by its reference signals, from so many samples later than Subframe puts it to so many.
func (t *Tracker) Locate(n int64, earliest, latest float64) (shift float64) {
	p := t.seek(n, earliest, latest)
	return p.finder.Find(p, earliest, latest).Shift
}

// findJump looks for the latest frame where it would be had samples been dropped.
// It reports whether it has moved the clock there.
func (t *Tracker) findJump() bool {
	const patience = 8 // frames
	frames := t.missed + t.reader.failures + 1
	if frames > patience || t.perSubframe < timing.SureHeight {
		return false
	}
	most := timing.MostSlipSeconds(float64(frames)*phy.FrameSeconds) * t.view.RateHz
	p := t.seek(t.frame*frame.SubframesPerFrame, -most, 0)
	if !p.finder.Regain(p, &t.clock, most) {
		return false
	}
	if !t.Locked || t.frame < patience {
		// The drift may have been drawn through a drop. The nearest raster point is then the better guess.
		t.clock.ForgetDrift(timing.Estimate{Value: t.carrier.statedDrift, Variance: oddDrift * oddDrift})
	}
	if r := &t.reader; r.energy > 0 {
		r.energy = 0
		r.checker.Check() // the frames that it holds cannot vouch for this timing
	}
	return true
}

// startAfresh takes the SNR of a PBCH that decoded with ease. What the search and the earlier
// frames said against it, they may have measured across a drop.
func (t *Tracker) startAfresh(snr float64) {
	if t.frame > 0 && t.meter.holds {
		t.meter.looks = 0
	}
	height := float64(t.pilots.perSubframe()) * snr / (1 + snr)
	if t.perSubframe < height/2 {
		t.clock.ForgetDrift(timing.Estimate{Value: t.clock.Drift, Variance: oddDrift * oddDrift})
		t.perSubframe = height
	}
}

// Mark returns the latest frame whose MIB and number were as foreseen. missed is set if a later one has not been.
func (t *Tracker) Mark() (mark timing.Mark, missed bool) {
	return t.mark, t.missed > 0 || t.reader.failures > 0
}

// markHere returns a Mark at the latest frame. The period is the time that the PBCH takes to be checked.
func (t *Tracker) markHere(energy float64) timing.Mark {
	const longestFrames = 100
	frames := min(1+checkEnergy/max(energy, 1e-3), longestFrames)
	return t.clock.Mark(float64(t.SFN(t.frame))*phy.FrameSeconds, float64(int(frames))*phy.FrameSeconds)
}
