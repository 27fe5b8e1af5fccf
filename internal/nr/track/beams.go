package track

import (
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// surveyEvery is a multiple of every SSB period, in bursts.
	surveyEvery = 2 * longestPeriod
	// betterBeam is the gain for which the tracker changes beams: 2 dB, so that it does not
	// swing between two of like strength.
	betterBeam = 1.6
	// One SSS must stand this far over noise to be judged. Noise does at one of 49 delays once in ten million.
	beamHeight = 20
)

// surveyDue reports whether the next burst's other beams should be looked at.
func (t *Tracker) surveyDue() bool {
	return len(t.Patterns) == 1 && (t.bursts%surveyEvery == 0 || t.missed >= t.period)
}

// surveyBeams moves the tracker to the burst's strongest SSB.
func (t *Tracker) surveyBeams() {
	own := t.secondsInFrame(t.Patterns[0], t.Index)
	best, bestPower := t.Index, 0.0
	var row [ssb.Subcarriers]complex64
	for index := range t.MaxSSBs {
		t.readSymbol(&row, t.secondsInFrame(t.Patterns[0], index)-own, ssb.SSSSymbol)
		clear(t.work[:])
		vec.Mul(t.work[:ssb.SyncLen], row[ssb.SyncFirst:], t.reader.sss[:])
		energy := float64(vec.Energy(t.work[:ssb.SyncLen]))
		t.delays.Inverse(t.work[:], t.work[:])
		_, power := t.strongestPath(prefixBins)
		if index == t.Index {
			power *= betterBeam
		} else if power < beamHeight*energy {
			continue
		}
		if power > bestPower {
			best, bestPower = index, power
		}
	}
	if best != t.Index {
		t.clock.Shift(t.secondsInFrame(t.Patterns[0], best) - own)
		t.setBeam(best)
	}
}

func (t *Tracker) setBeam(index int) {
	t.Index = index
	t.reader.choose(ssb.DMRSIndex(index, t.MaxSSBs, t.Payload.SecondHalf))
	t.known = *t.reader.pilots(t.reader.dmrsIndex)
}
