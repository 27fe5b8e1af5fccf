// Package track follows one LTE cell by its reference signals: its timing, its
// frequency and its MIB. It tells the other channels where their symbols lie.
package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/search"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
)

const (
	// A step looks at subframes from this many before the start of a frame to as many after it.
	reach = frame.SubframesPerFrame / 2
	// pastFrames is how far back from the lock the clock still places subframes well.
	pastFrames = 8
)

// A Tracker takes one step for each frame.
type Tracker struct {
	// Config has the PCI, the duplex mode and the prefix from the start, and the rest once Locked.
	frame.Config
	// Locked is set once the MIB is decoded and the carrier's centre is told from its neighbours.
	Locked bool

	view    ring.View
	clock   timing.Clock // its period is the frame
	carrier carrier
	pilots  pilots
	reader  pbchReader
	meter   snrMeter
	demod   *ofdm.Demodulator
	row     [maxPRBs*phy.SubcarriersPerRB + 1]complex64

	tdd   frame.TDDConfig
	mbsfn uint16
	band  int

	// frame numbers the latest frame. It counts from the first one, whatever the SFN.
	frame, lockFrame    int64
	heardFrames, missed int
	// height is the recent height of the reference signals in a step, and perSubframe what one subframe adds to it.
	height, perSubframe float64

	mark   timing.Mark
	sought subframePilots
}

// New starts to track a candidate, with a crystal that is said to have a drift.
func New(r *ring.Ring, c search.Candidate, statedDrift float64) *Tracker {
	t := &Tracker{
		Config: c.Config, view: ring.View{Ring: r, Mirrored: c.Mirrored, Own: new(cellid.ID)}, frame: -1,
		clock:  timing.NewClock(r.RateHz, phy.FrameSeconds, c.Start, c.Drift),
		height: heardHeight,
	}
	t.demod = ofdm.New(r.RateHz, phy.SCS15, len(t.row))
	t.carrier = newCarrier(r.Tuning, c, statedDrift)
	t.carrier.resolve(c.Drift)
	*t.view.Own = t.ID()
	t.pilots.init(t.Config, chunkPRBs)
	t.perSubframe = c.PilotSNR * float64(t.pilots.perSubframe())
	t.reader.init(t.Config)
	t.meter.init(t.PCI)
	return t
}

// SetTDD tells which subframes of a TDD cell are downlink. Until then only 0 and 5 are read.
func (t *Tracker) SetTDD(c frame.TDDConfig) { t.tdd = c }

// SetMBSFN tells which subframes are MBSFN in some frames, subframe 0 lowest. They lack most reference signals.
func (t *Tracker) SetMBSFN(subframes uint16) { t.mbsfn = subframes }

// SetBand tells which band SIB1 names, since bands overlap.
func (t *Tracker) SetBand(number int) { t.band = number }

// NextStep returns the sample after the last one that the next Step may read.
func (t *Tracker) NextStep() float64 {
	return t.clock.Sample(phy.FrameSeconds + reach*frame.SubframeSeconds)
}

// Ready reports whether the ring holds what Step needs. last says that no more will come.
func (t *Tracker) Ready(last bool) bool {
	end := t.NextStep()
	if last {
		end = t.clock.Sample(phy.FrameSeconds + t.UsefulStart(t.SymbolsPerSlot()+frame.PBCHSymbols))
	}
	return end <= float64(t.view.End()) || last && t.reader.decoded && !t.Locked
}

// Step looks at the next frame.
func (t *Tracker) Step() {
	ending := t.NextStep() > float64(t.view.End())
	t.clock.Advance()
	t.frame++
	// The reference signals also match a third of a symbol off, where only the PBCH shows the mistake.
	suspect := t.clock.Shaky() || t.reader.failures > 0
	if suspect {
		t.findJump()
	}
	t.readSubframes()
	heard, collapsed := t.measure()
	if collapsed && !suspect && t.findJump() {
		t.readSubframes()
		heard, _ = t.measure()
	}
	if t.missed++; heard {
		t.missed = 0
		t.heardFrames++
	}
	t.readPBCH()
	t.meter.settle(heard && t.reader.failures == 0 && (!t.clock.Shaky() || t.mark.Sample == t.clock.Start))
	certain := t.carrier.resolve(t.clock.DriftEstimate())
	*t.view.Own = t.ID()
	// One early drop can make a crystal look very poor, so that takes a few frames to believe.
	const oddFrames = 4
	certain = certain && (t.frame >= oddFrames || math.Abs(t.clock.Drift-t.carrier.statedDrift) < oddDrift)
	// Where each frame jumps, waiting tells no more of the drift.
	if t.reader.decoded && !t.Locked && (certain || ending || t.mark.Jumps > 1 || t.frame >= t.reader.decodedFrame+pastFrames) {
		t.Locked, t.lockFrame = true, t.frame
	}
	if t.Locked && t.carrier.onRaster && (t.frame == t.lockFrame || t.clock.Shaky()) {
		t.clock.Drift = t.carrier.drift() // far finer than a few frames' timing
	}
}

