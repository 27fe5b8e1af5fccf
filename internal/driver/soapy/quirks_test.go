package soapy

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/pwsrx/pwsrx/internal/driver/live"
	"github.com/pwsrx/pwsrx/radio"
)

func b210() *fake {
	return &fake{driver: "b200", hardware: "B210", reportsOverflows: true, rates: []span{{8e6, 8e6, 0}, {16e6, 16e6, 0}}}
}

func pluto() *fake {
	return &fake{driver: "PlutoSDR", rates: []span{{65105, 61.44e6, 0}}, filters: []span{{5e6, 5e6, 0}, {10e6, 10e6, 0}}, stalePackets: 200}
}

func lime() *fake { return &fake{driver: "FX3", hardware: "LimeSDR-USB"} }

func dongle() *fake {
	return &fake{driver: "RTLSDR", rates: []span{{225001, 3e5, 0}, {900001, 3.2e6, 0}}, stalePackets: 200}
}

// A rig is an open fake, and the codes of its notices so far.
type rig struct {
	*testing.T
	radio.Tuner
	notices []string
}

func with(t *testing.T, f *fake, args string, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		tuner, err := f.library().open(args)
		if err != nil {
			t.Fatal(err)
		}
		defer tuner.Close()
		test(&rig{T: t, Tuner: tuner})
	})
}

func (r *rig) tune(hz, rateHz float64) radio.Tuning {
	r.Helper()
	took, err := r.Tune(radio.Tuning{CentreHz: hz, RateHz: rateHz, FilterHz: rateHz})
	if err != nil {
		r.Fatal(err)
	}
	return took
}

// until reads until done. Samples of another frequency than their block's fail the test.
func (r *rig) until(done func(radio.Block) bool) radio.Block {
	r.Helper()
	buf := make([]byte, 1<<18)
	for range 1000 {
		block, err := r.Read(r.Context(), buf)
		if mhz := binary.LittleEndian.Uint32(buf); err != nil || block.Samples > 0 && mhz != uint32(block.Tuning.CentreHz/1e6) {
			r.Fatalf("%+v holds samples of %d MHz, %v", block, mhz, err)
		}
		for _, notice := range block.Notices {
			r.notices = append(r.notices, notice.Code)
		}
		if done(block) {
			return block
		}
	}
	r.Fatal("the awaited block never came")
	return radio.Block{}
}

func (r *rig) samples() radio.Block {
	return r.until(func(b radio.Block) bool { return b.Samples > 0 })
}

func (r *rig) notice(code string) {
	r.until(func(radio.Block) bool { return slices.Contains(r.notices, code) })
}

func TestEachRadioIsRunAsFastAsItCarries(t *testing.T) {
	usb2 := b210()
	usb2.linkHz = 13.3e6
	for _, c := range []struct {
		radio    *fake
		args     string
		wantHz   float64
		slowLink bool
	}{
		{b210(), "", 61.44e6, false},
		{b210(), "master_clock_rate=16e6", 16e6, false},
		{usb2, "", 13e6, true},
		{pluto(), "", 5.76e6, false},
		{pluto(), "max_rate=20M", 20e6, false},
		{dongle(), "", 2.4e6, false},
	} {
		with(t, c.radio, c.args, func(r *rig) {
			took := r.tune(800e6, r.Limits().MaxRateHz)
			if r.samples(); took.RateHz != c.wantHz || slices.Contains(r.notices, "radio-slow-link") != c.slowLink {
				r.Errorf("%s %s: %+v, with %v", c.radio.driver, c.args, took, r.notices)
			}
			if c.radio.filters != nil && took.FilterHz != took.RateHz {
				r.Errorf("%s: the filter is held to the list: %+v", c.args, took)
			}
		})
	}
}

func TestAUSRPGetsMoreFramesUnlessTheUserSaysHowMany(t *testing.T) {
	for given, want := range map[string]string{
		"driver=uhd, antenna=RX2":       "driver=uhd,num_recv_frames=512",
		"driver=uhd,num_recv_frames=64": "driver=uhd,num_recv_frames=64",
	} {
		f := b210()
		with(t, f, given, func(r *rig) {
			if got := f.state(); got.args != want || strings.Contains(given, "RX2") && got.antenna != "RX2" {
				r.Errorf("%q was opened as %q, on %q", given, got.args, got.antenna)
			}
		})
	}
}

func TestStaleBuffersAreNeverRead(t *testing.T) {
	for _, f := range []*fake{pluto(), dongle()} {
		with(t, f, "", func(r *rig) {
			for _, hz := range []float64{800e6, 802e6, 804e6} {
				r.tune(hz, 2.4e6)
				r.samples()
			}
			if short := f.state().streamArgs["bufflen"] != ""; short != (f.driver == "RTLSDR") {
				r.Errorf("%s streams with %v", f.driver, f.state().streamArgs)
			}
		})
	}
}

func TestAnSDRplaysReductionsFallAsItsGainRises(t *testing.T) {
	f := &fake{driver: "SDRplay"}
	with(t, f, "", func(r *rig) {
		for dB := r.Limits().MinGainDB; dB <= r.Limits().MaxGainDB; dB++ {
			took, err := r.SetGain(dB)
			inIF, state := f.stages["IFGR"], f.stages["RFGR"]
			if err != nil || took != dB || inIF < 20 || inIF > 59 || state < 0 || state > 9 || inIF+6*state != 20+r.Limits().MaxGainDB-dB {
				r.Fatalf("%v dB gave %v, %v: %v", dB, took, err, f.stages)
			}
		}
	})
}

