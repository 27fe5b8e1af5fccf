package receiver_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/receiver"
)

func TestDirtyAirIsCleanedAndNamed(t *testing.T) {
	for rat, name := range map[string]string{"nr": "dirty-air", "lte": "lte:dirty-air"} {
		s, err := sim.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		source := simulate(t, s)
		events := receive(t, source, receiver.Options{RATs: []string{rat}, Duration: time.Second, Plots: func() bool { return true }})
		said, spectra := fmt.Sprint(all[event.Finding](events)), all[event.Spectrum](events)
		for _, want := range []string{fmt.Sprintf("a steady tone at %.7g MHz", (source.Tuning().CentreHz+310e3)/1e6), "a carrier 2", "clicks"} {
			if !strings.Contains(said, want) {
				t.Errorf("%s: no %q in %s", rat, want, said)
			}
		}
		// SIB1 comes 50 times.
		if got, last := summary(events), spectra[len(spectra)-1]; got.Alerts != 1 || got.SIB1s < 45 || got.Findings != 4 || len(last.Removed) != 3 || !last.Clicks {
			t.Errorf("%s: %+v, with %+v taken out", rat, got, last.Removed)
		}
	}
}

func TestTrafficThatComesAndGoesIsNoInterferer(t *testing.T) {
	events := receive(t, simulate(t, scenario(t, `duration = 1
radio = { snr_db = 20, traffic = [{ offset_hz = 1e6, width_hz = 360e3, db = 10, share = 0.5 }, { width_hz = 7e6, db = 10, share = 0.5 }] }`+oneWarning)), receiver.Options{RATs: []string{"nr"}})
	if got := summary(events); got.Alerts != 1 || strings.Contains(fmt.Sprint(codesOf(events)), "interference") {
		t.Errorf("%+v, with %v", got, codesOf(events))
	}
}
