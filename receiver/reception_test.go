package receiver_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

func TestTheCrystalIsMeasured(t *testing.T) {
	for _, c := range []struct {
		band int
		ppm  float64
	}{{78, 30}, {78, -30}, {7, 24}, {28, -30}} {
		source := simulate(t, scenario(t, fmt.Sprintf("duration = 0.2\ncell = { band = %d }\nradio = { snr_db = 10, ppm = %g, rate_hz = 12.5e6 }", c.band, c.ppm)))
		events := receive(t, source, receiver.Options{})
		if cells := all[event.Cell](events); len(cells) == 0 || math.Abs(cells[len(cells)-1].PPM-c.ppm) > 0.5 || summary(events).SIB1s < 9 {
			t.Errorf("%+v: %d SIB1s from %+v", c, summary(events).SIB1s, cells)
		}
	}
}

func TestAStatedErrorMovesTheSearch(t *testing.T) {
	source := simulate(t, scenario(t, "duration = 0.2\ncell = { band = 7 }\nradio = { snr_db = 10, ppm = 90 }"))
	events := receive(t, source, receiver.Options{PPM: new(80.0)})
	if cells := all[event.Cell](events); len(cells) != 1 || cells[0].GSCN == 0 || math.Abs(cells[0].PPM-90) > 0.5 {
		t.Errorf("%+v", cells)
	}
}

func TestAWarningOutsideItsWindowIsNotHidden(t *testing.T) {
	for _, tail := range []string{"start = 2.2", "start = 2.2\nunpaged = true"} {
		source := simulate(t, scenario(t, "duration = 5\nfaults = { outside_window = true }"+oneWarning+tail))
		if got := summary(receive(t, source, receiver.Options{})); got.Alerts != 1 {
			t.Errorf("%q: %+v", tail, got)
		}
	}
}

func TestTheCellIsRegainedWithin100ms(t *testing.T) {
	clean := record(t, simulate(t, scenario(t, "duration = 0.7\nradio = { snr_db = 10, ppm = 15 }")), 1)
	const at = 0.3
	// A part of a prefix; a part of a symbol; half a frame; whole SSB periods; anything.
	for _, lost := range []float64{1.5e-6, 30e-6, 0.005, 0.04, 0.1234567} {
		signal := clean
		signal.raw = slices.Concat(clean.raw[:clean.offset(at)], clean.raw[clean.offset(at+lost):])
		events := play(t, signal, receiver.Options{Trace: true})
		blocks := all[event.Block](events)
		// The first frame is the same in each run, so the time gives the true frame number.
		right := slices.IndexFunc(blocks, func(b event.Block) bool {
			frames := (b.T + lost - blocks[3].T) * 100
			return b.T > at+0.002 && math.Abs(float64(b.SFN-blocks[3].SFN)-frames) < 0.3
		})
		if right < 0 || blocks[right].T > at+0.1 || len(all[event.Cell](events)) != 1 {
			t.Errorf("after losing %g s, block %d of %d is the first right one; cells %+v", lost, right, len(blocks), all[event.Cell](events))
		}
	}
}

func TestCombiningHearsWhatOneTransmissionCannot(t *testing.T) {
	const weak = "duration = 3\ngrants = { aggregation_level = 8, rvs = [0, 2, 3, 1] }\nradio = { snr_db = -9, ppm = 1 }" + oneWarning
	for _, alone := range []bool{false, true} {
		got := summary(receive(t, simulate(t, scenario(t, weak)), receiver.Options{NoCombining: alone}))
		if alone && (got.SIB1s > 0 || !strings.Contains(got.Reason, "too weak")) || !alone && got.Alerts != 1 {
			t.Errorf("NoCombining %v: %+v", alone, got)
		}
	}
}

func TestAWeakUpdateIsNeitherHeldUpNorUndone(t *testing.T) {
	events := receive(t, simulate(t, scenario(t, `duration = 5
radio = { snr_db = -6 }
schedule = { message = [{ sibs = [8], period_frames = 8 }] }`+oneWarning+`update = [{ at = 3, text = "TEST two" }]`)), receiver.Options{Trace: true})
	alerts := all[event.Alert](events)
	if len(alerts) != 2 || alerts[1].Text != "TEST two" || alerts[1].T-3 > alerts[0].T+0.25 {
		t.Fatalf("alerts %+v", alerts)
	}
	var old string
	for _, b := range all[event.Block](events) {
		if b.Kind == "si" && b.T < 3 {
			old = b.Hex
		} else if b.Hex == old && b.T > alerts[1].T {
			t.Errorf("the old warning came back at %g s", b.T)
		}
	}
}

