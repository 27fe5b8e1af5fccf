package track

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/phy"
)

// A carrier follows the SSB's frequency in two ways.
//
// Inside a symbol, leakage between subcarriers gives the SSB's offset in the
// stream, coarsely. Between symbols, the phase gives the radio's own frequency,
// finely but only modulo the symbol rate, since each symbol restarts its phase
// at its absolute frequency (TS 38.211 5.4). The two add up to the nominal
// frequency. That tells raster points apart; and where they fit none, because
// the centre is wrong or the transmitter skips that step, each still serves alone.
type carrier struct {
	scs                   phy.SCS
	centreHz, statedDrift float64
	points                []phy.RasterPoint // that the SSB may be on
	leakage               timing.Estimate   // the offset in the stream
	rotation              timing.Estimate   // the radio's frequency, modulo the symbol rate

	// What follows from the two.
	offsetHz, localHz, nominalHz float64
	point                        phy.RasterPoint
	onRaster, phaseKnown         bool
}

func newCarrier(centreHz, statedDrift float64, c search.Candidate, drift timing.Estimate) carrier {
	k := carrier{scs: c.SCS, centreHz: centreHz, statedDrift: statedDrift, leakage: c.OffsetHz}
	// PSS and SSS are two symbols apart, which leaves half the symbol rate open.
	half := k.symbolRate() / 2
	k.rotation = timing.Estimate{Value: -c.Turns.Value * half, Variance: c.Turns.Variance * half * half}
	if centreHz > 0 {
		hz := (centreHz + c.OffsetHz.Value) * (1 + statedDrift)
		reach := 1.05*search.FarDrift*hz + c.SCS.Hz()/2
		k.points = slices.DeleteFunc(search.RasterPoints(hz-reach, hz+reach, 0), func(p phy.RasterPoint) bool {
			return p.Pattern.SCS() != c.SCS
		})
	}
	other := k
	other.rotation.Value += half
	if other.resolve(drift) < k.resolve(drift) {
		return other
	}
	return k
}

func (k *carrier) symbolRate() float64 { return 1 / k.scs.SymbolSeconds() }

// advance allows for the crystal's walk over one burst.
func (k *carrier) advance() {
	hz := k.centreHz
	if hz == 0 {
		hz = 3.5e9 // unknown: assume a high band, where the walk is widest
	}
	walk := 0.006e-6*hz + 3 // 0.3 ppm/s, and a few hertz for a changing Doppler shift
	k.rotation.Variance += walk * walk
	k.leakage.Variance += walk * walk / 16
}

// fuse moves an estimate by its share of an error, and returns that share.
func fuse(e *timing.Estimate, err timing.Estimate) float64 {
	gain := e.Variance / (e.Variance + err.Variance)
	e.Value += gain * err.Value
	e.Variance *= 1 - gain
	return gain * err.Value
}

// correctRotation takes in the turns that were left over two symbols, and returns those that it took off.
func (k *carrier) correctRotation(turns timing.Estimate) float64 {
	const floorHz = 15 // for Doppler and interference
	half := k.symbolRate() / 2
	moved := fuse(&k.rotation, timing.Estimate{Value: -turns.Value * half, Variance: turns.Variance*half*half + floorHz*floorHz})
	k.leakage.Value -= moved
	return -moved / half
}

// correctLeakage takes in the subcarriers by which the SSB lay above offsetHz.
func (k *carrier) correctLeakage(high timing.Estimate) {
	hz := k.scs.Hz()
	fuse(&k.leakage, timing.Estimate{Value: k.offsetHz + high.Value*hz - k.leakage.Value, Variance: (high.Variance + 2e-4) * hz * hz})
}

// flip takes the other half of the symbol rate.
func (k *carrier) flip() { k.rotation.Value += k.symbolRate() / 2 }

// resolve chooses the raster point that fits phase and timing best, and returns its misfit.
func (k *carrier) resolve(byClock timing.Estimate) float64 {
	const (
		// A misfit is a squared error over its variance. Beyond these, about 4.5 and 3.5
		// standard deviations, the evidence just says no.
		phaseMisfit, timingMisfit = 20, 12
		usualDrift                = 20e-6 // the tolerance of a plain crystal
		farSigmas                 = 2
		// A crystal's tuner and sampler agree to within this.
		agreement = 2e-6
	)
	slack := 0.012 * k.scs.Hz() // for the bias of the leakage estimate
	phaseVar := k.leakage.Variance + k.rotation.Variance + slack*slack
	k.offsetHz, k.localHz, k.onRaster, k.phaseKnown = k.leakage.Value, k.rotation.Value, false, false
	best := float64(phaseMisfit + timingMisfit)
	for _, p := range k.points {
		localHz := p.Hz - k.leakage.Value*(1+byClock.Value)
		skew := math.Remainder(k.rotation.Value-localHz, k.symbolRate())
		drift := localHz/k.centreHz - 1
		phase := min(skew*skew/phaseVar, phaseMisfit)
		clock := square(drift-byClock.Value) / (byClock.Variance + agreement*agreement)
		unusual := math.Abs(drift-k.statedDrift) / usualDrift
		misfit := phase + min(clock, timingMisfit) + square(unusual)
		if unusual > farSigmas {
			// Such a crystal is rare, but then any error is about as likely. Both phase and clock must bear it out.
			misfit = skew*skew/phaseVar + clock + square(farSigmas) + unusual - farSigmas
		}
		if misfit < best {
			best, k.point, k.nominalHz, k.onRaster, k.phaseKnown = misfit, p, p.Hz, true, phase < phaseMisfit
			k.offsetHz, k.localHz = k.leakage.Value, localHz+skew
			if k.phaseKnown {
				k.offsetHz -= skew
			}
		}
	}
	const stepHz = 5e3 // of the channel raster
	if measured := k.centreHz + k.offsetHz; !k.onRaster && math.Abs(measured-k.nominalHz) > 2*stepHz {
		k.nominalHz = math.Round(measured/stepHz) * stepHz
	}
	return best
}

// drift returns the crystal's error by the frequency of a cell on the raster.
func (k *carrier) drift() float64 { return k.nominalHz/(k.centreHz+k.offsetHz) - 1 }

// forms returns the patterns and the values of L_max that the cell may have, likeliest first.
func (k *carrier) forms() (patterns []phy.SSBPattern, maxSSBs []int) {
	for _, p := range k.points {
		if k.onRaster && p.Hz == k.point.Hz {
			patterns, maxSSBs = appendNew(patterns, p.Pattern), appendNew(maxSSBs, p.MaxSSBs)
		}
	}
	switch {
	case k.scs == phy.SCS15:
		return appendNew(patterns, phy.CaseA), appendNew(maxSSBs, 4, 8)
	case k.phaseKnown:
		return patterns, appendNew(maxSSBs, 8, 4)
	}
	return appendNew(patterns, phy.CaseC, phy.CaseB), appendNew(maxSSBs, 8, 4)
}

func appendNew[T comparable](list []T, values ...T) []T {
	for _, v := range values {
		if !slices.Contains(list, v) {
			list = append(list, v)
		}
	}
	return list
}

func square(x float64) float64 { return x * x }
