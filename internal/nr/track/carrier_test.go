package track

import (
	"math"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/phy"
)

// At 2.6 GHz a crystal's error can put an SSB nearer to the next raster point than to its own.
func TestPhaseTellsRasterPointsApart(t *testing.T) {
	const ssbHz, centreHz = 2654.55e6, 2655e6
	for ppm := -30.0; ppm <= 30; ppm += 2.5 {
		localHz := centreHz * (1 + ppm/1e6)
		k := newCarrier(centreHz, 0, search.Candidate{
			SCS:      phy.SCS15,
			OffsetHz: timing.Estimate{Value: ssbHz - localHz + 150, Variance: 200 * 200},
			Turns:    timing.Estimate{Value: math.Remainder(-localHz*2*phy.SCS15.SymbolSeconds(), 1), Variance: 1e-5},
		}, timing.Estimate{Variance: 25e-6 * 25e-6})
		if k.nominalHz != ssbHz || !k.phaseKnown || math.Abs(k.drift()*1e6-ppm) > 0.1 {
			t.Errorf("%g ppm: %.0f Hz at %.2f ppm, phase known %v", ppm, k.nominalHz, k.drift()*1e6, k.phaseKnown)
		}
	}
}
