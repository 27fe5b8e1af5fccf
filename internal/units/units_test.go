package units

import "testing"

func TestParseHz(t *testing.T) {
	for _, text := range []string{
		"3619.2M", "3619.2 MHz", " 3619.2mhz ", "3.6192e9", "3.6192E+09", "3619200000", "3.6192 GHz", "3619200k", "3619,2M",
		"3,619,200,000", "3.619.200.000", "3,619.2M", "3.619,2 MHz", "3\u00a0619\u202f200\u00a0000 Hz", "3_619_200_000", "3619.2 Msps", "3619.2 MS/s",
	} {
		if hz, err := ParseHz(text); hz != 3619.2e6 || err != nil {
			t.Errorf("%q gave %v, %v", text, hz, err)
		}
	}
	for _, text := range []string{"", "M", "-1", "nan", "inf", "1e999", "0x1p4", "3,619M", "1,2,3", "5 MM", "n78"} {
		if hz, err := ParseHz(text); err == nil {
			t.Errorf("%q gave %v", text, hz)
		}
	}
}

func TestFormatHz(t *testing.T) {
	for hz, want := range map[float64]string{3619.2e6: "3619.2 MHz", 30e3: "30 kHz", -1500: "-1.5 kHz", 7.68: "7.68 Hz", 1e300: "1e+300 Hz"} {
		if got := FormatHz(hz); got != want {
			t.Errorf("%v gave %q", hz, got)
		}
	}
}

func TestBytes(t *testing.T) {
	for text, want := range map[string]Bytes{"500M": 500e6, "2 GB": 2e9, "1.5GiB": 3 << 29, "12": 12, "-1": -1, "lots": -1, "nan": -1} {
		got := Bytes(-1)
		if err := got.Set(text); got != want || (err != nil) != (want < 0) {
			t.Errorf("%q gave %d, %v", text, got, err)
		}
	}
	if got := FormatBytes(72_000_000); got != "72 MB" {
		t.Errorf("got %q", got)
	}
}

func FuzzParseHz(f *testing.F) {
	f.Add("3.619,2 MHz")
	f.Fuzz(func(t *testing.T, text string) {
		hz, err := ParseHz(text)
		if err != nil || hz > 1e12 {
			return
		}
		if again, err := ParseHz(FormatHz(hz)); err != nil || again-hz > 0.501 || hz-again > 0.501 {
			t.Errorf("%q is %v, printed as %q, read as %v, %v", text, hz, FormatHz(hz), again, err)
		}
	})
}
