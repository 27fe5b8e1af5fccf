// Package track follows one cell's SSB: its timing, its frequency, its best beam
// and its MIB. It tells the other channels where their symbols lie.
package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/ssb"
)

const (
	framesPerBurst = 2
	longestPeriod  = 8 // bursts: 160 ms (TS 38.331, ssb-PeriodicityServingCell)
	// A burst is heard if its correlation stands this far over noise. Noise does once in 100,000.
	heardHeight = 13
	// Before the MIB fewer elements are known, and less is asked: noise reaches faintHeight
	// in one delay of 150. A false cell still has the PBCH to pass.
	faintHeight = 5
)

// A Tracker looks at one SSB every 20 ms.
type Tracker struct {
	PCI phy.PCI
	SCS phy.SCS
	// Locked is set once the MIB is decoded. The fields below it hold from then on.
	Locked bool
	// Payload is that of the latest burst, decoded or predicted.
	Payload ssb.Payload
	Index   int
	MaxSSBs int
	// Patterns holds those that the cell may use, likeliest first.
	Patterns []phy.SSBPattern

	view    ring.View
	clock   timing.Clock
	carrier carrier
	reader  pbchReader
	// frame numbers the frame of the latest burst. It counts from the first one,
	// and does not follow a jump of the SFN.
	frame int64

	bursts, heardBursts int
	missed              int // bursts since one was heard
	period              int // the fewest bursts seen between two that were heard
	signal, noise       float64

	mark      timing.Mark
	markBurst int
	finder    *timing.Finder // nil until a burst is missed
	pilots    *pbchPilots

	demod        *ofdm.Demodulator
	delays       *fft.Plan
	heard, known ssb.Grid
	work         [delayBins]complex64
}

// New starts to track a candidate, with a crystal that is said to have a drift.
func New(r *ring.Ring, c search.Candidate, statedDrift float64) *Tracker {
	t := &Tracker{
		PCI: c.PCI, SCS: c.SCS, view: ring.View{Ring: r, Mirrored: c.Mirrored, Own: new(cellid.ID)},
		frame: -framesPerBurst, period: longestPeriod,
		demod: ofdm.New(r.RateHz, c.SCS, ssb.Subcarriers), delays: fft.New(delayBins),
	}
	t.clock = timing.NewClock(r.RateHz, search.BurstSeconds, c.Start, c.Drift)
	t.carrier = newCarrier(r.CentreHz, statedDrift, c, t.clock.DriftEstimate())
	*t.view.Own = t.ID()
	t.reader.init(c.PCI)
	sss := ssb.SSS(c.PCI)
	copy(t.known[ssb.PSSSymbol][ssb.SyncFirst:], ssb.PSS(ssb.Sector(c.PCI))[:])
	copy(t.known[ssb.SSSSymbol][ssb.SyncFirst:], sss[:])
	return t
}

// BurstStart returns the sample at which the latest burst starts.
func (t *Tracker) BurstStart() float64 { return t.clock.Start }

// NextBurst returns the sample at which the next burst ends.
func (t *Tracker) NextBurst() float64 {
	return t.clock.Sample(search.BurstSeconds + ssb.Symbols*t.SCS.SymbolSeconds())
}

// Ready reports whether the ring holds what Step needs. last says that no more will come.
func (t *Tracker) Ready(last bool) bool {
	end := t.NextBurst()
	if t.Locked && t.surveyDue() && !last {
		end += t.view.RateHz * phy.FrameSeconds / 2
	}
	return end <= float64(t.view.End())
}

// Step looks at the next burst.
func (t *Tracker) Step() {
	t.clock.Advance()
	t.carrier.advance()
	t.frame += framesPerBurst
	t.Payload = t.Payload.WithSFN((t.Payload.SFN() + framesPerBurst) % phy.FramesPerCycle)
	if t.Locked && t.surveyDue() {
		t.surveyBeams()
	}
	t.bursts++
	t.missed++
	height := t.measure()
	if height <= heardHeight && t.findJump() {
		height = t.measure()
	}
	*t.view.Own = t.ID()
	if height > heardHeight || !t.Locked && height > faintHeight {
		if t.heardBursts > 0 && height > heardHeight {
			t.period = min(t.period, t.missed)
		}
		t.heardBursts++
		t.missed = 0
	}
	t.mark.PeriodSeconds = float64(t.period) * search.BurstSeconds
}

// Doubtful reports whether the cell may have moved in time, or gone.
func (t *Tracker) Doubtful() bool { return t.missed > t.period || t.reader.failures >= maxFailures }

// SilentSeconds returns the time since a burst was heard.
func (t *Tracker) SilentSeconds() float64 { return float64(t.missed) * search.BurstSeconds }

// HeardBursts returns the number of bursts that were heard.
func (t *Tracker) HeardBursts() int { return t.heardBursts }

// Hopeless reports whether a tracker without a MIB should be given up.
func (t *Tracker) Hopeless() bool {
	const patience = 150 // bursts: 3 s, or nine rounds of PBCH combining
	return !t.Locked && (t.missed > longestPeriod+2 || t.bursts > patience)
}

// SNR returns the energy of an SSS resource element over the noise in a subcarrier.
func (t *Tracker) SNR() float64 { return min(max(t.signal/max(t.noise, 1e-30), 1e-3), 1e4) }

// View returns the samples as this cell needs them.
func (t *Tracker) View() ring.View { return t.view }

