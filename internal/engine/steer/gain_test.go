package steer

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/radio"
)

// levelOf measures bursts of these levels, between an 8-bit converter's noise and its clipping.
func levelOf(dBFS ...float64) (level ring.Level) {
	const samples, converterDBFS = 64, -45
	r := ring.New(radio.CI16)
	r.Reset(radio.Tuning{RateHz: 1e3})
	for i, dB := range dBFS {
		amplitude := 32767 * math.Pow(10, min(max(dB, converterDBFS), 0)/20)
		for n := range samples {
			r.Write(binary.LittleEndian.AppendUint32(nil, uint32(uint16(int16(amplitude*float64(1-n%2*2))))))
		}
		level.Add(new(ring.Meter).Probe(r, int64(i*samples), r.End()))
	}
	return level
}

// The levels are at a gain of 0. The cell is found when it stands above the converter's noise, and is not far into clipping.
func TestTheGainHoldsTheCellWhateverIsBetweenItsSymbols(t *testing.T) {
	const none = -200
	for name, c := range map[string]struct{ noise, cell, phone float64 }{
		"a weak cell":                {-100, -85, none},
		"a loud cell":                {-60, -15, none},
		"a phone beside the antenna": {-70, -55, -15},
		"a phone that always clips":  {-85, -70, 10},
	} {
		var g Gain
		r, foundAt := Reading{GainDB: 32}, math.Inf(1)
		for ; r.Seconds < 3; r.Seconds += 0.005 {
			cell := c.cell + r.GainDB
			r.Levels = Levels{All: levelOf(c.noise+r.GainDB, cell, c.phone+r.GainDB)}
			// The first looks go by the loudest burst, whoever sent it.
			if r.Camped = cell > -40 && cell < 10 && r.Seconds > 0.08; r.Camped {
				r.Needed, foundAt = levelOf(cell), min(foundAt, r.Seconds)
			} else if r.Seconds > foundAt {
				t.Fatalf("%s: the cell was lost at %.2f s, with %g dB", name, r.Seconds, r.GainDB)
			}
			if want := g.Observe(r, hackRF); want != r.GainDB {
				r.GainDB = want
				g.Changed(r.Seconds)
			}
		}
		if cell := c.cell + r.GainDB; foundAt > 0.4 || cell < roomyDBFS || cell > OverloadDBFS || !g.Settled {
			t.Errorf("%s: found at %.2f s, and left at %.0f dBFS", name, foundAt, cell)
		}
	}
}
