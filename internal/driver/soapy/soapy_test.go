package soapy

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/driver/dylib"
	"github.com/pwsrx/pwsrx/internal/testkit"
	"github.com/pwsrx/pwsrx/internal/testkit/virtual"
	"github.com/pwsrx/pwsrx/radio"
)

// attach loads the HackRF module alone: others would look for real radios, some over the network.
func attach(t *testing.T) *virtual.HackRF {
	t.Helper()
	usb := virtual.Attach(t)
	modules, _ := filepath.Glob("/usr/lib/*/SoapySDR/modules0.8/libHackRFSupport.so")
	if _, err := loadLibrary(); err != nil || len(modules) == 0 {
		testkit.Skip(t, "libsoapysdr0.8 and soapysdr0.8-module-hackrf are not installed")
	}
	library, err := dylib.Open("libSoapySDR.so.0.8")
	if err != nil {
		t.Fatal(err)
	}
	var loadModule func(string) string // loading one by hand turns off the loading of all
	if err := library.Bind("SoapySDR_", map[string]any{"loadModule": &loadModule}); err != nil {
		t.Fatal(err)
	}
	loadModule(modules[0])
	return usb
}

// The module now and then hands out a buffer that it has not filled: it miscounts
// when a transfer arrives while one is being read. So such blocks are skipped.
func TestReceivesThroughTheHackRFModule(t *testing.T) {
	usb := attach(t)
	tuner, err := Open("driver=hackrf, antenna=TX/RX")
	if err != nil {
		t.Fatal(err)
	}
	if limits := tuner.Limits(); tuner.Info().Format != radio.CI8 || limits.MaxRateHz != 20e6 || limits.MaxGainDB != 102 {
		t.Errorf("%+v with %+v", tuner.Info(), limits)
	}
	for _, c := range []struct{ wanted, took radio.Tuning }{
		{radio.Tuning{CentreHz: 3619.2e6, RateHz: 20e6, FilterHz: 17.28e6}, radio.Tuning{CentreHz: 3619.2e6, RateHz: 20e6, FilterHz: 20e6}},
		{radio.Tuning{CentreHz: 3500e6, RateHz: 20e6, FilterHz: 17.28e6}, radio.Tuning{CentreHz: 3500e6, RateHz: 20e6, FilterHz: 20e6}},
		{radio.Tuning{CentreHz: 1842.5e6, RateHz: 11.52e6}, radio.Tuning{CentreHz: 1842.5e6, RateHz: 12e6, FilterHz: 10e6}},
	} {
		if took, err := tuner.Tune(c.wanted); took != c.took || err != nil {
			t.Fatalf("took %+v, %v; want %+v", took, err, c.took)
		}
		virtual.SkipUntil(t, tuner, virtual.HasSamples)
	}
	if dB, err := tuner.SetGain(71); dB != 72 || err != nil {
		t.Errorf("SetGain gave %v, %v", dB, err)
	}
	virtual.SkipUntil(t, tuner, func(b radio.Block) bool { return b.Samples > 0 && b.GainDB == 72 })
	want := virtual.Settings{Hz: 1842.5e6, RateHz: 12e6, FilterHz: 10e6, LNA: 40, VGA: 32, Receiving: 1}
	if got := usb.Settings(); got != want {
		t.Errorf("settings %+v, want %+v", got, want)
	}

	usb.Set(virtual.Unplugged)
	virtual.SkipUntil(t, tuner, virtual.HasNotice("radio-unplugged"))
	usb.Set(virtual.Ready)
	virtual.SkipUntil(t, tuner, virtual.HasSamples)
	if got := usb.Settings(); got != want {
		t.Errorf("settings after the return %+v, want %+v", got, want)
	}
	if err := tuner.Close(); err != nil || usb.Settings().Receiving != 0 {
		t.Errorf("Close gave %v, and left %+v", err, usb.Settings())
	}
}

func TestListsAndExplains(t *testing.T) {
	attach(t)
	if all, err := List(); err != nil || len(all) != 1 || !strings.HasPrefix(all[0].Args, "driver=hackrf,serial=") {
		t.Errorf("got %+v, %v", all, err)
	}
	if _, err := Open("driver=none"); err == nil || !strings.Contains(err.Error(), "no match") {
		t.Errorf("an unknown driver gave %v", err)
	}
}
