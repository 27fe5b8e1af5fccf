package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// pbchSymbols hold nothing but the PBCH, and so differ from beam to beam.
var pbchSymbols = [...]int{ssb.PSSSymbol + 1, ssb.SSSSymbol + 1}

// pbchPilots is the foreseen PBCH of the latest burst, as timing.Pilots.
type pbchPilots struct {
	*Tracker
	row [ssb.Subcarriers]complex64
}

func (p *pbchPilots) Match(sum []complex64, shift float64) (energy float32) {
	for _, symbol := range pbchSymbols {
		p.readSymbol(&p.row, shift/p.clock.RateHz(), symbol)
		vec.MulConj(p.row[:], p.row[:], p.known[symbol][:])
		vec.AddScaled(sum[:len(p.row)], p.row[:], 1)
		energy += vec.Energy(p.row[:])
	}
	return energy
}

// findJump looks for a burst that was missed, where it would be had samples been dropped.
// It reports whether it has moved the clock there.
func (t *Tracker) findJump() bool {
	const patience = 4 // SSB periods
	// The period that is learnt is too long if drops have broken the bursts between.
	due := t.missed%t.period == 0 || t.heardBursts < 2 || t.clock.Shaky()
	if !t.Locked || !due || t.missed > min(patience*t.period, 2*longestPeriod) || t.SNR()*float64(len(pbchSymbols)*ssb.Subcarriers) < 2*timing.SureHeight {
		return false
	}
	if t.finder == nil {
		t.finder, t.pilots = timing.NewFinder(t.view.RateHz, t.SCS, ssb.Subcarriers, 1), &pbchPilots{Tracker: t}
	}
	most := timing.MostSlipSeconds(float64(t.missed)*search.BurstSeconds) * t.view.RateHz
	t.view.Prefetch(int64(t.clock.Start-most), int64(t.clock.Sample(ssb.Symbols*t.SCS.SymbolSeconds())))
	return t.finder.Regain(t.pilots, &t.clock, most)
}

// cutThrough reports whether samples were dropped within the burst: one of the PBCH's two
// symbols then lies elsewhere, and the phase between them would throw the carrier off.
// delay is in cycles for each subcarrier, and noise is what it adds to one symbol's sum.
func cutThrough(matched *ssb.Grid, delay, noise float64) bool {
	const sigmas = 5
	a := math.Sqrt(float64(channel.Power(sumAlong(matched, pbchSymbols[0], delay))))
	b := math.Sqrt(float64(channel.Power(sumAlong(matched, pbchSymbols[1], delay))))
	return 2*min(a, b) < max(a, b) && square(a-b) > sigmas*sigmas*noise
}

// Mark returns the latest burst whose MIB and frame number were as foreseen.
// missed is set if a later one was due.
func (t *Tracker) Mark() (mark timing.Mark, missed bool) {
	return t.mark, t.bursts-t.markBurst >= t.period
}

func (t *Tracker) confirm() {
	cycleSeconds := float64(t.Payload.SFN())*phy.FrameSeconds + t.secondsInFrame(t.Patterns[0], t.Index)
	t.mark, t.markBurst = t.clock.Mark(cycleSeconds, t.mark.PeriodSeconds), t.bursts
	t.reader.evidence, t.reader.contradicted = 0, false
}

// weighPBCH checks the frame number of a burst that is too weak to decode. The foreseen
// code word then matches as well as the DM-RS and SSS do, and any other not at all.
func (t *Tracker) weighPBCH(elementPower float64) {
	// These are logarithms of the odds that it is the foreseen one.
	const confirming, contradicting = 6, -15
	const dataElements = ssb.CodedBits / 2
	r := &t.reader
	var pilots, all complex64
	for symbol := ssb.PSSSymbol + 1; symbol < ssb.Symbols; symbol++ {
		pilots += vec.Dot(t.heard[symbol][:], r.pilots(r.dmrsIndex)[symbol][:])
		all += vec.Dot(t.heard[symbol][:], t.known[symbol][:])
	}
	size := math.Sqrt(float64(channel.Power(pilots))) + 1e-30
	got, foreseen := float64(real(channel.MulConj(all-pilots, pilots)))/size, size*dataElements/(blockElements-dataElements)
	r.evidence += (got - foreseen/2) * foreseen / (dataElements * elementPower / 2)
	switch {
	case r.evidence > confirming:
		t.confirm()
	case r.evidence < contradicting:
		if r.evidence = 0; !r.contradicted {
			r.contradicted = true
			r.choose(r.dmrsIndex) // the bursts so far have other numbers
		}
	}
}