func TestCellsOnOneFrequencyAreAllHeard(t *testing.T) {
	cell := func(pci, serial int) tape {
		text := strings.Replace(oneWarning, "0x4010", fmt.Sprint(serial), 1)
		return record(t, simulate(t, scenario(t, fmt.Sprintf("duration = 0.5\ncell = { pci = %d }\nradio = { snr_db = 30 }", pci)+text)), 1)
	}
	near, far := cell(42, 0x4010), cell(45, 0x4020) // they share a PSS
	events := play(t, near.floats(func(x []complex64) {
		other := make([]complex64, len(x))
		vec.FromCI8(other, far.raw)
		vec.AddScaled(x[far.offset(0.0063)/2:], other, 0.3)
	}), receiver.Options{})
	if got := summary(events); len(got.Cells) != 2 || got.Alerts != 2 {
		t.Errorf("%+v", got)
	}
}

// The cells of one network send SIB1 at the same time on the same RBs.
func TestACellUnderAStrongerOneIsHeard(t *testing.T) {
	cell := func(pci, serial int) tape {
		text := strings.Replace(oneWarning, "0x4010", fmt.Sprint(serial), 1)
		return record(t, simulate(t, scenario(t, fmt.Sprintf("duration = 0.5\ncell = { pci = %d }\nradio = { snr_db = 25 }", pci)+text)), 1)
	}
	near, far := cell(42, 0x4010), cell(100, 0x4020)
	events := play(t, near.floats(func(x []complex64) {
		other := make([]complex64, len(x))
		vec.FromCI8(other, far.raw)
		vec.AddScaled(x[far.offset(1.5e-6)/2:], other, 0.5i)
	}), receiver.Options{NoCombining: true})
	if got := summary(events); len(got.Cells) != 2 || got.Alerts != 2 || got.Cells[1].SIB1s < 20 {
		t.Errorf("%+v", got)
	}
}

func TestItSaysWhyItHearsNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	bytes := func(value func() int) tape {
		signal := tape{format: radio.CI8, tuning: radio.Tuning{CentreHz: 3.6e9, RateHz: 7.68e6}, raw: make([]byte, 1<<20)}
		for i := range signal.raw {
			signal.raw[i] = byte(value())
		}
		return signal
	}
	cut := record(t, simulate(t, scenario(t, "duration = 0.3\ncell = { coreset0 = 12 }\nradio = { snr_db = 20 }")), 1)
	narrow := cut.floats(func(x []complex64) {
		// Only the middle is kept, by a moving average and every fourth sample.
		for i := range len(x)/4 - 1 {
			x[i] = x[4*i] + x[4*i+1] + x[4*i+2] + x[4*i+3]
		}
	})
	narrow.raw, narrow.tuning.RateHz = narrow.raw[:len(narrow.raw)/32*8], narrow.tuning.RateHz/4
	for want, signal := range map[string]tape{
		"no samples":           {format: radio.CI8},
		"no energy":            bytes(func() int { return 0 }),
		"overloaded":           bytes(func() int { return 127 - 255*rng.IntN(2) }),
		"only noise":           bytes(func() int { return int(math.Round(10 * rng.NormFloat64())) }),
		"outside the passband": narrow,
	} {
		events := play(t, signal, receiver.Options{})
		said := summary(events).Reason + fmt.Sprint(all[event.Finding](events))
		if !strings.Contains(said, want) {
			t.Errorf("want %q in %q", want, said)
		}
	}
}

func TestAbsurdSamplesAreSurvived(t *testing.T) {
	clean := record(t, simulate(t, scenario(t, "duration = 0.45\nradio = { snr_db = 20 }")), 1)
	inf := float32(math.Inf(1))
	for _, value := range []float32{float32(math.NaN()), inf, -inf, 0, 1, 9e8, math.MaxFloat32, math.SmallestNonzeroFloat32} {
		events := play(t, clean.floats(func(x []complex64) {
			for i := clean.offset(0.1) / 2; i < clean.offset(0.2)/2; i++ {
				x[i] = complex(value, value*float32(1-i%3))
			}
		}), receiver.Options{Plots: func() bool { return true }})
		got := summary(events)
		if len(got.Cells) != 1 || got.Alerts != 0 || *got.Cells[0].LastSIB1 < 0.42 {
			t.Errorf("after samples of %g: %+v", value, got)
		}
	}
}