// Doubtful reports whether the cell may have moved in time, or gone.
func (t *Tracker) Doubtful() bool {
	frames := 2
	if t.clock.Shaky() {
		frames = 4 // drops often cut through two in a row
	}
	return t.missed >= frames || t.reader.failures >= frames
}

// SilentSeconds returns the time since the cell was heard.
func (t *Tracker) SilentSeconds() float64 { return float64(t.missed) * phy.FrameSeconds }

// HeardFrames returns the number of frames in which the cell was heard.
func (t *Tracker) HeardFrames() int { return t.heardFrames }

// Hopeless reports whether a tracker without a MIB should be given up.
func (t *Tracker) Hopeless() bool {
	const silence, patience = 16, 200 // frames
	return !t.reader.decoded && (t.missed > silence || t.frame > patience)
}

// SNR returns the energy of an SSS resource element over the noise in a subcarrier.
func (t *Tracker) SNR() float64 { return t.meter.snr() }

// View returns the samples as this cell needs them.
func (t *Tracker) View() ring.View { return t.view }

// OffsetHz returns where the carrier's centre is, from the stream's.
func (t *Tracker) OffsetHz() float64 { return t.carrier.offsetHz }

// Place returns where the carrier is in the stream.
func (t *Tracker) Place() search.Hypothesis {
	return search.Hypothesis{OffsetHz: t.carrier.offsetHz, Drift: t.clock.Drift}
}

// CentreHz returns the carrier's nominal centre. If the stream's is unknown, it is the offset from that.
func (t *Tracker) CentreHz() float64 { return t.carrier.nominalHz }

// ID names the cell by its PCI and its CentreHz.
func (t *Tracker) ID() cellid.ID {
	return cellid.ID{RAT: cellid.LTE, PCI: int(t.PCI), Hz: int64(t.CentreHz())}
}

// OnRaster reports whether one crystal's error explains both the carrier's frequency and its timing.
func (t *Tracker) OnRaster() bool { return t.carrier.onRaster }

// Drift returns the crystal's error, or 0 while that is unknown.
func (t *Tracker) Drift() float64 {
	if t.carrier.onRaster {
		return t.carrier.drift()
	}
	if drift := t.clock.DriftEstimate(); drift.Variance < 0.2e-6*0.2e-6 || drift.Value*drift.Value > 25*drift.Variance {
		return drift.Value
	}
	return 0
}

// Band returns the band that SIB1 names if that holds the carrier, and else the
// commonest one that does, with the cell's duplex mode. It is 0 if there is none.
func (t *Tracker) Band() int {
	if b, ok := band.ByNumber(t.band); ok && b.Holds(t.CentreHz()) {
		return b.Number
	}
	for _, b := range band.At(t.CentreHz()) {
		if b.TDD == t.TDD {
			return b.Number
		}
	}
	return 0
}

// EARFCN returns the carrier's channel number in its Band, or 0 if it has no band.
func (t *Tracker) EARFCN() int {
	b, _ := band.ByNumber(t.Band())
	earfcn, _ := b.EARFCN(t.CentreHz())
	return earfcn
}

// Frame returns the tracker's own number for the latest frame.
func (t *Tracker) Frame() int64 { return t.frame }

// SFN returns the system frame number of one of the tracker's frames.
func (t *Tracker) SFN(frame int64) int {
	return int((int64(t.reader.sfn) + frame - t.reader.decodedFrame) & (phy.FramesPerCycle - 1))
}

// MIB returns that of the latest frame, decoded or foreseen.
func (t *Tracker) MIB() [3]byte { return t.reader.payload.WithSFN(t.SFN(t.frame)).Bytes() }

// SameTiming reports whether two locked trackers put the same frame, with the same MIB, in the same place.
func (t *Tracker) SameTiming(other *Tracker) bool {
	frames := math.Round((t.clock.Start - other.clock.Start) / (phy.FrameSeconds * t.view.RateHz))
	sfn := other.SFN(other.frame + int64(frames))
	return sfn == t.SFN(t.frame) && other.Config == t.Config && other.reader.payload.WithSFN(sfn).Bytes() == t.MIB() &&
		math.Abs(other.clock.Sample(frames*phy.FrameSeconds)-t.clock.Start) < phy.SCS15.PrefixSeconds()*t.view.RateHz/2
}
