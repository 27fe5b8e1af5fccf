package track_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/search"
	"github.com/pwsrx/pwsrx/internal/lte/track"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/testkit/enb"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

// An air plays a simulated cell, PCI 42, into a ring.
type air struct {
	*ring.Ring
	t      testing.TB
	source *sim.Source
	buffer []byte
	// rampHz is added to the frequency in each second.
	rampHz float64
}

func newAir(t testing.TB, settings string) *air {
	t.Helper()
	scenario, err := sim.Parse([]byte("rat = 'lte'\n" + settings))
	if err != nil {
		t.Fatal(err)
	}
	a := &air{Ring: ring.New(radio.CI8), t: t}
	if a.source, err = sim.NewSource(scenario, false); err != nil {
		t.Fatal(err)
	}
	a.Reset(a.source.Tuning())
	return a
}

func (a *air) next(seconds float64) []byte {
	a.buffer = slices.Grow(a.buffer[:0], 2*int(seconds*a.RateHz))[:2*int(seconds*a.RateHz)]
	for rest := a.buffer; len(rest) > 0; {
		block, err := a.source.Read(a.t.Context(), rest)
		if err != nil {
			a.t.Fatal(err)
		}
		rest = rest[2*block.Samples:]
	}
	for i := 0; i < len(a.buffer) && a.rampHz != 0; i += 2 {
		at := a.Seconds() + float64(i/2)/a.RateHz
		x := complex(float32(int8(a.buffer[i])), float32(int8(a.buffer[i+1]))) * ofdm.Phasor(0.7, a.rampHz*at*at/2)
		a.buffer[i], a.buffer[i+1] = byte(int8(real(x))), byte(int8(imag(x)))
	}
	return a.buffer
}

// play steps a tracker through some frames, and returns after how many of them it was doubtful.
func (a *air) play(t *track.Tracker, frames int) (doubtful int) {
	for range frames {
		a.Write(a.next(phy.FrameSeconds))
		for t.Ready(false) {
			t.Step()
		}
		if t.Doubtful() {
			doubtful++
		}
	}
	return doubtful
}

// lock searches the first seconds, and plays on until the tracker is locked.
func (a *air) lock(seconds float64) *track.Tracker {
	a.t.Helper()
	a.Write(a.next(seconds))
	found := search.Find(a.Ring)
	if len(found) != 1 || found[0].PCI != 42 {
		a.t.Fatalf("found %+v", found)
	}
	t := track.New(a.Ring, found[0], 0)
	for !t.Locked {
		if a.play(t, 1); t.Hopeless() {
			a.t.Fatal("no MIB")
		}
	}
	return t
}

func decibels(t *track.Tracker) float64 { return ring.Decibels(t.SNR()) }

func TestRealENBsAreLockedOntoFromTheirStart(t *testing.T) {
	enb.Each(t, 0.021, func(t *testing.T, r *enb.Recording) {
		samples := ring.New(radio.CI8)
		samples.Reset(r.Tuning)
		samples.Write(r.Raw)
		tracker := track.New(samples, search.Find(samples)[0], 0)
		for tracker.Ready(true) {
			tracker.Step()
		}
		if !tracker.Locked || tracker.Config != r.Config || tracker.CentreHz() != r.Tuning.CentreHz || math.Abs(tracker.Drift()) > 0.1e-6 {
			t.Fatalf("locked is %v: %+v at %v Hz, drift %v", tracker.Locked, tracker.Config, tracker.CentreHz(), tracker.Drift())
		}
		sent, first := r.Blocks[0], tracker.FirstSubframe()
		n := first + int64(math.Round((sent.T*r.Tuning.RateHz-tracker.Subframe(first).Start)/tracker.Subframe(first).Duration))
		if inFrame := (n + 100) % 10; n < first || int(inFrame) != sent.Subframe || tracker.SFN((n-inFrame)/10) != sent.SFN {
			t.Errorf("subframe %d from %d, with SFN %d in frame 0, is not %+v", n, first, tracker.SFN(0), sent)
		}
	})
}

