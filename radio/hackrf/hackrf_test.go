package hackrf

import (
	"errors"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/driver/live"
	"github.com/pwsrx/pwsrx/internal/testkit/virtual"
	"github.com/pwsrx/pwsrx/radio"
)

var n78 = radio.Tuning{CentreHz: 3619.2e6, RateHz: 20e6, FilterHz: 17.28e6}

func tuned(t *testing.T, options Options) radio.Tuner {
	t.Helper()
	tuner, err := Open(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := tuner.Close(); err != nil {
			t.Error(err)
		}
	})
	if _, err := tuner.Tune(n78); err != nil {
		t.Fatal(err)
	}
	return tuner
}

func TestStartsWithAWideFilterAndNoPowerOnTheAntenna(t *testing.T) {
	usb := virtual.Attach(t)
	block := virtual.ReadUntil(t, tuned(t, Options{}), virtual.HasSamples)
	want := virtual.Settings{Hz: 3619.2e6, RateHz: 20e6, FilterHz: 20e6, LNA: 16, VGA: 16, Receiving: 1}
	if got := usb.Settings(); got != want {
		t.Errorf("settings %+v, want %+v", got, want)
	}
	if block.Tuning.FilterHz != 20e6 || block.GainDB != 32 || block.Break {
		t.Errorf("first block %+v", block)
	}
}

func TestNoSamplesOfAnOldTuning(t *testing.T) {
	usb := virtual.Attach(t)
	tuner := tuned(t, Options{})
	for step := range 12 {
		virtual.ReadUntil(t, tuner, virtual.HasSamples)
		wanted := radio.Tuning{CentreHz: 3300e6 + 15e6*float64(step), RateHz: []float64{20e6, 20e6, 12e6}[step%3], FilterHz: 17.28e6}
		took, err := tuner.Tune(wanted)
		if err != nil {
			t.Fatal(err)
		}
		if block := virtual.ReadUntil(t, tuner, virtual.HasSamples); block.Tuning != took || !block.Break {
			t.Fatalf("after tuning to %+v: %+v", took, block)
		}
		if width := usb.Settings().FilterHz; width != 20e6 {
			t.Fatalf("the rate left the filter at %d", width)
		}
	}
}

func TestComesBackWithItsSettings(t *testing.T) {
	usb := virtual.Attach(t)
	tuner := tuned(t, Options{Amp: true, BiasTee: true})
	virtual.ReadUntil(t, tuner, virtual.HasSamples)
	usb.Set(virtual.Unplugged)
	virtual.ReadUntil(t, tuner, virtual.HasNotice("radio-unplugged"))

	if _, err := tuner.Tune(radio.Tuning{CentreHz: 780e6, RateHz: 10e6}); err != nil {
		t.Fatal(err)
	}
	if dB, err := tuner.SetGain(59); dB != 59 || err != nil {
		t.Fatalf("SetGain while away gave %v, %v", dB, err)
	}
	if block := virtual.ReadUntil(t, tuner, func(radio.Block) bool { return true }); block.Samples != 0 {
		t.Fatalf("%d samples from an absent radio", block.Samples)
	}
	usb.Set(virtual.Ready)
	if block := virtual.ReadUntil(t, tuner, virtual.HasSamples); !block.Break || block.GainDB != 59 {
		t.Errorf("first block after the return: %+v", block)
	}
	want := virtual.Settings{Hz: 780e6, RateHz: 10e6, FilterHz: 10e6, LNA: 24, VGA: 24, Amp: 1, BiasTee: 1, Receiving: 1}
	if got := usb.Settings(); got != want {
		t.Errorf("settings %+v, want %+v", got, want)
	}
}

func TestTheSwitchesAreOnHoweverTheRadioStarts(t *testing.T) {
	for _, condition := range []virtual.Condition{virtual.LeftReceiving, virtual.Pro} {
		t.Run("", func(t *testing.T) {
			usb := virtual.Attach(t)
			usb.Set(condition)
			tuned(t, Options{Amp: true, BiasTee: true})
			if got := usb.Settings(); got.Amp != 1 || got.BiasTee != 1 {
				t.Errorf("condition %d: %+v", condition, got)
			}
		})
	}
}

