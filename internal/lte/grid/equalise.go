package grid

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// runLength is the elements whose power is judged together. Noise gives that a deviation of a seventh.
	runLength = 48
	// A run counts as disturbed at loudRun times the usual power, and an element in it at loudElement times.
	loudRun, loudElement = 1.6, 8
)

type equaliser struct {
	channels       [frame.MaxPorts][]complex64
	powers, sorted []float32
}

// Equalise fills dst with a channel's QPSK symbols by the latest Estimate. The two parts of
// each are log-likelihood ratios. It returns the information that they can carry, in bits.
func (g *Grid) Equalise(dst []complex64, elements []frame.Element) (informationBits float64) {
	dst = dst[:len(elements)]
	for i, e := range elements {
		if g.ready>>e.Symbol&1 == 0 {
			g.Row(int(e.Symbol))
		}
		dst[i] = g.rows[e.Symbol][e.Subcarrier]
	}
	g.quieten(dst)
	var energy float64
	for i := range g.ports {
		g.channels[i] = g.ports[i].gather(g.channels[i], elements)
		energy += float64(vec.Energy(g.channels[i]))
	}
	frame.Combine(dst, dst, g.channels[:len(g.ports)])
	n := float64(max(len(dst), 1))
	snr := energy / (n * float64(len(g.ports)) * float64(g.softScale) * float64(g.softScale) * float64(g.Noise))
	if !(snr > 0) {
		return 0
	}
	return n * min(math.Log2(1+snr), 2)
}

// gather returns the port's channel in each element, in dst's memory.
func (p *port) gather(dst []complex64, elements []frame.Element) []complex64 {
	dst = vec.Resized(dst, len(elements))
	mean := p.mean
	for i, e := range elements {
		dst[i] = mean[e.Subcarrier]
	}
	if p.moving {
		for i, e := range elements {
			dst[i] += channel.Scale(p.slope[e.Subcarrier], float32(e.Symbol)-p.middle)
		}
	}
	return dst
}

// quieten weighs down interference that the pilots do not show: a spur, a click, or a
// neighbour's signal on some of the elements. It shows as more power than the rest have.
func (g *Grid) quieten(received []complex64) {
	e := &g.equaliser
	e.powers = e.powers[:0]
	for run := range slices.Chunk(received, runLength) {
		e.powers = append(e.powers, vec.Energy(run)/float32(len(run)))
	}
	usual := g.Signal + g.Noise
	if _, peak := vec.Max(e.powers); peak <= loudRun*usual {
		return
	}
	// A cell may send a channel more strongly than its CRS.
	e.sorted = append(e.sorted[:0], e.powers...)
	slices.Sort(e.sorted)
	usual = max(usual, e.sorted[len(e.sorted)/3])
	for i, power := range e.powers {
		if power > loudRun*usual {
			quietenRun(received[i*runLength:min((i+1)*runLength, len(received))], usual)
		}
	}
}

func quietenRun(run []complex64, usual float32) {
	var energy, kept float32
	for i, x := range run {
		if power := channel.Power(x); power > loudElement*usual {
			run[i] = 0
		} else {
			energy, kept = energy+power, kept+1
		}
	}
	// What is left of a run that lost many elements is disturbed too.
	lost := float32(len(run)) - kept
	if weight := loudRun * usual * float32(len(run)) / (energy + lost*loudElement*usual); weight < 1 {
		for i, x := range run {
			run[i] = channel.Scale(x, weight*weight)
		}
	}
}
