// Package channel estimates a radio channel across frequency from its pilots.
// It smooths as widely as the pilots allow: a flat channel is averaged whole,
// and one with long echoes or changing precoders only locally.
package channel

import "math"

// BinWidth is the subcarriers that share one estimate. Every NR DM-RS that a
// broadcast uses has a pilot in each such bin.
const BinWidth = 4

// A Bin gathers pilots, each as received times the conjugate of what was sent.
type Bin struct {
	Sum    complex64
	Energy float32
	Pilots float32 // 0 for a bin that has none
}

// Add takes in a pilot of unit power. One that was received as zero is an erasure.
func (b *Bin) Add(received, sent complex64) {
	if received != 0 {
		b.Merge(Bin{MulConj(received, sent), Power(received), 1})
	}
}

// Merge takes in the pilots of another bin.
func (b *Bin) Merge(other Bin) {
	b.Sum, b.Energy, b.Pilots = b.Sum+other.Sum, b.Energy+other.Energy, b.Pilots+other.Pilots
}

// Power returns |x|².
func Power(x complex64) float32 { return real(x)*real(x) + imag(x)*imag(x) }

// Scale returns x times a real number.
func Scale(x complex64, by float32) complex64 { return complex(real(x)*by, imag(x)*by) }

// MulConj returns a·conj(b) without Go's detour through float64.
func MulConj(a, b complex64) complex64 {
	return complex(real(a)*real(b)+imag(a)*imag(b), imag(a)*real(b)-real(a)*imag(b))
}

// Quality is what smoothing learnt of the pilots, as power in one of them.
type Quality struct {
	Signal, Noise float32
	// Change is the part of Noise by which pilots of one bin differ beyond what
	// the bins' own noise explains: a channel that moves from symbol to symbol.
	Change float32
}

// Bits returns the information that so many resource elements can carry, if the
// pilots are stronger than they by a factor in power.
func (q Quality) Bits(elements int, boost float32) float64 {
	return float64(elements) * min(math.Log2(1+float64(q.Signal/boost/max(q.Noise, tiny))), 2)
}

// tiny keeps silence from dividing by zero.
const tiny = 1e-30

// A smoothing averages over reach bins to each side, and may stop at the edges of precoding groups.
type smoothing struct {
	reach   int
	grouped bool
}

const whole = 1 << 20

// smoothings are tried in turn, an octave apart, and the one with the least estimated error wins.
var smoothings = []smoothing{{32, false}, {16, false}, {8, false}, {4, false}, {2, false}, {1, false}, {whole, true}, {3, true}, {1, true}}

// freedomCost is what a smoothing pays for each degree of freedom, in units of
// noise. An unbiased risk has 2; more keeps noise from passing for structure.
const freedomCost = 2.6

// Groups tells where the precoder may change: at each bin whose index, plus
// Offset, is a multiple of Bins.
type Groups struct{ Bins, Offset int }

// An Estimator holds working memory. Its zero value is ready.
type Estimator struct {
	totals []Bin // running sums
	noises []float32
	bins   []Bin
	groups Groups
}

// Estimate fills h with the channel in each bin.
func (e *Estimator) Estimate(h []complex64, bins []Bin, groups Groups) Quality {
	e.bins, e.groups = bins, groups
	energy, used, noise := e.survey()
	total := e.totals[len(bins)]
	if used < 2 || energy == 0 {
		clear(h)
		return Quality{Noise: 1}
	}
	// The flat fit leaves what the mean does not explain.
	best, residual, freedom := smoothing{reach: whole}, energy-Power(total.Sum)/total.Pilots, float32(1)
	// Below a fiftieth of the signal, what is left beyond noise cannot matter to QPSK.
	if residual-0.9*noise*used > energy/50 {
		for _, s := range smoothings {
			if s.grouped && groups.Bins == 0 || !s.grouped && s.reach*2 >= len(bins) {
				continue
			}
			if r, f := e.smooth(h, s); r+freedomCost*noise*f < residual+freedomCost*noise*freedom {
				best, residual, freedom = s, r, f
			}
		}
	}
	if best == (smoothing{reach: whole}) {
		mean := Scale(total.Sum, 1/total.Pilots)
		for i := range h {
			h[i] = mean
		}
	} else {
		e.smooth(h, best)
	}
	within := max(total.Energy-energy, 0)
	// The floor, at -40 dB, keeps the soft bits of a noise-free signal finite.
	q := Quality{Noise: max((within+residual)/max(total.Pilots-freedom, 1), energy/total.Pilots*1e-4, tiny)}
	q.Signal = max(energy-residual-q.Noise*freedom, 0) / total.Pilots
	if total.Pilots > used {
		q.Change = max(within/(total.Pilots-used)-residual/max(used-freedom, 1), 0)
	}
	return q
}

