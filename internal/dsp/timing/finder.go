package timing

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// A height is a correlation's power over what noise gives; on noise it is exponential with mean 1.
	// LikelyHeight is passed by noise in about one place of 1,000, but often in a long search.
	LikelyHeight = 10
	// SureHeight is passed by noise in about one search of a millisecond in 50,000. TestNoiseIsNotFound holds both.
	SureHeight = 20
	// A window that is a quarter of a symbol off keeps over half of the height.
	coarseHeight = LikelyHeight * 0.6
)

// Pilots are known resource elements, in one symbol or in a few that are close in time.
type Pilots interface {
	// Match demodulates them so many samples later than foreseen, and adds each, times the
	// conjugate of what was sent, to its subcarrier in sum. It returns their energy.
	Match(sum []complex64, shift float64) (energy float32)
}

// A Find is a place where Pilots may be.
type Find struct {
	Shift  float64 // samples later than foreseen
	Height float64
	power  float64
}

// A Finder looks for Pilots in a span of many symbols, after samples were dropped.
// It slides a window by half a symbol, and reads the rest of the delay from the subcarriers' phases.
type Finder struct {
	symbol, prefix float64 // in samples
	comb           int
	plan           *fft.Plan
	work           []complex64
}

// NewFinder returns a Finder for Pilots on every comb-th of some subcarriers.
func NewFinder(rateHz float64, scs phy.SCS, subcarriers, comb int) *Finder {
	size := fft.NextSize(2 * subcarriers)
	return &Finder{symbol: rateHz / scs.Hz(), prefix: scs.PrefixSeconds() * rateHz, comb: comb, plan: fft.New(size), work: make([]complex64, size)}
}

// strongest returns the strongest path within reach of a window.
func (f *Finder) strongest(p Pilots, shift, reach float64) Find {
	clear(f.work)
	energy := p.Match(f.work, shift)
	if !(energy > 1e-30 && energy < math.MaxFloat32) {
		return Find{Shift: shift}
	}
	f.plan.Inverse(f.work, f.work)
	size := len(f.work)
	bins := int(math.Ceil(reach / f.symbol * float64(size)))
	best, power := vec.MaxPower(f.work[:bins+1])
	if early, earlyPower := vec.MaxPower(f.work[size-bins:]); earlyPower > power {
		best, power = early-bins, earlyPower
	}
	at := func(bin int) float64 { return float64(channel.Power(f.work[(bin+size)%size])) }
	delay := (float64(best) + channel.Vertex(at(best-1), at(best), at(best+1))) / float64(size)
	return Find{Shift: shift + delay*f.symbol, Height: float64(power / energy), power: float64(power)}
}

// Find returns the likeliest shift from earliest to latest. Unless the Pilots plainly lie
// elsewhere that is one of those two, where they are if all drops came after or before them.
func (f *Finder) Find(p Pilots, earliest, latest float64) Find {
	best := f.at(p, latest)
	if latest-earliest < f.prefix/2 {
		return best
	}
	if other := f.at(p, earliest); other.power > best.power {
		best = other
	}
	var coarse Find
	windows := math.Ceil((latest - earliest) / (f.symbol / 2))
	step := (latest - earliest) / windows
	for i := range int(windows) {
		if found := f.strongest(p, earliest+(float64(i)+0.5)*step, (step+f.prefix)/2); found.Height > coarse.Height {
			coarse = found
		}
	}
	// A comb gives the delay only modulo a part of the symbol. The true one loses nothing to the next symbol.
	for alias := 1 - f.comb; alias < f.comb && coarse.Height > coarseHeight; alias++ {
		shift := coarse.Shift + float64(alias)*f.symbol/float64(f.comb)
		if shift < earliest-f.prefix || shift > latest+f.prefix {
			continue
		}
		if found := f.at(p, shift); found.Height > LikelyHeight && found.power > best.power {
			best = found
		}
	}
	return best
}

// Regain looks for Pilots up to so many samples before their place, and a symbol after it, nearest first.
// If they are surely there, and not in their place, it makes the Clock jump, and returns true.
func (f *Finder) Regain(p Pilots, clock *Clock, most float64) bool {
	stretch := 8 * f.symbol
	for latest := f.symbol; latest > -most; latest -= stretch {
		// The stretches overlap, so that each holds the true place of any alias in it.
		found := f.Find(p, latest-stretch-f.symbol, latest)
		if found.Height < SureHeight || found.Shift < latest-stretch {
			continue
		}
		if math.Abs(found.Shift) < f.prefix/4 {
			return false
		}
		clock.Jump(found.Shift)
		return true
	}
	return false
}

// at measures in one place. It moves onto the strongest path only if that is plain.
func (f *Finder) at(p Pilots, shift float64) Find {
	found := f.strongest(p, shift, f.prefix/2)
	if found.Height < LikelyHeight {
		found.Shift = shift
	}
	return found
}
