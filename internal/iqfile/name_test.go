package iqfile

import (
	"testing"
	"time"
)

func TestTuningInNames(t *testing.T) {
	const unclear = -1
	for name, want := range map[string][2]float64{
		"HackRF-20260101_101500-2_153GHz-7_68MSps-7_68MHz.complex16s": {7.68e6, 2153e6},
		"USRP-20260101_101500-751_500MHz-12_5MSps-10MHz.complex":      {12.5e6, 751.5e6},
		"cell 2152,68 MHz 7,68Msps":                                   {7.68e6, 2152.68e6},
		"cell_2152_68MHz_23_04Msps":                                   {23.04e6, 2152.68e6},
		"fc3p6192GHz_fs30_72Msps":                                     {30.72e6, 3619.2e6},
		"2_152_680_000Hz_7,680ksps":                                   {7.68e6, 2152.68e6},
		"band_3_1842.5MHz_take_2_20Msps":                              {20e6, 1842.5e6},
		"20261201_101500_806MHz_n78_25Msps":                           {25e6, 806e6},
		"pci_1_806MHz_01_8Msps":                                       {8e6, 806e6},
		"run_1_7.68Msps_2152680000Hz":                                 {7.68e6, 2152.68e6},
		"take_12_5Msps_pci_500_806MHz":                                {unclear, unclear},
	} {
		h := FromName(name)
		got := [2]float64{h.RateHz, h.CentreHz}
		if h.NameRatesHz == [2]float64{5e6, 12.5e6} && h.RateHz == 0 {
			got[0] = unclear
		}
		if h.Notices != nil && h.CentreHz == 0 {
			got[1] = unclear
		}
		if got != want {
			t.Errorf("%s gives %v, want %v", name, got, want)
		}
	}
}

func TestOnlyUTCIsTakenFromNames(t *testing.T) {
	for name, isUTC := range map[string]bool{
		"gqrx_20261201_101500_806000000_7680000_fc.raw":  true,
		"SDRSharp_20261201_101500Z_806000kHz_IQ.wav":     true,
		"rec_2026-12-01T10_15_00_000.wav":                true,
		"roof 2026-12-01 10-15-00 UTC.cs8":               true,
		"HackRF_20261201_101500Z_806000kHz_IQ.wav":       false,
		"baseband_806000000Hz_10-15-00_01-12-2026.wav":   false,
		"SDRconnect_IQ_20261201_101500_806000000HZ.wav":  false,
		"20261201_101500zurich.cs8":                      false,
		"SDRSharp_20261301_101500Z_806000kHz_IQ.wav.zst": false,
	} {
		var want time.Time
		if isUTC {
			want = time.Date(2026, 12, 1, 10, 15, 0, 0, time.UTC)
		}
		if got := FromName(name).Time; got != want {
			t.Errorf("%s gives %v", name, got)
		}
	}
}
