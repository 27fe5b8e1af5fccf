package cancel

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A response is one port's channel over a piece: in each bin, level + time·slope.
type response struct {
	level, slope []complex64
	paths        int
	// delay is that of the strongest path, as a share of a symbol.
	delay       float64
	unexplained float32
}

func (r *response) resize(bins int) {
	*r = response{level: vec.Resized(r.level, bins), slope: vec.Resized(r.slope, bins)}
}

// at returns the channel in a bin, at a time from the pilots' middle.
func (r *response) at(bin uint16, time float32) complex64 {
	return r.level[bin] + channel.Scale(r.slope[bin], time)
}

// An estimator finds a port's response from its pilots.
type estimator struct {
	finder pathFinder
	// By bin: the sums over the pilots of z, time·z, 1, time and time², where z is a pilot over what was sent.
	sums, moments, counts, times, squares []complex64
	energies                              []float32
	pilots                                float32

	residue, turned []complex64
	grouped         response
}

// gather takes in a port's pilots. Those that were heard as zero are erasures.
func (e *estimator) gather(k *Known, port int, heard [][]complex64, times []float32) {
	for _, sum := range [...]*[]complex64{&e.sums, &e.moments, &e.counts, &e.times, &e.squares} {
		*sum = vec.Resized(*sum, k.bins)
		clear(*sum)
	}
	e.energies, e.pilots = vec.Resized(e.energies, k.bins), 0
	clear(e.energies)
	for _, p := range k.part(0) {
		if int(p.port) != port || heard[p.symbol][p.bin] == 0 {
			continue
		}
		z, t := channel.Scale(channel.MulConj(heard[p.symbol][p.bin], p.value), 1/channel.Power(p.value)), times[p.symbol]
		e.sums[p.bin] += z
		e.moments[p.bin] += channel.Scale(z, t)
		e.counts[p.bin]++
		e.times[p.bin] += complex(t, 0)
		e.squares[p.bin] += complex(t*t, 0)
		e.energies[p.bin] += channel.Power(z)
		e.pilots++
	}
}

// estimate fits what was gathered as a whole or, if the precoder seems to change, group by group.
func (e *estimator) estimate(r *response, k *Known) {
	r.resize(k.bins)
	e.fit(r, 0, k.bins)
	const fewPaths = 4 // a changing precoder looks like many, or like none
	if k.GroupBins == 0 || r.paths <= fewPaths && r.unexplained < e.energy(0, k.bins)/4 {
		return
	}
	e.grouped.resize(k.bins)
	for low := -(k.GroupOffset % k.GroupBins); low < k.bins; low += k.GroupBins {
		e.fit(&e.grouped, max(low, 0), min(low+k.GroupBins, k.bins))
	}
	if e.cost(&e.grouped) < e.cost(r) {
		*r, e.grouped = e.grouped, *r
		r.delay = 0 // a group is too narrow to tell it
	}
}

// cost is the negative log likelihood of a fit, with a charge for each path.
func (e *estimator) cost(r *response) float64 {
	const charge = 3
	return float64(e.pilots)*math.Log(float64(max(r.unexplained, 1e-30))) + charge*float64(r.paths)
}

func (e *estimator) energy(low, high int) (sum float32) {
	for _, energy := range e.energies[low:high] {
		sum += energy
	}
	return sum
}

// fit adds the bins from low up to high to a response: first the level, and then the slope of what that leaves.
func (e *estimator) fit(r *response, low, high int) {
	e.residue, e.turned = append(e.residue[:0], e.sums[low:high]...), vec.Resized(e.turned, high-low)
	o := observation{sums: e.residue, weights: e.counts[low:high], unexplained: e.energy(low, high), freedom: real(vec.Sum(e.counts[low:high]))}
	o.floor = floorShare * o.unexplained / max(o.freedom, 1)
	paths, delay := e.finder.fit(r.level[low:high], &o)
	if clear(r.slope[low:high]); paths > 0 {
		vec.Mul(e.turned, r.level[low:high], e.times[low:high])
		copy(o.sums, e.moments[low:high])
		vec.AddScaled(o.sums, e.turned, -1)
		o.weights = e.squares[low:high]
		moving, _ := e.finder.fit(r.slope[low:high], &o)
		paths += moving
	}
	r.paths, r.delay, r.unexplained = r.paths+paths, delay, r.unexplained+max(o.unexplained, o.floor*o.freedom)
}
