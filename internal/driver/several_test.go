package driver

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestAListIsCutOnlyBetweenDevices(t *testing.T) {
	odd := filepath.Join(t.TempDir(), "a, sim")
	if err := os.WriteFile(odd, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for list, want := range map[string]string{
		"":                              "",
		",hackrf,rtlsdr":                "hackrf|rtlsdr",
		" hackrf:1a ; HackRF:2b\nauto ": "hackrf:1a|HackRF:2b|auto",
		"soapy:driver=uhd,antenna=RX2":  "soapy:driver=uhd,antenna=RX2",
		"soapy:driver=hackrf,hackrf=1":  "soapy:driver=hackrf,hackrf=1",
		"zmq:tcp://h:1,sub,zmq:tcp://h": "zmq:tcp://h:1,sub|zmq:tcp://h",
		"file:my sim.iq file:7,68M.iq":  "file:my sim.iq|file:7,68M.iq",
		"file:" + odd:                   "file:" + odd,
	} {
		if got := strings.Join(Split(list), "|"); got != want {
			t.Errorf("%q gives %q", list, got)
		}
	}
}

func TestSeveralDevicesGetNamesAndTheirOwnOptions(t *testing.T) {
	for list, want := range map[string]string{
		"hackrf":                                     "",
		"hackrf hackrf hackrf:0000a06063c8234e":      "hackrf hackrf-2 hackrf-c8234e",
		"auto rtlsdr:7 soapy:driver=uhd,serial=31AB": "auto rtlsdr-7 uhd-31ab",
		"file:a/Roof.sigmf-meta file:b/roof.iq":      "file-roof file-roof-2",
		"sim sim:test-day zmq:tcp://gnb:2000,sub":    "sim sim-test-day zmq-2000",
	} {
		devices, err := Several(Split(list), Options{})
		var names []string
		for _, d := range devices {
			names = append(names, d.Name)
		}
		if got := strings.Join(names, " "); err != nil || got != want {
			t.Errorf("%q gives %q, %v", list, got, err)
		}
	}
	if devices, _ := Several([]string{"rtlsdr", "hackrf"}, Options{Amp: true}); devices[0].Options.Amp || !devices[1].Options.Amp {
		t.Errorf("--amp goes to %+v", devices)
	}
	for list, want := range map[string]string{
		"hackrf sim":          "does not mix",
		"file:a rtlsdr":       "does not mix",
		"file:a file:./a":     "twice",
		"hackrf:12 hackrf:12": "twice",
		"sim sim":             "twice",
		"hakrf hackrf":        "no device",
	} {
		if _, err := Several(Split(list), Options{}); !errors.Is(err, ErrUsage) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", list, err)
		}
	}
}

func FuzzSeveral(f *testing.F) {
	f.Add("hackrf:1,soapy:driver=../x,serial=é; rtlsdr")
	fitForAFolder := regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,31}$`)
	f.Fuzz(func(t *testing.T, list string) {
		devices, _ := Several(Split(list), Options{})
		for i, d := range devices {
			if len(devices) > 1 && (!fitForAFolder.MatchString(d.Name) || slices.IndexFunc(devices, func(other Device) bool { return other.Name == d.Name }) != i) {
				t.Errorf("%q is named %q", d.Spec, d.Name)
			}
		}
	})
}
