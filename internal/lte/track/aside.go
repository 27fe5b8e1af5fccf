package track

import (
	"cmp"
	"math"
	"math/cmplx"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// An Aside reads subframes 0 and 5, which are downlink and have all their CRS in every cell.
	halfFrameSeconds = reach * frame.SubframeSeconds
	// asideHeight is that of a subframe's strongest path when the cell is heard. Noise reaches it once in 10,000.
	asideHeight = 14
	// After lostSteps without the cell, its frames are searched for anew.
	lostSteps = 4
)

// A Bearing is what a tracker knew of its cell when the radio was retuned.
type Bearing struct {
	frame.Config
	ID cellid.ID
	// ApparentHz is the carrier's centre as the radio's crystal measures it.
	ApparentHz, Drift  float64
	Mirrored, OnRaster bool
	SNR, Power         float64
	// Frames is the SFN at the tuning's last sample, with its fraction.
	Frames float64
}

// Bearing returns that of a locked tracker, at the ring's end.
func (t *Tracker) Bearing() Bearing {
	return Bearing{
		Config: t.Config, ID: t.ID(), ApparentHz: t.view.CentreHz + t.OffsetHz(), Drift: t.clock.Drift, Mirrored: t.view.Mirrored, OnRaster: t.OnRaster(),
		SNR: t.SNR(), Power: t.Power(), Frames: float64(t.SFN(t.frame)) + (float64(t.view.End())-t.clock.Start)/t.clock.RateHz()/phy.FrameSeconds,
	}
}

// InSight returns the range of the carrier's subcarriers that a tuning holds.
func (b Bearing) InSight(t radio.Tuning) (low, high int) {
	centre := (t.CentreHz-b.ApparentHz)/frame.SpacingHz + float64(b.Subcarriers())/2
	half := passbandHz(t)/2/frame.SpacingHz - 1
	low = min(max(int(math.Ceil(centre-half)), 0), b.Subcarriers())
	return low, min(max(int(centre+half), low), b.Subcarriers())
}

// IsCut reports whether a tuning is narrower than the carrier.
func (b Bearing) IsCut(t radio.Tuning) bool {
	return passbandHz(t) < float64(b.Subcarriers())*frame.SpacingHz
}

// IsAside reports whether a tuning is one for an Aside: it holds six PRBs or more, but not the central ones with room to spare.
func (b Bearing) IsAside(t radio.Tuning) bool {
	const spare = 4 // subcarriers
	low, high := b.InSight(t)
	central := low <= b.FirstCentral()-spare && high >= b.FirstCentral()+frame.CentralSubcarriers+spare
	return b.IsCut(t) && high-low >= frame.CentralSubcarriers && !central && t.RateHz <= fastestFindHz
}

func passbandHz(t radio.Tuning) float64 { return min(t.RateHz, cmp.Or(t.FilterHz, t.RateHz)) }

// An Aside follows a cell in a tuning that holds a part of its carrier, but not the centre. With no
// PSS or PBCH in sight it has only the CRS, which repeat each frame: so it cannot tell the SFN.
type Aside struct {
	Bearing
	// Locked is set once the frames have been found, and Jumps counts the times that they were found again.
	Locked bool
	Jumps  int

	view      ring.View
	low, high int // the subcarriers in sight
	clock     timing.Clock
	carrier   carrier
	finder    *frameFinder // nil while the timing is known
	// half numbers the latest half frame. The first that was found is 0.
	half, firstHalf int64
	steps           int // since the frames were last found
	missed          int
	heardSample     float64

	demod  *ofdm.Demodulator
	delays *fft.Plan
	row    []complex64
	sent   [2][frame.MaxSymbols][]complex64
	taps   [trackedPorts][2][]complex64 // by slot
}

