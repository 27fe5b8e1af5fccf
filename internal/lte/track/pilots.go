package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// A chunk is about 1 MHz, over which the strongest paths keep their phase.
	chunkPRBs   = 6
	chunkPilots = 2 * chunkPRBs
	// maxPRBs are tracked. More would add work, and nothing that the other channels need.
	maxPRBs = 48
	// trackedPorts are those whose reference signals come twice in a slot.
	trackedPorts = 2
	slots        = 4 * reach

	// Two symbols together have a pilot on every third subcarrier, which tells delays apart over 22 µs.
	combSpacing = frame.CRSSpacing / 2
	delayBins   = 512
	binSeconds  = 1 / (delayBins * combSpacing * frame.SpacingHz)
	// prefixBins is the delay, to either side, up to which a path is looked for: half the prefix.
	prefixBins = 54

	// The cell is heard in a step whose strongest path stands this far over noise. Noise does once in 20,000.
	heardHeight = 17
	// A weak cell is also heard while the average of its heights is above faintHeight. That of noise is under 4.
	faintHeight = 7
	// Below usableHeight a step is not let to steer the clock.
	usableHeight = 5
)

// pilots gathers one step's reference signals, each times the conjugate of what was sent.
type pilots struct {
	config frame.Config
	prbs   int
	ports  int
	// sequences holds what is sent in each subframe and symbol, once that is needed.
	sequences [frame.SubframesPerFrame][frame.MaxSymbols][]complex64
	delays    *fft.Plan

	subframes int
	energy    float32
	// comb holds each port's sums over time, by subcarrier.
	comb [trackedPorts][delayBins]complex64
	// bySlot holds each slot's sums over frequency, one for each port and chunk.
	bySlot  [slots * trackedPorts * maxPRBs / chunkPRBs]complex64
	profile [delayBins]float32
}

// init makes p gather the pilots of at most so many PRBs around the centre.
func (p *pilots) init(c frame.Config, prbs int) {
	*p = pilots{config: c, prbs: min(prbs, maxPRBs) / chunkPRBs * chunkPRBs, ports: trackedPorts, delays: fft.New(delayBins)}
	if c.Ports == 1 {
		p.ports = 1
	}
}

// perSubframe returns how many pilots a port sends in a subframe.
func (p *pilots) perSubframe() int { return 4 * 2 * p.prbs }

// perSlot returns how many of bySlot's sums a slot has.
func (p *pilots) perSlot() int { return p.ports * p.prbs / chunkPRBs }

func (p *pilots) sent(subframe, symbol int) []complex64 {
	sent := &p.sequences[subframe][symbol]
	if *sent == nil {
		*sent = make([]complex64, 2*p.prbs)
		p.config.CRS(*sent, subframe, symbol)
	}
	return *sent
}

func (p *pilots) reset() {
	p.subframes, p.energy = 0, 0
	clear(p.comb[:])
	clear(p.bySlot[:slots*p.perSlot()])
}

// add takes in the subcarriers of a symbol, in one of the step's slots.
func (p *pilots) add(row []complex64, slot, subframe, symbol int) {
	var buffer [2 * maxPRBs]complex64
	sent := p.sent(subframe, symbol)
	matched, sums := buffer[:len(sent)], p.bySlot[slot*p.perSlot():]
	for port := range p.ports {
		offset, _ := p.config.CRSOffset(port, symbol)
		for i := range matched {
			matched[i] = row[offset+i*frame.CRSSpacing]
		}
		vec.MulConj(matched, matched, sent)
		p.energy += vec.Energy(matched)
		comb := p.comb[port][offset/combSpacing:]
		for first := 0; first < len(matched); first += chunkPilots {
			var sum complex64
			for i, x := range matched[first:][:chunkPilots] {
				comb[2*(first+i)] += x
				sum += x
			}
			sums[0] += sum
			sums = sums[1:]
		}
	}
}

// strongestPath returns the delay in bins and the height of the strongest path within reach.
func (p *pilots) strongestPath(reach int) (bins, height float64) {
	at := func(bin int) float64 { return float64(p.profile[bin&(delayBins-1)]) }
	best := 0
	for bin := -reach; bin <= reach; bin++ {
		if at(bin) > at(best) {
			best = bin
		}
	}
	return float64(best) + channel.Vertex(at(best-1), at(best), at(best+1)), at(best)
}

// measure corrects clock and carrier by the step's pilots, and reports whether the cell was heard.
// collapsed is set if they had under a third of their usual height.
func (t *Tracker) measure() (heard, collapsed bool) {
	p := &t.pilots
	if !(p.energy > 1e-30 && p.energy < math.MaxFloat32) {
		return false, true
	}
	scale := float32(p.ports) / p.energy
	clear(p.profile[:])
	for port := range p.ports {
		p.delays.Inverse(p.comb[port][:], p.comb[port][:])
		vec.AddPower(p.profile[:], p.comb[port][:], scale)
	}
	expected := min(2+int(3*t.clock.Sigma()/binSeconds), 3*prefixBins)
	bins, height := p.strongestPath(max(prefixBins, expected))
	if height < heardHeight {
		bins, height = p.strongestPath(expected)
	}
	// Once a strong cell has gone, noise must neither steer it nor pass for it.
	strong := t.perSubframe*float64(p.subframes) > 4*heardHeight
	t.height += (min(height, heardHeight) - t.height) / 5
	if heard = height > heardHeight || !strong && t.height > faintHeight; !heard && strong {
		t.height = 0
	}
	snr := max(height-float64(p.ports), 0)
	collapsed = !heard || 3*snr < t.perSubframe*float64(p.subframes)
	t.perSubframe += (snr/float64(p.subframes) - t.perSubframe) / 8
	if !heard {
		return false, true
	}
	if height > usableHeight {
		const floorSeconds = 4e-9
		subcarriers := frame.Config{PRBs: p.prbs}.Subcarriers()
		spread := 2 * math.Pi * float64(subcarriers) * frame.SpacingHz / math.Sqrt(12) // the rms bandwidth, in radians
		t.clock.Correct(timing.Estimate{Value: bins * binSeconds, Variance: 1/(2*snr*spread*spread) + floorSeconds*floorSeconds})
	}
	usualHeight := t.perSubframe * float64(p.subframes)
	if t.clock.Shaky() {
		usualHeight = 0 // a drop of a few samples turns the phase between two slots, so one step counts for little
	}
	t.carrier.correct(p.bySlot[:slots*p.perSlot()], scale, usualHeight, t.clock.Sample(reach*frame.SubframeSeconds))
	return true, collapsed
}
