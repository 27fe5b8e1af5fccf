package cbs

import "testing"

func TestDescribe(t *testing.T) {
	for _, c := range []struct {
		id   int
		mcc  string
		want Meaning
	}{
		{4370, "310", Meaning{Name: "National alert", System: "WEA", Severity: "extreme", Display: Shown}},
		{4370, "262", Meaning{Name: "EU-Alert level 1", System: "EU-Alert", Severity: "extreme", Display: Shown}},
		{4372, "", Meaning{"Extreme alert", "WEA", "extreme", "immediate", "likely", false, Shown}},
		{4373, "001", Meaning{"Severe alert", "WEA", "extreme", "expected", "observed", false, Shown}},
		{4391, "450", Meaning{"Safety notice (additional language)", "KPAS", "severe", "expected", "likely", false, Shown}},
		{4352, "440", Meaning{Name: "Earthquake Early Warning", System: "ETWS", Severity: "extreme", Display: Shown}},
		{4399, "262", Meaning{Name: "EU-Test (additional language)", System: "EU-Alert", Severity: "minor", Test: true, Display: Hidden}},
		{4414, "", Meaning{Name: "Warning for devices: volcano", System: "ETWS", Severity: "unknown"}},
		{50, "262", Meaning{Name: "Cell broadcast 50", Severity: "unknown"}},
	} {
		if got := Describe(c.id, c.mcc); got != c.want {
			t.Errorf("%d in %q: %+v, want %+v", c.id, c.mcc, got, c.want)
		}
	}
}

func TestWarningType(t *testing.T) {
	for octets, want := range map[uint16]string{0x0180: "earthquake", 0x0200: "tsunami", 0x0580: "earthquake-and-tsunami", 0x0600: "test", 0xFFFF: "other"} {
		if got := WarningType(octets); got != want {
			t.Errorf("0x%04X: %s, want %s", octets, got, want)
		}
	}
}
