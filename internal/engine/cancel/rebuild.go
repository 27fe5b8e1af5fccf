package cancel

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// maxModems bounds the transforms that are kept. A cell needs two or three.
	maxModems = 8
	maxPorts  = 4
	// leastGainSigmas is how far a Scaled part must stand out of the noise to count as sent.
	leastGainSigmas = 3
)

// A Rebuilder turns one cell's pieces into waves, and keeps the latest. Its zero value is ready.
type Rebuilder struct {
	pieces []Piece
	store  store
	own    ring.View
	modems map[shape]*modem

	known     Known
	estimator estimator
	responses [maxPorts]response
	heard     [maxSymbols][]complex64
	isHeard   [maxSymbols]bool
	times     []float32 // of the symbols, from the pilots' middle
	arrivals  []arrival
	work      int // symbols that were demodulated or modulated
}

type shape struct {
	scs  phy.SCS
	bins int
}

type modem struct {
	*ofdm.Demodulator
	*modulator
}

// An arrival is an element as it arrived, from all the ports together.
type arrival struct {
	symbol uint8
	bin    uint16
	value  complex64
}

// takeOff subtracts a source's pieces from some samples, and returns how many symbols it had to transform.
// own is the signal as the source itself reads it.
func (r *Rebuilder) takeOff(samples []complex64, from int64, source Source, own ring.View, onlySync bool) int {
	r.own, r.work = own, 0
	first, end := max(from, own.Start()), min(from+int64(len(samples)), own.End())
	if first >= end {
		return 0
	}
	r.pieces = source.AppendPieces(r.pieces[:0], float64(first), float64(end), onlySync)
	for _, piece := range r.pieces {
		b := r.store.find(piece, own.End())
		if b == nil {
			b = r.store.add(piece)
			r.known.Reset(0, 0, 0)
			source.Describe(piece, &r.known)
			r.rebuild(b)
		}
		for i := range b.symbols {
			w := &b.waves[i]
			low, high := max(w.from, first), min(w.to, end)
			if low >= high || w.bins == nil {
				continue
			}
			if !w.modulated {
				b.modem.modulate(w)
				r.work++
			}
			vec.AddScaled(samples[low-from:high-from], w.samples[low-w.from:], -1)
		}
	}
	return r.work
}

func (r *Rebuilder) modemFor(s shape) *modem {
	if r.modems[s] == nil {
		if r.modems == nil || len(r.modems) == maxModems {
			r.modems = map[shape]*modem{}
		}
		r.modems[s] = &modem{ofdm.New(r.own.RateHz, s.scs, s.bins), newModulator(r.own.RateHz, s.scs, s.bins)}
	}
	return r.modems[s]
}

// rebuild estimates the channel of r.known, and fills in the bins of b's waves.
func (r *Rebuilder) rebuild(b *rebuilt) {
	k := &r.known
	if len(k.elements) == 0 {
		return
	}
	b.modem, r.isHeard = r.modemFor(shape{k.scs, k.bins}), [maxSymbols]bool{}
	r.hear(b, k.part(0))
	noise, delay, found := r.estimate()
	if !found {
		return
	}
	b.symbols = len(k.symbols)
	for i, s := range k.symbols {
		b.waves[i].place(s, delay, b.modem.modulator)
	}
	for i, p := range k.parts {
		r.hear(b, k.part(i))
		r.arrive(k.part(i))
		if gain := r.gain(p.role, noise); gain > 0 {
			r.addArrivals(b, gain)
		}
	}
}

func (r *Rebuilder) addArrivals(b *rebuilt, gain float32) {
	for _, a := range r.arrivals {
		w := &b.waves[a.symbol]
		if w.bins == nil {
			w.bins, w.samples = r.store.take(r.known.bins, r.own.RateHz), r.store.take(int(w.to-w.from), r.own.RateHz)
			clear(w.bins)
		}
		w.bins[a.bin] += channel.Scale(a.value, gain)
	}
}

// hear demodulates the symbols of some elements. One that the ring does not hold is zero.
func (r *Rebuilder) hear(b *rebuilt, elements []element) {
	k := &r.known
	for _, e := range elements {
		if r.isHeard[e.symbol] {
			continue
		}
		s, row := k.symbols[e.symbol], vec.Resized(r.heard[e.symbol], k.bins)
		r.heard[e.symbol], r.isHeard[e.symbol] = row, true
		clear(row)
		if s.Start+b.modem.period > float64(r.own.End()) {
			b.ringEnd = r.own.End()
		} else if s.Start >= float64(r.own.Start()) {
			b.modem.Demodulate(row, &r.own, s.Symbol)
			r.work++
		}
	}
}

// estimate fills r.responses. It returns the noise in an element, and the delay of the strongest path.
func (r *Rebuilder) estimate() (noise float32, delay float64, found bool) {
	k, pilots := &r.known, r.known.part(0)
	var middle float64
	for _, p := range pilots {
		middle += k.symbols[p.symbol].Start - k.symbols[0].Start
	}
	middle = middle/float64(max(len(pilots), 1)) + k.symbols[0].Start
	r.times = r.times[:0]
	for _, s := range k.symbols {
		r.times = append(r.times, float32(s.Start-middle))
	}
	for port := range k.ports {
		response := &r.responses[port]
		r.estimator.gather(k, port, r.heard[:], r.times)
		r.estimator.estimate(response, k)
		if !found && response.paths > 0 {
			noise, delay, found = response.unexplained/r.estimator.pilots, response.delay, true
		}
	}
	return noise, delay, found
}

// arrive fills r.arrivals with some elements, each through its channel.
func (r *Rebuilder) arrive(elements []element) {
	r.arrivals = r.arrivals[:0]
	for _, e := range elements {
		h := r.responses[e.port].at(e.bin, r.times[e.symbol])
		value := channel.MulConj(e.value, complex(real(h), -imag(h)))
		if n := len(r.arrivals); n > 0 && r.arrivals[n-1].bin == e.bin && r.arrivals[n-1].symbol == e.symbol {
			r.arrivals[n-1].value += value
		} else if r.heard[e.symbol][e.bin] != 0 { // outside the passband it would alias
			r.arrivals = append(r.arrivals, arrival{e.symbol, e.bin, value})
		}
	}
}

// gain returns the amplitude with which r.arrivals were sent.
func (r *Rebuilder) gain(role Role, noise float32) float32 {
	if role == Pilots {
		return 1
	}
	var match, expected, heard float32
	for _, a := range r.arrivals {
		y := r.heard[a.symbol][a.bin]
		match, expected, heard = match+real(channel.MulConj(y, a.value)), expected+channel.Power(a.value), heard+channel.Power(y)
	}
	left := func(gain float32) float32 {
		return (heard - 2*gain*match + gain*gain*expected) / float32(len(r.arrivals))
	}
	if role == Shared {
		// A weaker cell that sends the same can look like a boost, but leaves no more here than among the pilots.
		if left(1) > 2.5*noise && left(math.Sqrt2) < left(1)/2 {
			return math.Sqrt2
		}
		return 1
	}
	if gain := match / expected; gain > 0 && gain*match > leastGainSigmas*leastGainSigmas*left(gain)/2 {
		return gain
	}
	return 0
}
