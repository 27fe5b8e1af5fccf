// Package channel estimates a radio channel across frequency from its pilots.
// It smooths as widely as the pilots allow: a flat channel is averaged whole,
// and one with long echoes or changing precoders only locally.
package channel

// BinWidth is the subcarriers that share one estimate. Every NR DM-RS that a
// broadcast uses has a pilot in each such bin.
const BinWidth = 4

// A Bin gathers pilots, each as received times the conjugate of what was sent.
type Bin struct {
	Sum    complex64
	Pilots float32 // 0 for a bin that has none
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
}

// A smoothing averages over reach bins to each side, and may stop at the edges of precoding groups.
type smoothing struct {
	reach   int
	grouped bool
}

const whole = 1 << 20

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
		return Quality{}
	}
	// The flat fit leaves what the mean does not explain.
	best, residual, freedom := smoothing{reach: whole}, energy-Power(total.Sum)/total.Pilots, float32(1)
	// Below a fiftieth of the signal, what is left cannot matter to QPSK.
	if residual > noise*used*0.9 && residual > energy/50 {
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
	noise = max(residual/max(used-freedom, 1), energy/total.Pilots*1e-4)
	return Quality{Signal: max(energy-noise*used, 0) / total.Pilots, Noise: noise}
}

// survey makes the running sums, and measures noise by the steps between neighbouring bins.
func (e *Estimator) survey() (energy, used, noise float32) {
	e.totals = append(e.totals[:0], Bin{})
	var total Bin
	var last complex64
	var lastShare, steps float32
	for _, b := range e.bins {
		total = Bin{total.Sum + b.Sum, total.Pilots + b.Pilots}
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
