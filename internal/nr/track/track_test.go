package track

import (
	"math"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/internal/testkit/gnb"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/rrc"
)

// roughly is an SSB as the search might report it: a little off in time and frequency, and of unknown phase.
func roughly(pci phy.PCI, scs phy.SCS, start, offsetHz float64) search.Candidate {
	return search.Candidate{
		PCI: pci, SCS: scs, Start: start + 0.5, OffsetHz: timing.Estimate{Value: offsetHz + 300, Variance: 500 * 500},
		Drift: timing.Estimate{Variance: square(25e-6)}, Turns: timing.Estimate{Variance: 1},
	}
}

func TestTrackerFollowsARealGNB(t *testing.T) {
	gnb.Each(t, 0.3, func(t *testing.T, r *gnb.Recording) {
		// A radio with a fast crystal states a rate and a centre that are below its true ones.
		const drift = 12e-6
		samples := ring.New(radio.CI8)
		samples.Reset(radio.Tuning{CentreHz: r.Tuning.CentreHz / (1 + drift), RateHz: r.Tuning.RateHz / (1 + drift)})
		samples.Write(r.Raw)
		firstSFN := r.Blocks[0].SFN
		start := r.SlotStart(firstSFN, 0) + r.SCS.UsefulStart(2)*r.Tuning.RateHz
		tracker := New(samples, roughly(r.PCI, r.SCS, start, (r.SSBHz-r.Tuning.CentreHz)/(1+drift)), 0)
		bursts := 0
		for ; tracker.Ready(true); bursts++ {
			tracker.Step()
			if want := firstSFN + 2*bursts; !tracker.Locked || tracker.Payload.SFN() != want {
				t.Fatalf("SFN %d: locked is %v, with SFN %d", want, tracker.Locked, tracker.Payload.SFN())
			}
		}
		mib, err := rrc.ParseMIB(tracker.Payload.Message[:])
		if err != nil || mib.CORESETZero != r.MIB.Coreset0 || mib.SubcarrierOffset != r.MIB.KSSB || mib.DMRSTypeAPosition != r.MIB.TypeAPosition {
			t.Errorf("MIB %+v, %v; want %+v", mib, err, r.MIB)
		}
		if bursts < 13 || tracker.HeardBursts() != bursts || tracker.Index != 0 || tracker.Doubtful() {
			t.Errorf("heard %d of %d bursts on beam %d; doubtful is %v", tracker.HeardBursts(), bursts, tracker.Index, tracker.Doubtful())
		}
		if tracker.SSBHz() != r.SSBHz || !tracker.PhaseKnown() || math.Abs(tracker.Drift()-drift) > 0.1e-6 {
			t.Errorf("SSB at %.0f Hz with %.2f ppm; phase known is %v", tracker.SSBHz(), tracker.Drift()*1e6, tracker.PhaseKnown())
		}
		// A slot of the next frame, which the tracker must predict.
		frame := tracker.Frame() + 1
		got := tracker.Slot(tracker.Patterns[0], r.SCS, frame*int64(r.SCS.SlotsPerFrame())+3).Start
		if want := r.SlotStart(tracker.SFN(frame), 3); math.Abs(got-want) > 0.5 {
			t.Errorf("a slot starts at sample %.2f, want %.2f", got, want)
		}
	})
}
