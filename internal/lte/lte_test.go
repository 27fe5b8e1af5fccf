package lte_test

import (
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

func source(t *testing.T, settings string) *sim.Source {
	t.Helper()
	scenario, err := sim.Parse([]byte(settings))
	if err != nil {
		t.Fatal(err)
	}
	s, err := sim.NewSource(scenario, false)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestACellThatAppearsBesideAnNROneIsFoundSoon(t *testing.T) {
	var cells []event.LTECell
	err := receiver.Run(t.Context(), source(t, `duration = 1.8
radio = { snr_db = 10, ppm = 12 }
neighbour = [{ rat = "lte", cell.pci = 7, lte = { prbs = 6, earfcn = 1615 }, loss = [{ kind = "signal", end = 0.1 }] }]`),
		receiver.Options{}, func(e event.Event) {
			if cell, ok := e.(event.LTECell); ok {
				cells = append(cells, cell)
			}
		})
	if err != nil || len(cells) != 1 || cells[0].PCI != 7 || cells[0].CentreHz != 1846.5e6 || cells[0].Band != 3 {
		t.Errorf("got %+v, and error %v", cells, err)
	}
}

func TestACellWithoutAMIBRestsOnlyWhileAnotherIsInHand(t *testing.T) {
	const rateHz, pbchFrom, pbchTo = 1.92e6, 960, 1510 // samples of a frame
	s := source(t, "rat = 'lte'\nlte.prbs = 6\nradio = { rate_hz = 1.92e6, snr_db = 10 }")
	r, frame := ring.New(radio.CI8), make([]byte, 2*rateHz/100)
	r.Reset(s.Tuning())
	searcher := lte.New().NewSearcher(r, engine.Scope{})
	var tracker engine.Tracker
	play := func(frames int) (found int) {
		for range frames {
			if _, err := s.Read(t.Context(), frame); err != nil {
				t.Fatal(err)
			}
			clear(frame[2*pbchFrom : 2*pbchTo])
			r.Write(frame)
			searcher.Step(false, func(candidates []engine.Candidate) bool {
				if found += len(candidates); tracker == nil && found > 0 {
					tracker = candidates[0].Track()
				}
				return false
			})
			if tracker != nil {
				tracker.Acquire(false)
			}
		}
		return found
	}
	if play(210); tracker == nil || !tracker.Lock().Hopeless || !tracker.Lock().Sure {
		t.Fatal("the cell was not heard and given up")
	}
	if searcher.Settle(tracker); play(5) > 0 {
		t.Error("it was offered again beside another cell")
	}
	if searcher.Restart(); play(5) == 0 {
		t.Error("it was not offered again with no other cell")
	}
}