// Weigh divides the h of the latest Estimate by the noise, so that a received
// symbol times its conjugate is a pair of soft bits. Where interference makes the
// noise differ between runs of so many bins, each run has its own.
func (e *Estimator) Weigh(h []complex64, noise float32, run int) {
	// Plain noise scatters a run's estimate by 1/pilots in variance, which makes spread about
	// 1 for each run. Only well beyond that, and by a margin if runs are few, do they differ.
	const scatter, margin = 2.5, 4
	const leastShare = 0.02 // no run weighs more than 50 others, on the word of a few pilots
	var spread, runs float32
	e.noises = e.noises[:0]
	for first := 0; first < len(h); first += run {
		var residual, pilots float32
		for i := first; i < min(first+run, len(h)); i++ {
			b := e.bins[i]
			residual += b.Energy - 2*real(MulConj(b.Sum, h[i])) + b.Pilots*Power(h[i])
			pilots += b.Pilots
		}
		share := (residual/noise + 1) / (pilots + 1)
		e.noises = append(e.noises, max(share, leastShare)*noise)
		if pilots > 0 {
			spread, runs = spread+(share-1)*(share-1)*pilots, runs+1
		}
	}
	for i, local := range e.noises {
		if spread < scatter*runs+margin {
			local = noise
		}
		for k := i * run; k < min((i+1)*run, len(h)); k++ {
			h[k] = Scale(h[k], 1/local)
		}
	}
}

// survey makes the running sums, and measures noise by the steps between neighbouring bins.
func (e *Estimator) survey() (energy, used, noise float32) {
	e.totals = append(e.totals[:0], Bin{})
	var total Bin
	var last complex64
	var lastShare, steps float32
	for _, b := range e.bins {
		total.Merge(b)
		e.totals = append(e.totals, total)
		if b.Pilots == 0 {
			lastShare = 0
			continue
		}
		share := 1 / b.Pilots
		mean := Scale(b.Sum, share)
		energy += Power(b.Sum) * share
		used++
		if lastShare > 0 {
			noise += Power(mean-last) / (share + lastShare)
			steps++
		}
		last, lastShare = mean, share
	}
	return energy, used, noise / max(steps, 1)
}

// smooth fills h, and returns the weighted squared error and the degrees of freedom.
func (e *Estimator) smooth(h []complex64, s smoothing) (residual, freedom float32) {
	first, end := 0, len(e.bins)
	if s.grouped {
		end = min(e.groups.Bins-e.groups.Offset%e.groups.Bins, len(e.bins))
	}
	for i, b := range e.bins {
		if i == end {
			first, end = end, min(end+e.groups.Bins, len(e.bins))
		}
		low, high := e.totals[max(i-s.reach, first)], e.totals[min(i+s.reach+1, end)]
		share := 1 / max(high.Pilots-low.Pilots, 1)
		h[i] = Scale(high.Sum-low.Sum, share)
		if b.Pilots > 0 {
			residual += Power(b.Sum-Scale(h[i], b.Pilots)) / b.Pilots
			freedom += b.Pilots * share
		}
	}
	return residual, freedom
}
