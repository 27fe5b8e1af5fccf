package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/ofdm"
)

// A Subframe places a subframe in the stream.
type Subframe struct {
	// Start is its first sample, with the fraction, and Duration its length in samples.
	Start, Duration float64

	extendedPrefix bool
	offsetHz       float64
	stretch        float64 // of frequencies, by the sample clock
	turns          float64 // the carrier's phase at Start
	// asideHz is the place in the carrier, from its centre, at which a run of subcarriers
	// is exact. A wrong sample clock moves the others, so it is amid those that are in sight.
	asideHz float64
}

// Subframe places a subframe, counted from the start of the tracker's frame 0.
func (t *Tracker) Subframe(n int64) Subframe {
	start := t.clock.Sample(float64(n-t.frame*frame.SubframesPerFrame) * frame.SubframeSeconds)
	return Subframe{
		Start: start, Duration: frame.SubframeSeconds * t.view.RateHz * (1 + t.clock.Drift), extendedPrefix: t.ExtendedPrefix,
		offsetHz: t.carrier.offsetHz, stretch: 1 / (1 + t.clock.Drift), turns: t.carrier.turnsAt(start),
	}
}

// Symbol places the bins of a symbol that start fromCentreHz above the carrier's
// centre. The channel's phase in them follows on from symbol to symbol, and from step to step.
func (s Subframe) Symbol(symbol int, fromCentreHz float64) ofdm.Symbol {
	seconds := frame.Config{ExtendedPrefix: s.extendedPrefix}.UsefulStart(symbol)
	return ofdm.Symbol{
		Start:   s.Start + seconds/frame.SubframeSeconds*s.Duration,
		FirstHz: s.offsetHz + fromCentreHz*s.stretch + s.asideHz*(s.stretch-1),
		Turns:   -s.turns - s.offsetHz*seconds/s.stretch,
	}
}

// FirstSubframe returns the earliest subframe that a locked tracker can place, and that the ring still holds.
func (t *Tracker) FirstSubframe() int64 {
	const slack = 1e-3 // of a subframe: less than half the first prefix
	zero := t.Subframe(0)
	held := int64(math.Ceil((float64(t.view.Start())-zero.Start)/zero.Duration - slack))
	return max(held, (t.lockFrame-pastFrames)*frame.SubframesPerFrame)
}

// read demodulates the subcarriers of so many PRBs around the carrier's centre.
func (t *Tracker) read(s Subframe, symbol, prbs int) []complex64 {
	subcarriers := frame.Config{PRBs: prbs}.Subcarriers()
	row, place := t.row[:subcarriers+1], s.Symbol(symbol, -float64(subcarriers/2)*frame.SpacingHz)
	t.demod.Demodulate(row, &t.view, place)
	if t.view.Spike {
		t.demod.EraseSpike(row, place.FirstHz)
	}
	return frame.DropCentre(row)
}

const (
	// wantedHeight is that of a step's reference signals, for which further subframes are read.
	// It tells the frequency to a few hertz, and leaves room for a fade.
	wantedHeight = 200
	// pbchHeight is that of those that serve the PBCH. More would cost more by fading than it gains.
	pbchHeight = 30
)

// readSubframes reads subframe 0 of the latest frame, and as many around it as the
// cell's strength asks for. It leaves out those that may lack reference signals.
func (t *Tracker) readSubframes() {
	t.pilots.reset()
	t.reader.reset()
	centralShare := float64(chunkPRBs) / float64(t.pilots.prbs)
	for i := range frame.SubframesPerFrame {
		n := i / 2 // 0, -1, 1, -2 and so on
		if i%2 == 1 {
			n = -n - 1
		}
		inFrame := (n + frame.SubframesPerFrame) % frame.SubframesPerFrame
		height := float64(t.pilots.subframes) * t.perSubframe
		if height >= wantedHeight || t.clock.Shaky() && height > heardHeight { // the others may lie beyond a drop
			return
		}
		if t.Kind(t.tdd, inFrame) == frame.Downlink && (n == 0 || t.mbsfn>>inFrame&1 == 0) {
			t.readSubframe(n, inFrame, height*centralShare < pbchHeight)
		}
	}
}

func (t *Tracker) readSubframe(n, inFrame int, servesPBCH bool) {
	s := t.Subframe(t.frame*frame.SubframesPerFrame + int64(n))
	if n != 0 && (s.Start < float64(t.view.Start()) || s.Start+s.Duration > float64(t.view.End())) {
		return
	}
	t.view.Prefetch(int64(s.Start), int64(s.Start+s.Duration)+1)
	t.pilots.subframes++
	perSlot := t.SymbolsPerSlot()
	for symbol := range t.Symbols() {
		_, tracked := t.CRSOffset(0, symbol)
		_, later := t.CRSOffset(2, symbol)
		inPBCH := n == 0 && symbol >= perSlot && symbol < perSlot+frame.PBCHSymbols
		var central []complex64
		switch {
		case tracked:
			row := t.read(s, symbol, t.pilots.prbs)
			t.pilots.add(row, 2*(n+reach)+symbol/perSlot, inFrame, symbol)
			central = middle(row, frame.CentralSubcarriers)
		case inPBCH || later && servesPBCH && t.reader.ports() > 2:
			central = t.read(s, symbol, chunkPRBs)
		case n == 0 && symbol == t.SSS().Symbol && t.meter.due(t.frame):
			t.meter.hold(t.read(s, symbol, chunkPRBs))
			continue
		default:
			continue
		}
		if inPBCH {
			copy(t.reader.heard[symbol][:], central)
		}
		if servesPBCH && (tracked || later) {
			t.reader.addPilots(t.Config, central, middle(t.pilots.sent(inFrame, symbol), chunkPilots), symbol)
		}
	}
}

// middle returns n elements around the middle of a row.
func middle(row []complex64, n int) []complex64 { return row[(len(row)-n)/2:][:n] }