func TestCentreBandAndCrystalAreReported(t *testing.T) {
	for _, c := range []struct {
		band, earfcn int
		ppm          float64
	}{
		{20, 6300, -62}, // midway between two raster points
		{20, 6300, 118}, // almost on the next one
		{3, 1575, 28}, {7, 3100, -38}, {40, 39150, 112}, {42, 42590, 29},
	} {
		a := newAir(t, fmt.Sprintf("cell.band = %d\nlte = { prbs = 6, earfcn = %d, load = 1 }\nradio = { rate_hz = 2.4e6, snr_db = 8, ppm = %g }", c.band, c.earfcn, c.ppm))
		got := a.lock(0.025)
		if got.Band() != c.band || got.EARFCN() != c.earfcn || !got.OnRaster() || math.Abs(got.Drift()*1e6-c.ppm) > 0.2 {
			t.Errorf("%+v: band %d, EARFCN %d, %.2f ppm", c, got.Band(), got.EARFCN(), got.Drift()*1e6)
		}
	}
}

func TestSIB1ChoosesAmongOverlappingBands(t *testing.T) {
	tracker := newAir(t, "cell.band = 4\nlte = { prbs = 6, earfcn = 2175 }").lock(0.011)
	for _, c := range [][3]int{{0, 1, 225}, {4, 4, 2175}, {20, 1, 225}} {
		if tracker.SetBand(c[0]); tracker.Band() != c[1] || tracker.EARFCN() != c[2] {
			t.Errorf("told of band %d: band %d, EARFCN %d", c[0], tracker.Band(), tracker.EARFCN())
		}
	}
}

// Behind a converter the carrier's error does not follow the sample clock.
func TestACarrierOffTheRasterKeepsOneCentre(t *testing.T) {
	a := newAir(t, "cell.band = 20\nlte.prbs = 6\nradio = { snr_db = 5, ppm = 20 }")
	a.CentreHz += 50e3
	tracker := a.lock(0.025)
	a.play(tracker, 10)
	centreHz := tracker.CentreHz()
	for range 50 {
		if a.play(tracker, 1); tracker.CentreHz() != centreHz {
			t.Fatalf("it moved from %v to %v Hz", centreHz, tracker.CentreHz())
		}
	}
	if tracker.OnRaster() || math.Abs(tracker.Drift()-20e-6) > 0.5e-6 {
		t.Errorf("on the raster: %v; %.2f ppm", tracker.OnRaster(), tracker.Drift()*1e6)
	}
}

// With the extended prefix, the reference signals alone cannot tell frequencies 4 kHz apart.
func TestExtendedPrefixIsNotLockedOntoAnAlias(t *testing.T) {
	for i := range 16 {
		offsetHz := 1e3 * float64(i)
		a := newAir(t, fmt.Sprintf("cell.band = %d\nlte = { prbs = 6, extended_prefix = true, special_subframe = 1, load = %d }\nradio = { snr_db = 10, offset_hz = %g }", 3+i%2*35, i/2%2, offsetHz))
		if got := a.lock(0.011).OffsetHz(); math.Abs(got+offsetHz) > 100 {
			t.Errorf("%v Hz: got %.0f", -offsetHz, got)
		}
	}
}

// phaseAt returns that of port 0's channel in a subframe's first symbol, in turns.
func phaseAt(t *track.Tracker, demod *ofdm.Demodulator, n int64) float64 {
	row, sent := make([]complex64, t.Subcarriers()+1), make([]complex64, 2*t.PRBs)
	demod.Demodulate(row, t.View(), t.Subframe(n).Symbol(0, t.Config.OffsetHz(0)))
	row = frame.DropCentre(row)
	t.CRS(sent, int(n%10), 0)
	offset, _ := t.CRSOffset(0, 0)
	var sum complex64
	for i, pilot := range sent {
		sum += channel.MulConj(row[offset+i*frame.CRSSpacing], pilot)
	}
	return cmplx.Phase(complex128(sum)) / (2 * math.Pi)
}

func TestPhaseFollowsOnAcrossSubframesAndSteps(t *testing.T) {
	a := newAir(t, "lte.prbs = 15\nradio = { rate_hz = 5e6, offset_hz = 765432, snr_db = 20, ppm = -23 }")
	tracker := a.lock(0.025)
	a.play(tracker, 5)
	demod := ofdm.New(a.RateHz, phy.SCS15, tracker.Subcarriers()+1)
	n := 10*tracker.Frame() + 5
	last := phaseAt(tracker, demod, n-1)
	for ; n < 400; n++ {
		if n%10 == 5 {
			a.play(tracker, 1)
		}
		phase := phaseAt(tracker, demod, n)
		if step := math.Remainder(phase-last, 1); math.Abs(step) > 0.03 {
			t.Fatalf("subframe %d is %.3f of a turn from the last", n, step)
		}
		last = phase
	}
}

