package soapy

import (
	"cmp"
	"math"
)

// A gainControl sets a radio's total gain, in dB that rise with the signal.
type gainControl struct {
	least, most float64
	// set returns the gain that the radio took, and the library's result.
	set func(dB float64) (float64, int32)
}

// overallGain leaves it to the module to share the gain among its stages.
func overallGain(d *driver) gainControl {
	limits := d.gainRange(d.device, rx, 0)
	if !limits.valid() {
		return gainControl{set: func(float64) (float64, int32) { return 0, 0 }}
	}
	return gainControl{limits.least, limits.most, func(dB float64) (float64, int32) {
		if result := d.setGain(d.device, rx, 0, dB); result != 0 {
			return dB, result
		}
		if took := d.getGain(d.device, rx, 0); finite(took) {
			return took, 0
		}
		return dB, 0
	}}
}

// hackRFGain goes round that module's own split, which turns the amplifier on
// above 51 dB, and reports LNA gains that the radio does not have.
func hackRFGain(d *driver) gainControl {
	const maxLNA, maxVGA = 40, 62
	return gainControl{0, maxLNA + maxVGA, func(dB float64) (float64, int32) {
		dB = 2 * math.Round(dB/2)
		lna := min(8*math.Round(dB/16), maxLNA)
		return dB, cmp.Or(d.setGainStage(d.device, rx, 0, "LNA", lna), d.setGainStage(d.device, rx, 0, "VGA", dB-lna))
	}}
}

// sdrplayGain makes one gain of two reductions. IFGR is in dB. RFGR indexes a table that differs
// by model and band, so its steps are taken to be even, and the total is only nominal.
// It goes first once IFGR is high, since a strong signal also overloads the stages before IFGR.
func sdrplayGain(d *driver) gainControl {
	const leastIF, highIF, mostIF, rfRangeDB = 20, 50, 59, 54
	states := 3.0 // the fewest that any model has
	if listed := d.stageRange(d.device, rx, 0, "RFGR"); listed.valid() {
		states = max(listed.most, 1)
	}
	stepDB := math.Ceil(rfRangeDB / states)
	most := mostIF - leastIF + states*stepDB
	return gainControl{0, most, func(dB float64) (float64, int32) {
		dB = math.Round(dB)
		reduction := leastIF + most - dB
		state := min(max(math.Ceil((reduction-highIF)/stepDB), 0), states)
		return dB, cmp.Or(d.setGainStage(d.device, rx, 0, "RFGR", state), d.setGainStage(d.device, rx, 0, "IFGR", reduction-state*stepDB))
	}}
}