// NewAside starts to look for a cell in the ring's present tuning.
func NewAside(r *ring.Ring, b Bearing) *Aside {
	a := &Aside{Bearing: b, view: ring.View{Ring: r, Mirrored: b.Mirrored, Own: new(b.ID)}, heardSample: float64(r.End())}
	a.low, a.high = b.InSight(r.Tuning)
	a.carrier = carrier{Tuning: r.Tuning, offsetHz: b.ApparentHz - r.CentreHz}
	a.row = make([]complex64, a.Bin(a.high-1)-a.Bin(a.low)+1)
	size := fft.NextSize(3 * len(a.row))
	a.demod, a.delays = ofdm.New(r.RateHz, phy.SCS15, len(a.row)), fft.New(size)
	for port := range a.taps {
		a.taps[port] = [2][]complex64{make([]complex64, size), make([]complex64, size)}
	}
	a.finder = newFrameFinder(a)
	return a
}

// pilots yields the CRS of a port that are in sight in a symbol of subframe 0 or 5: each one's subcarrier and value.
func (a *Aside) pilots(port, half, symbol int) func(yield func(int, complex64) bool) {
	return func(yield func(int, complex64) bool) {
		offset, sends := a.CRSOffset(port, symbol)
		if !sends {
			return
		}
		sent := &a.sent[half][symbol]
		if *sent == nil {
			*sent = make([]complex64, 2*a.PRBs)
			a.CRS(*sent, half*reach, symbol)
		}
		for i, value := range *sent {
			if k := offset + i*frame.CRSSpacing; k >= a.low && k < a.high && !yield(k, value) {
				return
			}
		}
	}
}

// Find looks for the frames while they are not known, and reports whether they are.
func (a *Aside) Find() bool {
	if a.finder == nil {
		return true
	}
	start, errorHz, found := a.finder.find(a)
	if !found {
		return false
	}
	if a.Locked {
		a.Jumps++
		a.firstHalf = 2 * (a.half/2 + int64(math.Ceil((start-a.clock.Start)/a.clock.RateHz()/phy.FrameSeconds)) + 1)
	}
	const driftSigma = 2e-6 // as far as a crystal's tuner and sampler may disagree
	a.clock = timing.NewClock(a.view.RateHz, halfFrameSeconds, start, timing.Estimate{Value: a.Drift, Variance: driftSigma * driftSigma})
	a.carrier.offsetHz += errorHz
	a.Locked, a.finder, a.half, a.steps, a.missed = true, nil, a.firstHalf-1, 0, 0
	a.Step()
	return true
}

// FirstSubframe returns the first since the frames were last found.
func (a *Aside) FirstSubframe() int64 { return a.firstHalf * reach }

// NextStep returns the sample after the last one that the next Step reads.
func (a *Aside) NextStep() float64 { return a.clock.Sample(halfFrameSeconds + frame.SubframeSeconds) }

// Step looks at the next half frame, and corrects the timing and the frequency.
func (a *Aside) Step() {
	a.clock.Advance()
	a.half++
	delay, height, turn := a.strongestPath(a.readPilots())
	if a.missed++; height < asideHeight {
		if a.missed >= lostSteps {
			a.Doubt()
		}
		return
	}
	a.missed, a.heardSample, a.steps = 0, a.clock.Start, a.steps+1
	const floorSeconds = 20e-9
	spread := 2 * math.Pi * float64(len(a.row)) * frame.SpacingHz / math.Sqrt(12) // the rms bandwidth, in radians
	a.clock.Correct(timing.Estimate{Value: delay, Variance: 1/(2*height*spread*spread) + floorSeconds*floorSeconds})
	weight := max(min(height/(2*wantedHeight), 0.3), 0.05, 1/float64(a.steps))
	k := &a.carrier
	k.turn, k.sample = math.Remainder(k.turnsAt(a.clock.Start), 1), a.clock.Start
	k.offsetHz += weight * turn / slotSeconds
}