// A sieve claims a gap before each of its samples.
type sieve struct{ tape }

func (s *sieve) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := s.tape.Read(ctx, buf)
	block.Lost = 100_000
	return block, err
}

// Were they filled with silence, these gaps would be four hours to search.
func TestGapsWithNoCellToHoldCostNothing(t *testing.T) {
	const gaps = 1_440_000
	source := &sieve{tape{format: radio.CI8, tuning: radio.Tuning{CentreHz: 3.6e9, RateHz: 10e6}, raw: make([]byte, 2*(gaps+1)), chunk: 2}}
	if got := summary(receive(t, source, receiver.Options{})); got.LostSamples != gaps*100_000 || math.Abs(got.T-4*3600) > 1 {
		t.Errorf("%+v", got)
	}
}

func TestAbsurdTuningsAreRefused(t *testing.T) {
	for _, tuning := range []radio.Tuning{{}, {RateHz: math.NaN()}, {RateHz: 1e12}, {RateHz: 1e7, CentreHz: math.Inf(1)}, {RateHz: 1e7, CentreHz: -1}} {
		signal := tape{format: radio.CI8, tuning: tuning, raw: make([]byte, 1000)}
		if err := receiver.Run(t.Context(), &signal, receiver.Options{}, func(event.Event) {}); err == nil || !strings.Contains(err.Error(), "--") {
			t.Errorf("%+v: %v", tuning, err)
		}
	}
}

func TestATrackedCellDoesNotAllocateForEachSlot(t *testing.T) {
	signal := record(t, simulate(t, scenario(t, "duration = 2.4\nradio = { snr_db = 15 }"+oneWarning)), 3)
	allocations := func(seconds time.Duration) int {
		var before, after runtime.MemStats
		source := signal
		runtime.ReadMemStats(&before)
		if err := receiver.Run(t.Context(), &source, receiver.Options{Duration: seconds, EverySlot: true}, func(event.Event) {}); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		return int(after.Mallocs - before.Mallocs)
	}
	allocations(400 * time.Millisecond)
	// The 2000 slots between hold 100 SSBs, 100 SIB1s, two Status events, and the searches for further cells.
	if extra := allocations(2400*time.Millisecond) - allocations(400*time.Millisecond); extra > 75 {
		t.Errorf("%d allocations", extra)
	}
}

func TestCancellingEndsTheRunWithASummary(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var last event.Event
	err := receiver.Run(ctx, simulate(t, scenario(t, oneWarning)), receiver.Options{}, func(e event.Event) {
		if last = e; e.Type() == "alert" {
			cancel()
		}
	})
	cancel()
	if s, ok := last.(event.Summary); err != nil || !ok || s.Alerts != 1 {
		t.Errorf("%v after %+v", err, last)
	}
}

func BenchmarkRecording(b *testing.B) {
	signal := record(b, open(b, "ocudu-fdd15-cmas"), 3)
	for b.Loop() {
		if got := summary(play(b, signal, receiver.Options{})); got.Alerts != 1 {
			b.Fatalf("%+v", got)
		}
	}
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/(float64(len(signal.raw))/2/signal.tuning.RateHz), "cores")
}

func TestADonglesCrystalIsFound(t *testing.T) {
	// In band 3, 55 ppm puts the SSB on the next raster point.
	for _, c := range []struct {
		band int
		ppm  float64
	}{{3, -55}, {28, 118}, {78, 45}} {
		events := receive(t, simulate(t, scenario(t, fmt.Sprintf("duration = 0.3\ncell = { band = %d }\nradio = { snr_db = 10, ppm = %g }", c.band, c.ppm))), receiver.Options{RATs: []string{"nr"}})
		if cells := all[event.Cell](events); len(cells) == 0 || math.Abs(cells[len(cells)-1].PPM-c.ppm) > 0.5 || summary(events).SIB1s < 9 {
			t.Errorf("%+v: %d SIB1s from %+v", c, summary(events).SIB1s, cells)
		}
	}
}
