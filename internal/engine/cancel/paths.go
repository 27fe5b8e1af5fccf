package cancel

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// Paths are looked for from earliestPath to latestPath around the tracked one, as shares of a symbol.
	// That is from half a usual prefix before it to a little over one after it.
	earliestPath, latestPath = -0.035, 0.085
	maxPaths                 = 24
	// leastNovelty is the share of a path's energy that earlier paths must leave unexplained.
	// Below it, rounding would pass for a direction of its own.
	leastNovelty = 1e-3
	// floorShare of the signal is left alone, however little noise there is: 40 dB down.
	floorShare = 1e-4
)

// An observation is a channel as some pilots show it, by bin.
type observation struct {
	sums    []complex64 // of the pilots, each divided by what was sent
	weights []complex64 // real: how many they are
	// unexplained is the pilots' energy that no path accounts for, and freedom their number less the paths.
	unexplained, freedom float32
	floor                float32 // of noise in one pilot
}

// A pathFinder explains a channel by as few paths as stand out of the noise (orthogonal matching
// pursuit). A weaker cell is part of that noise, and loses only a share of paths/pilots of its energy.
type pathFinder struct {
	plans   map[int]*fft.Plan
	profile []complex64
	// basis holds the paths so far, made orthonormal under the weights, and weighted each times those.
	basis, weighted [maxPaths][]complex64
}

// fit fills h with the channel, and takes that out of the observation. It returns the
// number of paths, and the first one's delay as a share of a symbol.
func (f *pathFinder) fit(h []complex64, o *observation) (paths int, firstDelay float64) {
	clear(h)
	// Noise alone seldom passes this at any of the delays that the bins tell apart.
	threshold := 3 + float32(math.Log(1+(latestPath-earliestPath)*float64(len(h))))
	for ; paths < maxPaths && o.freedom > 2; paths++ {
		delay := f.strongest(o.sums)
		if !f.extend(paths, delay, o.weights) {
			break
		}
		gain := vec.Dot(o.sums, f.basis[paths])
		power := channel.Power(gain)
		if !(power > threshold*max((o.unexplained-power)/(o.freedom-1), o.floor)) {
			break
		}
		vec.AddScaled(h, f.basis[paths], gain)
		vec.AddScaled(o.sums, f.weighted[paths], -gain)
		if o.unexplained, o.freedom = o.unexplained-power, o.freedom-1; paths == 0 {
			firstDelay = delay
		}
	}
	return paths, firstDelay
}

// strongest returns the delay at which the sums add up highest.
func (f *pathFinder) strongest(sums []complex64) float64 {
	size := fft.NextSize(max(2*len(sums), 64))
	if f.plans[size] == nil {
		if f.plans == nil {
			f.plans = map[int]*fft.Plan{}
		}
		f.plans[size] = fft.New(size)
	}
	// The profile is moved so that it starts one step before the earliest path.
	first, count := earliestPath-1/float64(size), int((latestPath-earliestPath)*float64(size))+1
	f.profile = vec.Resized(f.profile, size)
	vec.Mix(f.profile[:len(sums)], sums, 0, 1, first)
	clear(f.profile[len(sums):])
	f.plans[size].Inverse(f.profile, f.profile)
	best, _ := vec.MaxPower(f.profile[1:][:count])
	at := func(i int) float64 { return float64(channel.Power(f.profile[best+i])) }
	return first + (float64(best+1)+channel.Vertex(at(0), at(1), at(2)))/float64(size)
}

// extend makes the nth vector of the basis from a path, and reports whether it adds anything.
func (f *pathFinder) extend(n int, delay float64, weights []complex64) bool {
	path, weighted := vec.Resized(f.basis[n], len(weights)), vec.Resized(f.weighted[n], len(weights))
	f.basis[n], f.weighted[n] = path, weighted
	clear(path)
	vec.Mix(path, path, -1, 1, -delay)
	for i := range n {
		vec.AddScaled(path, f.basis[i], -vec.Dot(path, f.weighted[i]))
	}
	vec.Mul(weighted, path, weights)
	norm := real(vec.Dot(weighted, path))
	if !(norm > leastNovelty*real(vec.Sum(weights))) {
		return false
	}
	scale := complex(float32(1/math.Sqrt(float64(norm))), 0)
	vec.Mix(path, path, 0, scale, 0)
	vec.Mix(weighted, weighted, 0, scale, 0)
	return true
}