// readPilots fills taps with the latest half frame's channel by delay, and returns the energy of one port's pilots.
func (a *Aside) readPilots() (energy float32) {
	s, ports := a.Subframe(a.half*reach), min(a.Ports, trackedPorts)
	for port := range ports {
		clear(a.taps[port][0])
		clear(a.taps[port][1])
	}
	for symbol := range a.Symbols() {
		if _, has := a.CRSOffset(0, symbol); !has {
			continue
		}
		place := s.Symbol(symbol, 0)
		place.FirstHz += a.OffsetHz(a.low)
		if a.demod.Demodulate(a.row, &a.view, place); a.view.Spike {
			a.demod.EraseSpike(a.row, place.FirstHz)
		}
		for port := range ports {
			for k, sent := range a.pilots(port, int(a.half&1), symbol) {
				bin := a.Bin(k) - a.Bin(a.low)
				a.taps[port][symbol/a.SymbolsPerSlot()][bin] = channel.MulConj(a.row[bin], sent)
			}
		}
	}
	for _, slots := range a.taps[:ports] {
		for _, taps := range slots {
			energy += vec.Energy(taps) / float32(ports)
			a.delays.Inverse(taps, taps)
		}
	}
	return energy
}

// strongestPath returns its delay, its height over noise, and the turns of its phase from one slot to the next.
func (a *Aside) strongestPath(energy float32) (delay, height, turn float64) {
	size, ports := len(a.taps[0][0]), a.taps[:min(a.Ports, trackedPorts)]
	heightAt := func(tap int) (sum float64) {
		for _, slots := range ports {
			sum += float64(channel.Power(slots[0][(tap+size)%size]+slots[1][(tap+size)%size]) / energy)
		}
		return sum
	}
	tapSeconds, best := 1/(float64(size)*frame.SpacingHz), 0
	widest := int(prefixBins * binSeconds / tapSeconds)
	for tap := -widest; tap <= widest; tap++ {
		if h := heightAt(tap); h > height {
			best, height = tap, h
		}
	}
	var product complex64
	for _, slots := range ports {
		product += channel.MulConj(slots[1][(best+size)%size], slots[0][(best+size)%size])
	}
	if before, after := heightAt(best-1), heightAt(best+1); before < height && after < height {
		delay = channel.Vertex(before, height, after)
	}
	return (float64(best) + delay) * tapSeconds, height, cmplx.Phase(complex128(product)) / (2 * math.Pi)
}

// Subframe places a subframe, counted from the start of the tracker's frame 0.
func (a *Aside) Subframe(n int64) Subframe {
	start, stretch := a.clock.Sample(float64(n-a.half*reach)*frame.SubframeSeconds), 1/(1+a.clock.Drift)
	return Subframe{
		Start: start, Duration: frame.SubframeSeconds * a.clock.RateHz(), extendedPrefix: a.ExtendedPrefix,
		offsetHz: a.carrier.offsetHz, stretch: stretch, turns: a.carrier.turnsAt(start), asideHz: -a.carrier.offsetHz,
	}
}

// Doubt has the frames searched for anew.
func (a *Aside) Doubt() { a.finder = newFrameFinder(a) }

// Lost reports whether the frames have yet to be found, or found again.
func (a *Aside) Lost() bool { return a.finder != nil }

// SilentSeconds returns the time since the cell was heard, or 0 if it was at the last look.
func (a *Aside) SilentSeconds() float64 {
	if a.missed == 0 && a.Locked {
		return 0
	}
	return (float64(a.view.End()) - a.heardSample) / a.view.RateHz
}

// View returns the samples as this cell needs them.
func (a *Aside) View() ring.View { return a.view }

// CentreOffsetHz returns where the carrier's centre is, from the stream's.
func (a *Aside) CentreOffsetHz() float64 { return a.carrier.offsetHz }

// Onward returns the Bearing at the ring's end, given the SFN of the tracker's frame 0.
func (a *Aside) Onward(firstSFN int) Bearing {
	b := a.Bearing
	b.ApparentHz, b.Drift = a.view.CentreHz+a.carrier.offsetHz, a.clock.Drift
	b.Frames = float64(firstSFN) + float64(a.half)/2 + (float64(a.view.End())-a.clock.Start)/a.clock.RateHz()/phy.FrameSeconds
	return b
}