// Place returns where the SSB is in the stream.
func (t *Tracker) Place() search.Hypothesis {
	return search.Hypothesis{SCS: t.SCS, OffsetHz: t.carrier.offsetHz, Drift: t.clock.Drift}
}

// Point returns the raster point that the SSB is on, if any.
func (t *Tracker) Point() (phy.RasterPoint, bool) { return t.carrier.point, t.carrier.onRaster }

// ID names the cell, as far as its SSB does.
func (t *Tracker) ID() cellid.ID {
	return cellid.ID{RAT: cellid.NR, PCI: int(t.PCI), Hz: int64(t.SSBHz())}
}

// SSBHz returns the nominal frequency, or off the raster the one measured.
func (t *Tracker) SSBHz() float64 { return t.carrier.nominalHz }

// Drift returns the crystal's error.
func (t *Tracker) Drift() float64 {
	if t.carrier.onRaster {
		return t.carrier.drift()
	}
	const reportedSigma = 0.2e-6 // a figure that is less sure would only mislead
	if drift := t.clock.DriftEstimate(); drift.Variance < reportedSigma*reportedSigma {
		return drift.Value
	}
	return 0
}

// PhaseKnown reports whether the symbols' phases follow from the nominal
// frequency. If not, only the step between symbols with the usual prefix is known.
func (t *Tracker) PhaseKnown() bool { return t.carrier.phaseKnown }

// Frame returns the tracker's own number for the frame of the latest burst.
func (t *Tracker) Frame() int64 { return t.frame }

// Symbols returns the symbols of a slot in which the cell sends the SSBs with
// these indexes, symbol 0 lowest.
func (t *Tracker) Symbols(pattern phy.SSBPattern, scs phy.SCS, slot int64, indexes []int, periodMs int) (set uint16) {
	perHalfFrame := int64(scs.SlotsPerFrame() / 2)
	heard := 2 * (t.frame - int64(t.missed)*framesPerBurst)
	if t.Payload.SecondHalf {
		heard++
	}
	inHalfFrame := (slot%perHalfFrame + perHalfFrame) % perHalfFrame
	if ((slot-inHalfFrame)/perHalfFrame-heard)%int64(max(periodMs/5, 1)) != 0 {
		return 0
	}
	for _, index := range indexes {
		first := pattern.FirstSymbol(index)
		for symbol := first * int(scs) / int(t.SCS); index < t.MaxSSBs && symbol*int(t.SCS) < (first+ssb.Symbols)*int(scs); symbol++ {
			if symbol/phy.SymbolsPerSlot == int(inHalfFrame) {
				set |= 1 << (symbol % phy.SymbolsPerSlot)
			}
		}
	}
	return set
}

// SFN returns the system frame number of one of the tracker's frames.
func (t *Tracker) SFN(frame int64) int {
	return (t.Payload.SFN() + int(frame-t.frame)) & (phy.FramesPerCycle - 1)
}

// secondsInFrame returns the time from the start of its frame to an SSB.
func (t *Tracker) secondsInFrame(pattern phy.SSBPattern, index int) float64 {
	seconds := t.SCS.UsefulStart(pattern.FirstSymbol(index))
	if t.Payload.SecondHalf {
		seconds += phy.FrameSeconds / 2
	}
	return seconds
}

// Slot places a slot in the stream.
type Slot struct {
	// Start is the slot's first sample, with its fraction.
	Start    float64
	scs      phy.SCS
	rateHz   float64
	ssbHz    float64
	localHz  float64
	stretch  float64
	Duration float64 // in samples
}

// Slot places a slot of a spacing, counted from the start of the tracker's frame 0.
func (t *Tracker) Slot(pattern phy.SSBPattern, scs phy.SCS, slot int64) Slot {
	fromFrame := float64(slot-t.frame*int64(scs.SlotsPerFrame())) * scs.SlotSeconds()
	rate := t.view.RateHz * (1 + t.clock.Drift)
	return Slot{
		Start: t.clock.Sample(fromFrame - t.secondsInFrame(pattern, t.Index)), Duration: scs.SlotSeconds() * rate,
		scs: scs, rateHz: rate, ssbHz: t.carrier.offsetHz, localHz: t.carrier.localHz, stretch: 1 / (1 + t.clock.Drift),
	}
}

// Symbol places the subcarriers of a symbol that start fromSSBHz above the SSB's centre.
func (s Slot) Symbol(symbol int, fromSSBHz float64) ofdm.Symbol {
	seconds := s.scs.UsefulStart(symbol)
	return ofdm.Symbol{Start: s.Start + seconds*s.rateHz, FirstHz: s.ssbHz + fromSSBHz*s.stretch, Turns: s.localHz * seconds}
}

// SameTiming reports whether two locked trackers put the same frame in the same place.
func (t *Tracker) SameTiming(other *Tracker) bool {
	start := func(of *Tracker, frame int64) float64 {
		return of.Slot(of.Patterns[0], phy.SCS15, frame*int64(phy.SCS15.SlotsPerFrame())).Start
	}
	mine := start(t, t.frame)
	frame := other.frame + int64(math.Round((mine-start(other, other.frame))/(phy.FrameSeconds*t.view.RateHz)))
	return other.SFN(frame) == t.SFN(t.frame) && math.Abs(start(other, frame)-mine) < t.SCS.PrefixSeconds()*t.view.RateHz/2
}
