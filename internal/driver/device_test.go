package driver

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/testkit/virtual"
	"github.com/pwsrx/pwsrx/radio"
)

func withFlags(t *testing.T, args ...string) (options Options) {
	t.Helper()
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	AddFlags(flags, &options)
	if err := flags.Parse(args); err != nil {
		t.Fatal(err)
	}
	return options
}

func TestBadUsage(t *testing.T) {
	for spec, args := range map[string][]string{
		"walkman": nil, "rtlsdr": {"--amp"}, "file:": nil, "zmq:tcp://127.0.0.1:2000": nil,
		"hackrf":            {"--gain=20", "--lna=8"},
		"soapy:driver=none": {"--bias-tee"},
		"sim":               {"--zmq-uplink=tcp://127.0.0.1:2001"},
	} {
		if _, err := Open(spec, withFlags(t, args...)); !errors.Is(err, ErrUsage) {
			t.Errorf("%s %v gave %v", spec, args, err)
		}
	}
}

func TestAFixedGainCannotBeMoved(t *testing.T) {
	usb := virtual.Attach(t)
	for _, args := range [][]string{{"--gain", "48 dB"}, {"--lna=24", "--vga=24", "--gain=auto"}} {
		source, err := Open("hackrf", withFlags(t, args...))
		if err != nil {
			t.Fatal(err)
		}
		tuner := source.(radio.Tuner)
		_, tuneErr := tuner.Tune(radio.Tuning{CentreHz: 1e9, RateHz: 10e6})
		dB, gainErr := tuner.SetGain(10)
		if limits, set := tuner.Limits(), usb.Settings(); dB != 48 || limits.MinGainDB != limits.MaxGainDB || set.LNA != 24 || set.VGA != 24 {
			t.Errorf("%v: %v dB, %+v, %+v", args, dB, limits, set)
		}
		if err := errors.Join(tuneErr, gainErr, source.Close()); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheDefaultIsAHackRFEvenOneThatIsBusy(t *testing.T) {
	usb := virtual.Attach(t)
	source, err := Open(Default, Options{})
	if err != nil || !strings.HasPrefix(source.Info().Name, "HackRF") || source.Close() != nil {
		t.Fatalf("%v, %v", source, err)
	}
	usb.Set(virtual.Busy)
	if _, err := Open(Default, Options{}); err == nil || !strings.Contains(err.Error(), "busy") || strings.Contains(err.Error(), "another radio") {
		t.Error(err)
	}
}

func TestAFilePlaysAtItsOwnPace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a_1Msps.ci8")
	if err := os.WriteFile(path, make([]byte, 3e6), 0o600); err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		source, err := Open("file:"+path, Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer source.Close()
		began := time.Now()
		for buf := make([]byte, 1<<16); err == nil; {
			_, err = source.Read(t.Context(), buf)
		}
		if took := time.Since(began); !errors.Is(err, io.EOF) || (took-1500*time.Millisecond).Abs() > time.Millisecond {
			t.Errorf("1.5 s of signal took %v, then %v", took, err)
		}
	})
}