func TestCellIsHeld(t *testing.T) {
	for name, c := range map[string]struct {
		settings            string
		searchSeconds       float64
		snrDB, frequencyErr float64
	}{
		"weak":     {"lte.prbs = 6\nradio = { snr_db = -14, ppm = 7 }", 0.17, -14, 25},
		"weak TDD": {"cell.band = 38\nlte = { prbs = 15, ports = 2, load = 1 }\nradio = { snr_db = -10, ppm = -7 }", 0.17, -10, 25},
		"MBSFN":    {"lte = { prbs = 6, ports = 4, mbsfn_subframes = [1, 2, 3, 6, 7, 8], load = 1 }\nradio = { snr_db = -8, ppm = 7 }", 0.17, -8, 25},
		"fading":   {"lte = { prbs = 15, ports = 2 }\nradio = { snr_db = 10, ppm = 7, doppler_hz = 100, delay_spread_ns = 300 }", 0.025, 10, 150},
	} {
		t.Run(name, func(t *testing.T) {
			a := newAir(t, c.settings)
			tracker := a.lock(c.searchSeconds)
			if doubtful := a.play(tracker, 150); doubtful > 0 {
				t.Errorf("doubtful after %d frames", doubtful)
			}
			if errorHz := (math.Abs(tracker.Drift()) - 7e-6) * a.CentreHz; math.Abs(errorHz) > c.frequencyErr || math.Abs(decibels(tracker)-c.snrDB) > 2.5 {
				t.Errorf("%.0f Hz off, at %.1f dB", errorHz, decibels(tracker))
			}
		})
	}
}

func TestAWarmingCrystalIsFollowedWithoutLag(t *testing.T) {
	a := newAir(t, "lte.prbs = 6\nradio.snr_db = -5")
	a.rampHz = 700 // 0.4 ppm a second
	tracker := a.lock(0.045)
	if a.play(tracker, 150); math.Abs(tracker.OffsetHz()-a.rampHz*a.Seconds()) > 15 {
		t.Errorf("at %.0f Hz, want %.0f", tracker.OffsetHz(), a.rampHz*a.Seconds())
	}
}

// A third of a symbol, 22 µs, is where the reference signals match again.
func TestADropOfUnderAFrameIsFollowed(t *testing.T) {
	for _, lost := range []float64{4e-6, 22e-6, 44e-6, 0.001, 0.005} {
		a := newAir(t, "lte.prbs = 6\nradio = { snr_db = 10, ppm = 5 }")
		tracker := a.lock(0.025)
		a.play(tracker, 3)
		before, _ := tracker.Mark()
		a.next(lost)
		a.play(tracker, 5)
		after, missed := tracker.Mark()
		if jump := after.CycleSeconds - before.CycleSeconds - (after.Sample-before.Sample)/after.RateHz; missed || math.Abs(jump-lost) > 1e-6 {
			t.Errorf("after losing %v s it has jumped by %v s; missed %v", lost, jump, missed)
		}
	}
}

func TestLostFramesRaiseDoubtAndTheCellIsFoundAgain(t *testing.T) {
	for _, lost := range []float64{0.01, 0.0191, 0.02, 0.04, 0.16} {
		a := newAir(t, "lte.prbs = 6\nradio = { snr_db = 10, ppm = 5 }")
		old := a.lock(0.025)
		a.play(old, 3)
		a.next(lost)
		if a.play(old, 5); !old.Doubtful() {
			t.Errorf("no doubt after losing %v s", lost)
			continue
		}
		found := search.NewPlanner(a.Ring, search.Scope{}).Reacquire(old.PCI, old.Place(), false, old.SNR())
		if len(found) != 1 {
			t.Fatalf("after losing %v s, found %+v", lost, found)
		}
		fresh, twin := track.New(a.Ring, found[0], 0), track.New(a.Ring, found[0], 0)
		a.play(fresh, 4)
		if a.play(twin, 1); !fresh.Locked || fresh.Doubtful() || fresh.SameTiming(old) || !fresh.SameTiming(twin) {
			t.Errorf("after losing %v s: locked %v, doubtful %v, with the old timing %v", lost, fresh.Locked, fresh.Doubtful(), fresh.SameTiming(old))
		}
	}
}