func TestAProKeepsItsFrequencyAtANewRate(t *testing.T) {
	usb := virtual.Attach(t)
	usb.Set(virtual.Pro)
	// Each run starts on the frequency of the last.
	for _, rates := range [][]float64{{20e6, 12e6, 8e6}, {20e6, 10e6}, {16e6}} {
		tuner, err := Open(Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, rate := range rates {
			_, err := tuner.Tune(radio.Tuning{CentreHz: 1e9, RateHz: rate})
			if hz := usb.Settings().Hz; err != nil || hz < 1e9 || hz > 1e9+2 {
				t.Errorf("at %g of %g it hears %d Hz, %v", rate, rates, hz, err)
			}
		}
		tuner.Close()
	}
}

func TestCountsTheFirmwaresOverruns(t *testing.T) {
	usb := virtual.Attach(t)
	tuner := tuned(t, Options{})
	usb.AddShortfall()
	if block := virtual.ReadUntil(t, tuner, virtual.HasNotice("radio-overrun")); block.Overruns < 1 {
		t.Errorf("%d overruns", block.Overruns)
	}
}

func TestExplainsWhyItCannotOpen(t *testing.T) {
	usb := virtual.Attach(t)
	for _, c := range []struct {
		condition virtual.Condition
		options   Options
		want      string
	}{
		{virtual.Unplugged, Options{}, "no HackRF is attached"},
		{virtual.Denied, Options{}, "udev rule"},
		{virtual.Denied, Options{Serial: "01"}, "udev rule"},
		{virtual.Busy, Options{}, "busy"},
		{virtual.Ready, Options{Serial: "beef"}, `ending in "beef"`},
		{virtual.Ready, Options{LNA: new(48)}, "--lna"},
	} {
		usb.Set(c.condition)
		if _, err := Open(c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	if _, err := load("install it", "libno-such-hackrf.so"); err == nil || !strings.Contains(err.Error(), "install it") {
		t.Errorf("a missing library gave %v", err)
	}
}

func TestRefusesATuningBeyondItsLimits(t *testing.T) {
	virtual.Attach(t)
	tuner := tuned(t, Options{Serial: "0001"})
	if _, err := tuner.Tune(radio.Tuning{CentreHz: 3.6e9, RateHz: 23.04e6}); err == nil || !strings.Contains(err.Error(), "--rate") {
		t.Errorf("got %v", err)
	}
	if block := virtual.ReadUntil(t, tuner, virtual.HasSamples); block.Tuning.CentreHz != n78.CentreHz {
		t.Errorf("the refused tuning took effect: %+v", block.Tuning)
	}
}

func TestList(t *testing.T) {
	virtual.Attach(t)
	all, err := List()
	want := Attached{Model: "HackRF One", Serial: strings.Repeat("0", 31) + "1", Firmware: "2022.09.1"}
	if err != nil || len(all) != 1 || all[0] != want {
		t.Errorf("got %+v, %v", all, err)
	}
}

func TestEveryEvenGainCanBeHad(t *testing.T) {
	for _, options := range []Options{{}, {Amp: true}, {LNA: new(24)}} {
		plan, err := newGainPlan(options)
		if err != nil {
			t.Fatal(err)
		}
		for dB := plan.total(plan.lna.least, 0); dB <= plan.total(plan.lna.most, 62); dB += 2 {
			lna, vga := plan.split(dB)
			if plan.total(lna, vga) != dB || lna%8 != 0 || lna > 40 || options.LNA != nil && lna != 24 {
				t.Errorf("%+v: %v dB is split as %d + %d", options, dB, lna, vga)
			}
		}
	}
}

func TestBindsNothingThatTransmits(t *testing.T) {
	for name := range new(library).calls() {
		if strings.Contains(name, "tx") {
			t.Errorf("hackrf_%s is bound", name)
		}
	}
}

func TestOneRadioIsNotOpenedTwice(t *testing.T) {
	virtual.Attach(t)
	first := tuned(t, Options{})
	for _, serial := range []string{"", "01"} {
		if _, err := Open(Options{Serial: serial}); !errors.Is(err, live.ErrTaken) {
			t.Errorf("serial %q: %v", serial, err)
		}
	}
	virtual.ReadUntil(t, first, virtual.HasSamples) // the search has not shut the library down under it
}

func TestTwoRadiosRunSideBySide(t *testing.T) {
	first := virtual.Attach(t)
	second := first.AttachSecond(t)
	named, anyFree := tuned(t, Options{Serial: "2"}), tuned(t, Options{})
	b20 := radio.Tuning{CentreHz: 806e6, RateHz: 10e6}
	if _, err := named.Tune(b20); err != nil {
		t.Fatal(err)
	}
	bothReceive := func() {
		t.Helper()
		virtual.SkipUntil(t, named, virtual.HasSamples)
		virtual.SkipUntil(t, anyFree, virtual.HasSamples)
		if a, b := first.Settings(), second.Settings(); a.Hz != 3619.2e6 || b.Hz != 806e6 || a.Receiving+b.Receiving != 2 {
			t.Fatalf("settings %+v and %+v", a, b)
		}
	}
	bothReceive()
	first.Set(virtual.Unplugged)
	virtual.SkipUntil(t, anyFree, virtual.HasNotice("radio-unplugged"))
	first.Set(virtual.Ready)
	virtual.SkipUntil(t, anyFree, virtual.HasNotice("radio-back"))
	bothReceive()

	if err := anyFree.Close(); err != nil {
		t.Fatal(err)
	}
	b20.CentreHz = 796e6
	if _, err := named.Tune(b20); err != nil {
		t.Fatal(err)
	}
	if block := virtual.ReadUntil(t, named, virtual.HasSamples); block.Tuning.CentreHz != 796e6 {
		t.Errorf("once the other has closed: %+v", block)
	}
}
