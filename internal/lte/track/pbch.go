package track

import (
	"cmp"
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/pbch"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	centralBins = frame.CentralSubcarriers / channel.BinWidth
	// checkEnergy is the PBCH's energy over noise, summed over its elements and some
	// frames, at which it must decode: 5 dB above where it mostly does.
	checkEnergy = 200
)

// A pbchReader finds the MIB, and then keeps checking that the frames are numbered as it foresees.
type pbchReader struct {
	// decoded is set once payload is known, and sfn is that of the tracker's decodedFrame.
	decoded      bool
	payload      pbch.Payload
	sfn          int
	decodedFrame int64

	acquirer  *pbch.Acquirer
	checker   *pbch.Checker
	cellPorts int
	energy    float64     // that the checker holds
	first     timing.Mark // of the first frame that it holds
	failures  int         // in a row

	elements  []frame.Element // among the central subcarriers
	heard     [frame.MaxSymbols][frame.CentralSubcarriers]complex64
	bins      [frame.MaxPorts][centralBins]channel.Bin
	estimator channel.Estimator
	received  [pbch.MaxElements]complex64
	channels  [frame.MaxPorts][pbch.MaxElements]complex64
	symbols   [pbch.MaxElements]complex64
}

func (r *pbchReader) init(c frame.Config) {
	c.PRBs = chunkPRBs
	r.elements, r.acquirer = pbch.Elements(c), pbch.NewAcquirer(c)
}

// ports returns how many ports' channels are needed.
func (r *pbchReader) ports() int { return cmp.Or(r.cellPorts, frame.MaxPorts) }

func (r *pbchReader) reset() { clear(r.bins[:r.ports()]) }

// addPilots takes in the reference signals among a symbol's central subcarriers.
func (r *pbchReader) addPilots(c frame.Config, central, sent []complex64, symbol int) {
	for port := range r.ports() {
		if offset, ok := c.CRSOffset(port, symbol); ok {
			for i, pilot := range sent {
				k := offset + i*frame.CRSSpacing
				r.bins[port][k/channel.BinWidth].Add(central[k], pilot)
			}
		}
	}
}

// estimate lines up the PBCH's elements with each port's channel, and returns the SNR of one.
// It scales the channels by the elements' power, so that a loud frame does not outweigh the rest.
func (r *pbchReader) estimate() (snr float64) {
	for i, at := range r.elements {
		r.received[i] = r.heard[at.Symbol][at.Subcarrier]
	}
	power := max(vec.Energy(r.received[:])/float32(len(r.elements)), 1e-30)
	var signal, noise float32
	for port := range r.ports() {
		var h [centralBins]complex64
		quality := r.estimator.Estimate(h[:], r.bins[port][:], channel.Groups{})
		signal, noise = signal+quality.Signal/float32(r.ports()), noise+quality.Noise/float32(r.ports())
		for i := range h {
			h[i] = channel.Scale(h[i], 1/power)
		}
		for i, at := range r.elements {
			r.channels[port][i] = h[at.Subcarrier/channel.BinWidth]
		}
	}
	// A neighbour's PBCH falls on this one, even where its reference signals do not.
	return float64(signal / max(noise, power-signal))
}

// softBits equalises the PBCH for a count of ports.
func (r *pbchReader) softBits(ports int) []float32 {
	channels := [...][]complex64{r.channels[0][:], r.channels[1][:], r.channels[2][:], r.channels[3][:]}
	symbols := r.symbols[:len(r.elements)]
	frame.Combine(symbols, r.received[:], channels[:ports])
	return vec.Floats(symbols)
}

// readPBCH takes in the latest frame's PBCH, to find the MIB or to see that nothing changed.
func (t *Tracker) readPBCH() {
	r := &t.reader
	if !r.decoded {
		r.estimate()
		r.acquirer.Add(r.softBits)
		t.acquire()
		return
	}
	if t.missed > 0 {
		return
	}
	energy := r.estimate() * float64(len(r.elements))
	if r.energy == 0 {
		r.first = t.markHere(energy)
	}
	r.energy += energy
	r.checker.Add(r.softBits(t.Ports), r.payload, t.SFN(t.frame))
	// After a failure more is asked, in case the PBCH is sent more weakly than the reference signals.
	enough := checkEnergy * float64(1+min(r.failures, 3))
	if t.clock.Shaky() {
		enough = checkEnergy / 3 // between two drops there may be no time for more than it mostly takes
	}
	if r.energy < enough {
		return
	}
	// A check also passes if only the last of its frames have other numbers, so it vouches for the first.
	if r.energy = 0; r.checker.Check() {
		r.failures, t.mark = 0, r.first
	} else {
		r.failures++
	}
}

func (t *Tracker) acquire() {
	r := &t.reader
	if t.missed > 0 {
		return
	}
	// Adding words up is dear, and the more are held, the less one more changes.
	found, ok := r.acquirer.Decode((t.frame+1)%(pbch.Frames*(1+t.frame/24)) == 0)
	if !ok {
		return
	}
	bytes := found.Payload.Bytes()
	mib, err := rrc.ParseMIB(bytes[:])
	if err != nil {
		return
	}
	t.PRBs, t.Ports, t.PHICH = mib.PRBs, found.Ports, frame.PHICH{Extended: mib.PHICHExtended, Sixths: mib.PHICHSixths}
	r.decoded, r.payload, r.sfn, r.decodedFrame, r.cellPorts = true, found.Payload, found.SFN, t.frame, found.Ports
	energy := r.estimate() * float64(len(r.elements))
	if t.mark = t.markHere(energy); energy > checkEnergy {
		t.startAfresh(energy / float64(len(r.elements)))
	}
	r.softBits(t.Ports) // for Constellation
	r.acquirer, r.checker = nil, pbch.NewChecker(t.Config)

	// The reference signals of the whole carrier serve from now on, as far as the stream holds it.
	inStream := int(t.view.RateHz / (phy.SubcarriersPerRB * frame.SpacingHz))
	t.pilots.init(t.Config, min(t.PRBs, inStream))
	t.perSubframe *= float64(t.pilots.prbs) / chunkPRBs
}

// Constellation returns the latest PBCH's equalised symbols, at unit power.
func (t *Tracker) Constellation() [][2]float32 {
	symbols := t.reader.symbols[:len(t.reader.elements)]
	scale := float32(math.Sqrt(float64(len(symbols)) / max(float64(vec.Energy(symbols)), 1e-30)))
	points := make([][2]float32, len(symbols))
	for i, x := range symbols {
		points[i] = [2]float32{real(x) * scale, imag(x) * scale}
	}
	return points
}