func TestNoiseDoesNotPassForACellThatHasGone(t *testing.T) {
	for _, snrDB := range []float64{20, -10} {
		a := newAir(t, fmt.Sprintf("lte.prbs = 6\nradio.snr_db = %g\nloss = [{ kind = 'signal', start = 0.4 }]", snrDB))
		tracker := a.lock(0.17)
		if a.play(tracker, 200); tracker.SilentSeconds() < a.Seconds()-0.5 || math.Abs(tracker.OffsetHz()) > 50 {
			t.Errorf("at %v dB: silent for %.2f s of %.2f, %.0f Hz off", snrDB, tracker.SilentSeconds(), a.Seconds(), tracker.OffsetHz())
		}
	}
}

func TestAFalseCandidateIsSoonGivenUp(t *testing.T) {
	a := newAir(t, "lte = { prbs = 6, load = 1 }\nradio.snr_db = 20")
	a.Write(a.next(0.025))
	candidate := search.Find(a.Ring)[0]
	for pci := range phy.PCI(12) {
		candidate.PCI = pci
		tracker := track.New(a.Ring, candidate, 0)
		for !tracker.Hopeless() && tracker.Frame() < 30 {
			if !tracker.Ready(false) {
				a.Write(a.next(phy.FrameSeconds))
			}
			tracker.Step()
		}
		if !tracker.Hopeless() {
			t.Errorf("PCI %d was heard in %d frames", pci, tracker.HeardFrames())
		}
	}
}

// steps returns a function that takes one step, again and again over the same frame.
func steps(t testing.TB, settings string) func() {
	a := newAir(t, settings)
	tracker := a.lock(0.17)
	a.play(tracker, 30)
	a.Write(a.next(phy.FrameSeconds))
	saved := *tracker
	return func() {
		*tracker = saved
		tracker.Step()
	}
}

func TestStepsAllocateNothing(t *testing.T) {
	if allocations := testing.AllocsPerRun(10, steps(t, "lte = { prbs = 6, ports = 4 }\nradio.snr_db = 0")); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkStep(b *testing.B) {
	for _, snrDB := range []int{15, -11} {
		b.Run(fmt.Sprint(snrDB, "dB"), func(b *testing.B) {
			step := steps(b, fmt.Sprintf("lte = { prbs = 50, ports = 2 }\nradio = { rate_hz = 11.52e6, snr_db = %d }", snrDB))
			for b.Loop() {
				step()
			}
		})
	}
}

// FuzzSamples puts any floats into the middle of a cell's signal, at any centre.
func FuzzSamples(f *testing.F) {
	f.Add([]byte{0, 0, 0xc0, 0x7f, 0, 0, 0x80, 0x7f}, uint16(0), 1842.5e6) // NaN and infinity
	f.Add([]byte{0xff, 0xff, 0x7f, 0x7f, 1, 0, 0, 0}, uint16(20000), 1.0)
	f.Add(make([]byte, 8), uint16(50000), 100e9)
	a := newAir(f, "lte.prbs = 6\nradio.snr_db = 10")
	samples := make([]complex64, int(0.05*a.RateHz))
	vec.FromCI8(samples, a.next(0.05))
	clean, _ := binary.Append(nil, binary.LittleEndian, samples)
	f.Fuzz(func(t *testing.T, junk []byte, at uint16, centreHz float64) {
		if !(centreHz >= 0 && centreHz <= 100e9) {
			t.Skip()
		}
		raw, r := slices.Clone(clean), ring.New(radio.CF32)
		copy(raw[8*int(at):], bytes.Repeat(junk, 1000))
		r.Reset(radio.Tuning{CentreHz: centreHz, RateHz: a.RateHz})
		r.Write(raw)
		for _, c := range search.Find(r) {
			tracker := track.New(r, c, 0)
			for tracker.Ready(true) && tracker.Frame() < 10 {
				tracker.Step()
			}
			if sum := tracker.SNR() + tracker.Drift() + tracker.CentreHz() + tracker.OffsetHz() + tracker.NextStep(); math.IsNaN(0*sum) || tracker.Frame() > 6 {
				t.Errorf("SNR %v, drift %v, centre %v, frame %d", tracker.SNR(), tracker.Drift(), tracker.CentreHz(), tracker.Frame())
			}
		}
	})
}