func TestALimeUsesTheInputForItsBand(t *testing.T) {
	for args, want := range map[string][2]string{"": {"LNAH", "LNAL"}, "antenna=LNAW": {"LNAW", "LNAW"}} {
		f := lime()
		with(t, f, args, func(r *rig) {
			for i, hz := range []float64{3500e6, 1842e6} {
				if r.tune(hz, 2e6); f.state().antenna != want[i] {
					r.Errorf("%q at %g Hz uses %s", args, hz, f.state().antenna)
				}
			}
			if r.samples(); slices.Contains(r.notices, "radio-input") != (args == "") {
				r.Errorf("%q gave the notices %v", args, r.notices)
			}
		})
	}
}

func TestALimesHiddenLossesAreCounted(t *testing.T) {
	f := lime()
	with(t, f, "", func(r *rig) {
		r.tune(800e6, 11.52e6)
		for range 5 {
			if block := r.samples(); block.Lost != 0 || block.Overruns != 0 {
				r.Fatalf("a loss that never was: %+v", block)
			}
		}
		f.change(func() { f.loseNext = 12345 })
		if block := r.until(func(b radio.Block) bool { return b.Lost > 0 }); block.Lost != 12345 || block.Overruns != 1 {
			r.Errorf("%+v", block)
		}
		r.notice("radio-overrun")
	})
}

func TestARefusalIsNoUnplugging(t *testing.T) {
	for _, f := range []*fake{lime(), pluto()} {
		f.refuses = span{least: 3330e6, most: 3350e6}
		with(t, f, "", func(r *rig) {
			refused := radio.Tuning{CentreHz: 3340e6, RateHz: 4e6}
			_, first := r.Tune(refused)
			before := r.tune(3300e6, 2e6)
			_, later := r.Tune(refused)
			if block := r.samples(); !errors.Is(first, radio.ErrRefused) || !errors.Is(later, radio.ErrRefused) || block.Tuning != before {
				r.Fatalf("%v, then %v, then %+v", first, later, block)
			}
			if !slices.Contains(r.notices, "tuning-refused") || slices.Contains(r.notices, "radio-unplugged") {
				r.Errorf("notices %v", r.notices)
			}

			// A radio that refuses its last tuning too is gone. It comes back even if a refused one is wanted.
			f.change(func() { f.unplugged = true })
			r.tune(refused.CentreHz, refused.RateHz)
			r.notice("radio-unplugged")
			f.change(func() { f.unplugged = false })
			if block := r.samples(); block.Tuning != before {
				r.Errorf("it came back with %+v", block.Tuning)
			}
		})
	}
}

func TestGettersThatFailLeaveWhatWasAskedFor(t *testing.T) {
	nan := math.NaN()
	f := &fake{driver: "other", gettersFail: true, rates: []span{{nan, nan, nan}}, filters: []span{{1e6, 9e6, 0}}}
	with(t, f, "", func(r *rig) {
		took := r.tune(800e6, 4e6)
		if dB, err := r.SetGain(33); took != (radio.Tuning{CentreHz: 800e6, RateHz: 4e6, FilterHz: 4e6}) || dB != 33 || err != nil {
			r.Errorf("%+v at %v dB, %v", took, dB, err)
		}
		r.samples()
	})
}

func TestARemoteRadioIsListedButNeverTakenUnasked(t *testing.T) {
	f := &fake{listed: []map[string]string{
		{"driver": "remote", "remote": "tcp://roof:55132", "remote:driver": "lime", "serial": "7", "label": "Lime"},
		{"driver": "audio", "label": "Microphone"},
		{"driver": "rtlsdr", "serial": "1", "label": "Dongle"},
	}}
	want := []Attached{{"Lime", "driver=remote,remote=tcp://roof:55132,remote:driver=lime,serial=7"}, {"Dongle", "driver=rtlsdr,serial=1"}}
	l := f.library()
	if local := slices.Collect(l.findLocal); !slices.Equal(l.find(""), want) || !slices.Equal(local, want[1:]) {
		t.Errorf("listed %+v, and took %+v", l.find(""), local)
	}
}

func TestTwoOfAKindAreTwoDevices(t *testing.T) {
	f := &fake{listed: []map[string]string{{"driver": "rtlsdr", "serial": "1"}, {"driver": "rtlsdr", "serial": "2"}}}
	l, references := f.library(), map[device]int{}
	// As SoapySDR does, it takes the first match and counts its users.
	l.make = func(args string) device {
		made := device(1 + strings.Count(args, "serial=2"))
		references[made]++
		return made
	}
	l.unmake = func(made device) int32 { references[made]--; return 0 }
	var drivers [3]*driver
	var errs [3]error
	for i := range drivers {
		drivers[i] = &driver{library: l, args: arguments{module: []string{"driver=rtlsdr"}}}
		errs[i] = drivers[i].Open()
	}
	if drivers[0].device != 1 || drivers[1].device != 2 || !errors.Is(errs[2], live.ErrTaken) || references[1] != 1 || references[2] != 1 {
		t.Fatalf("errors %v, references %v", errs, references)
	}
	if err := errors.Join(drivers[0].Close(), drivers[2].Open()); err != nil || drivers[2].device != 1 {
		t.Errorf("a radio that was closed is not free: %v", err)
	}
}
